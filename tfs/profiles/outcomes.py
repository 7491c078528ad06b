"""What came of parsing one item, whether just now or as recorded in a profile."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from tfs.compiler import Grammar
    from tfs.parser import Parser

_EDGES_FOR_WORDS = 3000
TOO_MANY = "limit reached: too many readings to list (--max-readings)"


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

    @property
    def is_crowded(self) -> bool:
        """It is undecided only because its readings are too many. It holds one of them."""
        return bool(self.undecided and self.readings)


def parse_item(
    parser: "Parser", text: str, *, yy: bool = False, yy_rules: bool = False, brief: bool = False
) -> Outcome:
    """With `brief`, readings are not listed if that would be slow."""
    if brief and not parser.best:
        for sentence in parser.attempts(text, yy=yy, rules=yy_rules):
            for _, reading in sentence.if_crowded():
                return Outcome((Analysis(reading.derivation, reading.mrs),), None, "", TOO_MANY)
            if (result := parser.result(sentence)).readings:
                break
    else:
        result = parser.parse_yy(text, rules=yy_rules) if yy or yy_rules else parser.parse(text)
    readings = tuple([Analysis(reading.derivation, reading.mrs) for reading in result.readings])
    if result.undecided:
        kept = readings[:1] if parser.sentence.is_crowded else ()
        return Outcome(kept, None, "", result.undecided, result.edges)
    total = None if len(readings) == parser.best else len(readings)
    return Outcome(readings, total, result.error, "", result.edges)


def share_known(grammar: "Grammar", texts: Sequence[str]) -> float:
    """The share of these sentences whose words the grammar has."""
    from tfs.parser import Limits, Parser

    parser = Parser(grammar, limits=Limits(edges=_EDGES_FOR_WORDS), model=False)
    return sum(not parser.parse(text).error for text in texts) / len(texts)
