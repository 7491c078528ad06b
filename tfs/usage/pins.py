"""Names that something relies on, whether or not they occur in an expanded instance."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from tfs.compiler import Grammar
from tfs.errors import Location
from tfs.project.sharing import Entry, place_of
from tfs.tdl import Definition, TdlFile, code
from tfs.usage.reasons import Reason
from tfs.usage.workspace import Workspace

# Engines expand the other roles in ways of their own, so compression leaves their text alone.
REWRITTEN_ROLES = ("lex-entry", "generic-lex-entry", "rule", "lex-rule")


class Use(NamedTuple):
    """`by` completes "is named by"."""

    by: str
    location: Location | None
    kind: str = "pin"
    because: tuple[Reason, ...] = ()
    instance: str = ""


class Names:
    """Types and features, each with the first use that was seen."""

    def __init__(self) -> None:
        self.types: dict[str, Use] = {}
        self.features: dict[str, Use] = {}
        self._seen: dict[TdlFile, set[int]] = {}

    def add_definition(self, definition: Definition, use: Use) -> None:
        file = definition.file
        seen = self._seen.setdefault(file, set())
        for word in sorted(set(file.code[definition.code_start : definition.code_end]) - seen):
            if word & 7 == code.TYPE:
                self.types.setdefault(file.types[word >> 3], use)
            elif word & 7 == code.ENTER:
                self.features.setdefault(file.features[word >> 3], use)
            seen.add(word)

    def add_instances(self, definitions: Sequence[Definition], role: str, kind: str) -> None:
        """`definitions` follow each other in one file."""
        if not definitions:
            return
        file = definitions[0].file
        words = set(file.code[definitions[0].code_start : definitions[-1].code_end])
        words -= self._seen.get(file, set())
        wanted = {word for word in words if word & 7 in (code.TYPE, code.ENTER)}
        title = "ignored definition" if role == "other" else role
        for definition in definitions:
            if not wanted:
                break
            if not wanted.isdisjoint(own := file.code[definition.code_start : definition.code_end]):
                wanted.difference_update(own)
                name = definition.spelling
                use = Use(f"the {title} `{name}`", definition.location, kind, instance=name)
                self.add_definition(definition, use)

    def reasons(self, grammar: Grammar, *, only_introducers: bool = False) -> Iterator[Reason]:
        for name, use in () if only_introducers else self.types.items():
            if name in grammar.hierarchy:
                text = f"is named by {use.by}"
                yield Reason(name, use.kind, text, use.because, use.location, use.instance)
        for feature, use in self.features.items():
            for name in grammar.introducers.get(feature, ()):
                text = f"introduces {feature}, which is named by {use.by}"
                yield Reason(name, "introducer", text, use.because, use.location, use.instance)


def gather_pins(workspace: Workspace, keep: Iterable[str]) -> Names:
    """All that settings and the user name, and all that is named in text that stays as it is."""
    pins = Names()
    for name in keep:
        pins.types[name] = Use("--keep", None)
    main = workspace.main
    for entry in workspace.entries:
        for name, place in entry.project.mentions().items():
            if name not in pins.types:
                by = "a setting" if place.line else "the engine, or a setting's default"
                pins.types[name] = use = Use(by, place)
                pins.features.setdefault(name.upper(), use)
        for unit in entry.units(types=False):
            if unit.role not in REWRITTEN_ROLES or unit.file.as_ace:  # or engines disagree
                pins.add_instances(unit.definitions, unit.role, "pin")
            if unit.role == "other":  # another engine, or a mended statement, may define these
                for part in unit.definitions:
                    pins.types.setdefault(part.name, Use("an ignored definition", part.location))
        for role, parts in _unusual_instances(entry, main):
            for part in parts:
                pins.add_instances([part], role, "pin")
    _pin_types_of_broken_entries(workspace, pins)
    return pins


def _unusual_instances(entry: Entry, main: Entry) -> Iterator[tuple[str, list[Definition]]]:
    for (role, _), parts in entry.definitions.shadowed.items():
        if role != "type":
            yield role, parts
    if entry is not main:
        yield from entry.instances_beyond(main)
        return
    for role in REWRITTEN_ROLES:
        members = main.definitions.by_role[role].values()
        yield from ((role, parts) for parts in members if len(parts) > 1)


def _pin_types_of_broken_entries(workspace: Workspace, pins: Names) -> None:
    """Nothing is known of a type definition that only a broken entry point loads."""
    if not workspace.broken:
        return
    leaders = (family.members[0] for family in workspace.families)
    understood = {place for entry in leaders for parts in entry.types.values() for place in parts}
    for path, _, entry in workspace.broken:
        for parts in entry.definitions.types.values() if entry else ():
            for part in parts:
                if place_of(part) not in understood:
                    use = Use(f"{workspace.name(path)}, which does not compile", part.location)
                    pins.types.setdefault(part.name, use)
                    pins.add_definition(part, use)
