"""`tfs show`."""

import sys

import click

from tfs.cli import options
from tfs.cli.terminal import echo
from tfs.errors import GrammarError


# Types such as `-` and `--np` are not options.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("grammar", type=click.Path())
@click.argument("name", shell_complete=options.type_names)
@click.argument("path", default="")
@click.option("--depth", type=click.IntRange(0), metavar="N", help="Go only N features deep.")
@options.grammar_options
@options.json_option
def command(
    grammar: str, name: str, path: str, depth: int | None, encoding: str | None, as_json: bool
) -> None:
    """Print the expanded structure of the type or instance NAME, or its value at PATH.

    For a feature, it names the type that introduces it.

    Each value comes with the definition and the line that give it. PATH is dotted, as in
    SYNSEM.LOCAL.CAT. A grammar with errors is shown as far as it compiles; the exit status is 1
    if NAME itself does not.
    """
    from tfs.compiler import compile_project
    from tfs.explain.description import describe
    from tfs.explain.display import description_to_text, to_json
    from tfs.project import best_entry_point, load_project

    try:
        compiled = options.open_grammar(grammar, encoding)
    except GrammarError:
        project = load_project(best_entry_point(grammar), encoding)
        compiled = compile_project(project, encoding=encoding)
        echo("The grammar has errors: `tfs check` lists them.", err=True)
    found = describe(compiled, name, path, depth=depth)
    if as_json:
        options.print_json({"matches": to_json(found)})
    else:
        echo("\n\n".join(map(description_to_text, found)))
    sys.exit(0 if all(description.rows for description in found) else 1)
