"""Which entry points share their types, and what each has that another lacks."""

import os
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache

from tfs.project.definitions import Definitions
from tfs.project.model import INSTANCE_ROLES, Project, Unit
from tfs.tdl import Definition, TdlFile

SHARED_CORE = ("matrix.tdl", "core.tdl")  # the usual names of the files that grammars share
Place = tuple[str, int]  # a file's real path, and an offset in it


@lru_cache(maxsize=512)
def real_path(file: TdlFile) -> str:
    """One file may be loaded under several names."""
    return os.path.realpath(file.path)


def place_of(definition: Definition) -> Place:
    return real_path(definition.file), definition.start


class Entry:
    """An entry point, read but not compiled."""

    def __init__(self, project: Project, definitions: Definitions | None = None) -> None:
        self.project = project
        self.path = project.entry.path
        self.definitions = definitions or Definitions(project)

    def units(self, *, types: bool) -> Iterator[Unit]:
        return (unit for unit in self.project.units if (unit.role == "type") == types)

    @cached_property
    def types(self) -> dict[str, tuple[Place, ...]]:
        """Where the definitions in force stand."""
        return {name: tuple(map(place_of, parts)) for name, parts in self.definitions.types.items()}

    @cached_property
    def reading(self) -> tuple[object, ...]:
        """The settings that decide what a piece of TDL means."""
        settings = self.project.settings
        lists = (settings.list_type, settings.cons_type, settings.null_type)
        cells = (settings.first_feature, settings.rest_feature)
        differences = (settings.diff_list_type, settings.list_feature, settings.last_feature)
        return settings.top_type, settings.string_type, lists, cells, differences

    def has_types_of(self, other: "Entry") -> bool:
        if self.reading != other.reading or self.types != other.types:
            return False
        return self._read_as_ace == other._read_as_ace or not any(self.types_beyond(other))

    def types_beyond(self, other: "Entry") -> Iterator[Definition]:
        """The type definitions and addenda that `other` lacks, or reads differently."""
        if self.types == other.types and self._read_as_ace == other._read_as_ace:
            return
        for name, parts in self.definitions.types.items():
            known = other.definitions.types.get(name, ())
            theirs = dict(zip(other.types.get(name, ()), known, strict=True))
            for place, part in zip(self.types[name], parts, strict=True):
                twin = theirs.get(place)
                if not twin or (twin.file.as_ace != part.file.as_ace and twin.body != part.body):
                    yield part

    @cached_property
    def _read_as_ace(self) -> set[str]:
        return {real_path(unit.file) for unit in self.units(types=True) if unit.file.as_ace}

    def instances_beyond(self, other: "Entry") -> Iterator[tuple[str, list[Definition]]]:
        """The roles and definitions of the instances that `other` does not have just so."""
        shared = {_unit_key(unit) for unit in other.units(types=False)}
        suspects = self._composite | other._composite
        for unit in self.units(types=False):
            if unit.role in INSTANCE_ROLES and _unit_key(unit) not in shared:
                suspects.update((unit.role, definition.name) for definition in unit.definitions)
        for role, name in sorted(suspects):
            if parts := self.definitions.by_role[role].get(name):
                theirs = other.definitions.by_role[role].get(name, ())
                if list(map(place_of, parts)) != list(map(place_of, theirs)):
                    yield role, parts

    @cached_property
    def _composite(self) -> set[tuple[str, str]]:
        """The instances that were defined again or extended."""
        found = {key for key in self.definitions.shadowed if key[0] != "type"}
        for role in INSTANCE_ROLES:
            members = self.definitions.by_role[role].items()
            found.update((role, name) for name, parts in members if len(parts) > 1)
        return found


def _unit_key(unit: Unit) -> tuple[object, ...]:
    return unit.role, len(unit.definitions), *map(place_of, unit.definitions[:1])


def by_file(definitions: Iterable[Definition]) -> dict[str, tuple[TdlFile, list[Definition]]]:
    """By real path, in the order of the text."""
    groups: dict[str, tuple[TdlFile, list[Definition]]] = {}
    for definition in definitions:
        file = definition.file
        groups.setdefault(real_path(file), (file, []))[1].append(definition)
    for _, members in groups.values():
        members.sort(key=lambda definition: definition.start)
    return groups
