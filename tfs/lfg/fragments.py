"""All the LFG-DOP fragments of a tree, for study."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from tfs.lfg.analysis import Analysis
from tfs.lfg.fstructure import FStructure, Predicate, Value
from tfs.lfg.nodes import Node
from tfs.lfg.views.matrix import matrix_text
from tfs.trees.tree import escaped

_Cut = tuple[str, frozenset[int]]  # the brackets, and the positions of the words
_Feature = tuple[FStructure, str]


class Fragment(NamedTuple):
    """In `brackets`, an open site has no daughters. `discarded` names what Discard took."""

    brackets: str
    fstructure: FStructure
    discarded: tuple[str, ...] = ()

    def __str__(self) -> str:
        note = f"  Discard: {', '.join(self.discarded)}" if self.discarded else ""
        return f"{self.brackets}{note}\n{matrix_text([self.fstructure])}"


def list_fragments(
    analysis: Analysis, *, depth: int | None = None, discard: bool = False
) -> Iterator[Fragment]:
    """Root keeps what is φ-accessible from a node. Frontier drops the PREDs of the words it cuts.

    Their number grows exponentially with the tree, so take only as many as you need.
    """
    phi = analysis.solution.phi
    for node, unit in phi.items():
        if node.mother is None or node.is_empty:
            continue
        for brackets, words in _cuts(node, -1 if depth is None else depth):
            yield Fragment(brackets, _copy(unit, words, ()))
            features = _features(unit) if discard else {}
            for size in range(1, len(features) + 1):
                for lost in combinations(features, size):
                    yield Fragment(
                        brackets, _copy(unit, words, lost), tuple(map(features.__getitem__, lost))
                    )


def _cuts(node: Node, depth: int) -> Iterator[_Cut]:
    if not depth:
        return
    label = escaped(node.category)
    if node.tree.word:
        yield f"({label} {escaped(node.tree.word)})", frozenset([node.end])
        return
    for text, words in _rows([each for each in node.daughters if not each.is_empty], depth - 1):
        yield f"({label}{text})", words


def _rows(nodes: list[Node], depth: int) -> Iterator[_Cut]:
    """Like a product of the nodes' cuts, but without listing any of them first."""

    def options(node: Node) -> Iterator[_Cut]:
        yield f"({escaped(node.category)})", frozenset()
        yield from _cuts(node, depth)

    remaining = list(map(options, nodes))
    chosen = list(map(next, remaining))
    while True:
        yield "".join(f" {text}" for text, _ in chosen), frozenset().union(*(w for _, w in chosen))
        for at in reversed(range(len(nodes))):
            if following := next(remaining[at], None):
                chosen[at] = following
                break
            remaining[at] = options(nodes[at])
            chosen[at] = next(remaining[at])
        else:
            return


def _features(top: FStructure) -> dict[_Feature, str]:
    """Those with atoms as values, and a path to each."""
    paths = {top: ""}
    for unit in top.units():
        for attribute, inner in unit.arcs():
            paths.setdefault(inner, f"{paths[unit]}{attribute}.")
    return {
        (unit, attribute): path + attribute
        for unit, path in paths.items()
        for attribute, value in unit.items()
        if isinstance(value, str)
    }


def _copy(top: FStructure, words: frozenset[int], lost: tuple[_Feature, ...]) -> FStructure:
    copies = {unit: FStructure() for unit in top.units()}

    def copied(value: Value) -> Value:
        if isinstance(value, list):
            return [copies[each] for each in value]
        return copies[value] if isinstance(value, FStructure) else value

    for unit, copy in copies.items():
        for attribute, value in unit.items():
            is_cut = isinstance(value, Predicate) and value.position and value.position not in words
            if not is_cut and (unit, attribute) not in lost:
                copy[attribute] = copied(value)
    return copies[top]
