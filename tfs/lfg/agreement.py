"""What LFG-DOP compares when it composes: a unit's agreement features and governable functions."""

from collections.abc import Iterator
from typing import NamedTuple

from tfs.lfg.analysis import Analysis
from tfs.lfg.fstructure import GOVERNABLE, SUBJ, FStructure
from tfs.trees.tree import Tree

_AGREEMENT = ("NUM", "PERS", "GEND", "CASE")
PRESENT = "present"
Bundle = tuple[tuple[str, str], ...]  # paths with their values


class Mismatch(NamedTuple):
    """The `corpus` gives the path a value that the `sentence` does not; "" is none."""

    path: str
    corpus: str
    sentence: str


def bundles_of(analysis: Analysis) -> dict[Tree, Bundle]:
    """For each node that has an f-structure. A verb's takes in its subject's features."""
    governments = analysis.governments
    known: dict[FStructure, Bundle] = {}
    for unit in analysis.solution.phi.values():
        if unit not in known:
            is_verb = unit in governments and governments[unit].is_verb
            known[unit] = (*_atoms(unit, ""), *(_arguments(unit) if is_verb else ()))
    return {node.tree: known[unit] for node, unit in analysis.solution.phi.items()}


def _atoms(unit: FStructure, prefix: str) -> Iterator[tuple[str, str]]:
    for name in _AGREEMENT:
        if isinstance(value := unit.get(name), str):
            yield prefix + name, value


def _arguments(verb: FStructure) -> Iterator[tuple[str, str]]:
    for subject in verb.below(SUBJ):
        yield from _atoms(subject, f"{SUBJ}.")
    yield from ((name, PRESENT) for name in GOVERNABLE if name != SUBJ and verb.has_filled(name))


def mismatches(stored: Bundle, wanted: Bundle) -> list[Mismatch]:
    """Values that clash (uniqueness), and functions that the sentence lacks (coherence)."""
    values = dict(wanted)
    return [
        Mismatch(path, value, values.get(path, ""))
        for path, value in stored
        if values.get(path, "" if value == PRESENT else value) != value
    ]
