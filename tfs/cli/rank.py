"""`tfs rank`: train and evaluate ranking models."""

from pathlib import Path
from typing import Any

import click

from tfs.cli.options import (
    grammar_options,
    json_option,
    limit_options,
    open_grammar,
    print_json,
    use_one_blas_thread,
)
from tfs.cli.terminal import echo

_PATH = click.Path(path_type=Path)
_grammar = click.argument("grammar", type=_PATH)
_treebanks = click.argument("treebanks", metavar="TREEBANK...", type=_PATH, nargs=-1, required=True)


@click.group()
def command() -> None:
    """Train and evaluate models that rank readings.

    A TREEBANK is a profile with preferred readings, or JSON lines with "input" and "gold".
    """
    use_one_blas_thread()


@command.command()
@_grammar
@_treebanks
@click.option("-o", "--output", type=_PATH, metavar="MODEL", required=True, help="Where to write.")
@click.option(
    "--method",
    type=click.Choice(["maxent", "dop"]),
    default="maxent",
    help="Maximum entropy (the default), or that with recurring fragments to rank the best again.",
)
@click.option(
    "--ancestors",
    type=click.IntRange(0, 3),
    default=3,
    metavar="N",
    help="The most ancestors in a feature. [default: 3]",
)
@click.option(
    "--variance", type=float, metavar="X", help="Of the prior. [default: by cross-validation]"
)
@click.option("--force", is_flag=True, help="Replace a file that tfs did not write.")
@grammar_options
@limit_options
@json_option
def train(grammar: Path, as_json: bool, **options: Any) -> None:
    """Learn a model, and write a .mem file that ACE also reads."""
    from tfs.rank_training import train_ranker

    result = train_ranker(open_grammar(grammar, options["encoding"]), **options)
    if as_json:
        print_json(result.to_json())
    else:
        echo(result.to_text())


@command.command("eval")
@_grammar
@_treebanks
@click.option(
    "--model", type=_PATH, metavar="FILE", help="In place of the one that the entry point names."
)
@grammar_options
@limit_options
@json_option
def evaluate(grammar: Path, as_json: bool, **options: Any) -> None:
    """Say how often the preferred reading is the best, and among the best five."""
    from tfs.rank_training import evaluate_ranker

    result = evaluate_ranker(open_grammar(grammar, options["encoding"]), **options)
    for warning in result.warnings:
        echo(warning, err=True)
    if as_json:
        print_json(result.to_json())
    else:
        echo(result.to_text())
