"""The answer to "why does this not parse?"."""

from typing import Literal, NamedTuple

from tfs.compiler.provenance import Link
from tfs.errors import Location

Cause = Literal[
    "parsed", "limit", "no-tokens", "unknown-word", "failed-affix", "filtered-word",
    "missing-edge", "root-failure",
]  # fmt: skip


class Constituent(NamedTuple):
    """The tokens from vertex `start` to `end`, and the rules or entries that cover them."""

    start: int
    end: int
    text: str
    names: tuple[str, ...]


class Source(NamedTuple):
    """A statement that gives a clashing value. `instance` is the entry or rule that has it."""

    instance: str
    text: str  # the tokens that the instance covers; empty for the rule or root being tried
    statement: str
    location: Location
    links: tuple[Link, ...]


class Value(NamedTuple):
    name: str
    sources: tuple[Source, ...]


class Attempt(NamedTuple):
    """A rule or a root, tried on some constituents. `values` is empty unless two types clash."""

    name: str
    daughters: tuple[Constituent, ...]
    outcome: Literal["clash", "cycle", "unifies"]
    daughter: int  # from 1: the one that `path` starts at; 0 for the rule or root itself
    path: tuple[str, ...]
    values: tuple[Value, ...]
    is_root: bool = False


class NearForm(NamedTuple):
    """A word of the grammar that one letter of a rule's affix sets apart from a token."""

    form: str
    rule: str
    location: Location


class WordProblem(NamedTuple):
    cause: Cause
    word: Constituent
    message: str
    location: Location | None = None
    attempts: tuple[Attempt, ...] = ()
    near_forms: tuple[NearForm, ...] = ()


class ParseExplanation(NamedTuple):
    cause: Cause
    summary: str
    tokens: tuple[Constituent, ...] = ()
    words: tuple[WordProblem, ...] = ()
    constituents: tuple[Constituent, ...] = ()  # the fewest that cover the sentence
    attempts: tuple[Attempt, ...] = ()  # the likeliest first
    hints: tuple[str, ...] = ()  # such as another order of the words that does parse
