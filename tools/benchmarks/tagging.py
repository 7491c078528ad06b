"""Train and run our taggers beside NLTK's, and print accuracy and CPU time as Markdown.

Needs `pip install nltk`. Exits with 1 if one of ours tags less than three times as fast as its
counterpart, or trains more slowly than NLTK's perceptron.
"""

import gc
import os
import random
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import click
import nltk.tag
from nltk.tag import brill, tnt

from tfs.tagging import Sentence, read_conllu, train

COUNTERPARTS = {"hmm": "TnT", "brill": "Brill", "memm": "perceptron"}
WANTED_SPEED_UP = 3
NLTK_BRILL_RULES = 200


class Result(NamedTuple):
    accuracy: float
    training_seconds: float
    tokens_a_second: float


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    # Otherwise the collector's passes over the corpus are charged to whoever triggers them.
    gc.collect()
    gc.freeze()
    started = time.process_time()
    return work(), time.process_time() - started


def train_nltk(name: str, sentences: Sequence[Sentence]) -> Any:
    data = [list(zip(sentence.words, sentence.xpos, strict=True)) for sentence in sentences]
    if name == "perceptron":
        random.seed(0)
        tagger = nltk.tag.PerceptronTagger(load=False)
        tagger.train(data)
    elif name == "TnT":
        tagger = tnt.TnT()
        tagger.train(data)
    else:
        commonest = nltk.FreqDist(tag for pairs in data for _, tag in pairs).max()
        guesser = nltk.tag.AffixTagger(data, backoff=nltk.tag.DefaultTagger(commonest))
        trainer = nltk.tag.BrillTaggerTrainer(
            nltk.tag.UnigramTagger(data, backoff=guesser), brill.fntbl37(), deterministic=True
        )
        tagger = trainer.train(data, max_rules=NLTK_BRILL_RULES)
    return tagger


def measure(name: str, training: list[Sentence], test: list[Sentence]) -> Result:
    """One pass by a fresh model, so that no cache of words is warm."""
    if name in COUNTERPARTS:
        model, seconds = timed(lambda: train(training, name))
        tagged, tagging = timed(lambda: list(model.apply(test)))
        predicted = [tag for sentence in tagged for tag in sentence.xpos]
    else:
        model, seconds = timed(lambda: train_nltk(name, training))
        tagged, tagging = timed(lambda: model.tag_sents([list(each.words) for each in test]))
        predicted = [tag for pairs in tagged for _, tag in pairs]
    gold = [tag for sentence in test for tag in sentence.xpos]
    correct = sum(a == b for a, b in zip(gold, predicted, strict=True))
    return Result(100 * correct / len(gold), seconds, len(gold) / tagging)


@click.command(help=__doc__)
@click.option("--corpus", type=click.Path(exists=True, path_type=Path), required=True)
@click.option("--split", default="dev", show_default=True, help="The split to tag.")
@click.argument("names", nargs=-1)
def main(corpus: Path, split: str, names: tuple[str, ...]) -> None:
    print("| Data | Tagger | XPOS accuracy | Training (s) | Tokens a second | Speed-up |")
    print("|---|---|--:|--:|--:|--:|")
    met = True
    for name in names or ("ewt", "pmb"):
        training = read_conllu(corpus / "tagging" / name / "train.conllu")
        test = read_conllu(corpus / "tagging" / name / f"{split}.conllu")
        results = {}
        for ours, theirs in COUNTERPARTS.items():
            results[theirs] = measure(theirs, training, test)
            results[ours] = measure(ours, training, test)
            ratio = results[ours].tokens_a_second / results[theirs].tokens_a_second
            met &= ratio >= WANTED_SPEED_UP
            for label, (accuracy, seconds, speed), note in (
                (f"NLTK {theirs}", results[theirs], ""),
                (f"`{ours}`", results[ours], f"{ratio:.1f}"),
            ):
                row = f"`{name}` | {label} | {accuracy:.1f} | {seconds:.1f} | {speed:,.0f} | {note}"
                print(f"| {row} |", flush=True)
        limit = results["perceptron"].training_seconds
        met &= all(results[ours].training_seconds <= limit for ours in COUNTERPARTS)
    raise SystemExit(0 if met else 1)


if __name__ == "__main__":
    main()
