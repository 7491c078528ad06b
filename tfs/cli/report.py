"""`tfs report`."""

from pathlib import Path
from typing import Any

import click

from tfs.cli.options import (
    grammar_options,
    json_option,
    limit_options,
    open_grammar,
    print_json,
    suite_options,
)
from tfs.cli.terminal import echo

_PATH = click.Path(path_type=Path)

core_option = click.option(
    "--core",
    multiple=True,
    metavar="FILE",
    help="A type file of the shared core. May be repeated. Default: the Grammar Matrix's files,"
    " and core.tdl.",
)


@click.command()
@click.argument("grammar", type=_PATH)
@click.option(
    "-o", "--output", required=True, type=_PATH, metavar="FILE.html", help="The file to write."
)
@click.option("--testsuite", type=_PATH, metavar="SUITE", help="Add coverage, trees and MRSs.")
@click.option(
    "--readings",
    type=click.IntRange(min=1),
    default=5,
    metavar="N",
    help="Show the first N readings of each item. [default: 5]",
)
@core_option
@click.option("--keep", multiple=True, metavar="TYPE", help="Count this type as needed.")
@suite_options
@grammar_options
@limit_options
@json_option
def command(
    grammar: Path, output: Path, encoding: str | None, as_json: bool, **options: Any
) -> None:
    """Write a report on a grammar, as one HTML file that works offline.

    It has every type's status and the reason for it, the hierarchy, sources, expanded structures
    and lint. The exit status is 1 if an item of the suite reached a limit.
    """
    from tfs.report import write_report

    figures = write_report(open_grammar(grammar, encoding), output, encoding=encoding, **options)
    if as_json:
        print_json(figures)
    else:
        _print_summary(figures)
    raise SystemExit(1 if figures["suite"] and figures["suite"]["undecided"] else 0)


def _print_summary(figures: dict[str, Any]) -> None:
    echo(f"Wrote {figures['file']} ({figures['bytes'] / 1000:,.0f} kB)")
    echo(f"dead types  {figures['dead_types']:,} of {figures['declared_types']:,}")
    echo(f"lint        {figures['findings']:,}")
    if suite := figures["suite"]:
        undecided = f"; {suite['undecided']:,} undecided" if suite["undecided"] else ""
        echo(f"coverage    {suite['covered']:,} of {suite['grammatical']:,}{undecided}")
