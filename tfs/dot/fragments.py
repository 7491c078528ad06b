"""Counting linked fragments. Those with the same words and sites are kept together, as a rule."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from tfs.dot.linking import Cut, Link, Pair, Symbols, cuts, frontier, linked_nodes
from tfs.progress import track
from tfs.tagging.storage import Fields

MAX_COUNTED = 1_500_000
MAX_RULES = 150_000
_MOST_TARGETS = 20
_MOST_FEATURES = 6
Labels = tuple[str, ...]  # of the root and then of the sites, each like `PP|NP`


class Rule(NamedTuple):
    """In `source` every site is 0; in `target` each has the number of its source site."""

    source: Symbols
    target: Symbols
    labels: dict[Labels, int]
    features: list[dict[str, float]]  # of the target's root and sites, with their shares
    uses_of_target: int
    uses_of_source: int
    lexical: tuple[float, float]  # the logarithms of how well the words translate, each way

    @property
    def uses(self) -> int:
        return sum(self.labels.values())


class _Counts:
    __slots__ = ("features", "labels", "lexical")

    def __init__(self, lexical: tuple[float, float]) -> None:
        self.labels: dict[Labels, int] = {}
        self.features: dict[tuple[int, str], int] = {}
        self.lexical = lexical


class RuleTable:
    """`roots` counts the fragments of each label, and `tops` the sentences."""

    def __init__(self, rules: list[Rule], roots: dict[str, int], tops: dict[str, int]) -> None:
        self.rules, self.roots, self.tops = rules, roots, tops

    @classmethod
    def extracted(cls, pairs: Sequence[Pair], *, in_order: bool = False) -> Self:
        """With `in_order`, as in DOT1, the sites of both sides are filled from left to right."""
        table = _WordTable(pairs)
        seen: dict[tuple[Symbols, Symbols], _Counts] = {}
        roots: Counter[str] = Counter()
        tops: Counter[str] = Counter()
        shared: dict[Any, Any] = {}  # so that equal tuples are stored once
        for pair in track(pairs, "Cutting fragments", len(pairs)):
            links, costs = linked_nodes(pair), table.costs(pair)
            source, target = pair.source.forms, pair.target.forms
            tops[label_of(pair, max(links, key=lambda each: each.source[1] - each.source[0]))] += 1
            for cut in cuts(links):
                sites = _in_order(cut.sites) if in_order else cut.sites
                key = (
                    frontier(source, cut.root.source, [(each.source, 0) for each in sites]),
                    frontier(target, cut.root.target, [(s.target, n) for n, s in enumerate(sites)]),
                )
                if (counts := seen.get(key)) is None:
                    counts = seen[key] = _Counts(_lexical(cut, costs))
                labels = tuple(label_of(pair, each) for each in (cut.root, *sites))
                counts.labels[shared.setdefault(labels, labels)] = counts.labels.get(labels, 0) + 1
                roots[labels[0]] += 1
                for at, each in enumerate((cut.root, *sites)):
                    feature = (at, pair.target.phrases[each.target].features)
                    counts.features[shared.setdefault(feature, feature)] = (
                        counts.features.get(feature, 0) + 1
                    )
            if len(seen) > MAX_COUNTED:
                seen = _commonest(seen)
        return cls(_rules(seen), dict(roots), dict(tops))

    def to_fields(self) -> dict[str, Any]:
        rows = [
            [source, target, [[*key, n] for key, n in labels.items()], *rest]
            for source, target, labels, *rest in self.rules
        ]
        return {"rules": rows, "roots": list(self.roots.items()), "tops": list(self.tops.items())}

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        rows = fields.rows("rules", list, list, list, list, int, int, list)
        rules = [
            Rule(
                tuple(s),
                tuple(t),
                {tuple(x[:-1]): x[-1] for x in labels},
                features,
                a,
                b,
                tuple(lexical),
            )
            for s, t, labels, features, a, b, lexical in rows
        ]
        roots, tops = (
            {row[0]: row[1] for row in fields.rows(n, str, int)} for n in ("roots", "tops")
        )
        return cls(rules, roots, tops)


def label_of(pair: Pair, link: Link) -> str:
    source, target = pair.source.phrases[link.source], pair.target.phrases[link.target]
    return f"{source.category}|{target.category}{'+' * (pair.is_filtered and target.is_tensed)}"


def _in_order(sites: tuple[Link, ...]) -> tuple[Link, ...]:
    return tuple(map(Link, (each.source for each in sites), sorted(each.target for each in sites)))


def _commonest(
    seen: dict[tuple[Symbols, Symbols], _Counts],
) -> dict[tuple[Symbols, Symbols], _Counts]:
    """Half of them; of those that are as rare, the shorter."""
    ranked = sorted(seen, key=lambda key: (-sum(seen[key].labels.values()), len(key[0])))
    return {key: seen[key] for key in ranked[: MAX_COUNTED // 2]}


def _rules(seen: dict[tuple[Symbols, Symbols], _Counts]) -> list[Rule]:
    by_source: dict[Symbols, list[tuple[int, Symbols, _Counts]]] = defaultdict(list)
    of_target: Counter[Symbols] = Counter()
    for (source, target), counts in seen.items():
        uses = sum(counts.labels.values())
        by_source[source].append((uses, target, counts))
        of_target[target] += uses
    rules = []
    for source, options in by_source.items():
        total = sum(uses for uses, _, _ in options)
        options.sort(key=lambda option: (-option[0], -sum(option[2].lexical)))
        for uses, target, counts in options[:_MOST_TARGETS]:
            features: list[dict[str, float]] = [{} for _ in range(1 + source.count(0))]
            for (at, text), count in sorted(counts.features.items(), key=lambda row: -row[1]):
                if len(features[at]) < _MOST_FEATURES:
                    features[at][text] = round(count / uses, 3)
            rules.append(
                Rule(
                    source,
                    target,
                    counts.labels,
                    features,
                    of_target[target],
                    total,
                    counts.lexical,
                )
            )
    return sorted(rules, key=lambda rule: (-rule.uses, len(rule.source)))[:MAX_RULES]


def _lexical(cut: Cut, costs: tuple[list[float], list[float]]) -> tuple[float, float]:
    source, target = (
        sum(own[slice(*cut.root[side])]) - sum(sum(own[slice(*each[side])]) for each in cut.sites)
        for side, own in enumerate(costs)
    )
    return round(source, 2), round(target, 2)


class _WordTable:
    """How often each word is linked to each other, or to none ("")."""

    def __init__(self, pairs: Sequence[Pair]) -> None:
        self._both: Counter[tuple[int, str, str]] = Counter()
        self._given: Counter[tuple[int, str]] = Counter()
        for pair in pairs:
            for side in (0, 1):
                for word, partners in self._partners(pair, side):
                    self._both.update((side, word, each) for each in partners)
                    self._given.update((side, each) for each in partners)

    def costs(self, pair: Pair) -> tuple[list[float], list[float]]:
        """For each word of each side, the logarithm of its probability given its partners."""
        source, target = (
            [
                math.log(
                    sum(self._both[side, word, p] / self._given[side, p] for p in partners)
                    / len(partners)
                )
                for word, partners in self._partners(pair, side)
            ]
            for side in (0, 1)
        )
        return source, target

    @staticmethod
    def _partners(pair: Pair, side: int) -> list[tuple[str, list[str]]]:
        own, other = (pair.source.forms, pair.target.forms)[:: -1 if side else 1]
        return [
            (word, [other[link[1 - side]] for link in pair.links if link[side] == at] or [""])
            for at, word in enumerate(own)
        ]
