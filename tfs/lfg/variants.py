"""The features that LFG-DOP's fragments carry.

A fragment's variants are the features that it had wherever the treebank has it, at its words and
open sites; every other node shares an f-structure with one of those.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple, Self

import numpy as np

from tfs.lfg.agreement import Bundle
from tfs.tagging.storage import Fields
from tfs.trees.dop import Fragments
from tfs.trees.parser import Derivation
from tfs.trees.symbols import PART, Symbol
from tfs.trees.tree import Tree

_Variant = tuple[int, ...]  # a bundle's number for each leaf


class Matched(NamedTuple):
    """Of a binary tree. `matches` has the fragments at its top, each with its leaves' places."""

    symbol: int
    daughters: tuple[int, ...]
    source: Tree
    position: int
    matches: dict[int, tuple[int, ...]]


def matched(
    derivation: Derivation, tree: Tree, symbols: Sequence[Symbol], fragments: Fragments
) -> list[Matched]:
    """Daughters first."""
    table, sources, position = fragments.table, tree.nodes(), 0
    nodes: list[Matched] = []
    # For each unfinished node: its symbol, source, number of daughters, and those that are done.
    stack: list[tuple[int, Tree, int, list[int]]] = []
    for symbol, arity in derivation:
        stack.append(
            (symbol, stack[-1][1] if symbols[symbol].kind == PART else next(sources), arity, [])
        )
        while stack and len(stack[-1][3]) == stack[-1][2]:
            label, source, _, done = stack.pop()
            below = [nodes[each].matches for each in done]
            if not done:
                word = fragments.word_labels.get(source.word.lower())
                below = [dict.fromkeys(table.matches(word, ()) if word else (), (len(nodes),))]
            matches = {}
            for fragment in table.matches(label, below):
                parts = zip(below, table.nodes[fragment][1], strict=False)
                matches[fragment] = sum((own[part] for own, part in parts), ()) or (len(nodes),)
            nodes.append(Matched(label, tuple(done), source, position, matches))
            position += not done
            if stack:
                stack[-1][3].append(len(nodes) - 1)
    return nodes


class Variants:
    """For each fragment, rows of a count and a variant; for each symbol, its fragments' roots."""

    def __init__(self, bundles: list[Bundle], sizes: Any, rows: Any, roots: Any) -> None:
        self.bundles, self._sizes, self._rows, self._roots = bundles, sizes, rows, roots
        self._starts = [0, *accumulate(sizes[0].tolist())]
        self.roots: dict[int, dict[int, int]] = defaultdict(dict)
        for symbol, bundle, count in roots.tolist():
            self.roots[symbol][bundle] = count

    @classmethod
    def counted(
        cls,
        examples: Iterable[tuple[Derivation, Tree, Mapping[Tree, Bundle]]],
        symbols: Sequence[Symbol],
        fragments: Fragments,
    ) -> Self:
        numbers: dict[Bundle, int] = {}
        seen: dict[int, Counter[_Variant]] = defaultdict(Counter)
        roots: Counter[tuple[int, int]] = Counter()
        for derivation, tree, bundles in examples:
            nodes = matched(derivation, tree, symbols, fragments)
            own = [numbers.setdefault(bundles.get(node.source, ()), len(numbers)) for node in nodes]
            for node, bundle in zip(nodes, own, strict=True):
                for fragment, leaves in node.matches.items():
                    if fragments.counts[fragment]:
                        seen[fragment][tuple(own[each] for each in leaves)] += 1
                        roots[node.symbol, bundle] += 1
        rows = [
            [
                value
                for variant, count in seen.get(number, {}).items()
                for value in (count, *variant)
            ]
            for number in range(len(fragments.counts))
        ]
        return cls(
            list(numbers),
            np.array([list(map(len, rows))], np.int32),
            np.array([value for row in rows for value in row], np.int32),
            np.array([(*key, count) for key, count in roots.items()], np.int32),
        )

    def of(self, fragment: int, leaves: int) -> Any:
        return self._rows[self._starts[fragment] : self._starts[fragment + 1]].reshape(
            -1, leaves + 1
        )

    def to_fields(self) -> dict[str, Any]:
        bundles = [
            [at, *pair] for at, each in enumerate(self.bundles) for pair in each or [("", "")]
        ]
        return {
            "bundles": bundles,
            "variant_sizes": self._sizes,
            "variants": self._rows,
            "variant_roots": self._roots,
        }

    @classmethod
    def from_fields(cls, fields: Fields, fragments: Fragments) -> Self:
        pairs: dict[int, list[tuple[str, str]]] = defaultdict(list)
        for number, path, value in fields.rows("bundles", int, str, str):
            pairs[number] += [(path, value)] if path else []
        sizes = fields.array("variant_sizes", "int32", 1, len(fragments.counts))
        rows = fields.array("variants", "int32", int(sizes.sum()))
        roots = fields.array("variant_roots", "int32", None, 3)
        return cls(list(map(tuple, pairs.values())), sizes, rows, roots)
