"""Repeat the three experiments of Ramanujam and Baldridge (2009), and print Markdown tables.

Each cell is XPOS accuracy on all tokens and, in brackets, on ambiguous ones.
"""

import os
import random
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import click

from tfs.tagging import Sentence, evaluate, read_conllu, train

GENERATIVE = ("hmm", "fhmm-a", "fhmm-b")
CURVE_SIZES = (100, 1000, 10_000)
COTRAINING_SIZES = (25, 50, 100)
CUTOFFS = (0.1, 0.01, 0.001, 0)
ALPHAS = (1.0, 0.05)

Table = Iterator[list[str]]


class Data(NamedTuple):
    training: list[Sentence]
    test: list[Sentence]
    raw_size: int
    seed: int

    def score(
        self, sentences: list[Sentence], method: str, brackets: bool = True, **options: Any
    ) -> str:
        result = evaluate(train(sentences, method, seed=self.seed, **options), self.test)
        ambiguous = result.ambiguous.accuracy if brackets else None
        return f"{result.all.accuracy:.1f}" + ("" if ambiguous is None else f" ({ambiguous:.1f})")


def learning_curve(data: Data) -> Table:
    yield ["Sentences", "Prior", *GENERATIVE, "memm"]
    for size in [*(size for size in CURVE_SIZES if size < len(data.training)), len(data.training)]:
        sample = data.training[:size]
        for prior in ("symmetric", "backoff"):
            cells = [data.score(sample, method, prior=prior, order=2) for method in GENERATIVE]
            memm = data.score(sample, "memm") if prior == "backoff" else ""
            yield [f"{size:,}", prior, *cells, memm]


def cotraining(data: Data) -> Table:
    yield ["Sentences", "memm alone", "taught by fhmm-b", "fhmm-b alone", "taught by memm"]
    for size in COTRAINING_SIZES:
        sample, raw = data.training[:size], data.training[size : size + data.raw_size]
        cells = []
        for method in ("memm", "fhmm-b"):
            # The two models have different dictionaries, and so different ambiguous tokens.
            cells.append(data.score(sample, method, brackets=False))
            cells.append(data.score(sample, method, brackets=False, regime="cotrain", raw=raw))
        yield [str(size), *cells]


def dictionary_cutoffs(data: Data) -> Table:
    yield ["α", "Cut-off", *GENERATIVE]
    raw = data.training[: data.raw_size]
    for alpha in ALPHAS:
        for cutoff in CUTOFFS:
            options = {"regime": "dictionary", "raw": raw, "alpha": alpha, "cutoff": cutoff}
            cells = [data.score(data.training, method, **options) for method in GENERATIVE]
            yield [f"{alpha:g}", f"{cutoff:g}" if cutoff else "none", *cells]


EXPERIMENTS = {"curve": learning_curve, "cotraining": cotraining, "cutoffs": dictionary_cutoffs}


def print_table(rows: Iterable[list[str]]) -> None:
    for number, row in enumerate(rows):
        print(f"| {' | '.join(row)} |", flush=True)
        if number == 0:
            print("|" + "--:|" * len(row))


@click.command(help=__doc__)
@click.option("--corpus", type=click.Path(exists=True, path_type=Path), required=True)
@click.option("--only", type=click.Choice(list(EXPERIMENTS)), multiple=True)
@click.option("--split", default="dev", show_default=True, help="The split to score on.")
@click.option("--raw-size", default=5000, show_default=True, help="Sentences of raw text.")
@click.option("--seed", default=0, show_default=True)
@click.argument("names", nargs=-1)
def main(
    corpus: Path,
    only: tuple[str, ...],
    split: str,
    raw_size: int,
    seed: int,
    names: tuple[str, ...],
) -> None:
    for name in names or ("pmb", "redwoods"):
        training = read_conllu(corpus / "tagging" / name / "train.conllu")
        random.Random(seed).shuffle(training)  # the files are sorted by domain
        test = read_conllu(corpus / "tagging" / name / f"{split}.conllu")
        for experiment in only or EXPERIMENTS:
            print(f"\n### {experiment}, `{name}`\n")
            print_table(EXPERIMENTS[experiment](Data(training, test, raw_size, seed)))


if __name__ == "__main__":
    main()
