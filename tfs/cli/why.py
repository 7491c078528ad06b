"""`tfs why`."""

from pathlib import Path

import click

from tfs.cli.clean import keep_option
from tfs.cli.options import grammar_options, json_option, open_grammar, print_json, type_names
from tfs.cli.terminal import echo


# Types may have names such as `--with-not`.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("grammar", type=click.Path(path_type=Path))
@click.argument("name", metavar="TYPE", shell_complete=type_names)
@keep_option
@grammar_options
@json_option
def command(
    grammar: Path, name: str, keep: tuple[str, ...], encoding: str | None, as_json: bool
) -> None:
    """Say why a type stays, as a chain back to an instance or a setting, or why it can go."""
    from tfs.usage import why

    explanation = why(open_grammar(grammar, encoding), name, keep=keep)
    for warning in explanation.warnings:
        echo(warning, err=True)
    if as_json:
        print_json(explanation.to_json())
    else:
        echo(explanation.to_text())
