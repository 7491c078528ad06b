"""What was found by comparing two sets of analyses, or one set with judgements, as data."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tfs.comparison.difference import Difference
from tfs.errors import Diagnostic
from tfs.profiles.suites import Item
from tfs.profiles.summary import Coverage, Undecided

Status = Literal["changed", "lost", "gained", "unparsed", "overgenerated"]


class ItemChange(NamedTuple):
    """An item that fails. `uses` holds the rules and entries in all its lost or gained readings."""

    item: Item
    status: Status
    before: int | None
    after: int | None
    differences: tuple[Difference, ...]
    uses: frozenset[str] = frozenset()
    error: str = ""


@dataclass
class Tally:
    """`before` is None if only judgements were checked, or if the gold is a treebank."""

    labels: tuple[str, str]
    aspects: tuple[str, ...]
    items: int = 0
    # The positions of items about which the gold or the judgements say nothing.
    skipped: list[int] = field(default_factory=list)
    before: Coverage | None = None
    after: Coverage = field(default_factory=Coverage)
    changes: list[ItemChange] = field(default_factory=list)
    undecided: list[Undecided] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[Diagnostic] = field(default_factory=list)
    not_understood: list[Diagnostic] = field(
        default_factory=list
    )  # the verdict does not cover these
    # For each rule and entry, the number of items in which it still does what it did.
    unaffected: Counter[str] = field(default_factory=Counter, repr=False)

    @property
    def passed(self) -> bool:
        """Something was compared, no item differs, and none is undecided."""
        return not self.changes and not self.undecided and len(self.skipped) < self.items
