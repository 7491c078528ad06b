"""What came of parsing one item, whether just now or as recorded in a profile."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from tfs.compiler import Grammar
    from tfs.parser import Parser

_EDGES_FOR_WORDS = 3000


class HasAnalysis(Protocol):
    @property
    def derivation(self) -> str: ...
    @property
    def mrs(self) -> str: ...


class Analysis(NamedTuple):
    """A reading as text; either part may be empty. `row` is its row in a result table."""

    derivation: str
    mrs: str
    row: int = 0


class Outcome(NamedTuple):
    """`total` counts all readings, though a profile may hold fewer; it is None if unknown.

    `undecided` is the message of the limit that was hit. `error` explains a lack of readings.
    """

    readings: tuple[Analysis, ...] = ()
    total: int | None = 0
    error: str = ""
    undecided: str = ""
    edges: int = -1


def parse_item(parser: "Parser", text: str, *, yy: bool = False, yy_rules: bool = False) -> Outcome:
    result = parser.parse_yy(text, rules=yy_rules) if yy or yy_rules else parser.parse(text)
    if result.undecided:
        return Outcome(total=None, undecided=result.undecided, edges=result.edges)
    readings = tuple([Analysis(reading.derivation, reading.mrs) for reading in result.readings])
    return Outcome(readings, len(readings), result.error, "", result.edges)


def share_known(grammar: "Grammar", texts: Sequence[str]) -> float:
    """The share of these sentences whose words the grammar has."""
    from tfs.parser import Limits, Parser

    parser = Parser(grammar, limits=Limits(edges=_EDGES_FOR_WORDS))
    return sum(not parser.parse(text).error for text in texts) / len(texts)
