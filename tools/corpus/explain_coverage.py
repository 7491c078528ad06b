"""Explain every item without a parse in some grammars' test suites, and count what is found.

Fails if a clashing value has no source line in more than 5% of the attempts shown.
"""

import sys
import time
from collections import Counter
from itertools import islice
from pathlib import Path

import click

from tfs.compiler import load_grammar
from tfs.explain import explain_sentence
from tfs.explain.display import explanation_to_text
from tfs.parser import Limits, Parser
from tfs.profiles import read_suite

REQUIRED_SHARE = 0.95


@click.command(help=__doc__)
@click.argument("grammars", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--suites", required=True, type=Path, help="Has a suite named after each grammar.")
@click.option("--items", default=20, show_default=True, help="Most explanations for one grammar.")
@click.option("--verbose", is_flag=True, help="Print each explanation.")
def main(grammars: tuple[Path, ...], suites: Path, items: int, verbose: bool) -> None:
    causes: Counter[str] = Counter()
    traced: Counter[bool] = Counter()
    seconds = 0.0
    for path in grammars:
        parser = Parser(load_grammar(path), limits=Limits(seconds=2))
        failing = (i for i in read_suite(suites / path.name) if not parser.parse(i.text).readings)
        for item in islice(failing, items):
            started = time.process_time()
            found = explain_sentence(parser, item.text)
            seconds += time.process_time() - started
            causes[found.cause] += 1
            attempts = [*found.attempts, *(each for word in found.words for each in word.attempts)]
            traced.update(all(value.sources for value in each.values) for each in attempts)
            if verbose:
                click.echo(f"== {path.name}: {item.text}\n{explanation_to_text(found)}")
    click.echo(f"{causes.total()} items in {seconds:.1f} s of CPU time: {dict(causes)}")
    click.echo(f"both values traced in {traced[True]} of {traced.total()} attempts")
    sys.exit(traced[True] < REQUIRED_SHARE * traced.total())


if __name__ == "__main__":
    main()
