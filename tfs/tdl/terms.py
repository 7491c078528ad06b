"""The syntax tree of a definition's body.

`start` and `end` are character offsets in the file. Comparisons ignore them, and trees that are
built for printing can leave them out.
"""

from dataclasses import dataclass, field
from typing import NamedTuple


class Affix(NamedTuple):
    kind: str  # "prefix" or "suffix"
    pairs: tuple[tuple[str, str], ...]  # (from, to), with escapes still in


@dataclass(frozen=True, slots=True, kw_only=True)
class Node:
    start: int = field(default=0, compare=False, repr=False)
    end: int = field(default=0, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class TypeName(Node):
    name: str  # lower case


@dataclass(frozen=True, slots=True)
class String(Node):
    text: str  # without quotes or escapes


@dataclass(frozen=True, slots=True)
class Regex(Node):
    pattern: str  # as written between ^ and $


@dataclass(frozen=True, slots=True)
class Tag(Node):
    name: str  # without #; equal names mean one node


@dataclass(frozen=True, slots=True)
class Conjunction(Node):
    terms: "tuple[Term, ...]"


@dataclass(frozen=True, slots=True)
class Pair(Node):
    path: tuple[str, ...]  # upper case
    value: Conjunction


@dataclass(frozen=True, slots=True)
class Avm(Node):
    pairs: tuple[Pair, ...]


@dataclass(frozen=True, slots=True)
class ConsList(Node):
    items: tuple[Conjunction, ...]
    tail: Conjunction | None = None  # < a . tail >
    is_open: bool = False  # < a, ... >


@dataclass(frozen=True, slots=True)
class DiffList(Node):
    items: tuple[Conjunction, ...]


Term = TypeName | String | Regex | Tag | Avm | ConsList | DiffList
