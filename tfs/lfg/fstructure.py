"""F-structures: attributes with atoms, predicates, f-structures or sets of them as values."""

from collections.abc import Iterator
from typing import NamedTuple, Union

from tfs.lfg.equations import PRED

SUBJ, COORD = "SUBJ", "COORD"
GOVERNABLE = (SUBJ, "OBJ", "OBJ2", "OBL", "OBL2", "OBL-AG", "COMP", "XCOMP")
# Each holds a phrase whose function is further down.
DISCOURSE = ("TOPIC", "TOPICREL", "FOCUS")
EXTRAPOSED = "EXTRAPOSED"


class Predicate(NamedTuple):
    """A semantic form. `position` counts words from 1, and is 0 for a silent pronoun."""

    lemma: str
    position: int = 0
    tag: str = ""


Value = Union[str, Predicate, "FStructure", list["FStructure"]]


class FStructure:
    """Re-entrant values are one object. `f["SUBJ"]` is a value, and `f.items()` has them all."""

    __slots__ = ("_merged_into", "_values")

    def __init__(self) -> None:
        self._values: dict[str, Value] = {}
        self._merged_into: FStructure | None = None

    def current(self) -> "FStructure":
        """What unification has made of this one."""
        while self._merged_into:
            self = self._merged_into
        return self

    def get(self, attribute: str) -> Value | None:
        value = self.current()._values.get(attribute)
        if isinstance(value, list):
            return list(dict.fromkeys(member.current() for member in value))
        return value.current() if isinstance(value, FStructure) else value

    def __getitem__(self, attribute: str) -> Value:
        if (value := self.get(attribute)) is None:
            raise KeyError(attribute)
        return value

    def __setitem__(self, attribute: str, value: Value) -> None:
        self.current()._values[attribute] = value

    def __contains__(self, attribute: str) -> bool:
        return attribute in self.current()._values

    def items(self) -> list[tuple[str, Value]]:
        return [(attribute, self[attribute]) for attribute in self.current()._values]

    def below(self, attribute: str) -> list["FStructure"]:
        """The value as a list: a set's members, one f-structure, or nothing."""
        value = self.get(attribute)
        return (
            value if isinstance(value, list) else [value] if isinstance(value, FStructure) else []
        )

    def arcs(self) -> list[tuple[str, "FStructure"]]:
        return [
            (attribute, each)
            for attribute, value in self.current()._values.items()
            if not isinstance(value, str | Predicate)
            for each in self.below(attribute)
        ]

    def enter(self, attribute: str) -> Value:
        """The value, which is a new f-structure if there was none."""
        if attribute not in self:
            self[attribute] = FStructure()
        return self[attribute]

    @property
    def predicate(self) -> Predicate | None:
        value = self.current()._values.get(PRED)
        return value if isinstance(value, Predicate) else None

    @property
    def is_filled(self) -> bool:
        return PRED in self or COORD in self

    def has_filled(self, attribute: str) -> bool:
        return any(each.is_filled for each in self.below(attribute))

    def conjuncts(self) -> list["FStructure"]:
        """Those at any depth, or just this one if it is no coordination."""
        if COORD not in self:
            return [self.current()]
        return [each for each in self._reached(COORD) if COORD not in each] or [self.current()]

    def units(self) -> list["FStructure"]:
        """This and all that it contains, each once, outer ones first."""
        return self._reached(None)

    def _reached(self, only: str | None) -> list["FStructure"]:
        found = [self.current()]
        seen = set(found)
        for each in found:
            for attribute, inner in each.arcs():
                if inner not in seen and only in (None, attribute):
                    seen.add(inner)
                    found.append(inner)
        return found

    def merge(self, other: "FStructure") -> None:
        """Unify. Where `conflicts` finds two values, this one's stays."""
        waiting = [(self, other)]
        while waiting:
            mine, theirs = (each.current() for each in waiting.pop())
            if mine is theirs:
                continue
            theirs._merged_into = mine
            for attribute, value in theirs._values.items():
                own = mine._values.setdefault(attribute, value)
                if isinstance(own, FStructure) and isinstance(value, FStructure):
                    waiting.append((own, value))
                elif isinstance(own, list) and isinstance(value, list) and own is not value:
                    own += value

    def conflicts(self, other: "FStructure") -> Iterator[tuple[tuple[str, ...], Value, Value]]:
        """The paths at which the two cannot unify, with both values."""
        waiting: list[tuple[tuple[str, ...], FStructure, FStructure]]
        waiting = [((), self.current(), other.current())]
        seen = set()
        for path, mine, theirs in waiting:
            if mine is theirs or (mine, theirs) in seen:
                continue
            seen.add((mine, theirs))
            if mine.is_filled and theirs.is_filled:  # no two words are the same instance
                yield (
                    (*path, PRED),
                    mine.get(PRED) or mine[COORD],
                    theirs.get(PRED) or theirs[COORD],
                )
                continue
            for attribute in filter(theirs.__contains__, mine._values):
                own, value = mine[attribute], theirs[attribute]
                if isinstance(own, FStructure) and isinstance(value, FStructure):
                    waiting.append(((*path, attribute), own, value))
                elif own != value and not (isinstance(own, list) and isinstance(value, list)):
                    yield (*path, attribute), own, value
