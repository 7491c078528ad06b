"""Restoring the functions of a bare tree, whose tags and traces would have shown them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, Self

from tfs.errors import InputError
from tfs.lfg.annotation import claims
from tfs.lfg.equations import (
    ADJUNCT,
    CONJUNCT,
    HEAD,
    Equations,
    Path,
    parse_equations,
    written,
)
from tfs.lfg.loglinear import ClassExamples
from tfs.lfg.nodes import Node
from tfs.tagging.storage import Fields

_VARIANCE = 0.6
_Weights = dict[str, dict[str, dict[str, float]]]  # by category, feature and equations


class Labeller:
    """It corrects what the principles make of a bare tree, but leaves them heads and conjuncts."""

    def __init__(self, weights: _Weights) -> None:
        self._weights = weights

    def relabel(self, root: Node) -> None:
        for mother in root.walk():
            options = [
                (node, scores)
                for node, features in _open_daughters(mother)
                if (scores := self._scores(node, features))
            ]
            taken: set[Path] = set()
            # The surest choice goes first, and no two sisters get one function.
            for node, scores in sorted(options, key=lambda option: -_margin(option[1])):
                free = (each for _, each in scores if taken.isdisjoint(claims(each)))
                node.equations = next(free, ADJUNCT)
                taken |= claims(node.equations)

    def _scores(self, node: Node, features: list[str]) -> list[tuple[float, Equations]]:
        """The best first. There are none for a mother and daughter that training never saw."""
        weights = self._weights.get(node.category, {})
        scores = dict.fromkeys(weights.get(features[0], ()), 0.0)
        for feature in features if len(scores) > 1 else ():
            for label, weight in weights.get(feature, {}).items():
                if label in scores:
                    scores[label] += weight
        ranked = sorted(scores, key=scores.__getitem__, reverse=True)
        return [(scores[label], parse_equations(label)) for label in ranked]

    def to_fields(self) -> dict[str, Any]:
        rows = [
            [category, feature, label, weight]
            for category, features in self._weights.items()
            for feature, labels in features.items()
            for label, weight in labels.items()
        ]
        return {"function_weights": rows}

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        weights: _Weights = {}
        for category, feature, label, weight in fields.rows(
            "function_weights", str, str, str, float
        ):
            try:
                parse_equations(label)
            except InputError:
                fields.require("function_weights", False)
            weights.setdefault(category, {}).setdefault(feature, {})[label] = weight
        return cls(weights)


class LabellerTrainer:
    def __init__(self) -> None:
        self._examples: dict[str, ClassExamples] = defaultdict(ClassExamples)
        self._seen: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)

    def add(self, root: Node, answers: Mapping[Node, Equations]) -> None:
        """`root` is a bare tree as the principles annotate it."""
        for mother in root.walk():
            for node, features in _open_daughters(mother):
                if answers[node] not in (HEAD, CONJUNCT):
                    label = written(answers[node])
                    self._examples[node.category].add(features, label)
                    self._seen[node.category, features[0]][label] = None

    def finish(self) -> Labeller:
        weights = {category: each.fit(_VARIANCE) for category, each in self._examples.items()}
        for (category, feature), labels in self._seen.items():
            weights[category][feature] = dict.fromkeys(labels, 0.0) | weights[category].get(
                feature, {}
            )
        return Labeller(weights)


def _margin(scores: list[tuple[float, Equations]]) -> float:
    return scores[0][0] - scores[1][0] if len(scores) > 1 else float("inf")


def _open_daughters(mother: Node) -> Iterator[tuple[Node, list[str]]]:
    for node in mother.daughters:
        if mother.head and node.equations not in (HEAD, CONJUNCT):
            yield node, _features(node, mother, mother.head)


def _features(node: Node, mother: Node, head: Node) -> list[str]:
    """The first is the mother's category, which decides what the node may be."""
    guess = written(node.equations)
    basic = [f"m {mother.category}", f"g {guess}", f"gm {guess} {mother.category}"]
    if node.tree.word:
        return [*basic, f"w {node.lemma} {mother.category}"]
    offset = node.at - head.at
    place = f"{mother.category} {'<' if offset < 0 else '>'}"
    sisters = [each.category for each in mother.daughters]
    before, after = ["", *sisters][node.at], [*sisters, ""][node.at + 1]
    word, governor = node.word.lemma, head.word.lemma
    first, last = _edge(node, 0), _edge(node, -1)
    inner = next((each for each in node.daughters if each.at > (node.head or node).at), node).word
    is_passive = any(each.left.steps == ("PASSIVE",) for each in head.word.lexical)
    form = f"{head.word.category} {is_passive}"
    shape = " ".join(each.category for each in node.daughters[:4])
    frame = " ".join(sisters[head.at :][:5]) if offset > 0 else " ".join(sisters[node.at : head.at])
    above = mother.mother.category if mother.mother else ""
    return basic + [
        f"{number} {place} {text}"
        for number, text in enumerate(
            [
                str(min(abs(offset), 3)),
                word,
                governor,
                f"{word} {governor}",
                f"{word} {min(abs(offset), 2)} {before}",
                f"{word} {inner.lemma}",
                f"{word} {inner.category}",
                f"{word} {form}",
                f"{node.word.category} {before} {after}",
                before,
                after,
                f"{before} {mother.daughters[node.at - 1].word.lemma}",
                f"{frame} {offset}",
                f"{governor} {before} {after}",
                f"{governor} {first.category} {guess}",
                f"{form} {guess} {before}",
                f"{first.lemma} {guess}",
                f"{first.lemma} {governor}",
                f"{first.category} {before}",
                last.lemma,
                shape,
                f"{shape} {node.word.category} {guess}",
                f"{above} {guess}",
                f"{word[-3:]} {guess}",
            ]
        )
    ]


def _edge(node: Node, side: int) -> Node:
    while node.daughters:
        node = node.daughters[side]
    return node
