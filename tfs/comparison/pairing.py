"""Pairing each changed reading with its nearest counterpart."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from tfs.comparison.bags import STRICT, match, unmatched
from tfs.comparison.difference import ABSENT, Difference
from tfs.comparison.mrs_diff import mrs_differences
from tfs.comparison.notation import Reading, Standard
from tfs.comparison.tree_diff import tree_differences
from tfs.profiles.outcomes import HasAnalysis

# Comparing every reading with every other would be quadratic in thousands of readings.
_MAX_COMPARISONS = 100_000


class Pairing(NamedTuple):
    changed: list[tuple[Reading, Reading]]
    lost: list[Reading]
    gained: list[Reading]


def pair_readings(before: list[Reading], after: list[Reading]) -> Pairing:
    """Readings with the same tree go together first, then those with the same MRS."""
    changed: list[tuple[Reading, Reading]] = []
    if before and after and before[0].tree:
        changed, before, after = match(before, after, lambda reading: reading.tree_form)
    if before and after and before[0].mrs:
        pairs, before, after = match(before, after, lambda reading: reading.canonical_form)
        changed += pairs
    while before and after:
        size = max(1, _MAX_COMPARISONS // min(len(before), len(after)))
        pairs = _nearest_pairs(before[:size], after[:size])
        changed += pairs
        paired = {id(reading) for pair in pairs for reading in pair}
        before = [reading for reading in before if id(reading) not in paired]
        after = [reading for reading in after if id(reading) not in paired]
    return Pairing(changed, before, after)


def _nearest_pairs(before: list[Reading], after: list[Reading]) -> list[tuple[Reading, Reading]]:
    old_traits, new_traits = list(map(_traits, before)), list(map(_traits, after))
    distances = sorted(
        (len(old ^ new), i, j)
        for i, old in enumerate(old_traits)
        for j, new in enumerate(new_traits)
    )
    partner: dict[int, int] = {}
    taken = set()
    for _, i, j in distances:
        if i not in partner and j not in taken:
            partner[i] = j
            taken.add(j)
    return [(before[i], after[j]) for i, j in sorted(partner.items())]


def _traits(reading: Reading) -> set[Hashable]:
    traits: set[Hashable] = set()
    if reading.tree:
        for node in reading.tree.walk():
            traits |= {(node.start, node.end), (node.name, node.start, node.end)}
    if mrs := reading.mrs:
        owners = {
            p.roles.get("ARG0"): p.predicate for p in mrs.predications if "RSTR" not in p.roles
        }
        for p in mrs.predications:
            for role, value in p.roles.items():
                target = owners.get(value, mrs.sorts.get(value, value))
                traits.add((p.predicate, role, target))
                traits.update(
                    (p.predicate, role, *x) for x in mrs.properties.get(value, {}).items()
                )
    return traits


def reading_differences(old: Reading, new: Reading, standard: Standard) -> Iterator[Difference]:
    if old.tree and new.tree:
        yield from tree_differences(old.tree, new.tree, standard)
    if old.mrs and new.mrs and old.canonical_form != new.canonical_form:
        yield from mrs_differences(old.mrs, new.mrs)
    for part, one, other in (("derivation", old.tree, new.tree), ("MRS", old.mrs, new.mrs)):
        if (one is None) != (other is None):
            yield Difference("missing", part, *("present" if x else ABSENT for x in (one, other)))


def describe_readings(before: Sequence[HasAnalysis], after: Sequence[HasAnalysis]) -> list[str]:
    """The minimal differences between two bags of readings, one a line."""
    pairing = pair_readings(*unmatched(before, after))
    lines = [str(d) for pair in pairing.changed for d in reading_differences(*pair, STRICT)]
    lines += [f"lost: {reading.derivation}" for reading in pairing.lost]
    lines += [f"gained: {reading.derivation}" for reading in pairing.gained]
    return list(dict.fromkeys(lines))
