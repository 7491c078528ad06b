"""`tfs process`, and the options for parallel work that `tfs test` shares with it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from tfs.cli.options import (
    grammar_options,
    json_option,
    limit_options,
    open_grammar,
    print_json,
    ranking_options,
    suite_options,
    tagger_options,
    yy_options,
)
from tfs.cli.terminal import echo

_Command = TypeVar("_Command", bound=Callable[..., Any])


def worker_options(function: _Command) -> _Command:
    jobs = click.option(
        "-j",
        "--jobs",
        type=click.IntRange(min=0),
        default=1,
        metavar="N",
        help="Use N local processes; 0 means one for each processor.",
    )
    scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
    return jobs(scheduler(function))


@click.command()
@click.argument("grammar", type=click.Path(path_type=Path))
@click.argument("suite", type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(path_type=Path),
    metavar="PROFILE",
    help="The directory to write.",
)
@click.option("--force", is_flag=True, help="Replace the profile that is there.")
@ranking_options
@yy_options
@worker_options
@suite_options
@grammar_options
@limit_options
@tagger_options
@json_option
def command(
    grammar: Path, suite: Path, output: Path, encoding: str | None, as_json: bool, **options: Any
) -> None:
    """Parse a test suite into an [incr tsdb()] profile, with all readings or the best N.

    SUITE is a profile, a skeleton, or a text file with one item a line. An interrupted run
    resumes when the same command is given again.
    """
    from tfs.suite_runs import process_suite

    loaded = open_grammar(grammar, encoding)
    result = process_suite(loaded, suite, output, encoding=encoding, **options)
    for warning in result.warnings:
        if warning not in loaded.caveats:
            echo(warning, err=True)
    if as_json:
        print_json(result.to_json())
    else:
        echo(result.to_text())
    raise SystemExit(1 if result.undecided else 0)
