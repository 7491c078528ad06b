"""Closing a hierarchy to a bounded complete partial order.

A type is coded as the set of its declared descendants, and the sets are closed under intersection.
Trying all pairs would take minutes on a large grammar. It is enough to intersect each set X with
those types whose parents all contain X: any other intersection is reached from these, by induction
down the hierarchy. Only types at or above some multiple inheritance take part at all.
"""

from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING

from tfs.hierarchy.declared import Declared, parents_first
from tfs.hierarchy.model import Hierarchy

if TYPE_CHECKING:
    from bitarray import bitarray

MAX_GLB_TYPES = 40_000
MAX_TYPES = 100_000


class TooManyTypesError(Exception):
    """`culprit` is a type that was making glb types when the limit was passed."""

    def __init__(self, culprit: str) -> None:
        super().__init__(culprit)
        self.culprit = culprit


def close(declared: Declared) -> Hierarchy | None:
    """The closed hierarchy, or None if there is a cycle. Only the top type has no parents."""
    names = parents_first(declared)
    if names is None:
        return None
    numbers = {name: number for number, name in enumerate(names)}
    parents = [sorted({numbers[parent] for parent in declared[name]}) for name in names]
    children = _inverted(parents)

    is_tangled = [len(above) > 1 for above in parents]
    for number in reversed(range(len(names))):
        if is_tangled[number]:
            for parent in parents[number]:
                is_tangled[parent] = True
    tangled = [number for number, flag in enumerate(is_tangled) if flag]
    places = {number: place for place, number in enumerate(tangled)}
    tangled_parents = [[places[parent] for parent in parents[number]] for number in tangled]
    below = _intersections(tangled_parents, [names[number] for number in tangled])

    glb_count = len(below) - len(tangled)
    tangled += range(len(names), len(names) + glb_count)
    children += [[] for _ in range(glb_count)]
    for number, lower in zip(tangled, below, strict=True):
        children[number] += [tangled[place] for place in lower]
    return _ordered(names, children)


def _inverted(links: list[list[int]]) -> list[list[int]]:
    inverse: list[list[int]] = [[] for _ in links]
    for source, targets in enumerate(links):
        for target in targets:
            inverse[target].append(source)
    return inverse


def _intersections(parents: list[list[int]], names: list[str]) -> list[list[int]]:
    """For each given type, then each new glb type, the types found to lie just below it."""
    from bitarray import bitarray

    size = len(parents)
    codes = [bitarray(size) for _ in parents]
    above = [bitarray(size) for _ in parents]
    # `next_down` has the types whose last parent is an ancestor: a superset of those to try.
    next_down = [bitarray(size) for _ in parents]
    for number in reversed(range(size)):
        codes[number][number] = above[number][number] = 1
        for parent in parents[number]:
            codes[parent] |= codes[number]
        if parents[number]:
            next_down[parents[number][-1]][number] = 1
    divides = bitarray(size)  # types that are less than the intersection of their parents
    for number, upper in enumerate(parents):
        common = ~bitarray(size)
        for parent in upper:
            above[number] |= above[parent]
            next_down[number] |= next_down[parent]
            common &= codes[parent]
        divides[number] = common != codes[number]
    overlapping = [row.copy() for row in above]
    for number in reversed(range(size)):
        for parent in parents[number]:
            overlapping[parent] |= overlapping[number]

    known = {code.tobytes(): number for number, code in enumerate(codes)}
    below: list[list[int]] = []
    for number, code in enumerate(codes):  # grows as glb types are found
        if number < size:
            lower = []
            candidates = next_down[number] & overlapping[number] & ~above[number]
        else:
            lower = list(_maximal(code, codes))
            near, touching, upper_bounds = divides.copy(), bitarray(size), divides.copy()
            for member in lower:
                near &= next_down[member]
                touching |= overlapping[member]
                upper_bounds &= above[member]
            candidates = near & touching & ~upper_bounds
        for other in (candidates & divides & ~code).search(1):
            both = code & codes[other]
            meet = known.setdefault(both.tobytes(), len(codes))
            if meet == len(codes):
                if meet - size >= MAX_GLB_TYPES:
                    raise TooManyTypesError(names[other])
                codes.append(both)
            lower.append(meet)
        below.append(lower)
    return below


def _maximal(code: "bitarray", codes: "list[bitarray]") -> Iterator[int]:
    rest = code.copy()
    while (first := rest.find(1)) >= 0:
        yield first
        rest &= ~codes[first]


def _ordered(declared_names: list[str], children: list[list[int]]) -> Hierarchy:
    """Number the types parents first, name the glb types, and keep only the covering links."""
    from bitarray import bitarray

    waiting = [0] * len(children)
    for lower in children:
        for child in lower:
            waiting[child] += 1
    order = [0]
    for old in order:
        for child in children[old]:
            waiting[child] -= 1
            if not waiting[child]:
                order.append(child)
    numbers = [0] * len(order)
    for number, old in enumerate(order):
        numbers[old] = number

    parents: list[list[int]] = [[] for _ in order]
    rows: dict[int, bitarray] = {}
    for number in reversed(range(len(order))):
        if lower := children[order[number]]:
            row = rows[number] = bitarray(len(order))
            for child in sorted(map(numbers.__getitem__, lower)):
                if not row[child]:
                    parents[child].append(number)
                    row[child] = 1
                    if child in rows:
                        row |= rows[child]

    taken = set(declared_names)
    fresh = (name for serial in count(1) if (name := f"glbtype{serial}") not in taken)
    is_glb = bytes(old >= len(declared_names) for old in order)
    names = [
        next(fresh) if glb else declared_names[old] for old, glb in zip(order, is_glb, strict=True)
    ]
    return Hierarchy.from_parents(names, parents, is_glb)
