"""What a grammar's hierarchy says about the values in its MRSs."""

import re
from collections.abc import Iterable

from tfs.compiler import Grammar
from tfs.errors import Diagnostic, Location
from tfs.profiles import Outcome
from tfs.semantics.mrs import NotationError, read_mrs

_GLB_LIKE = re.compile(r"glbtype\d+")
_SHOWN_TYPES = 6


def glb_warnings(grammar: Grammar, outcomes: Iterable[Outcome]) -> tuple[Diagnostic, ...]:
    """One warning for each glb type that reaches an MRS."""
    names: set[str] = set()
    examined: set[str] = set()
    for outcome in outcomes:
        for reading in outcome.readings:
            # A variable of a glb sort looks like another glb type, so only reading will tell.
            if "glbtype" in reading.mrs and (new := set(_GLB_LIKE.findall(reading.mrs)) - examined):
                examined |= new
                try:
                    names |= read_mrs(reading.mrs).glb_types
                except NotationError:
                    names |= new
    hierarchy = grammar.hierarchy
    return tuple(
        _warning(grammar, name)
        for name in sorted(names)
        if name in hierarchy and hierarchy.is_glb(name)
    )


def _warning(grammar: Grammar, name: str) -> Diagnostic:
    def listed(types: list[str], conjunction: str) -> str:
        more = f" ({len(types) - _SHOWN_TYPES} more)" if len(types) > _SHOWN_TYPES else ""
        return f" {conjunction} ".join(types[:_SHOWN_TYPES]) + more

    above = sorted(grammar.hierarchy.declared_supertypes(name))
    below = sorted(grammar.hierarchy.declared_subtypes(name))
    return Diagnostic(
        "glb-in-mrs",
        "warning",
        f"{name} reaches an MRS: it is both {listed(above, 'and')}, and stands for"
        f" {listed(below, 'or')}",
        Location(str(grammar.path)),
        fix="declare a type between them, or map the value in the VPM",
    )


def vacuous_values(grammar: Grammar) -> frozenset[tuple[str, str]]:
    """Each property that the VPM writes, with the most general value of its feature."""
    vpm = grammar.settings.vpm
    values = set()
    for section in vpm.sections if vpm else ():
        for path, written in zip(section.left, section.right, strict=False):
            feature = path.rpartition(".")[2]
            for introducer in grammar.introducers.get(feature, [])[:1]:
                if general := grammar.constraint(introducer).type_at([feature]):
                    values.add((written.upper(), general))
    return frozenset(values)
