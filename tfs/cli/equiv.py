"""`tfs equiv`."""

from pathlib import Path
from typing import Any

import click

from tfs.cli.clean import generate_option, testsuite_option
from tfs.cli.options import (
    grammar_options,
    json_option,
    limit_options,
    open_grammar,
    print_json,
    suite_options,
)
from tfs.cli.terminal import echo


@click.command()
@click.argument("a", type=click.Path(path_type=Path))
@click.argument("b", type=click.Path(path_type=Path))
@testsuite_option
@generate_option
@click.option("--all", "everything", is_flag=True, help="Show every difference.")
@suite_options
@grammar_options
@limit_options
@json_option
def command(
    a: Path, b: Path, everything: bool, encoding: str | None, as_json: bool, **options: Any
) -> None:
    """Prove two grammars equivalent, or show where they part.

    The proof holds for all inputs. A test suite is a second, independent witness.
    """
    from tfs.proof import prove

    grammars = open_grammar(a, encoding), open_grammar(b, encoding)
    proof = prove(*grammars, encoding=encoding, **options)
    for warning in proof.suite.warnings if proof.suite else ():
        echo(warning, err=True)
    if as_json:
        print_json(proof.to_json())
    else:
        echo(proof.to_text(everything=everything))
    raise SystemExit(0 if proof.passed else 1)
