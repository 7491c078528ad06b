"""`tfs diff`."""

from pathlib import Path

import click

from tfs.cli.options import grammar_options, json_option, open_grammar, print_json
from tfs.cli.terminal import echo

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("a", type=_PATH)
@click.argument("b", type=_PATH, required=False)
@click.option("--against", metavar="REV", help="Compare one grammar with this git revision of it.")
@click.option("--all", "everything", is_flag=True, help="List every difference.")
@grammar_options
@json_option
def command(
    a: Path,
    b: Path | None,
    against: str | None,
    everything: bool,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Compare two type hierarchies: types added, removed, moved and changed, and their shapes.

    The exit status is 1 if any type differs. For whether analyses differ, see `tfs equiv`.
    """
    from tfs.report import diff

    if (b is None) == (against is None):
        raise click.UsageError("Give two grammars, or one and --against.")
    first, second = open_grammar(a, encoding), b and open_grammar(b, encoding)
    result = diff(first, second, against=against, encoding=encoding)
    if as_json:
        print_json(result.to_json())
    else:
        echo(result.to_text(everything=everything))
    raise SystemExit(1 if result.differs else 0)
