"""`tfs test`."""

from pathlib import Path
from typing import Any

import click

from tfs.cli.clean import generate_option
from tfs.cli.compare import comparison_options
from tfs.cli.options import (
    grammar_options,
    json_option,
    limit_options,
    print_json,
    ranking_options,
    suite_options,
    tagger_options,
    yy_options,
)
from tfs.cli.process import worker_options
from tfs.cli.terminal import echo

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("grammar", type=_PATH)
@click.option("--gold", type=_PATH, metavar="PROFILE", help="The analyses to expect.")
@click.option(
    "--testsuite", type=_PATH, metavar="SUITE", help="The items. Alone, check their judgements."
)
@click.option("--against", metavar="REV", help="Compare with this git revision of the grammar.")
@click.option(
    "--reduce",
    type=click.Choice(["clean", "compress"]),
    multiple=True,
    help="Test this reduction as well. May be repeated.",
)
@click.option("--update", is_flag=True, help="Accept the new results as gold.")
@click.option("--junit", type=_PATH, metavar="FILE", help="Write JUnit XML, one case an item.")
@click.option("--strict-mrs", is_flag=True, help="Check every MRS, and fail on a bad one.")
@click.option(
    "--explain/--no-explain", default=True, help="Look for the lines that cause each group."
)
@generate_option
@comparison_options
@ranking_options
@yy_options
@worker_options
@suite_options
@grammar_options
@limit_options
@tagger_options
@json_option
def command(
    grammar: Path, junit: Path | None, everything: bool, as_json: bool, **options: Any
) -> None:
    """Test one grammar or many, and say what changed.

    GRAMMAR may also be a TOML manifest, or a directory of grammars; then --gold and --testsuite
    are directories with the same names in them.
    """
    from tfs.suite_runs import run_tests

    report = run_tests(grammar, **options)
    if as_json:
        print_json(report.to_json())
    else:
        for result in report.results:
            for warning in result.comparison.warnings if result.comparison else ():
                echo(warning, err=True)
        echo(report.to_text(everything=everything))
    if junit:
        report.write_junit(junit)
    raise SystemExit(0 if report.passed else 1)
