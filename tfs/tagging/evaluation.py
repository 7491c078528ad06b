"""Comparing a tagger's output with gold tags."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from tfs.tagging.conllu import UNKNOWN, Sentence
from tfs.tagging.dictionary import NoTagsError
from tfs.tagging.tagger import Tagger


class Score(NamedTuple):
    correct: int
    tokens: int

    @property
    def accuracy(self) -> float | None:
        """In per cent, or None if there were no tokens."""
        return 100 * self.correct / self.tokens if self.tokens else None


class Confusion(NamedTuple):
    gold: str
    predicted: str
    tokens: int


@dataclass(frozen=True)
class Evaluation:
    """The result for one layer. Tokens without a gold tag are `skipped`, and count nowhere else.

    A token is `ambiguous` if its word had several tags in training, and `unknown` if it had none.
    """

    layer: str
    all: Score
    ambiguous: Score
    unknown: Score
    skipped: int
    kappa: float | None
    """Cohen's kappa, or None if chance alone gives full agreement."""
    confusions: tuple[Confusion, ...]
    """Commonest first."""

    @property
    def scores(self) -> dict[str, Score]:
        return {"all": self.all, "ambiguous": self.ambiguous, "unknown": self.unknown}

    def to_json(self) -> dict[str, Any]:
        return {
            "layer": self.layer,
            "accuracy": {name: score.accuracy for name, score in self.scores.items()},
            "tokens": {name: score.tokens for name, score in self.scores.items()},
            "skipped": self.skipped,
            "kappa": self.kappa,
            "confusions": [confusion._asdict() for confusion in self.confusions],
        }


def evaluate(model: Tagger, sentences: Sequence[Sentence]) -> Evaluation:
    """Score the model's current layer."""
    layer = model.layer
    tag_counts = model.tag_counts()
    pairs: Counter[tuple[str, str]] = Counter()
    groups: Counter[tuple[int, bool]] = Counter()
    for sentence, tagged in zip(sentences, model.apply(sentences), strict=True):
        rows = zip(sentence.words, sentence.tags(layer), tagged.tags(layer), strict=True)
        for word, gold, predicted in rows:
            if gold != UNKNOWN:
                pairs[gold, predicted] += 1
                groups[min(tag_counts.get(word, 0), 2), gold == predicted] += 1
    if not pairs:
        raise NoTagsError(f"no token has a tag in the {layer.upper()} column")

    def score(*kinds: int) -> Score:
        correct = sum(groups[kind, True] for kind in kinds)
        return Score(correct, correct + sum(groups[kind, False] for kind in kinds))

    confusions = [Confusion(*pair, count) for pair, count in pairs.items() if pair[0] != pair[1]]
    return Evaluation(
        layer,
        all=score(0, 1, 2),
        ambiguous=score(2),
        unknown=score(0),
        skipped=sum(len(sentence.words) for sentence in sentences) - pairs.total(),
        kappa=_kappa(pairs),
        confusions=tuple(sorted(confusions, key=lambda each: (-each.tokens, each))),
    )


def _kappa(pairs: Counter[tuple[str, str]]) -> float | None:
    gold: Counter[str] = Counter()
    predicted: Counter[str] = Counter()
    for (first, second), count in pairs.items():
        gold[first] += count
        predicted[second] += count
    total = pairs.total()
    agreed = total * sum(pairs[tag, tag] for tag in gold)
    by_chance = sum(count * predicted[tag] for tag, count in gold.items())
    return (agreed - by_chance) / (total**2 - by_chance) if by_chance < total**2 else None
