"""A compiled grammar."""

import threading
from array import array
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from tfs.compiler.image import AffixPattern, Image, pack_names, unpack_lists, unpack_names
from tfs.compiler.structure import Clash, Structure, Vocabulary
from tfs.errors import Diagnostic, InputError, Location
from tfs.hierarchy import Hierarchy
from tfs.kernel import native
from tfs.project import EntryPoint, Project, Settings, load_project
from tfs.project.accounting import caveats, not_understood
from tfs.project.definitions import Definitions
from tfs.project.engines import HABITS

if TYPE_CHECKING:
    from tfs.tdl import Definition


class Instance(NamedTuple):
    """A rule, an entry, a root or a label. `name` is `spelling` in lower case."""

    number: int
    role: str
    name: str
    spelling: str


class Grammar:
    """Get one from `load_grammar`. It does not change, and structures expand on first use.

    Only `path` and `diagnostics` are public API; the rest serves the layers above.
    """

    def __init__(self, image: Image, source: tuple[Project, Definitions] | None = None) -> None:
        self.image = image
        self.entry: EntryPoint = image.entry
        self.root: Path = image.root
        self.inputs = image.inputs
        self.settings: Settings = image.settings
        self.habits = HABITS[image.entry.engine]
        self.hierarchy: Hierarchy = image.hierarchy
        self.features: Sequence[str] = image.features
        self.kernel = native.make_kernel(
            self.hierarchy.links,
            self.hierarchy.numbers.get(self.settings.string_type, 0),
            image.code,
            image.segments,
            image.inference,
            pack_names(self.hierarchy.names),
            pack_names(self.features),
            image.literals,
        )
        self.vocabulary = Vocabulary(self.kernel, self.hierarchy.names, self.features)
        self.lock = threading.RLock()  # parsers of one grammar share the kernel's table of strings
        self._source = source

    def __repr__(self) -> str:
        return f"<Grammar {self.path}>"

    @property
    def path(self) -> Path:
        """The entry point that was compiled."""
        return self.entry.path

    @property
    def diagnostics(self) -> Sequence[Diagnostic]:
        """What reading and compiling it found."""
        return self.image.diagnostics

    @property
    def caveats(self) -> list[Diagnostic]:
        """Those of them that every command passes on."""
        return caveats(self.diagnostics, self.habits)

    @property
    def not_understood(self) -> list[Diagnostic]:
        """Those of them that a verdict on this grammar does not cover."""
        return not_understood(self.diagnostics, self.habits)

    @property
    def project(self) -> Project:
        """The source. A grammar from the cache reads it on first use."""
        return self._sources()[0]

    @property
    def definitions(self) -> Definitions:
        return self._sources()[1]

    def definitions_of(self, subject: str | Instance) -> "list[Definition]":
        """A type's or an instance's definition and addenda. Top and the glb types have none."""
        if isinstance(subject, str):
            return self.definitions.types.get(subject, [])
        return self.definitions.by_role[subject.role][subject.name]

    @cached_property
    def introducers(self) -> dict[str, list[str]]:
        """For each feature, the most general types that have it. Inference uses the first."""
        return {
            feature: [self.hierarchy.names[number] for number in numbers]
            for feature, numbers in zip(self.features, self.kernel.introducers(), strict=True)
            if numbers
        }

    def meet(self, a: str, b: str) -> str | None:
        found = self.kernel.meet(self.hierarchy.numbers[a], self.hierarchy.numbers[b])
        return None if found == native.NONE else self.hierarchy.names[found]

    def constraint(self, name: str) -> Structure:
        """A type's expanded constraint."""
        found = self.kernel.constraint(self.hierarchy.numbers[name])
        if found is None:
            raise InputError(f"the type `{name}` has a fault", Location(str(self.path)))
        return Structure(self.vocabulary, found)

    def structure(self, instance: Instance) -> Structure:
        """An instance, expanded as this entry point's engine does it."""
        found = self.expand(instance)
        if isinstance(found, Clash):
            location = self.definitions_of(instance)[0].location
            raise InputError(f"`{instance.spelling}` has a fault", location)
        return found

    def expand(self, instance: Instance, *, infer_everywhere: bool = False) -> Structure | Clash:
        """Like `structure`. Unlike the LKB, ACE infers no types in roots, labels or top nodes."""
        inference = native.Inference.full if infer_everywhere else None
        return self.vocabulary.wrap(self.kernel.instance(instance.number, inference))

    def is_sound(self, subject: str | Instance) -> bool:
        """Whether a type or an instance expands. Transfer rules may not, even without errors."""
        if isinstance(subject, str):
            return self.kernel.constraint(self.hierarchy.numbers[subject]) is not None
        return isinstance(self.expand(subject), Structure)

    @cached_property
    def instance_spellings(self) -> list[str]:
        return unpack_names(self.image.instance_names)

    @cached_property
    def instances(self) -> list[Instance]:
        """Grouped by role, and in load order within one."""
        return [instance for role in self.image.roles for instance in self.instances_of(role)]

    def instance(self, number: int) -> Instance:
        role = next(role for role, (_, end) in self.image.roles.items() if number < end)
        spelling = self.instance_spellings[number]
        return Instance(number, role, spelling.lower(), spelling)

    def numbers_of(self, role: str) -> range:
        return range(*self.image.roles[role])

    def instances_of(self, role: str) -> list[Instance]:
        spellings = self.instance_spellings
        return [
            Instance(n, role, spellings[n].lower(), spellings[n]) for n in self.numbers_of(role)
        ]

    def find_instances(self, name: str) -> list[Instance]:
        """Those of this name, in any letter case. Each role may have one."""
        return self._instances_by_name.get(name.lower(), [])

    def instance_at_node(self, name: str, *, has_daughters: bool) -> Instance | None:
        """The rule, or else the entry, that a node of a derivation names."""
        roles = ("rule", "lex-rule") if has_daughters else ("lex-entry", "generic-lex-entry")
        return next((each for each in self.find_instances(name) if each.role in roles), None)

    def model_of(self, instance: Instance) -> Instance:
        """The first instance that is the same but for its strings, and so has the same types."""
        return self.instances[self._models[instance.number]]

    def affix(self, instance: Instance) -> AffixPattern | None:
        return self.image.affixes.get(instance.number)

    def has_spelling(self, number: int) -> bool:
        return bool(self._spellings[number])

    def orthography(self, instance: Instance) -> list[str]:
        """The strings at the orth path, one for each token."""
        words = map(self.kernel.literal, self._spellings[instance.number])
        return [word for word in words if word is not None]

    def lexical_type(self, instance: Instance) -> str:
        """The type of an instance's outermost node."""
        return self.structure(instance).type

    def path_numbers(self, path: Iterable[str]) -> list[int]:
        return self.vocabulary.path_numbers(path)

    @cached_property
    def _instances_by_name(self) -> dict[str, list[Instance]]:
        found: dict[str, list[Instance]] = {}
        for instance in self.instances:
            found.setdefault(instance.name, []).append(instance)
        return found

    @cached_property
    def _models(self) -> Sequence[int]:
        return array("I", self.image.models)

    @cached_property
    def _spellings(self) -> list[Sequence[int]]:
        return unpack_lists(self.image.spellings)

    def _sources(self) -> tuple[Project, Definitions]:
        if self._source is None:
            project = load_project(self.entry, self.image.encoding)
            if project.inputs != self.inputs:
                message = "the grammar's files have changed since it was loaded"
                raise InputError(message, Location(str(self.path)))
            self._source = project, Definitions(project)
        return self._source
