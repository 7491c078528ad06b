"""`tfs compare`, and the options that `tfs test` shares with it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from tfs.cli.options import grammar_options, json_option, print_json
from tfs.cli.terminal import echo

_Command = TypeVar("_Command", bound=Callable[..., Any])
_ASPECTS = ("readings", "trees", "mrs")


def _aspects(_context: object, _option: object, values: tuple[str, ...]) -> list[str] | None:
    chosen = [word.strip().lower() for value in values for word in value.split(",")]
    for word in chosen:
        if word not in _ASPECTS:
            raise click.BadParameter(f"{word!r} is not one of {', '.join(_ASPECTS)}")
    return chosen or None


def comparison_options(function: _Command) -> _Command:
    options = (
        click.option(
            "--compare",
            metavar="WHAT",
            multiple=True,
            callback=_aspects,
            help="Any of readings, trees and mrs, with commas. Default: all that both sides hold.",
        ),
        click.option(
            "--common-items", is_flag=True, help="Compare the items that both sides have."
        ),
        click.option("--all", "everything", is_flag=True, help="Show every group and every item."),
    )
    for option in reversed(options):
        function = option(function)
    return function


@click.command()
@click.argument("before", type=click.Path(path_type=Path))
@click.argument("after", type=click.Path(path_type=Path))
@comparison_options
@grammar_options
@json_option
def command(
    before: Path,
    after: Path,
    compare: list[str] | None,
    common_items: bool,
    everything: bool,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Show what differs between two profiles, by tfs, ACE, the LKB or PET."""
    from tfs.comparison import compare_profiles

    comparison = compare_profiles(
        before, after, compare=compare, common_items=common_items, encoding=encoding
    )
    if as_json:
        print_json(comparison.to_json())
    else:
        echo(comparison.to_text(everything=everything))
    raise SystemExit(0 if comparison.passed else 1)
