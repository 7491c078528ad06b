"""`tfs clean`, and what `tfs compress` shares with it."""

import gc
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

import click

from tfs.cli.options import grammar_options, json_option, limit_options, print_json, suite_options
from tfs.cli.terminal import echo
from tfs.memory import collection_paused

if TYPE_CHECKING:
    from tfs.reduce import Reduction

_Command = TypeVar("_Command", bound=Callable[..., Any])

testsuite_option = click.option(
    "--testsuite",
    type=click.Path(path_type=Path),
    metavar="SUITE",
    help="Also parse this suite with both grammars, and compare the analyses.",
)
generate_option = click.option(
    "--generate",
    is_flag=True,
    help="Generate from the suite's readings too, and check the strings.",
)
keep_option = click.option(
    "--keep", multiple=True, metavar="TYPE", help="Treat this type as in use. May be repeated."
)


def reduction_options(function: _Command) -> _Command:
    options = (
        click.argument("grammar", type=click.Path(path_type=Path)),
        click.option(
            "-o",
            "--output",
            type=click.Path(path_type=Path),
            metavar="DIR",
            help="Write the whole reduced grammar to this directory.",
        ),
        click.option("--force", is_flag=True, help="Write to DIR even if it is not empty."),
        testsuite_option,
        generate_option,
        keep_option,
        click.option("--list", "names", is_flag=True, help="Name every type that goes."),
    )
    for option in reversed(options):
        function = option(function)
    return function


def run(
    reducer: "Callable[..., Reduction]",
    grammar: Path,
    options: dict[str, Any],
    *,
    names: bool,
    as_json: bool,
) -> NoReturn:
    with collection_paused():
        result = reducer(grammar, **options)
        gc.freeze()  # the process is about to end; collecting a large grammar takes a second
    if grammar.is_dir():
        echo(f"Using {grammar / result.entry_point.relative_to(grammar.resolve())}", err=True)
    for warning in result.warnings:
        echo(warning, err=True)
    if as_json:
        print_json(result.to_json())
    else:
        echo(result.to_text(everything=names))
    raise SystemExit(0 if result.passed else 1)


@click.command()
@reduction_options
@click.option("--in-place", is_flag=True, help="Change the grammar itself, and keep a backup.")
@click.option(
    "--keep-file",
    "keep_files",
    multiple=True,
    metavar="FILE",
    help="Leave this file as it is. May be repeated.",
)
@click.option("--constraints", is_flag=True, help="Remove redundant constraints too.")
@click.option(
    "--empty", is_flag=True, help="Remove types that only link others in the hierarchy too."
)
@suite_options
@grammar_options
@limit_options
@json_option
def command(grammar: Path, names: bool, as_json: bool, **options: Any) -> None:
    """Remove dead types and leave every other byte as it is.

    Nothing is written unless the result is proved equivalent. With neither -o nor --in-place, this
    only reports. `tfs restore` puts types back.
    """
    from tfs.reduce import clean

    is_report = not (options["output"] or options["in_place"])
    run(clean, grammar, options, names=names or is_report, as_json=as_json)
