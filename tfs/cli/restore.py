"""`tfs restore`."""

from pathlib import Path
from typing import Any

import click

from tfs.cli.options import grammar_options, json_option, print_json
from tfs.cli.terminal import echo


@click.command()
@click.argument("grammar", type=click.Path(path_type=Path))
@click.argument("types", nargs=-1, metavar="[TYPE]...")
@click.option("--all", "everything", is_flag=True, help="Restore all that cleaning has removed.")
@click.option("--force", is_flag=True, help="Go ahead even if the grammar then has errors.")
@grammar_options
@json_option
def command(grammar: Path, types: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Put removed types back where they stood, with what they depend on.

    This changes the grammar in place, and leaves later edits as they are.
    """
    from tfs.rewriting import restore

    result = restore(grammar, types, **options)
    for warning in result.warnings:
        echo(warning, err=True)
    if as_json:
        print_json(result.to_json())
    else:
        echo(result.to_text())
    raise SystemExit(1 if result.left_out else 0)
