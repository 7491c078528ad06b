"""Matching two bags of readings: by text, then by a cheap form, and only then by a full one."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from tfs.comparison.notation import Reading, Standard, harmonise
from tfs.profiles.outcomes import HasAnalysis

_Member = TypeVar("_Member")
STRICT = Standard()
# From cheap to complete; equal keys of any one kind mean equal readings.
_KEYS: tuple[Callable[[Reading], Hashable], ...] = (
    lambda reading: (reading.derivation, reading.ordered_form),
    lambda reading: (reading.tree_form, reading.ordered_form),
    lambda reading: (reading.tree_form, reading.canonical_form),
)


class Unmatched(NamedTuple):
    before: list[Reading]
    after: list[Reading]


def match(
    before: Iterable[_Member], after: Iterable[_Member], key: Callable[[_Member], Hashable]
) -> tuple[list[tuple[_Member, _Member]], list[_Member], list[_Member]]:
    """Pairs with equal keys, and what is left of each side."""
    waiting = defaultdict(list)
    for member in after:
        waiting[key(member)].append(member)
    pairs, alone = [], []
    for member in before:
        if partners := waiting.get(key(member)):
            pairs.append((member, partners.pop()))
        else:
            alone.append(member)
    return pairs, alone, [member for members in waiting.values() for member in members]


def unmatched(
    before: Iterable[HasAnalysis], after: Iterable[HasAnalysis], standard: Standard = STRICT
) -> Unmatched:
    def text(reading: HasAnalysis) -> Hashable:
        return standard.trees and reading.derivation, standard.mrs and reading.mrs

    _, old_texts, new_texts = match(before, after, text)
    if not old_texts and not new_texts:
        return Unmatched([], [])
    old = [Reading(source, standard, 0) for source in old_texts]
    new = [Reading(source, standard, 1) for source in new_texts]
    harmonise(old, new, standard)
    for key in _KEYS:
        if old and new:
            _, old, new = match(old, new, key)
    return Unmatched(old, new)


def same_readings(first: Sequence[HasAnalysis], second: Sequence[HasAnalysis]) -> bool:
    """Whether two bags of (derivation, MRS) are equal.

    Only variable names, order, glb names, letter case outside strings, and a derivation's ids,
    scores, root and token structures are ignored.
    """
    return len(first) == len(second) and not any(unmatched(first, second))
