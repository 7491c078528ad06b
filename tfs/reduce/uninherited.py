"""What an expanded structure holds beyond that which its parents and its values' types give.

Each parent's constraint, and the constraint of each node's type, is a *giver*: a structure that
subsumes a part of the target. The target's nodes are visited with parents before children, and the
givers' nodes are carried along. Whatever is missing at a node is taken to be stated, so that no
unification is needed, and what is missing at one node does not depend on how others were filled.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

from tfs.compiler import Grammar

Nodes = Sequence[tuple[int, Sequence[tuple[int, int]]]]  # as the kernel lists them
Arc = tuple[int, int]  # the node that it leaves, and its feature
# Givers' nodes by a number of their own, each with its giver and the number of that one's root.
_Givers = dict[int, tuple[Nodes, int]]


class Gap(NamedTuple):
    node: int
    given: int  # the type that the node has without a statement
    groups: list[list[Arc]]  # the arcs that lead here; those in one group are shared already
    is_new: bool  # no giver has the node at all


class GapFinder:
    def __init__(self, grammar: Grammar) -> None:
        self._kernel = grammar.kernel
        self._type_count = len(grammar.hierarchy)
        self._string = grammar.hierarchy.numbers.get(grammar.settings.string_type, 0)
        self.constraint = lru_cache(maxsize=2048)(self._constraint)

    def gaps(self, target: Nodes, parents: Iterable[int]) -> list[Gap]:
        """One for each node but the root, after those of the nodes that lead to it."""
        waiting = [0] * len(target)
        for _, arcs in target:
            for _, child in arcs:
                waiting[child] += 1
        arriving: list[list[tuple[Arc, _Givers]]] = [[] for _ in target]
        found = []
        serial = 0
        order = [0]
        for node in order:
            kind, arcs = target[node]
            givers: _Givers = {}
            mounted = parents
            if node:
                groups, givers = _grouped(arriving[node])
                types = {nodes[key - base][0] for key, (nodes, base) in givers.items()}
                given = kind if kind in types else reduce(self._kernel.meet, types, 0)
                found.append(Gap(node, given, groups, not givers))
                mounted = () if kind in types else (kind,)
            if not arcs:
                continue
            for giver in map(self.constraint, mounted):
                givers[serial] = giver, serial
                serial += len(giver)
            below: dict[int, _Givers] = {feature: {} for feature, _ in arcs}
            for key, source in givers.items():
                nodes, base = source
                for feature, child in nodes[key - base][1]:
                    below[feature][base + child] = source
            for feature, child in arcs:
                arriving[child].append(((node, feature), below[feature]))
                waiting[child] -= 1
                if not waiting[child]:
                    order.append(child)
        return found

    def _constraint(self, kind: int) -> Nodes:
        found = self._kernel.constraint(kind if kind < self._type_count else self._string)
        return found.nodes() if found else [(kind, [])]


def _grouped(arrivals: list[tuple[Arc, _Givers]]) -> tuple[list[list[Arc]], _Givers]:
    """Arcs are shared already if some giver's node arrives by both."""
    if len(arrivals) == 1:
        return [[arrivals[0][0]]], arrivals[0][1]
    groups: list[tuple[list[Arc], _Givers]] = []
    for arc, givers in arrivals:
        arcs, apart = [arc], []
        for group in groups:
            if givers.keys().isdisjoint(group[1]):
                apart.append(group)
            else:
                arcs += group[0]
                givers |= group[1]
        groups = [*apart, (arcs, givers)]
    everyone = {key: source for _, givers in groups for key, source in givers.items()}
    return [arcs for arcs, _ in groups], everyone
