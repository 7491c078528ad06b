"""What a survey found, as data."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from tfs.errors import Diagnostic
from tfs.report.categories import UNCLASSIFIED, USUAL_CATEGORIES

_MOST_NAMED_GRAMMARS = 5  # with more, a row for each combination would be too many rows


class Member(NamedTuple):
    """One grammar's core: each type's file, and which are dead. Or else, why it is left out."""

    name: str
    files: dict[str, str]
    dead: frozenset[str]
    fault: str = ""


class CoreType(NamedTuple):
    name: str
    file: str
    category: str
    dead_in: list[str]
    needed_in: list[str]  # grammars whose core lacks the type are in neither list

    @property
    def extent(self) -> str:
        return "none" if not self.dead_in else "some" if self.needed_in else "all"


@dataclass(frozen=True)
class SurveyTable:
    members: list[Member]
    types: list[CoreType]  # those dead in the greatest share of grammars first
    skipped: dict[str, str]  # the grammars that are left out, each with the cause
    warnings: list[Diagnostic]

    def categories(self) -> list[str]:
        """The columns of the table: none unless the user has classified some types."""
        used = {each.category for each in self.types} - {UNCLASSIFIED}
        return (
            [*USUAL_CATEGORIES, *sorted(used - {*USUAL_CATEGORIES}), UNCLASSIFIED] if used else []
        )

    def table(self) -> list[tuple[str, list[int]]]:
        """The dead types by where they are dead: a count for each category, then their sum."""
        groups: dict[str, Counter[str]] = {}
        for each in self.types:
            if each.dead_in:
                groups.setdefault(self._row_of(each), Counter())[each.category] += 1
        rows = [*groups.items(), ("Total", sum(groups.values(), Counter()))]
        columns = self.categories()
        return [(label, [*(row[name] for name in columns), row.total()]) for label, row in rows]

    def with_extent(self, extent: str) -> list[CoreType]:
        return [each for each in self.types if each.extent == extent]

    def _row_of(self, each: CoreType) -> str:
        if not each.needed_in:
            return "all"
        if len(self.members) <= _MOST_NAMED_GRAMMARS:
            return ", ".join(each.dead_in)
        if len(each.needed_in) == 1:
            return "all but one"
        return "half or more" if len(each.dead_in) >= len(each.needed_in) else "fewer than half"
