"""Composing linked fragments over a sentence, best first in each span (cube pruning).

A hypothesis has one target string. It sums the derivations that give it under each pair of
categories, and keeps each sum multiplied by that pair's prior, so that all can be compared.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, groupby, product
from typing import Any, NamedTuple

from tfs.dot.fluency import EDGE, ORDER, Fluency
from tfs.dot.fragments import Labels, Rule, RuleTable
from tfs.dot.sides import Span

BEAM = 10
UNKNOWN = "unknown word"
_TRIES_PER_PLACE = 2
_LONGEST_PHRASE = 30
_LABELS_OF_UNKNOWN_WORDS = 6
_LEAST_AGREEMENT = 0.05
# A word that only larger fragments have is passed through only if none of them fits.
_PASSING_COST = 20


class Weights(NamedTuple):
    """Of a derivation's features. The defaults give its DOT probability."""

    joint: float = 1  # log P(the fragments' words and sites)
    categories: float = 1  # the logarithm of what their labels add to that
    forward: float = 0  # log P(target | source)
    backward: float = 0
    source_words: float = 0
    target_words: float = 0
    length: float = 0
    fragments: float = 0
    singletons: float = 0
    discarded: float = 0  # the number of fragments from extended transfer
    discard_probability: float = 0
    agreement: float = 0  # the logarithm of how well sites' features fit their fillers'
    fluency: float = 0
    pieces: float = -30


class Entry(NamedTuple):
    score: float
    estimate: float  # with what its own words will cost in fluency
    rule: Rule
    by_sites: dict[Labels, list[tuple[str, float]]]
    origin: str


@dataclass(slots=True)
class Hypothesis:
    words: tuple[str, ...]
    score: float
    labels: dict[str, float]  # the share of each
    fluency: float = 0.0
    entry: Entry | None = None  # at the top of its best derivation; a row of pieces has none
    parts: tuple["Hypothesis", ...] = ()
    best: float = -math.inf  # the score of that derivation


class Decoder:
    def __init__(self, table: RuleTable, weights: Weights, fluency: Fluency | None) -> None:
        self.weights = weights
        self._fluency = fluency
        self._total = sum(table.roots.values()) or 1
        self._priors = {label: n / self._total for label, n in table.roots.items()}
        self._tops = {label: n / sum(table.tops.values()) for label, n in table.tops.items()}
        self._trie: dict[Any, Any] = {}  # by symbol; under None are the rules, and under 1 entries
        rare: dict[Labels, int] = defaultdict(int)
        for rule in table.rules:
            node = self._trie
            for symbol in rule.source:
                node = node.setdefault(symbol, {})
            node.setdefault(None, []).append(rule)
            if len(rule.source) == 1:
                for labels in rule.labels:
                    rare[labels] += 1
        self._unknown = dict(
            sorted(rare.items(), key=lambda row: -row[1])[:_LABELS_OF_UNKNOWN_WORDS]
        )

    def has_word(self, word: str) -> bool:
        return None in self._trie.get(word, ())

    def translate(
        self,
        words: tuple[str, ...],
        extra: Iterable[tuple[Span, Rule, float]] = (),
        beam: int = BEAM,
    ) -> list[Hypothesis]:
        """The best first. `extra` has rules made for this sentence, with log probabilities."""
        given: dict[Span, list[Entry]] = defaultdict(list)
        for span, rule, chance in extra:
            given[span].append(self._entry(rule, chance))
        for at, word in enumerate(words):
            if not self.has_word(word) and not given[at, at + 1]:
                labels = self._unknown or {("",): 1}
                passing = Rule((word,), (word,), labels, [{}], 0, 0, (0, 0))
                given[at, at + 1].append(self._entry(passing, 0.0))
        cells: dict[Span, list[Hypothesis]] = {}
        # For each span, the trie's nodes that match it, each with the cells of its sites.
        paths: dict[Span, list[tuple[Any, tuple[list[Hypothesis], ...]]]] = {}
        for width in range(1, min(len(words), _LONGEST_PHRASE) + 1):
            for start in range(len(words) - width + 1):
                end, word = start + width, words[start + width - 1]
                before = paths.get((start, end - 1), [(self._trie, ())])
                here = [(node[word], sites) for node, sites in before if word in node]
                for middle in range(start + 1, end):
                    if cell := cells[middle, end]:
                        here += [
                            (n[0], (*sites, cell)) for n, sites in paths[start, middle] if 0 in n
                        ]
                options = [(self._entries(node), sites) for node, sites in here if None in node]
                options += [([entry], ()) for entry in given.get((start, end), ())]
                cells[start, end] = cell = self._best(options, beam)
                paths[start, end] = here + [(self._trie.get(0, {}), (cell,))] * bool(cell)
        whole = list(self._finished(cells.get((0, len(words)), [])))
        return sorted(whole, key=lambda each: -each.score) or [self._in_pieces(cells, len(words))]

    def _entries(self, node: dict[Any, Any]) -> list[Entry]:
        if 1 not in node:
            node[1] = sorted(map(self._entry, node[None]), key=lambda entry: -entry.estimate)
        entries: list[Entry] = node[1]
        return entries

    def _entry(self, rule: Rule, chance: float | None = None) -> Entry:
        uses = rule.uses
        length = sum(isinstance(symbol, str) for symbol in rule.target)
        features: tuple[float, ...]
        if chance is None:
            totals = (self._total, rule.uses_of_source, rule.uses_of_target)
            joint, forward, backward = (math.log(uses / total) for total in totals)
            origin = f"seen {uses:,}"
            features = (joint, 0, forward, backward, *rule.lexical, length, 1, uses == 1, 0, 0)
        else:
            origin = "by Discard" if rule.uses_of_source else UNKNOWN
            features = (-math.log(self._total), 0, 0, 0, 0, 0, length, 1, 0, 1, chance)
        by_sites: dict[Labels, list[tuple[str, float]]] = defaultdict(list)
        for (root, *sites), n in rule.labels.items():
            if all(site in self._priors for site in sites):
                prior = math.prod(self._priors[site] for site in sites)
                by_sites[tuple(sites)].append((root, n / uses / prior))
        score = sum(weight * value for weight, value in zip(self.weights, features, strict=False))
        runs = (tuple(map(str, run)) for kind, run in groupby(rule.target, type) if kind is str)
        fluency = sum(map(self._fluency.score, runs)) if self._fluency else 0.0
        score -= _PASSING_COST * (origin == UNKNOWN)
        return Entry(score, score + self.weights.fluency * fluency, rule, dict(by_sites), origin)

    def _best(
        self, options: list[tuple[list[Entry], tuple[list[Hypothesis], ...]]], beam: int
    ) -> list[Hypothesis]:
        heap: list[tuple[float, int, int, tuple[int, ...], int]] = []
        serial = count()

        def propose(option: int, ranks: tuple[int, ...], moved: int) -> None:
            entries, sites = options[option]
            estimate = entries[ranks[0]].estimate
            for cell, rank in zip(sites, ranks[1:], strict=True):
                estimate += cell[rank].score
            heapq.heappush(heap, (-estimate, next(serial), option, ranks, moved))

        for option, (_, sites) in enumerate(options):
            propose(option, (0,) * (1 + len(sites)), 0)
        found: dict[tuple[str, ...], Hypothesis] = {}
        for _ in range(beam * _TRIES_PER_PLACE):
            if not heap:
                break
            _, _, option, ranks, moved = heapq.heappop(heap)
            entries, sites = options[option]
            parts = tuple(cell[rank] for cell, rank in zip(sites, ranks[1:], strict=True))
            new = self._composed(entries[ranks[0]], parts)
            if new and (old := found.setdefault(new.words, new)) is not new:
                self._merge(old, new)
            # Only later places move on, so that no set of ranks is reached twice.
            for place in range(moved, len(ranks)):
                if ranks[place] + 1 < len(sites[place - 1] if place else entries):
                    propose(option, (*ranks[:place], ranks[place] + 1, *ranks[place + 1 :]), place)
        kept = sorted(found.values(), key=lambda each: -each.score)[:beam]
        for each in kept:
            if len(each.labels) > (most := beam // 3):
                each.labels = dict(sorted(each.labels.items(), key=lambda row: -row[1])[:most])
        return kept

    def _composed(self, entry: Entry, parts: tuple[Hypothesis, ...]) -> Hypothesis | None:
        labels: dict[str, float] = {}
        for sites in product(*(part.labels for part in parts)):
            if roots := entry.by_sites.get(sites):
                below = 1.0
                for part, site in zip(parts, sites, strict=True):
                    below *= part.labels[site]
                for root, weight in roots:
                    labels[root] = labels.get(root, 0.0) + weight * below
        if not (mass := sum(labels.values())):
            return None
        words, fluency = self._joined(entry.rule, parts)
        score = entry.score + self.weights.categories * math.log(mass)
        score += self.weights.fluency * fluency
        for at, part in enumerate(parts, 1):
            score += part.score - self.weights.fluency * part.fluency
            if self.weights.agreement and part.entry:
                score += self.weights.agreement * agreement(
                    entry.rule.features[at], part.entry.rule
                )
        labels = {label: weight / mass for label, weight in labels.items()}
        return Hypothesis(words, score, labels, fluency, entry, parts, score)

    def _joined(self, rule: Rule, parts: tuple[Hypothesis, ...]) -> tuple[tuple[str, ...], float]:
        """The words and their fluency. Only a part's first words get a new context."""
        words: tuple[str, ...] = ()
        fluency = 0.0
        for symbol in rule.target:
            before = words[1 - ORDER :]
            if isinstance(symbol, str):
                words += (symbol,)
                fluency += self._fluency.of_last((*before, symbol)) if self._fluency else 0
            else:
                part = parts[symbol]
                words += part.words
                if self._fluency:
                    fluency += part.fluency + self._fluency.context_gain(
                        before, part.words[: ORDER - 1]
                    )
        return words, fluency

    def _merge(self, old: Hypothesis, new: Hypothesis) -> None:
        top = max(old.score, new.score)
        shares = [math.exp(each.score - top) for each in (old, new)]
        old.labels = {
            label: (shares[0] * old.labels.get(label, 0) + shares[1] * new.labels.get(label, 0))
            / sum(shares)
            for label in old.labels | new.labels
        }
        # Only probabilities add up; other scores stand for the best derivation.
        old.score = top if self._fluency else top + math.log(sum(shares))
        if new.best > old.best:
            old.entry, old.parts, old.best = new.entry, new.parts, new.best

    def _finished(self, cell: list[Hypothesis]) -> Iterator[Hypothesis]:
        for each in cell:
            fits = (
                share * self._tops.get(label, 0) / self._priors.get(label, 1)
                for label, share in each.labels.items()
            )
            if mass := sum(fits):
                score = each.score + self.weights.categories * math.log(mass) + self._edges(each)
                yield Hypothesis(each.words, score, {}, each.fluency, each.entry, each.parts)

    def _edges(self, whole: Hypothesis) -> float:
        if self._fluency is None:
            return 0.0
        return self.weights.fluency * (
            self._fluency.score((EDGE, *whole.words, EDGE), 1) - whole.fluency
        )

    def _in_pieces(self, cells: dict[Span, list[Hypothesis]], length: int) -> Hypothesis:
        rows = [Hypothesis((), 0.0, {})]
        for end in range(1, length + 1):
            score, row, piece = max(
                (
                    (rows[start].score + cell[0].score + self.weights.pieces, rows[start], cell[0])
                    for start in range(max(0, end - _LONGEST_PHRASE), end)
                    if (cell := cells[start, end])
                ),
                key=lambda option: option[0],
            )
            rows.append(Hypothesis(row.words + piece.words, score, {}, parts=(*row.parts, piece)))
        return rows[-1]


def agreement(wanted: dict[str, float], filler: Rule) -> float:
    offered = filler.features[0]
    return math.log(
        _LEAST_AGREEMENT + sum([share * offered.get(name, 0) for name, share in wanted.items()])
    )
