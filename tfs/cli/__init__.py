"""The `tfs` command. Each subcommand is a module here that defines `command`."""

from tfs.cli.app import main

__all__ = ["main"]
