"""`tfs lsp`."""

from importlib.util import find_spec

import click

from tfs.cli import options
from tfs.errors import InputError


@click.command()
@click.option("--stdio", is_flag=True, hidden=True, help="Some editors add this.")
@options.grammar_options
def command(stdio: bool, encoding: str | None) -> None:
    """Run a language server on standard input and output. Your editor starts it."""
    if find_spec("pygls") is None:
        raise InputError('this needs the extra `editor`: in a checkout, pip install ".[editor]"')
    from tfs.editor.server import serve

    serve(encoding)
