"""Where a value comes from: the statements in the source that give it, and the tags between.

The kernel keeps no history, so that it can be fast. The answer is searched for afterwards: start
at a path, read what the definitions in force there state, and follow their tags to other paths.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from tfs.compiler.grammar import Grammar, Instance
from tfs.compiler.structure import FeaturePath, Node, Structure
from tfs.errors import Location
from tfs.tdl import Constraint, Definition, Regex, String, Tag, TypeName, flatten

_MAX_PATHS = 3000  # that one search visits
_MAX_MEET_DEPTH = 6


@dataclass(eq=False)
class Part:
    """A type or an instance to search in, with those that were unified into it."""

    subject: str | Instance
    result: Structure | None = None  # of that unification, if known
    daughters: "dict[FeaturePath, Part]" = field(default_factory=dict)


class Link(NamedTuple):
    """A coreference that carried a value."""

    tag: str
    owner: str
    location: Location


_Reached = dict[tuple[Part, FeaturePath], tuple[Link, ...]]


class Origin(NamedTuple):
    """One statement. `path` is as `owner` writes it; `feature` is set if that implies the type."""

    value: str
    owner: str
    location: Location
    path: FeaturePath
    feature: str
    links: tuple[Link, ...]
    part: Part

    def describe(self) -> str:
        where = f" at {'.'.join(self.path)}" if self.path else ""
        if self.feature:
            return f"`{self.owner}` implies `{self.value}`{where}, by using {self.feature}"
        return f"`{self.owner}` says `{self.value}`{where}"


class _Statement(NamedTuple):
    value: str
    owner: str
    location: Location
    path: FeaturePath
    feature: str


class _Index:
    """What some definitions state at a path and below it."""

    __slots__ = ("below", "tags", "values")

    def __init__(self) -> None:
        self.below: dict[str, _Index] = {}
        self.values: dict[tuple[str, bool], _Statement] = {}
        self.tags: list[tuple[Link, list[FeaturePath]]] = []

    def child(self, feature: str) -> "_Index":
        if feature not in self.below:
            self.below[feature] = _Index()
        return self.below[feature]

    def note(self, statement: _Statement) -> None:
        self.values.setdefault((statement.value, bool(statement.feature)), statement)


class Provenance:
    """Keep one for many questions about a grammar: it reads definitions as it needs them."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._flat: dict[Definition, list[Constraint]] = {}
        self._indexes: dict[str | Instance, _Index] = {}
        self._roots: dict[str | Instance, Node | None] = {}
        self._mounts: dict[str | Instance, dict[FeaturePath, list[str]]] = {}

    def origins(self, subject: str | Instance, path: Iterable[str]) -> list[Origin]:
        """The fewest statements that give a sound type or instance its value at `path`."""
        path = tuple(path)
        root = self._root(subject)
        node = root and root.at(path)
        return self._direct(node.type, Part(subject), path) if node else []

    def origins_of(self, value: str, part: Part, path: FeaturePath) -> list[Origin]:
        """The fewest statements that bring `value` to `path`, even if something there clashes."""
        found = self._direct(value, part, path)
        if self._meet(origin.value for origin in found) == value:
            return found
        return self._through_meet(value, part, path, found)

    def links_between(self, part: Part, path: FeaturePath, other: FeaturePath) -> tuple[Link, ...]:
        """The tags that make two paths lead to one value."""
        reached: _Reached = {}
        for _ in self._search(part, path, use_results=False, links_to=reached):
            if (part, other) in reached:
                return reached[part, other]
        return ()

    def _direct(self, value: str, part: Part, path: FeaturePath) -> list[Origin]:
        found: list[Origin] = []
        implied: list[Origin] = []
        for use_results in (False, True) if part.daughters or part.result else (False,):
            for stated in self._search(part, path, use_results):
                fitting = [origin for origin in stated if self._subsumes(origin.value, value)]
                implied += (origin for origin in fitting if origin.feature)
                fitting = [origin for origin in fitting if not origin.feature]
                found += fitting
                if fitting and self._meet(origin.value for origin in found) == value:
                    return self._fewest(found)
        return self._fewest(found + implied)

    def _through_meet(
        self, value: str, part: Part, path: FeaturePath, found: list[Origin]
    ) -> list[Origin]:
        """The value may come with a type that nothing names: the meet of some further out."""
        for depth in reversed(range(max(len(path) - _MAX_MEET_DEPTH, 0), len(path))):
            stated = self._search(part, path[:depth], use_results=True)
            named = dict.fromkeys(origin.value for origins in stated for origin in origins)
            # The types out there may clash as well, and then only some of them meet.
            for group in (tuple(named), *combinations(named, 2)):
                outer = self._meet(group)
                if outer and outer not in named and outer in self._grammar.hierarchy:
                    inner = self.origins(outer, path[depth:])
                    origins = found + [origin._replace(part=part) for origin in inner]
                    if self._meet(origin.value for origin in origins) == value:
                        return self._fewest(origins)
        return []

    def statements(self, definition: Definition) -> list[Constraint]:
        if definition not in self._flat:
            self._flat[definition] = flatten(definition, self._grammar.settings)
        return self._flat[definition]

    def _fewest(self, origins: list[Origin]) -> list[Origin]:
        first = {origin.value: origin for origin in reversed(origins)}
        values = list(dict.fromkeys(origin.value for origin in origins))
        whole = self._meet(values)
        if whole in first:
            return [first[whole]]
        for value in values[::-1]:
            if self._meet(other for other in values if other != value) == whole:
                values.remove(value)
        return [first[value] for value in values]

    def _search(
        self, start: Part, path: FeaturePath, use_results: bool, links_to: _Reached | None = None
    ) -> Iterator[list[Origin]]:
        """What is stated at each path that leads to the same node, nearest first."""
        mothers: dict[Part, tuple[Part, FeaturePath]] = {}
        links_to = {} if links_to is None else links_to
        links_to[start, path] = ()
        pending = deque(links_to)
        while pending and len(links_to) < _MAX_PATHS:
            part, path = place = pending.popleft()
            links = links_to[place]
            stated: list[Origin] = []
            moves: list[tuple[Part, FeaturePath, tuple[Link, ...]]] = []
            for slot, daughter in part.daughters.items():
                if path[: len(slot)] == slot:
                    mothers[daughter] = part, slot
                    moves.append((daughter, path[len(slot) :], links))
            for depth, index in self._indexes_along(part, path, use_results):
                for at in range(depth, len(path) + 1):
                    for link, others in index.tags:
                        moves += (
                            (part, path[:depth] + other + path[at:], (*links, link))
                            for other in others
                        )
                    if at == len(path):
                        stated += (Origin(*said, links, part) for said in index.values.values())
                    elif (below := index.below.get(path[at])) is None:
                        break
                    else:
                        index = below
            if part in mothers:
                moves.append((mothers[part][0], mothers[part][1] + path, links))
            for target, other, chain in moves:
                if (target, other) not in links_to:
                    links_to[target, other] = chain
                    pending.append((target, other))
            yield stated

    def _indexes_along(
        self, part: Part, path: FeaturePath, use_results: bool
    ) -> list[tuple[int, _Index]]:
        """The definitions in force on each node of a path. The innermost come first."""
        subject, hierarchy = part.subject, self._grammar.hierarchy
        root = self._root(subject)
        nodes = [root] if root else []
        if use_results and part.result:
            nodes.append(part.result.root)
        mounts = {} if root else self._stated_types(subject)
        found = [(0, self._index(subject))]
        for depth in range(len(path) + 1):
            names = [node.type for node in nodes]
            if root is None:  # a faulty definition has no structure, so its pieces stand in
                added = [*mounts.get(path[:depth], ())]
                if 0 < depth < len(path):
                    added += self._grammar.introducers.get(path[depth], ())[:1]
                added += filter(None, [self._meet(names + added)])
                added = [name for name in dict.fromkeys(added) if name not in names]
                nodes += filter(None, map(self._root, added))
                names += added
            found += (
                (depth, self._index(name)) for name in dict.fromkeys(names) if name in hierarchy
            )
            if depth < len(path):
                feature = path[depth]
                nodes = [node.features[feature] for node in nodes if feature in node.features]
        return found[::-1]

    def _stated_types(self, subject: str | Instance) -> dict[FeaturePath, list[str]]:
        if subject not in self._mounts:
            hierarchy = self._grammar.hierarchy
            parents = hierarchy.parents(subject) if isinstance(subject, str) else []
            stated: dict[FeaturePath, list[str]] = {(): parents}
            for definition in self._grammar.definitions_of(subject):
                for path, term, _, _ in self.statements(definition):
                    if isinstance(term, TypeName) and term.name in hierarchy:
                        stated.setdefault(path, []).append(term.name)
            self._mounts[subject] = stated
        return self._mounts[subject]

    def _root(self, subject: str | Instance) -> Node | None:
        if subject not in self._roots:
            grammar = self._grammar
            if not grammar.is_sound(subject):
                self._roots[subject] = None
            elif isinstance(subject, str):
                self._roots[subject] = grammar.constraint(subject).root
            else:
                self._roots[subject] = grammar.structure(subject).root
        return self._roots[subject]

    def _index(self, subject: str | Instance) -> _Index:
        """An instance's own statements; or a type's, after those of its ancestors."""
        if subject not in self._indexes:
            grammar = self._grammar
            index = self._indexes[subject] = _Index()
            is_type = isinstance(subject, str)
            above = grammar.hierarchy.ancestors(subject) if isinstance(subject, str) else []
            for owner in (*above, subject):
                for definition in grammar.definitions_of(owner):
                    length = definition.code_end - definition.code_start
                    if not is_type or length > len(definition.parents):  # more than its parents
                        self._add(index, definition, is_type)
        return self._indexes[subject]

    def _add(self, root: _Index, definition: Definition, is_type: bool) -> None:
        owner, introducers = definition.spelling, self._grammar.introducers
        tagged: dict[str, list[FeaturePath]] = {}
        for path, term, location, is_implied in self.statements(definition):
            index = root
            for depth, feature in enumerate(path):
                if (depth or not is_type) and feature in introducers:
                    implied = introducers[feature][0]
                    index.note(_Statement(implied, owner, location, path[:depth], feature))
                index = index.child(feature)
            if isinstance(term, Tag):
                paths = tagged.setdefault(term.name, [])
                paths.append(path)
                link = Link("<! !>" if is_implied else f"#{term.name}", owner, location)
                index.tags.append((link, paths))
            elif isinstance(term, TypeName | String | Regex) and (path or not is_type):
                index.note(_Statement(_written(term), owner, location, path, ""))

    def _subsumes(self, general: str, specific: str) -> bool:
        return self._meet((general, specific)) == specific

    def _meet(self, values: Iterable[str]) -> str | None:
        found: str | None = self._grammar.hierarchy.top
        for value in values:
            found = found and meet_of_values(self._grammar, found, value)
        return found


def meet_of_values(grammar: Grammar, a: str, b: str) -> str | None:
    """Like `Grammar.meet`, but either may be a string or a pattern."""
    if a == b:
        return a
    hierarchy = grammar.hierarchy
    if a in hierarchy and b in hierarchy:
        return grammar.meet(a, b)
    name, literal = (a, b) if a in hierarchy else (b, a)
    if name not in hierarchy or literal[0] not in '"^':
        return None
    string = grammar.settings.string_type
    string = string if string in hierarchy else hierarchy.top
    return literal if grammar.meet(name, string) == string else None


def describe_value(grammar: Grammar, value: str) -> str:
    """A value for a message. Nobody wrote a glb type, so it is given by its supertypes."""
    hierarchy = grammar.hierarchy
    if value in hierarchy and hierarchy.is_glb(value):
        return " & ".join(hierarchy.declared_supertypes(value))
    return value


def origin_notes(origins: Sequence[Origin]) -> list[tuple[Location, str]]:
    """Origins and their links, as the related places of a diagnostic."""
    notes = [(origin.location, origin.describe()) for origin in origins]
    links = (link for origin in origins for link in origin.links)
    notes += link_notes(links)
    return list({(place[:2], note): (place, note) for place, note in notes}.values())


def link_notes(links: Iterable[Link]) -> list[tuple[Location, str]]:
    return [(link.location, f"linked by `{link.tag}` in `{link.owner}`") for link in links]


def _written(term: TypeName | String | Regex) -> str:
    """As the kernel names it."""
    if isinstance(term, String):
        return '"' + term.text.replace("\\", "\\\\").replace('"', '\\"') + '"'
    return term.name if isinstance(term, TypeName) else f"^{term.pattern}$"
