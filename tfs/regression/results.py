"""What a test run found, as data."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tfs.comparison import Comparison
from tfs.errors import Location, TfsError
from tfs.profiles import Item, Suite


class DefinitionChange(NamedTuple):
    """`edited` is false if the constraint changed only through something else that did."""

    kind: str  # "type", or an instance's role
    name: str
    change: Literal["added", "removed", "changed"]
    detail: str = ""
    edited: bool = True
    place: str = ""  # its file and line, from the grammar's directory


class Suspect(NamedTuple):
    """A line that may be the cause. `name` is the definition there, if there is one."""

    location: Location
    name: str
    evidence: str
    is_edit: bool = False


class Diagnosis(NamedTuple):
    """For one group of failing items: what happens to one of them, and the likeliest lines."""

    title: str
    item: Item
    explanation: list[str]
    suspects: list[Suspect]


@dataclass
class GrammarResult:
    """One grammar, or one reduction of it. It has a `comparison` or an `error`."""

    name: str
    entry: str
    comparison: Comparison | None = None
    suite: Suite | None = field(default=None, repr=False)
    reduction: str | None = None
    error: TfsError | None = None
    definitions: list[DefinitionChange] | None = None
    update: Literal["updated", "unchanged", "refused"] | None = None
    diagnoses: list[Diagnosis] = field(default_factory=list)
    needs_good_mrss: bool = False

    @property
    def passed(self) -> bool:
        """Differences that were accepted as the new gold count as passing."""
        if self.comparison is None or self.update == "refused":
            return False
        if self.needs_good_mrss and self.comparison.bad_mrss:
            return False
        return self.comparison.passed or self.update == "updated"

    def fail(self, error: TfsError) -> None:
        self.error, self.comparison = error, None


@dataclass
class RunResults:
    results: list[GrammarResult]
    notes: list[str] = field(default_factory=list)

    @property
    def passed(self) -> bool:
        return all(result.passed for result in self.results)
