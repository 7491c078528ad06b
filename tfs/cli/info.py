"""`tfs info`."""

from pathlib import Path

import click

from tfs.cli.options import grammar_options, json_option, open_grammar, print_json
from tfs.cli.terminal import echo


@click.command()
@click.argument("grammar", type=click.Path(path_type=Path))
@grammar_options
@json_option
def command(grammar: Path, encoding: str | None, as_json: bool) -> None:
    """Print a grammar's sizes.

    Defined types are the declared ones and the glb types. Required types are those that can occur
    in an analysis.
    """
    from tfs.usage import info

    sizes = info(open_grammar(grammar, encoding))
    if as_json:
        print_json(sizes.to_json())
    else:
        echo(sizes.to_text())
