"""Taking constraints or parents out of a definition's text, and leaving its layout alone."""

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import NamedTuple

from tfs.compiler import Grammar
from tfs.project.sharing import Place, place_of, real_path
from tfs.reduce.redundancy import find_redundant
from tfs.reduce.reparenting import Replacements
from tfs.tdl import (
    Avm,
    Conjunction,
    ConsList,
    Definition,
    DiffList,
    Edit,
    Pair,
    Term,
    TypeName,
    apply_edits,
    parse_tdl,
)
from tfs.usage.analysis import Analysis

_SEPARATOR = re.compile(r'(?s)"""(?:\\.|.)*?"""|"(?:\\.|[^"])*"|;[^\r\n]*|#\|.*?\|#|([&,])')
_Item = Term | Pair


class Trimmed(NamedTuple):
    text: str  # empty for an addendum of which nothing is left
    constraints: int


def trim(
    constraints: Mapping[Definition, set[tuple[int, ...]]],
    parents: Mapping[Definition, Replacements],
) -> dict[Definition, Trimmed]:
    """The new text of each definition that loses these constraints, or gets these parents."""
    trimmed = {}
    for definition in {*constraints, *parents}:
        for groups in (constraints.get(definition, set()), set()):
            changes = {start: "" for group in groups for start in group}
            changes |= parents.get(definition, {})
            if changes and (text := _Trimmer(definition, changes).text()) is not None:
                trimmed[definition] = Trimmed(text, len(groups))
                break
    return trimmed


def needless_constraints(
    analysis: Analysis, frozen: Container[str]
) -> dict[Definition, set[tuple[int, ...]]]:
    """Those that no entry point needs, each as the offsets of its terms."""
    found = _by_definition(analysis.grammar)
    for family in analysis.workspace.sound_families(only_other_types=True):
        theirs = _by_definition(family.grammar)
        units = family.grammar.project.units
        loaded = {place_of(part) for unit in units for part in unit.definitions}
        for place in loaded & found.keys():
            if place not in theirs or theirs[place][1] != found[place][1]:
                del found[place]
    dead = {place_of(part) for name in analysis.dead for part in analysis.definitions[name]}
    return {
        definition: groups
        for place, (definition, groups) in found.items()
        if place not in dead and real_path(definition.file) not in frozen
    }


def _by_definition(grammar: Grammar) -> dict[Place, tuple[Definition, set[tuple[int, ...]]]]:
    found: dict[Place, tuple[Definition, set[tuple[int, ...]]]] = {}
    for group in find_redundant(grammar):
        definition = group[0][0]
        starts = tuple(constraint.term.start for _, constraint in group)
        found.setdefault(place_of(definition), (definition, set()))[1].add(starts)
    return found


class _Trimmer:
    def __init__(self, definition: Definition, changes: Replacements) -> None:
        self._definition = definition
        self._source = definition.file.source.text
        self._changes = changes

    def text(self) -> str | None:
        """None if what is left would not be TDL, as with an old-style docstring before nothing."""
        definition = self._definition
        if all(map(self._goes, definition.body.terms)):
            return "" if definition.is_addendum and not definition.docstring else None
        start = definition.start
        edits = [(a - start, b - start, new) for a, b, new in self._edits(definition.body.terms)]
        text = apply_edits(self._source[start : definition.end], edits)
        reread = parse_tdl(text, as_ace=definition.file.as_ace)
        return None if any(found.severity == "error" for found in reread.diagnostics) else text

    def _goes(self, item: _Item) -> bool:
        if isinstance(item, Pair):
            return all(map(self._goes, item.value.terms))
        if isinstance(item, Avm):
            return bool(item.pairs) and all(map(self._goes, item.pairs))
        return self._changes.get(item.start) == ""

    def _edits(self, items: Sequence[_Item]) -> Iterator[Edit]:
        """Some item stays. One that goes takes the separator after it, or else the one before."""
        last = max(index for index, item in enumerate(items) if not self._goes(item))
        for index, item in enumerate(items):
            if not self._goes(item):
                yield from self._inner_edits(item)
                continue
            left, right = items[index : index + 2] if index < last else items[index - 1 : index + 1]
            gap = self._source[left.end : right.start]
            yield Edit(item.start, item.end)
            if gap.strip() in ("&", ","):
                yield Edit(left.end, right.start)
            else:  # comments and docstrings stay
                marks = (match for match in _SEPARATOR.finditer(gap) if match[1])
                yield from (Edit(left.end + mark.start(), left.end + mark.end()) for mark in marks)

    def _inner_edits(self, item: _Item) -> Iterator[Edit]:
        if isinstance(item, TypeName) and item.start in self._changes:
            yield Edit(item.start, item.end, self._changes[item.start])
        elif isinstance(item, Pair):
            yield from self._edits(item.value.terms)
        elif isinstance(item, Avm) and item.pairs:
            yield from self._edits(item.pairs)
        elif isinstance(item, ConsList | DiffList):
            tail = [item.tail] if isinstance(item, ConsList) and item.tail else []
            for member in (*item.items, *tail):
                yield from self._member_edits(member)

    def _member_edits(self, member: Conjunction) -> Iterator[Edit]:
        if all(map(self._goes, member.terms)):
            yield Edit(member.terms[0].start, member.terms[-1].end, "[ ]")
        else:
            yield from self._edits(member.terms)
