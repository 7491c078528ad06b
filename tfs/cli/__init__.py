"""The `tfs` command, with a module for each subcommand that defines `command`; and `tfs-ace`."""


def main() -> None:
    from tfs.cli import app

    app.main()
