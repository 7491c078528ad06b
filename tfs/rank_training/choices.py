"""For each item of a treebank, the readings that its preferred one was chosen from."""

import random
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from tfs.parser import Parser
from tfs.parser.sentence import Found, Sentence
from tfs.progress import track
from tfs.rank_training.treebanks import Example
from tfs.ranking.features import Labelled, Labeller
from tfs.semantics.derivations import Tree, read_tree
from tfs.text.wording import counted

UNLICENSED = "the grammar no longer licenses"
UNDECIDED = "reached a limit"
MOST_RIVALS = 200
_MOST_LISTED = 1000
_RIVALS_OF_A_SEED = 4


class Choice(NamedTuple):
    """The preferred readings come first."""

    readings: list[Labelled]
    preferred: int


def outline(tree: Tree) -> tuple[tuple[str, int], ...]:
    """What makes two derivations of a sentence the same, whatever engine wrote them."""
    return tuple((node.name, len(node.daughters)) for node in tree.walk())


def skipped_lines(skipped: Mapping[str, int]) -> list[str]:
    return [f"Skipped {counted(count, 'tree')} that {cause}." for cause, count in skipped.items()]


def licensed(
    parser: Parser, examples: Sequence[Example], skipped: Counter[str]
) -> Iterator[tuple[Sentence, list[Tree]]]:
    """Each sentence, with those of its preferred trees that the grammar still gives."""
    for example in track(examples, "Parsing the treebank", len(examples)):
        sentence = parser.open(example.text)
        found = [each for tree in example.trees for _, each in sentence.replays(tree)[:1]]
        if found:
            yield sentence, [read_tree(reading.derivation) for reading in found]
        if sentence.undecided or not found:
            skipped[UNDECIDED if sentence.undecided else UNLICENSED] += 1


def choices(parser: Parser, examples: Sequence[Example], skipped: Counter[str]) -> Iterator[Choice]:
    label, lots = Labeller(parser.grammar), random.Random(0)
    for sentence, preferred in licensed(parser, examples, skipped):
        texts = list(dict.fromkeys(reading.derivation for _, reading in _rivals(sentence)))
        if not sentence.undecided:
            good = dict.fromkeys(map(label, preferred))
            texts = lots.sample(texts, MOST_RIVALS) if len(texts) > MOST_RIVALS else texts
            yield Choice(list(good | dict.fromkeys(label(read_tree(t)) for t in texts)), len(good))


def _rivals(sentence: Sentence) -> Found:
    forest = sentence.forest(pieces=False)
    if forest is None or forest.trees <= _MOST_LISTED:
        return sentence.best(_MOST_LISTED, None, mrs=False)
    seeds = range(MOST_RIVALS // _RIVALS_OF_A_SEED)
    return [each for seed in seeds for each in sentence.sample(_RIVALS_OF_A_SEED, seed, mrs=False)]
