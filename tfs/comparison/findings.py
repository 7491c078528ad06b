"""Grouping the items that show the same difference, so that one cause reads as one finding."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from tfs.comparison.difference import Difference
from tfs.comparison.tally import ItemChange, Tally

_WHOLE_READINGS = ("lost", "gained", "overgenerated")
_MAX_SUSPECTS = 3


class Member(NamedTuple):
    """An item in a finding. `grammar` is empty unless several were tested."""

    grammar: str
    change: ItemChange


@dataclass
class Variant:
    """One pair of old and new values, with the number of items that show it at each place."""

    difference: Difference
    places: Counter[str] = field(default_factory=Counter)

    @property
    def items(self) -> int:
        return self.places.total()


class Finding(NamedTuple):
    """Differences that occur in exactly the same items: by title, with their commonest first."""

    differences: dict[str, list[Variant]]
    members: list[Member]


def find_groups(comparisons: Mapping[str, Tally]) -> list[Finding]:
    """The findings of one or more grammars, largest first."""
    members = [Member(name, change) for name, c in comparisons.items() for change in c.changes]
    suspects = _suspects(comparisons)
    shown_by: dict[str, list[int]] = defaultdict(list)
    variants: dict[str, dict[str, Variant]] = defaultdict(dict)
    for number, member in enumerate(members):
        for difference in member.change.differences:
            if difference.kind in _WHOLE_READINGS:
                suspect = suspects.get((member.change.status, member.change.uses), "")
                difference = difference._replace(subject=suspect)
            title = difference.title
            if shown_by[title][-1:] != [number]:
                shown_by[title].append(number)
            if difference.change not in variants[title]:
                variants[title][difference.change] = Variant(difference)
            variants[title][difference.change].places[difference.place] += 1
    titles: dict[tuple[int, ...], list[str]] = defaultdict(list)
    for title, numbers in shown_by.items():
        titles[tuple(numbers)].append(title)
    findings = [
        Finding(
            {t: sorted(variants[t].values(), key=lambda v: -v.items) for t in together},
            [members[number] for number in numbers],
        )
        for numbers, together in titles.items()
    ]
    return sorted(findings, key=lambda finding: -len(finding.members))


def _suspects(comparisons: Mapping[str, Tally]) -> dict[tuple[str, frozenset[str]], str]:
    """For an item's status and `uses`, the rule or entry that best sets such items apart."""
    unaffected: Counter[str] = Counter()
    affected: dict[str, Counter[frozenset[str]]] = defaultdict(Counter)
    for comparison in comparisons.values():
        if comparison.changes:
            unaffected.update(comparison.unaffected)
        for change in comparison.changes:
            affected[change.status][change.uses] += 1
    return {
        (status, uses): suspect
        for status, items in affected.items()
        for uses, suspect in _explain(items, unaffected)
    }


def _explain(
    items: Counter[frozenset[str]], unaffected: Counter[str]
) -> Iterator[tuple[frozenset[str], str]]:
    """The best name takes all its items, and the rest are scored again without them.

    A name scores the number of those items that use it, times the square of their share among
    all items that use it.
    """
    users: dict[str, set[frozenset[str]]] = defaultdict(set)
    counts: Counter[str] = Counter()
    for uses, number in items.items():
        for name in uses:
            users[name].add(uses)
            counts[name] += number

    def rank(name: str) -> tuple[float, str]:
        return -(counts[name] ** 3) / (counts[name] + unaffected[name]) ** 2, name

    queue = sorted(map(rank, counts))
    while queue:
        score, best = heapq.heappop(queue)
        if not counts[best]:
            continue
        if score != rank(best)[0]:
            heapq.heappush(queue, rank(best))
            continue
        taken = list(users[best])
        tied = sorted(n for n in frozenset.intersection(*taken) if rank(n)[0] == score)
        suspect = ", ".join(tied[:_MAX_SUSPECTS]) + (", ..." if len(tied) > _MAX_SUSPECTS else "")
        for uses in taken:
            yield uses, suspect
            for name in uses:
                users[name].remove(uses)
                counts[name] -= items[uses]
