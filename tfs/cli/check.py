"""`tfs check`."""

import sys

import click

from tfs.cli import options
from tfs.cli.terminal import echo


@click.command()
@click.argument("grammar", type=click.Path())
@click.option("--all", "everything", is_flag=True, help="Show every finding of each code.")
@click.option("--redundant", is_flag=True, help="Also list constraints that change nothing.")
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@click.option(
    "--engine",
    "engines",
    type=click.Choice(["ace", "lkb"], case_sensitive=False),
    multiple=True,
    help="Fail unless this engine loads the whole grammar. May be repeated.",
)
@click.option("--no-silence", is_flag=True, help="Do not read tfs.toml.")
@click.option("--sarif", is_flag=True, help="Print SARIF, for code review.")
@options.grammar_options
@options.json_option
def command(
    grammar: str,
    everything: bool,
    redundant: bool,
    strict: bool,
    engines: tuple[str, ...],
    no_silence: bool,
    sarif: bool,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Report all errors and silent mistakes, and whether ACE and the LKB would load GRAMMAR.

    The exit status is 1 if there is an error. Codes can be silenced in the grammar's tfs.toml.
    """
    from tfs.lint import check

    if sarif and as_json:
        raise click.UsageError("choose either --sarif or --json")
    result = check(grammar, encoding=encoding, redundant=redundant, silence=not no_silence)
    if as_json or sarif:
        options.print_json(result.to_sarif() if sarif else result.to_json())
    else:
        echo(result.to_text(everything=everything or redundant))
    has_warnings = any(found.severity == "warning" for found in result.diagnostics)
    verdicts = [result.engines[engine] for engine in engines]
    is_refused = any(each.refuses or each.may_refuse or each.drops for each in verdicts)
    sys.exit(0 if result.passed and not is_refused and not (strict and has_warnings) else 1)
