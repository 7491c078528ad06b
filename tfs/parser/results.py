"""What a parse gives."""

from typing import TYPE_CHECKING, NamedTuple

from tfs.semantics import formats

if TYPE_CHECKING:
    from delphin.derivation import Derivation
    from delphin.dmrs import DMRS
    from delphin.eds import EDS
    from delphin.mrs import MRS


class Tree(NamedTuple):
    """A node of a reading: its label, its rule or entry, and its daughters or else its words."""

    label: str
    name: str
    daughters: tuple["Tree", ...]
    form: str


class Reading(NamedTuple):
    derivation: str  # in UDF, without a root node; ids are 0, and so are scores without a model
    mrs: str  # in SimpleMRS; empty if the grammar has no semantics
    root: str
    tree: Tree | None = None  # only when asked for, and not above 200 levels

    @property
    def score(self) -> float:
        return float(self.derivation.split(" ", 3)[2])

    @property
    def is_scored(self) -> bool:
        return self.derivation.split(" ", 3)[2] != "0"

    def to_mrs(self) -> "MRS":
        """PyDelphin's object, as are those below."""
        return formats.to_mrs(self.mrs)

    def to_dmrs(self) -> "DMRS":
        return formats.to_dmrs(self.mrs)

    def to_eds(self) -> "EDS":
        return formats.to_eds(self.mrs)

    def to_derivation(self) -> "Derivation":
        from delphin import derivation

        found: Derivation = derivation.from_string(self.derivation)
        return found


class ParseResult(NamedTuple):
    """If `undecided` is set, a limit was reached, and `readings` has only those found by then."""

    readings: tuple[Reading, ...] = ()
    error: str = ""  # why there can be no reading, such as an unknown word
    undecided: str = ""
    edges: int = 0
