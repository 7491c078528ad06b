"""A definition as a list of simple statements, each with its place in the file."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from tfs.errors import Location
from tfs.tdl.model import Definition
from tfs.tdl.terms import Avm, Conjunction, ConsList, DiffList, Regex, String, Tag, TypeName

Path = tuple[str, ...]
Leaf = TypeName | String | Regex | Tag | Avm


class ListNames(Protocol):
    """The names that list syntax stands for. A project's settings will do."""

    @property
    def list_type(self) -> str: ...
    @property
    def cons_type(self) -> str: ...
    @property
    def null_type(self) -> str: ...
    @property
    def diff_list_type(self) -> str: ...
    @property
    def first_feature(self) -> str: ...
    @property
    def rest_feature(self) -> str: ...
    @property
    def list_feature(self) -> str: ...
    @property
    def last_feature(self) -> str: ...


class _UsualNames:
    list_type, cons_type, null_type, diff_list_type = "list", "cons", "null", "diff-list"
    first_feature, rest_feature, list_feature, last_feature = "FIRST", "REST", "LIST", "LAST"


class Constraint(NamedTuple):
    path: Path
    term: Leaf  # an Avm only where `[ ]` is written
    location: Location
    is_implied: bool  # by list syntax; such a tag's name starts with `!`


def flatten(definition: Definition, names: ListNames | None = None) -> list[Constraint]:
    """What a definition says, in order. Its parents are the type names at the empty path."""
    locate = definition.file.source.location
    return [
        Constraint(path, term, locate(term.start), is_implied)
        for path, term, is_implied in _leaves(definition.body, (), names or _UsualNames())
    ]


def _leaves(value: Conjunction, path: Path, names: ListNames) -> Iterator[tuple[Path, Leaf, bool]]:
    for term in value.terms:
        if isinstance(term, ConsList | DiffList):
            yield from _list_leaves(term, path, names)
        elif isinstance(term, Avm) and term.pairs:
            for pair in term.pairs:
                yield from _leaves(pair.value, path + pair.path, names)
        else:
            yield path, term, False


def _list_leaves(
    term: ConsList | DiffList, path: Path, names: ListNames
) -> Iterator[tuple[Path, Leaf, bool]]:
    def implied(at: Path, name: str) -> tuple[Path, Leaf, bool]:
        return at, TypeName(name, start=term.start, end=term.end), True

    rest = path
    if isinstance(term, DiffList):
        yield implied(path, names.diff_list_type)
        rest += (names.list_feature,)
    for item in term.items:
        yield implied(rest, names.cons_type)
        yield from _leaves(item, (*rest, names.first_feature), names)
        rest += (names.rest_feature,)
    if isinstance(term, DiffList):
        last = Tag(f"!{term.start}", start=term.start, end=term.end)
        yield implied(rest, names.list_type)
        yield rest, last, True
        yield (*path, names.last_feature), last, True
    elif term.tail is not None:
        yield from _leaves(term.tail, rest, names)
    else:
        yield implied(rest, names.list_type if term.is_open else names.null_type)
