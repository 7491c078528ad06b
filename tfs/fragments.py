"""The fragments of a data-oriented model: the largest that two trees share, and all local trees.

Sangati and Zuidema (2011) show that these serve as well as all fragments, which are too many.
Rankers and the treebank parsers both get their fragments here.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import Any, Generic, TypeVar

Label = TypeVar("Label", str, int)


class FragmentTable(Generic[Label]):
    """Trees, each stored once as a label and its daughters' numbers, which are lower than its own.

    A node without daughters is a word, or else an open site.
    """

    def __init__(self) -> None:
        self.nodes: list[tuple[Label, tuple[int, ...]]] = []
        self._numbers: dict[tuple[Label, tuple[int, ...]], int] = {}
        self._by_daughters: dict[tuple[Label, int], Any] = {}
        self._indexed = 0

    def add(self, label: Label, daughters: tuple[int, ...] = ()) -> int:
        node = (label, daughters)
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number

    def site(self, number: int) -> int:
        return self.add(self.nodes[number][0])

    def local_tree(self, number: int) -> int:
        label, daughters = self.nodes[number]
        return self.add(label, tuple(map(self.site, daughters)))

    def shared(self, a: int, b: int, depth: int) -> int:
        """The largest fragment at the top of both, which have one label."""
        (label, first), (_, second) = self.nodes[a], self.nodes[b]
        if not depth or len(first) != len(second):
            return self.add(label)
        for x, y in zip(first, second, strict=True):
            if self.nodes[x][0] != self.nodes[y][0]:
                return self.add(label)
        return self.add(label, tuple(map(self.shared, first, second, [depth - 1] * len(first))))

    def every_fragment(self, number: int) -> list[int]:
        label, daughters = self.nodes[number]
        choices = map(self._site_or_fragments, daughters)
        return [self.add(label, chosen) for chosen in product(*choices)] if daughters else []

    def _site_or_fragments(self, number: int) -> list[int]:
        return [self.site(number), *self.every_fragment(number)]

    def subset(self, wanted: Iterable[int]) -> tuple["FragmentTable[Label]", list[int]]:
        """A table of these and their parts alone, and their numbers in it."""
        table: FragmentTable[Label] = FragmentTable()
        numbers: dict[int, int] = {}

        def copy(number: int) -> int:
            if number not in numbers:
                label, daughters = self.nodes[number]
                numbers[number] = table.add(label, tuple(map(copy, daughters)))
            return numbers[number]

        return table, list(map(copy, wanted))

    def matches(self, label: Label, below: Sequence[Iterable[int]]) -> list[int]:
        """The fragments at the top of a node, given those of each daughter. Its site is first."""
        for number in range(self._indexed, len(self.nodes)):
            own, daughters = self.nodes[number]
            if daughters:
                branch = self._by_daughters.setdefault((own, len(daughters)), {})
                for daughter in daughters[:-1]:
                    branch = branch.setdefault(daughter, {})
                branch[daughters[-1]] = number
        self._indexed = len(self.nodes)
        found: list[Any] = [self._by_daughters.get((label, len(below)), {})] if below else []
        for options in below:
            found = [branch[each] for branch in found for each in options if each in branch]
        site = self._numbers.get((label, ()))
        return found if site is None else [site, *found]

    def nested(self, mirrored: bool = False) -> list[Any]:
        """Each as a label with a tuple of daughters."""
        trees: list[Any] = []
        for label, daughters in self.nodes:
            trees.append(
                (label, tuple(trees[each] for each in daughters[:: -1 if mirrored else 1]))
            )
        return trees


def number_of_fragments(table: FragmentTable[Label]) -> int:
    """At most; in a table of whole subtrees."""
    counts: list[int] = []
    for _, daughters in table.nodes:
        counts.append(math.prod(1 + counts[each] for each in daughters) if daughters else 0)
    return sum(counts)


def recurring(
    table: FragmentTable[Label],
    subtrees: Counter[int],
    orders: Sequence[Callable[[int], Any]],
    neighbours: int,
    depth: int,
) -> set[int]:
    """Each of the `orders` should bring those subtrees together that share the most.

    A subtree is compared only with its `neighbours` in each, so that time grows linearly.
    """
    by_top: dict[int, list[int]] = defaultdict(list)
    for subtree in subtrees:
        by_top[table.local_tree(subtree)].append(subtree)
    found = set(by_top)
    found.update(table.shared(each, each, depth) for each, count in subtrees.items() if count > 1)
    for alike, order in product(by_top.values(), orders):
        ordered = sorted(alike, key=order)
        for at, subtree in enumerate(ordered):
            others = ordered[at + 1 : at + 1 + neighbours]
            found.update(table.shared(subtree, other, depth) for other in others)
    return found


def occurrences(
    fragments: FragmentTable[Label], table: FragmentTable[Label], subtrees: Counter[int]
) -> Counter[int]:
    """How often each of the fragments is at the top of one of the table's subtrees."""
    counts: Counter[int] = Counter()
    matches: list[list[int]] = []
    for number, (label, daughters) in enumerate(table.nodes[: max(subtrees, default=0) + 1]):
        matches.append(fragments.matches(label, [matches[each] for each in daughters]))
        for fragment in matches[-1] if number in subtrees else ():
            counts[fragment] += subtrees[number]
    return counts
