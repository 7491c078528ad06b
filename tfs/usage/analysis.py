"""Each type's status: required, a generalisation only, or dead."""

import os
from collections.abc import Iterable
from functools import cached_property
from typing import Literal

from tfs.compiler import Grammar, load_grammar
from tfs.compiler.names import did_you_mean
from tfs.errors import Diagnostic, InputError, Location
from tfs.memory import collection_paused
from tfs.project.model import TRANSFER_ROLES
from tfs.project.sharing import place_of, real_path
from tfs.tdl import Definition
from tfs.usage.empty import empty_types
from tfs.usage.kept import KeptTypes
from tfs.usage.live import PARSING_ROLES, LiveTypes, RequiredTypes
from tfs.usage.mrs_inputs import MrsInputs
from tfs.usage.pins import REWRITTEN_ROLES, Names, Use, gather_pins
from tfs.usage.reasons import Reason
from tfs.usage.workspace import Workspace

Status = Literal["dead", "generalisation only", "required"]
DEAD: Status = "dead"
GENERALISATION: Status = "generalisation only"
REQUIRED: Status = "required"


class Analysis:
    """Required types are those that compression keeps, and dead ones those that cleaning removes.

    A glb type is required or dead. `required_count` is the paper's figure, which has no pins and
    no introducers.
    """

    def __init__(
        self, workspace: Workspace, keep: Iterable[str] = (), frozen: dict[str, str] | None = None
    ) -> None:
        """`frozen` has the real paths of files that must not change, each with the cause."""
        self.workspace = workspace
        self.grammar = grammar = workspace.grammar
        self._live = live = LiveTypes(grammar)
        live.add_instances(PARSING_ROLES)
        live.close()
        self._by_instances = set(live.reasons)
        self.required_count = len(live.reasons)

        others = [family.grammar for family in workspace.sound_families(only_other_types=True)]
        pins = gather_pins(workspace, self._known(keep))
        mentioned = Names()
        for unit in workspace.main.units(types=False):
            mentioned.add_instances(unit.definitions, unit.role, "mention")
        live.add_instances(TRANSFER_ROLES)
        live.add(Reason(grammar.hierarchy.top, "pin", "is the top type"))
        self.inputs = self._seed(live, pins)

        self._kept = kept = KeptTypes([grammar, *others], self.definitions)
        kept.add_live(live)
        for other in others:
            theirs = LiveTypes(other)
            theirs.add_instances(PARSING_ROLES + TRANSFER_ROLES)
            self._seed(theirs, pins)
            for number, reason in theirs.reasons.items():
                if not other.hierarchy.glb_flags[number]:
                    live.add(reason)
            kept.add_live(theirs)
        kept.add_names(pins)
        kept.add_names(mentioned)
        for name, use in pins.types.items():  # some are defined only for a broken entry point
            kept.add(Reason(name, "pin", f"is named by {use.by}", location=use.location))
        for name, parts in self.definitions.items() if frozen else ():
            for part in parts:
                if frozen and (cause := frozen.get(real_path(part.file))):
                    kept.add(Reason(name, "pin", cause, location=part.location))
        self._reach_fixed_point()
        self._named = {*pins.types, *mentioned.types}
        self._frozen = frozen or {}

        self._required = RequiredTypes(live)
        introducers = mentioned.reasons(grammar, only_introducers=True)
        for reason in (*introducers, *self.inputs.general_relations()):
            self._required.add(reason)
        self._required.close()

    @cached_property
    def definitions(self) -> dict[str, list[Definition]]:
        """Every type definition that any entry point loads, with addenda and shadowed ones."""
        found: dict[str, list[Definition]] = {}
        seen_units, seen = set(), set()
        for entry in self.workspace.entries:
            for file, _, members in entry.units(types=True):
                key = real_path(file), len(members), members[0].start if members else 0
                for part in () if key in seen_units else members:
                    if (place := place_of(part)) not in seen:
                        seen.add(place)
                        found.setdefault(part.name, []).append(part)
                seen_units.add(key)
        return found

    @cached_property
    def required(self) -> frozenset[str]:
        """What compression keeps, with glb types and the top type."""
        return frozenset(self.grammar.hierarchy.names[number] for number in self._required.reasons)

    def require(self, name: str, why: str) -> None:
        """Have compression keep a type that no analysis needs, and all that defining it takes."""
        self._required.add(Reason(name, "pin", why))
        self._required.close()
        self.__dict__.pop("required", None)

    @cached_property
    def kept(self) -> frozenset[str]:
        """The declared types of this entry point that cleaning keeps, with the top type."""
        ours = self._kept.reasons.keys() & self.grammar.definitions.types.keys()
        return frozenset({self.grammar.hierarchy.top, *ours})

    @cached_property
    def dead(self) -> frozenset[str]:
        """What cleaning removes. Some may belong only to other entry points."""
        return frozenset(self.definitions.keys() - self._kept.reasons.keys())

    @cached_property
    def empty(self) -> frozenset[str]:
        """Generalisations that state no constraint, and are named only as parents."""
        candidates = self.kept - self.required - self._kept.anchors - self._named
        staying = (part for name in self._kept.reasons for part in self.definitions[name])
        return empty_types(self.grammar, candidates, staying, self._frozen)

    @property
    def warnings(self) -> list[Diagnostic]:
        return self.workspace.notices()

    def is_live_by_instances(self, name: str) -> bool:
        """Whether it counts in the paper's figure."""
        return self.grammar.hierarchy.numbers[name] in self._by_instances

    def status(self, name: str) -> Status:
        if name in self.required:
            return REQUIRED
        return GENERALISATION if name in self._kept.reasons else DEAD

    def reason(self, name: str) -> Reason | None:
        """None for a dead type."""
        if name in self.required:
            return self._required.reasons[self.grammar.hierarchy.numbers[name]]
        return self._kept.reasons.get(name)

    def sizes(self) -> dict[str, int]:
        hierarchy = self.grammar.hierarchy
        return {
            "declared_types": hierarchy.declared_count,
            "glb_types": hierarchy.glb_count,
            "required_types": self.required_count,
            "after_clean": len(self.kept),
            "after_compress": len(self.required),
        }

    def _known(self, keep: Iterable[str]) -> list[str]:
        names = [keep.lower()] if isinstance(keep, str) else [name.lower() for name in keep]
        for name in names:
            if name not in self.definitions and name != self.grammar.hierarchy.top:
                raise no_such_type(name, self.definitions, self.grammar)
        return names

    def _seed(self, live: LiveTypes, pins: Names) -> MrsInputs:
        # ACE lets an instance have a feature that its type lacks; other engines then infer.
        if not live.grammar.habits.infers_everywhere:
            live.add_instances(REWRITTEN_ROLES, infer_everywhere=True)
        for reason in pins.reasons(live.grammar):
            live.add(reason)
        inputs = MrsInputs(live, (entry.project.settings for entry in self.workspace.entries))
        inputs.close()
        return inputs

    def _reach_fixed_point(self) -> None:
        """Compression cannot rewrite other entry points' own types, so these pin what they name."""
        live, kept = self._live, self._kept
        foreign = foreign_definitions(self.workspace)
        while True:
            self.inputs.close()
            kept.add_live(live)
            kept.close()
            size = len(live.reasons)
            names = Names()
            for part in foreign:
                if reason := kept.reasons.get(part.name):
                    by = f"another entry point's definition of `{part.name}`"
                    names.types.setdefault(part.name, Use(by, part.location, "pin", (reason,)))
                    names.add_definition(part, Use(by, part.location, "pin", (reason,)))
            for reason in names.reasons(self.grammar):
                live.add(reason)
            if len(live.reasons) == size:
                return


def foreign_definitions(workspace: Workspace) -> list[Definition]:
    """The type definitions and addenda that are in force only for other entry points."""
    parts = (part for entry in workspace.entries for part in entry.types_beyond(workspace.main))
    return list({place_of(part): part for part in parts}.values())


def no_such_type(name: str, known: Iterable[str], grammar: Grammar) -> InputError:
    hint = did_you_mean(name, known)
    if instances := grammar.find_instances(name):
        hint = f"it is an instance, of the role {instances[0].role}"
    message = f"there is no type `{name}`" + (f"; {hint}" if hint else "")
    return InputError(message, Location(str(grammar.root)))


def opened(grammar: Grammar | str | os.PathLike[str], encoding: str | None) -> Grammar:
    return grammar if isinstance(grammar, Grammar) else load_grammar(grammar, encoding=encoding)


@collection_paused()
def analyse(
    grammar: Grammar | str | os.PathLike[str],
    *,
    keep: Iterable[str] = (),
    encoding: str | None = None,
) -> Analysis:
    """Every type's status and the reason for it, with all entry points taken into account."""
    return Analysis(Workspace(opened(grammar, encoding)), keep)
