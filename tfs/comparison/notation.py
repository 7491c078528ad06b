"""What to compare, and which differences between engines are only ways of writing."""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

from tfs.errors import InputError, Location
from tfs.profiles.outcomes import HasAnalysis
from tfs.semantics.canonical import canonical_form, ordered_form
from tfs.semantics.derivations import Tree, read_tree
from tfs.semantics.mrs import GLB, Mrs, NotationError, Predication, read_mrs

_Part = TypeVar("_Part")
ASPECTS = ("readings", "trees", "mrs")


class Standard(NamedTuple):
    """The terms of a comparison. The default is strict equality of trees and MRSs."""

    trees: bool = True
    mrs: bool = True
    other_engine: bool = False  # a side is not by tfs
    other_family: bool = False  # a side is by neither tfs nor ACE, whose notation tfs follows
    files: tuple[str, str] = ("", "")  # the result tables, for messages
    vacuous: frozenset[tuple[str, str]] = frozenset()  # properties at their most general values

    @classmethod
    def between(
        cls, engines: Collection[str], aspects: Collection[str], files: tuple[str, str] = ("", "")
    ) -> "Standard":
        return cls(
            "trees" in aspects,
            "mrs" in aspects,
            any(engine != "tfs" for engine in engines),
            any(engine not in ("tfs", "ace") for engine in engines),
            files,
        )


class Reading:
    """One side's reading in the notation that both sides share. Parts are worked out on demand."""

    def __init__(self, source: HasAnalysis, standard: Standard, side: int) -> None:
        self.derivation = source.derivation if standard.trees else ""
        self._standard = standard
        self._place = Location(standard.files[side], getattr(source, "row", 0))
        self.mrs = self._read("MRS", read_mrs, source.mrs if standard.mrs else "")

    def _read(self, part: str, reader: Callable[[str], _Part], text: str) -> _Part | None:
        try:
            return reader(text) if text else None
        except NotationError as error:
            if self._place.file:
                raise InputError(f"unreadable {part}: {error}", self._place) from None
            raise InputError(f"unreadable {part}: {error}: {text}") from None

    @cached_property
    def tree(self) -> Tree | None:
        return self._read("derivation", read_tree, self.derivation)

    @cached_property
    def tree_form(self) -> object:
        return self.tree and tree_form(self.tree, self._standard)

    @cached_property
    def ordered_form(self) -> str:
        return ordered_form(self.mrs) if self.mrs else ""

    @cached_property
    def canonical_form(self) -> str:
        return canonical_form(self.mrs) if self.mrs else ""


def tree_form(tree: Tree, standard: Standard) -> tuple[object, ...]:
    """Equal for trees that count as the same."""
    return tuple(node_form(node, standard) for node in tree.walk())


def node_form(node: Tree, standard: Standard) -> tuple[object, ...]:
    if standard.other_family:
        # The LKB writes stems in upper case for words, and counts positions in its own tokens.
        return node.name, len(node.daughters)
    form = node.form.casefold() if standard.other_engine else node.form
    return node.name, len(node.daughters), node.start, node.end, form


def harmonise(before: Sequence[Reading], after: Sequence[Reading], standard: Standard) -> None:
    """Restate both sides' MRSs without what only one side's engine writes."""
    if not standard.other_engine:
        return
    sides = [[reading.mrs for reading in side if reading.mrs] for side in (before, after)]
    sides = [side for side in sides if side]
    spans = all(any(p.span for mrs in side for p in mrs.predications) for side in sides)
    icons = all(any(mrs.icons is not None for mrs in side) for side in sides)
    # Without a handle constraint on it, the LKB's top is a handle that nothing else mentions.
    top = not standard.other_family or all(any(map(_top_is_linked, side)) for side in sides)
    # Without a VPM, ACE names a variable's sort by its type, and the LKB by a letter.
    sorts = all(any(len(s) == 1 for mrs in side for s in mrs.sorts.values()) for side in sides)
    for reading in (*before, *after):
        if (mrs := reading.mrs) is None:
            continue
        predications = [
            Predication(
                _plain_predicate(p.predicate),
                p.span if spans else "",
                {role: value for role, value in p.roles.items() if value != "*top*"}
                if standard.other_family
                else p.roles,
            )
            for p in mrs.predications
        ]
        mrs = mrs._replace(predications=predications, icons=mrs.icons if icons else None)
        if standard.other_family:
            stated = {
                variable: dict(pair for pair in properties.items() if pair not in standard.vacuous)
                for variable, properties in mrs.properties.items()
            }
            mrs = _without_invented_top(mrs._replace(properties=stated), top)
            if not sorts:
                mrs = mrs._replace(sorts=dict.fromkeys(mrs.sorts, "variable"))
        reading.mrs = mrs


def _plain_predicate(predicate: str) -> str:
    plain = predicate.strip("\"'").lower()
    return GLB if predicate == GLB else plain.removesuffix("_rel")


def _top_is_linked(mrs: Mrs) -> bool:
    top = mrs.hook.get("TOP")
    return any(top in triple for triple in mrs.hcons) or any(
        top in predication.roles.values() for predication in mrs.predications
    )


def _without_invented_top(mrs: Mrs, keep_top: bool) -> Mrs:
    """ACE adds a top handle that is qeq to the grammar's own; the LKB and PET may not."""
    hook, hcons = dict(mrs.hook), list(mrs.hcons)
    used = {value for predication in mrs.predications for value in predication.roles.values()}
    while (top := hook.get("TOP")) not in used:
        links = [triple for triple in hcons if triple[0] == top]
        if len(links) != 1:
            break
        hcons.remove(links[0])
        hook["TOP"] = links[0][2]
    if not keep_top:
        hook.pop("TOP", None)
    return mrs._replace(hook=hook, hcons=hcons)
