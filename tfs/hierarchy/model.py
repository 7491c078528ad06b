"""A closed hierarchy."""

from array import array
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bitarray import bitarray


class Hierarchy:
    """Types in which any two with a common subtype have one greatest such.

    Types are numbered with parents before children; the top type is 0. Methods take and give
    names. Parents and children are the covering relation, glb types included.
    """

    def __init__(self, names: Sequence[str], links: bytes, glb_flags: bytes) -> None:
        self.names = names
        self.links = links  # (type, parent) pairs of 32-bit words
        self.glb_flags = glb_flags

    @classmethod
    def from_parents(
        cls, names: Sequence[str], parents: Sequence[Sequence[int]], glb_flags: bytes
    ) -> "Hierarchy":
        links = array("I")
        for number, above in enumerate(parents):
            for parent in reversed(above):
                links.extend((number, parent))
        return cls(names, links.tobytes(), glb_flags)

    def __len__(self) -> int:
        return len(self.names)

    def __contains__(self, name: object) -> bool:
        return name in self.numbers

    @property
    def top(self) -> str:
        return self.names[0]

    @property
    def glb_count(self) -> int:
        return self.glb_flags.count(1)

    @property
    def declared_count(self) -> int:
        """With the top type."""
        return self.glb_flags.count(0)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return dict(zip(self.names, range(len(self.names)), strict=True))

    @cached_property
    def parent_numbers(self) -> list[list[int]]:
        return self._grouped(0, 1)

    @cached_property
    def child_numbers(self) -> list[list[int]]:
        return self._grouped(1, 0)

    @cached_property
    def matrix(self) -> "list[bitarray]":
        """Row t has a bit for each type that t subsumes, itself included."""
        from bitarray import bitarray

        rows = [bitarray(len(self)) for _ in self.names]
        for number in reversed(range(len(self))):
            rows[number][number] = 1
            for parent in self.parent_numbers[number]:
                rows[parent] |= rows[number]
        return rows

    def is_glb(self, name: str) -> bool:
        """Whether the closure added this type."""
        return bool(self.glb_flags[self.numbers[name]])

    def parents(self, name: str) -> list[str]:
        return self._named(self.parent_numbers[self.numbers[name]])

    def children(self, name: str) -> list[str]:
        return self._named(self.child_numbers[self.numbers[name]])

    def ancestors(self, name: str) -> list[str]:
        """Without the type itself, most general first."""
        return self._named(self._reach(name, self.parent_numbers, through_declared=True))

    def descendants(self, name: str) -> list[str]:
        """Without the type itself, most general first."""
        return self._named(self._reach(name, self.child_numbers, through_declared=True))

    def subsumes(self, general: str, specific: str) -> bool:
        return bool(self.matrix[self.numbers[general]][self.numbers[specific]])

    def meet(self, a: str, b: str) -> str | None:
        first = (self.matrix[self.numbers[a]] & self.matrix[self.numbers[b]]).find(1)
        return None if first < 0 else self.names[first]

    def declared_supertypes(self, name: str) -> list[str]:
        """The most specific declared types above this one."""
        found = self._declared_neighbours(name, self.parent_numbers)
        return [a for a in found if not any(a != b and self.subsumes(a, b) for b in found)]

    def declared_subtypes(self, name: str) -> list[str]:
        """The most general declared types below this one."""
        found = self._declared_neighbours(name, self.child_numbers)
        return [a for a in found if not any(a != b and self.subsumes(b, a) for b in found)]

    def _declared_neighbours(self, name: str, links: list[list[int]]) -> list[str]:
        reached = self._reach(name, links, through_declared=False)
        return self._named(number for number in reached if not self.glb_flags[number])

    def _reach(self, name: str, links: list[list[int]], *, through_declared: bool) -> list[int]:
        reached: set[int] = set()
        pending = list(links[self.numbers[name]])
        while pending:
            number = pending.pop()
            if number not in reached:
                reached.add(number)
                if through_declared or self.glb_flags[number]:
                    pending += links[number]
        return sorted(reached)

    def _named(self, numbers: Iterable[int]) -> list[str]:
        return [self.names[number] for number in numbers]

    def _grouped(self, key: int, value: int) -> list[list[int]]:
        words = array("I", self.links)
        groups: list[list[int]] = [[] for _ in self.names]
        for source, target in zip(words[key::2], words[value::2], strict=True):
            groups[source].append(target)
        return groups
