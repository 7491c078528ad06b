"""Feature structures, by the names of their types and features."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from tfs.errors import InputError
from tfs.kernel import native

FeaturePath = tuple[str, ...]


class Clash(NamedTuple):
    """Why structures do not unify. A cycle has no path and no values."""

    path: FeaturePath
    left: str
    right: str


class Node:
    """`type` is a type's name, a `"string"` or a `^pattern$`. Shared values are one object."""

    __slots__ = ("features", "string", "type")

    def __init__(self, name: str, string: str | None) -> None:
        self.type = name
        self.string = string  # a string's text, without quotes or escapes
        self.features: dict[str, Node] = {}

    def __repr__(self) -> str:
        return f"<Node {self.type}>"

    def at(self, path: Iterable[str]) -> "Node | None":
        node = self
        for feature in path:
            if feature not in node.features:
                return None
            node = node.features[feature]
        return node

    def elements(self, first: str, rest: str) -> "Iterator[Node]":
        """The members of the list that starts here."""
        cell: Node | None = self
        while cell is not None and first in cell.features:
            yield cell.features[first]
            cell = cell.features.get(rest)

    def walk(self) -> "Iterator[tuple[FeaturePath, Node]]":
        """Each node at or below this one, once, with a shortest path to it."""
        seen = {self}
        queue: list[tuple[FeaturePath, Node]] = [((), self)]
        for path, node in queue:
            yield path, node
            for feature, value in node.features.items():
                if value not in seen:
                    seen.add(value)
                    queue.append(((*path, feature), value))


class Vocabulary:
    """Translates between one kernel's numbers and names."""

    def __init__(
        self, kernel: native.Kernel, types: Sequence[str], features: Sequence[str]
    ) -> None:
        self.kernel = kernel
        self.types = types
        self.features = features
        self._feature_numbers = {name: number for number, name in enumerate(features)}

    def path_numbers(self, path: Iterable[str]) -> list[int]:
        """A feature that the grammar never uses gets a number that leads nowhere."""
        return [self._feature_numbers.get(feature, native.NONE) for feature in path]

    def node(self, number: int) -> Node:
        if number < len(self.types):
            return Node(self.types[number], None)
        return Node(self.kernel.name(number), self.kernel.literal(number))

    def wrap(self, result: native.Structure | native.Failure) -> "Structure | Clash":
        if isinstance(result, native.Structure):
            return Structure(self, result)
        left, right = (
            "" if n == native.NONE else self.kernel.name(n) for n in (result.left, result.right)
        )
        return Clash(tuple(self.features[feature] for feature in result.path), left, right)


class Structure:
    """An immutable typed feature structure. Equality and hashing hold within one grammar."""

    def __init__(self, vocabulary: Vocabulary, raw: native.Structure) -> None:
        self._vocabulary = vocabulary
        self.raw = raw

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Structure)
            and self._vocabulary is other._vocabulary
            and self.raw.key() == other.raw.key()
        )

    def __hash__(self) -> int:
        return hash(self.raw.key())

    def __repr__(self) -> str:
        return f"<Structure {self.type}>"

    @property
    def type(self) -> str:
        return self._vocabulary.kernel.name(self.raw.type_at(()))

    @cached_property
    def root(self) -> Node:
        """The structure as Python objects, with features in alphabetical order."""
        listed = self.raw.nodes()
        nodes = [self._vocabulary.node(number) for number, _ in listed]
        names = self._vocabulary.features
        for node, (_, arcs) in zip(nodes, listed, strict=True):
            if arcs:
                node.features = {names[feature]: nodes[target] for feature, target in arcs}
        return nodes[0]

    def types(self) -> list[str]:
        """The types of its nodes, each once, without strings."""
        return [self._vocabulary.types[number] for number in self.raw.types()]

    def strings(self) -> list[str]:
        found = map(self._vocabulary.kernel.literal, self.raw.literals())
        return [text for text in found if text is not None]

    def type_at(self, path: Iterable[str]) -> str | None:
        number = self.raw.type_at(self._vocabulary.path_numbers(path))
        return None if number == native.NONE else self._vocabulary.kernel.name(number)

    def string_at(self, path: Iterable[str]) -> str | None:
        number = self.raw.type_at(self._vocabulary.path_numbers(path))
        return None if number == native.NONE else self._vocabulary.kernel.literal(number)

    def at(self, path: Iterable[str]) -> "Structure | None":
        found = self.raw.at(self._vocabulary.path_numbers(path))
        return None if found is None else Structure(self._vocabulary, found)

    def element_paths(self, path: FeaturePath, first: str, rest: str) -> list[FeaturePath]:
        """The paths to the members of the list at `path`: a rule's daughters, for one."""
        paths = []
        while self.type_at((*path, first)) is not None:
            paths.append((*path, first))
            path = (*path, rest)
        return paths

    def unify(self, other: "Structure", at: Iterable[str] = ()) -> "Structure | Clash":
        return self.unify_all([(at, other)])

    def unify_all(
        self, parts: "Iterable[tuple[Iterable[str], Structure]]", *, cut: Iterable[str] = ()
    ) -> "Structure | Clash":
        """Unify each part in at its path, then remove the features in `cut` at every depth."""
        numbers = self._vocabulary.path_numbers
        try:
            result = self.raw.unify(
                [(numbers(path), part.raw) for path, part in parts], numbers(cut)
            )
        except OverflowError as error:
            raise InputError(str(error)) from None
        return self._vocabulary.wrap(result)

    def subsumes(self, other: "Structure") -> bool:
        return self.raw.subsumes(other.raw)


class Alignment:
    """Lays structures of two grammars over each other, to see which types fall together."""

    def __init__(self, left: Vocabulary, right: Vocabulary) -> None:
        self._left, self._right = left.types, right.types
        self._raw = native.Alignment(left.kernel, right.kernel)

    def add(self, a: Structure, b: Structure) -> list[tuple[str, str]] | None:
        """The pairs of types not seen before; None if features, sharing or strings differ."""
        pairs = self._raw.add(a.raw, b.raw)
        return None if pairs is None else [(self._left[x], self._right[y]) for x, y in pairs]

    def forget(self) -> None:
        """Make every pair new again."""
        self._raw.forget()
