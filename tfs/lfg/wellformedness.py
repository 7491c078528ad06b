"""Uniqueness, completeness and coherence, and whether all words are in one f-structure."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from tfs.lfg.fstructure import GOVERNABLE, SUBJ, FStructure
from tfs.lfg.nodes import Node
from tfs.lfg.principles import Principles
from tfs.lfg.solver import Solution


class Problem(NamedTuple):
    """`kind` is `clash`, `disconnected`, `incomplete` or `incoherent`."""

    kind: str
    message: str

    def __str__(self) -> str:
        return f"{self.message} [{self.kind}]"


class Government(NamedTuple):
    """What the word with an f-structure's PRED allows and needs."""

    word: Node
    allowed: frozenset[str]
    needed: frozenset[str]

    @property
    def is_verb(self) -> bool:
        return SUBJ in self.needed


def governments(solution: Solution, principles: Principles) -> dict[FStructure, Government]:
    rules = principles.sections["governs"]
    return {
        structure: Government(node, *_functions(next(rules.results(node), " ".join(GOVERNABLE))))
        for node, structure in solution.phi.items()
        if node.tree.word
        and not node.is_empty
        and (predicate := structure.predicate)
        and predicate.position == node.end
    }


@cache
def _functions(text: str) -> tuple[frozenset[str], frozenset[str]]:
    names = text.split()
    needed = (name.rstrip("!") for name in names if name.endswith("!"))
    return frozenset(name.rstrip("!") for name in names), frozenset(needed)


def pieces(solution: Solution) -> dict[FStructure, Node]:
    """The top f-structure, and those that a clash has cut off from it."""
    found = {solution.top: solution.root}
    reached = set(solution.top.units())
    for node, structure in solution.phi.items():
        if structure not in reached and structure.is_filled and not node.is_empty:
            found[structure] = node
            reached.update(structure.units())
    return found


def problems(solution: Solution, governed: dict[FStructure, Government]) -> Iterator[Problem]:
    for clash in solution.clashes:
        yield Problem("clash", str(clash))
    for node in list(pieces(solution).values())[1:]:
        yield Problem("disconnected", f"{node} is not linked to the sentence's f-structure")
    nodes = {structure: node for node, structure in reversed(solution.phi.items())}
    for structure, node in reversed(nodes.items()):
        present = [function for function in GOVERNABLE if function in structure]
        if (government := governed.get(structure)) is None:
            if present and not structure.is_filled:
                yield Problem("incoherent", f"{node} has {present[0]}, but no PRED to govern it")
            continue
        for function in GOVERNABLE:
            if function in present and function not in government.allowed:
                yield Problem("incoherent", f"{government.word} does not govern its {function}")
            elif function in government.needed and not structure.has_filled(function):
                yield Problem("incomplete", f"{government.word} lacks its {function}")
            elif function in present and function != SUBJ and not structure.has_filled(function):
                yield Problem("incomplete", f"the {function} of {government.word} has no PRED")
