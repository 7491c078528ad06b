"""What was found by comparing two sets of analyses, or one set with judgements, as data."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tfs.comparison.bad_mrss import Groups
from tfs.comparison.difference import Difference
from tfs.comparison.generation import GenerationTally
from tfs.errors import Diagnostic
from tfs.profiles.outcomes import Outcome
from tfs.profiles.suites import UNGRAMMATICAL, Item
from tfs.profiles.summary import Coverage, Undecided, count_phenomena

Status = Literal["changed", "lost", "gained", "unparsed", "overgenerated"]
_UNKNOWN_WORD = "lexical gap: no entry for"
_MOST_SETS = 3000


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

    phenomena: dict[str, Coverage] = field(default_factory=dict)  # of the later side
    unknown_words: list[Undecided] = field(default_factory=list)  # starred items that have one
    # Items with too many readings to list, and what was compared. They showed no difference.
    partly_compared: list[Undecided] = field(default_factory=list)
    generation: GenerationTally | None = None  # if that was asked for
    bad_mrss: Groups = field(default_factory=dict)
    # How often each set of rules and entries made the readings of an item that passes.
    passing_uses: Counter[frozenset[str]] = field(default_factory=Counter, repr=False)

    def count(self, item: Item, outcome: Outcome) -> None:
        """Of the later side."""
        self.items += 1
        self.after.count(item, outcome)
        count_phenomena(self.phenomena, item, outcome)
        if item.judgement == UNGRAMMATICAL and outcome.error.startswith(_UNKNOWN_WORD):
            self.unknown_words.append(Undecided(item, outcome.error.partition(": ")[2]))

    def note_unaffected(self, names: set[str], *, passes: bool) -> None:
        self.unaffected.update(names)
        if passes and len(self.passing_uses) < _MOST_SETS:
            self.passing_uses[frozenset(names)] += 1

    @property
    def passed(self) -> bool:
        """Something was compared, no item differs, and none is undecided."""
        return self.parses_alike and (self.generation is None or self.generation.passed)

    @property
    def parses_alike(self) -> bool:
        return not self.changes and not self.undecided and len(self.skipped) < self.items
