"""What a test run found, as data."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tfs.comparison import Comparison
from tfs.errors import TfsError
from tfs.profiles import Suite


class DefinitionChange(NamedTuple):
    """`edited` is false if the constraint changed only through something else that did."""

    kind: str  # "type", or an instance's role
    name: str
    change: Literal["added", "removed", "changed"]
    detail: str = ""
    edited: bool = True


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

    @property
    def passed(self) -> bool:
        """Differences that were accepted as the new gold count as passing."""
        if self.comparison is None or self.update == "refused":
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
