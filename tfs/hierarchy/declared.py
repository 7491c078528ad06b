"""The hierarchy as its author wrote it: each type's parents, by name."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import networkx

Declared = Mapping[str, Sequence[str]]


def _graph(parents: Declared) -> "networkx.DiGraph[str]":
    import networkx

    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_nodes_from(parents)
    graph.add_edges_from((parent, name) for name, above in parents.items() for parent in above)
    return graph


def parents_first(parents: Declared) -> list[str] | None:
    """The types in an order that has parents before children; None if there is a cycle."""
    import networkx

    try:
        return list(networkx.topological_sort(_graph(parents)))
    except networkx.NetworkXUnfeasible:
        return None


def find_cycles(parents: Declared) -> list[tuple[list[str], set[str]]]:
    """For each knot of types that inherit from each other: a cycle, child first, and all."""
    import networkx

    graph = _graph(parents).reverse(copy=False)
    position = {name: number for number, name in enumerate(parents)}
    knots = []
    for members in networkx.strongly_connected_components(graph):
        first = min(members, key=position.__getitem__)
        if len(members) > 1 or graph.has_edge(first, first):
            cycle = networkx.find_cycle(graph.subgraph(members), first)
            knots.append(([edge[0] for edge in cycle], members))
    return sorted(knots, key=lambda knot: position[knot[0][0]])
