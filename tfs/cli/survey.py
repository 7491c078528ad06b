"""`tfs survey`."""

import json
from pathlib import Path
from typing import Any

import click

from tfs.cli.options import grammar_options, json_option
from tfs.cli.report import core_option
from tfs.cli.terminal import echo
from tfs.errors import InputError, Location
from tfs.progress import terminal_in_use

_PATH = click.Path(path_type=Path)
_FORMATS = {".txt": "text", ".csv": "csv", ".html": "html", ".json": "json"}


@click.command()
@click.argument("grammars", metavar="GRAMMAR...", nargs=-1, required=True, type=_PATH)
@core_option
@click.option(
    "--categories", type=_PATH, metavar="FILE", help="A CSV file of types and their categories."
)
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=_PATH,
    metavar="FILE",
    help="Also write a .txt, .csv, .html or .json file. May be repeated.",
)
@click.option(
    "--format",
    "printed",
    type=click.Choice(list(_FORMATS.values())),
    default="text",
    help="What to print. [default: text]",
)
@click.option("--all", "everything", is_flag=True, help="List every type in the text.")
@click.option(
    "-j",
    "--jobs",
    type=click.IntRange(min=0),
    default=1,
    metavar="N",
    help="Use N processes; 0 means one for each processor.",
)
@grammar_options
@json_option
def command(
    outputs: tuple[Path, ...], printed: str, everything: bool, as_json: bool, **options: Any
) -> None:
    """Show which types of a shared core are dead in all, some or none of these grammars.

    A GRAMMAR may be a directory of grammars. The exit status is 1 if any had to be left out.
    """
    from tfs.report import survey
    from tfs.report.output import check_destination, write_whole

    categories = options["categories"]
    for path in outputs:
        check_destination(path, _FORMATS)
        if categories and path.resolve() == categories.resolve():
            raise InputError("this would overwrite the file of categories", Location(str(path)))
    result = survey(**options)
    for warning in result.warnings:
        echo(warning, err=True)
    for name, cause in result.skipped.items():
        echo(f"{name} is left out: {cause}", err=True)

    views = {
        "text": lambda: result.to_text(everything=everything) + "\n",
        "json": lambda: json.dumps(result.to_json(), indent=2, ensure_ascii=False) + "\n",
        "csv": result.to_csv,
        "html": result.to_html,
    }
    with terminal_in_use():
        click.echo(views["json" if as_json else printed](), nl=False)
    for path in outputs:
        kind = _FORMATS[path.suffix.lower()]
        write_whole(path, views[kind]())
    raise SystemExit(1 if result.skipped else 0)
