"""The parent lists of a grammar without its empty types."""

from collections.abc import Mapping

from tfs.tdl import Definition, TypeName
from tfs.usage.analysis import Analysis
from tfs.usage.empty import new_parents

# By the offset of a parent that goes: the text for its place, which may be empty.
Replacements = Mapping[int, str]


def without_empty_types(analysis: Analysis) -> tuple[set[str], dict[Definition, Replacements]]:
    """The types that go, and the changes in their children."""
    grammar, gone = analysis.grammar, set(analysis.empty)
    types = grammar.definitions.types
    limits = (entry.project.habits.most_conjuncts for entry in analysis.workspace.entries)
    most = min(filter(None, limits), default=0)
    while True:
        changes: dict[Definition, Replacements] = {}
        needed: set[str] = set()
        for name in sorted(analysis.kept - gone - {grammar.hierarchy.top}):
            part = types[name][0]
            if gone.isdisjoint(part.parents):
                continue
            heirs = new_parents(grammar, name, gone)
            size = len(part.body.terms) + sum(len(names) - 1 for names in heirs.values())
            has_parent = any(heirs.values()) or not gone.issuperset(part.parents)
            if 0 < most < size or not has_parent:  # an addendum's parents may imply them all
                needed.add(max(heirs, key=lambda parent: len(heirs[parent])))
            changes[part] = {
                term.start: " & ".join(
                    types[each][0].spelling if each in types else each
                    for each in heirs.pop(term.name, ())
                )
                for term in part.body.terms
                if isinstance(term, TypeName) and term.name in gone
            }
        if not needed:
            return gone, changes
        gone -= needed
