"""The result of comparing two sets of analyses of a test suite, or one set with judgements."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from tfs.equivalence.difference import Difference
from tfs.errors import Diagnostic
from tfs.profiles.outcomes import Outcome
from tfs.profiles.suites import GRAMMATICAL, UNGRAMMATICAL, Item

Status = Literal["changed", "lost", "gained", "unparsed", "overgenerated"]


@dataclass
class Coverage:
    """Counts over the items that were decided."""

    grammatical: int = 0
    covered: int = 0
    ungrammatical: int = 0
    overgenerated: int = 0
    parsed: int = 0
    readings: int = 0

    @property
    def ambiguity(self) -> float:
        """Readings for each item that has any."""
        return self.readings / self.parsed if self.parsed else 0.0

    def count(self, item: Item, outcome: Outcome) -> None:
        if outcome.total is None:
            return
        parsed = outcome.total > 0
        self.parsed += parsed
        self.readings += outcome.total
        if item.judgement == GRAMMATICAL:
            self.grammatical += 1
            self.covered += parsed
        elif item.judgement == UNGRAMMATICAL:
            self.ungrammatical += 1
            self.overgenerated += parsed

    def __add__(self, other: "Coverage") -> "Coverage":
        return Coverage(
            *(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "ambiguity": round(self.ambiguity, 4)}


class ItemChange(NamedTuple):
    """An item that fails. `uses` holds the rules and entries in all its lost or gained readings."""

    item: Item
    status: Status
    before: int | None
    after: int | None
    differences: tuple[Difference, ...]
    uses: frozenset[str] = frozenset()
    error: str = ""


class Undecided(NamedTuple):
    item: Item
    reason: str


@dataclass
class Comparison:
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
    # For each rule and entry, the number of items in which it still does what it did.
    unaffected: Counter[str] = field(default_factory=Counter, repr=False)

    @property
    def passed(self) -> bool:
        """Something was compared, no item differs, and none is undecided."""
        return not self.changes and not self.undecided and len(self.skipped) < self.items

    def to_text(self, *, everything: bool = False) -> str:
        """A summary and the largest groups of differences, or with `everything` all of them."""
        from tfs.equivalence.text_view import comparison_text

        return comparison_text(self, everything)

    def to_json(self) -> dict[str, Any]:
        from tfs.equivalence.json_view import comparison_json

        return comparison_json(self)
