"""Tree-DOP: a grammar of fragments, cut by Root and Frontier and weighed by their frequency.

The kernel sees it as a PCFG that refines the Markovised one. Each inner node of a fragment is a
symbol with one rule, and fragments that end alike share these symbols.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from tfs.fragments import FragmentTable, number_of_fragments, occurrences, recurring
from tfs.kernel._pcfg import Refinement
from tfs.tagging.storage import Fields
from tfs.trees.lexicon import Weights
from tfs.trees.pcfg import Table
from tfs.trees.symbols import Binary, Symbol

MAX_DEPTH = 10
MAX_FRAGMENTS = 400_000
# A treebank with no more fragments than this gets them all.
FEW_FRAGMENTS = 20_000
_MOST_COMPARED = 200_000
_NEIGHBOURS = 5
# The rest goes to the PCFG's rules, some of which the treebank does not have.
FRAGMENT_SHARE = 0.7


class Fragments:
    """A label is a symbol's number, or -1 - n for the nth of the lower-case `words`."""

    def __init__(self, table: FragmentTable[int], counts: Sequence[int], words: list[str]) -> None:
        """The count is 0 for a site, a word, or what is only a part of larger fragments."""
        self.table, self.counts, self.words = table, counts, words
        self.word_labels = {word: -1 - at for at, word in enumerate(words)}

    @classmethod
    def extracted(cls, trees: Sequence[Binary], symbols: Sequence[Symbol]) -> Self:
        numbers = {symbol: at for at, symbol in enumerate(symbols)}
        words: dict[str, int] = {}
        table: FragmentTable[int] = FragmentTable()
        subtrees: Counter[int] = Counter()
        for tree in trees:
            built: list[int] = []
            for node in reversed(list(tree.nodes())):
                below = tuple(built.pop() for _ in node.children)
                if node.word:
                    below = (table.add(-1 - words.setdefault(node.word.lower(), len(words))),)
                built.append(table.add(numbers[node.symbol], below))
                subtrees[built[-1]] += 1
        local = {table.local_tree(each) for each in subtrees}
        fragments, chosen = table.subset(sorted(local | _larger(table, subtrees)))
        found = occurrences(fragments, table, subtrees)
        if len(chosen) > MAX_FRAGMENTS:
            kept = sorted(chosen, key=lambda each: (not _is_local(fragments, each), -found[each]))
            fragments, chosen = fragments.subset(kept[: max(MAX_FRAGMENTS, len(local))])
            found = occurrences(fragments, table, subtrees)
        counts = [0] * len(fragments.nodes)
        for number in chosen:
            counts[number] = found[number]
        return cls(fragments, counts, list(words))

    def is_local(self, number: int) -> bool:
        return _is_local(self.table, number)

    def to_fields(self) -> dict[str, Any]:
        rows = [
            [label, *(*daughters, -1, -1)[:2], count]
            for (label, daughters), count in zip(self.table.nodes, self.counts, strict=True)
        ]
        return {"fragment_words": self.words, "fragments": np.array(rows, np.int32)}

    @classmethod
    def from_fields(cls, fields: Fields, symbols: int) -> Self:
        words, rows = fields.strings("fragment_words"), fields.array("fragments", "int32", None, 4)
        labels, left, right, counts = rows.T
        is_sound = (labels >= -len(words)) & (labels < symbols) & (counts >= 0)
        is_sound &= (np.maximum(left, right) < np.arange(len(rows))) & (
            np.minimum(left, right) >= -1
        )
        fields.require("fragments", bool(is_sound.all()))
        table: FragmentTable[int] = FragmentTable()
        for label, first, second, _ in rows.tolist():
            table.add(label, () if first < 0 else (first,) if second < 0 else (first, second))
        fields.require("fragments", len(table.nodes) == len(rows))
        return cls(table, counts.tolist(), words)


def _is_local(table: FragmentTable[int], number: int) -> bool:
    parts = table.nodes[number][1]
    return bool(parts) and not any(table.nodes[each][1] for each in parts)


def _larger(table: FragmentTable[int], subtrees: Counter[int]) -> set[int]:
    if number_of_fragments(table) <= FEW_FRAGMENTS:
        return {fragment for each in subtrees for fragment in table.every_fragment(each)}
    stride = 1 + len(subtrees) // _MOST_COMPARED
    sample = Counter(dict(list(subtrees.items())[::stride]))
    orders = [table.nested(mirrored).__getitem__ for mirrored in (False, True)]
    return recurring(table, sample, orders, _NEIGHBOURS, MAX_DEPTH)


class DopGrammar:
    def __init__(self, fragments: Fragments, pcfg: Table, share: float = FRAGMENT_SHARE) -> None:
        self.fragments = fragments
        nodes, size = fragments.table.nodes, len(pcfg.symbols)
        totals = np.zeros(size)
        for (label, _), count in zip(nodes, fragments.counts, strict=True):
            if count:
                totals[label] += count
        # A symbol that only smoothing has made up has no fragments.
        lent = np.where(totals > 0, 1 - share, 1)[pcfg.rules[:, 0]] * pcfg.weights
        self._pcfg, self._lent = pcfg, lent
        self.chances = [
            share * count / totals[label] if count else 0.0
            for (label, _), count in zip(nodes, fragments.counts, strict=True)
        ]

        # Each symbol comes after the inner nodes that have its label, so the root stays last.
        inner = sorted({each for _, below in nodes for each in below if nodes[each][1]})
        coarser = np.array([*(nodes[each][0] for each in inner), *range(size)])
        order = np.argsort(coarser, kind="stable")
        places = np.append(np.argsort(order), -1).astype(np.int32)
        self._open: list[int] = places[len(inner) : -1].tolist()
        own = dict(zip(inner, places[: len(inner)].tolist(), strict=True))
        # By word and tag: the symbol, and how much rarer the word is than its tag.
        self.anchors: dict[tuple[str, int], tuple[int, float]] = {}
        rules, weights = [], []
        for number, (label, below) in enumerate(nodes):
            if below and (word := nodes[below[0]][0]) < 0:
                rarity = totals[label] / max(fragments.counts[number], 1)
                self.anchors[fragments.words[-1 - word], label] = own.get(number, -1), float(rarity)
            elif below:
                daughters = [
                    own[each] if each in own else self._open[nodes[each][0]] for each in below
                ]
                for parent, weight in (
                    (own.get(number), 1.0),
                    (self._open[label], self.chances[number]),
                ):
                    if parent is not None and weight:
                        rules.append([parent, *daughters, -1][:3])
                        weights.append(weight)
        table = np.vstack(
            [np.array(rules, np.int32).reshape(-1, 3), places[len(inner) :][pcfg.rules]]
        )
        self.refinement = Refinement(
            coarser[order].tolist(), table, np.append(weights, lent), pcfg.rules, pcfg.weights
        )

    @cached_property
    def rule_weights(self) -> dict[tuple[int, ...], float]:
        """What each rule of the PCFG weighs here. A unary one ends in -1."""
        return dict(zip(map(tuple, self._pcfg.rules.tolist()), self._lent.tolist(), strict=True))

    def weights(self, words: Sequence[str], of_tags: Weights) -> Weights:
        """A fragment that has the word has paid for it, so there the tag's weight is raised."""
        found = []
        for word, tags in zip(words, of_tags, strict=True):
            found.append([(self._open[tag], weight) for tag, weight in tags])
            for tag, weight in tags:
                symbol, rarity = self.anchors.get((word.lower(), tag), (-1, 0))
                if symbol >= 0:
                    found[-1].append((symbol, weight * rarity))
        return found
