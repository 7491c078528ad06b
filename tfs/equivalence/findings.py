"""Grouping the items that show the same difference, so that one cause reads as one finding."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from tfs.equivalence.comparison import Comparison, ItemChange
from tfs.equivalence.difference import Difference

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


def find_groups(comparisons: Mapping[str, Comparison]) -> list[Finding]:
    """The findings of one or more grammars, largest first."""
    members = [Member(name, change) for name, c in comparisons.items() for change in c.changes]
    suspects = _Suspects(comparisons)
    shown_by: dict[str, list[int]] = defaultdict(list)
    variants: dict[str, dict[str, Variant]] = defaultdict(dict)
    for number, member in enumerate(members):
        for difference in member.change.differences:
            if difference.kind in _WHOLE_READINGS:
                difference = difference._replace(subject=suspects.name(member.change))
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


class _Suspects:
    """For a lost or gained reading, the rule or entry that best sets such readings apart.

    A name scores the number of affected items that use it, times the square of their share among
    all items that use it.
    """

    def __init__(self, comparisons: Mapping[str, Comparison]) -> None:
        self._affected: dict[str, Counter[str]] = defaultdict(Counter)
        self._unaffected: Counter[str] = Counter()
        for comparison in comparisons.values():
            if comparison.changes:
                self._unaffected.update(comparison.unaffected)
            for change in comparison.changes:
                self._affected[change.status].update(change.uses)

    def name(self, change: ItemChange) -> str:
        affected = self._affected[change.status]
        scores = {
            name: affected[name] ** 3 / (affected[name] + self._unaffected[name]) ** 2
            for name in change.uses
        }
        best = max(scores.values(), default=0)
        tied = sorted(name for name, score in scores.items() if score == best)
        return ", ".join(tied[:_MAX_SUSPECTS]) + (", ..." if len(tied) > _MAX_SUSPECTS else "")
