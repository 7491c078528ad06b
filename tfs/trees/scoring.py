"""Precision and recall, and labelled brackets counted as evalb counts them with COLLINS.prm."""

from collections import Counter
from dataclasses import dataclass
from itertools import accumulate

from tfs.trees.tree import EMPTY, FRAGMENTS, ROOT, Tree

_PUNCTUATION = {",", ":", ".", "``", "''"}


@dataclass
class Score:
    """Counts of items: `right` ones, `missed` ones of the gold, and `wrong` ones."""

    right: int = 0
    missed: int = 0
    wrong: int = 0

    @property
    def precision(self) -> float:
        return _percent(self.right, self.right + self.wrong)

    @property
    def recall(self) -> float:
        return _percent(self.right, self.right + self.missed)

    @property
    def f1(self) -> float:
        return _percent(2 * self.right, 2 * self.right + self.missed + self.wrong)

    def add(self, right: int, gold: int, test: int) -> None:
        self.right += right
        self.missed += gold - right
        self.wrong += test - right

    def to_json(self) -> dict[str, float]:
        figures = {"precision": self.precision, "recall": self.recall, "f1": self.f1}
        return {"gold": self.right + self.missed, **{k: round(v, 2) for k, v in figures.items()}}


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else 0.0


def score_brackets(gold: Tree, test: Tree | None, score: Score) -> None:
    """The trees must have the same words. The gold's tags say which are punctuation."""
    places = [0, *accumulate(leaf.category not in _PUNCTUATION for leaf in gold.leaves())]
    wanted, found = _brackets(gold, places), _brackets(test, places) if test else Counter()
    score.add((wanted & found).total(), wanted.total(), found.total())


def _brackets(tree: Tree, places: list[int]) -> Counter[tuple[str, int, int]]:
    found: Counter[tuple[str, int, int]] = Counter()

    def end_of(node: Tree, start: int) -> int:
        if node.word:
            return start + (node.category != EMPTY)
        end = start
        for child in node.children:
            end = end_of(child, end)
        if node.category not in (ROOT, FRAGMENTS) and places[start] < places[end]:
            label = "ADVP" if node.category == "PRT" else node.category
            found[label, places[start], places[end]] += 1
        return end

    end_of(tree, 0)
    return found
