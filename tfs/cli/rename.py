"""`tfs rename`."""

from pathlib import Path

import click

from tfs.cli import options
from tfs.cli.terminal import echo


@click.command()
@click.argument("grammar", type=click.Path(path_type=Path))
@click.argument("old", shell_complete=options.type_names)
@click.argument("new")
@click.option("--type", "is_type", is_flag=True, help="OLD is a type.")
@click.option("--feature", "is_feature", is_flag=True, help="OLD is a feature.")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Write the whole grammar to this directory.",
)
@click.option("--force", is_flag=True, help="Write to DIR even if it is not empty.")
@click.option("--in-place", is_flag=True, help="Change the grammar itself, and keep copies.")
@options.grammar_options
@options.json_option
def command(
    grammar: Path,
    old: str,
    new: str,
    is_type: bool,
    is_feature: bool,
    output: Path | None,
    force: bool,
    in_place: bool,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Rename a type or a feature in TDL, VPM and settings, and prove that no more changed.

    If OLD is both, capitals mean the feature. Without -o or --in-place it only reports. The exit
    status is 1 if the proof fails.
    """
    from tfs.renaming import rename

    if is_type and is_feature:
        raise click.UsageError("choose either --type or --feature")
    result = rename(
        grammar,
        old,
        new,
        kind="type" if is_type else "feature" if is_feature else None,
        output=output,
        in_place=in_place,
        force=force,
        encoding=encoding,
    )
    for warning in result.warnings:
        echo(warning, err=True)
    if as_json:
        options.print_json(result.to_json())
    else:
        echo(result.to_text())
    raise SystemExit(0 if result.passed else 1)
