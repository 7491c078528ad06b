"""All the entry points that share a grammar's type files, compiled as few times as possible."""

import copy
import dataclasses
import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from tfs.compiler import Grammar, compile_project
from tfs.compiler.names import undefined_types
from tfs.errors import Diagnostic, GrammarError, InputError, Location
from tfs.project import EntryPoint, Unit, find_entry_points, load_project
from tfs.project.sharing import Entry, place_of, real_path
from tfs.tdl import Definition


def _evident_fault(entry: Entry) -> Diagnostic | None:
    """An error that shows without compiling."""
    found = [*entry.project.diagnostics, *entry.definitions.diagnostics]
    return first_error(found) or first_error(undefined_types(entry.project, entry.definitions))


def first_error(diagnostics: Iterable[Diagnostic]) -> Diagnostic | None:
    return next((found for found in diagnostics if found.severity == "error"), None)


class Family:
    """Entry points with the same types and the same way of inferring them.

    They are compiled as one grammar, which has every instance that any of them has.
    """

    def __init__(self, members: list[Entry], first: Grammar | None = None) -> None:
        self.members = members
        self._first = first  # the first member, if it is compiled already

    def admits(self, entry: Entry) -> bool:
        leader = self.members[0]
        ours, theirs = leader.project, entry.project
        return (
            ours.habits.infers_everywhere == theirs.habits.infers_everywhere
            and ours.settings.orth_path == theirs.settings.orth_path
            and entry.has_types_of(leader)
        )

    @cached_property
    def grammar(self) -> Grammar:
        leader, *others = self.members
        added: dict[tuple[object, ...], list[Unit]] = {}
        for number, entry in enumerate(others, 2):
            for role, parts in entry.instances_beyond(leader):
                units = [Unit(part.file, role, [_renamed(part, number)]) for part in parts]
                added.setdefault((role, *map(place_of, parts)), units)
        if not added:
            return self._first or compile_project(leader.project)
        units = [*leader.project.units, *(unit for group in added.values() for unit in group)]
        return compile_project(dataclasses.replace(leader.project, units=units))

    def fault(self) -> Diagnostic | None:
        try:
            return first_error(self.grammar.diagnostics)
        except GrammarError as error:
            return error.diagnostics[0]


def _renamed(definition: Definition, number: int) -> Definition:
    """Entry points may give one name to different instances."""
    renamed = copy.copy(definition)
    renamed.name += f" ({number})"
    renamed.spelling += f" ({number})"
    return renamed


class Broken(NamedTuple):
    path: Path
    fault: Diagnostic
    entry: Entry | None  # None if not even its own file can be read


class Workspace:
    """A compiled grammar, and the other entry points in its directory that share its types."""

    def __init__(self, grammar: Grammar, *, alone: bool = False) -> None:
        real_path.cache_clear()  # links may have changed since an earlier run
        self.grammar = grammar
        self.root = grammar.root
        self.encoding = grammar.image.encoding
        self.main = Entry(grammar.project, grammar.definitions)
        self.entries = [self.main]  # the broken ones too
        self.broken: list[Broken] = []
        self.families = [Family([self.main], grammar)]
        self.loaded_by_any = set(grammar.inputs)
        self._settled: set[Family] = set()
        ours = {real_path(unit.file) for unit in self.main.units(types=True)}
        for point in () if alone else self._other_entry_points():
            try:
                project = load_project(point, self.encoding)
            except InputError as error:
                place = error.location or Location(str(point.path))
                fault = Diagnostic("unreadable-file", "error", error.message, place)
                self.broken.append(Broken(point.path, fault, None))
                continue
            self.loaded_by_any.update(project.inputs)
            if any(real_path(unit.file) in ours for unit in project.units if unit.role == "type"):
                self._add(Entry(project))

    def sound_families(self, *, only_other_types: bool = False) -> list[Family]:
        """Compiles them. Members that turn out to have faults move to `broken`."""
        found = []
        for family in list(self.families):
            if only_other_types and family.members[0].has_types_of(self.main):
                continue
            if sound := self._settle(family):
                found.append(sound)
        return found

    def name(self, path: str | Path) -> str:
        return os.path.relpath(path, self.root)

    def notices(self, outcome: str = "every type that it names is kept") -> list[Diagnostic]:
        return [
            Diagnostic(
                "broken-entry-point",
                "warning",
                f"{self.name(path)} does not compile, so "
                + (outcome if entry else "its needs are unknown"),
                Location(str(path)),
                related=((fault.location, fault.message),),
            )
            for path, fault, entry in self.broken
        ]

    def _other_entry_points(self) -> list[EntryPoint]:
        try:
            points = find_entry_points(self.root)
        except InputError:
            return []
        return [point for point in points if point.path != self.main.path]

    def _add(self, entry: Entry) -> None:
        self.entries.append(entry)
        if fault := _evident_fault(entry):
            self.broken.append(Broken(entry.path, fault, entry))
        elif family := next((family for family in self.families if family.admits(entry)), None):
            family.members.append(entry)
        else:
            self.families.append(Family([entry]))

    def _settle(self, family: Family) -> Family | None:
        if family in self._settled or not family.fault():
            self._settled.add(family)
            return family
        members = []
        for entry in family.members:
            if entry is not self.main and (fault := Family([entry]).fault()):
                self.broken.append(Broken(entry.path, fault, entry))
            else:
                members.append(entry)
        position = self.families.index(family)
        self.families[position : position + 1] = [Family(members)] if members else []
        self._settled.update(self.families[position : position + bool(members)])
        return self.families[position] if members else None
