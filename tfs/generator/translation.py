"""Translation: parse with one grammar, transfer, and generate with another."""

from typing import Literal, NamedTuple

from tfs.generator.generator import Generator
from tfs.generator.results import GenerationResult
from tfs.parser import Parser, ParseResult
from tfs.transfer import Transferer, TransferResult

Stage = Literal["parsing", "transfer", "generation"]


class Translation(NamedTuple):
    """Each stage's results: one for each distinct MRS that the stage before it gave."""

    parsed: ParseResult
    transferred: dict[str, TransferResult]
    generated: dict[str, GenerationResult]

    @property
    def strings(self) -> list[str]:
        """Each once. Those of better readings come first."""
        return list(
            dict.fromkeys(text for each in self.generated.values() for text in each.strings)
        )

    @property
    def undecided(self) -> str:
        """The first limit that was reached, with its stage."""
        return next(
            (f"in {stage}, {each.undecided}" for stage, each in self._results() if each.undecided),
            "",
        )

    @property
    def lost_at(self) -> Stage | None:
        """The stage from which nothing came out."""
        if self.strings:
            return None
        return "generation" if self.generated else "transfer" if self.transferred else "parsing"

    @property
    def causes(self) -> list[str]:
        """What that stage found wrong with its input, if anything."""
        errors = (each.error for stage, each in self._results() if stage == self.lost_at)
        return list(dict.fromkeys(filter(None, errors)))

    def _results(self) -> list[tuple[Stage, ParseResult | TransferResult | GenerationResult]]:
        return [
            ("parsing", self.parsed),
            *(("transfer", each) for each in self.transferred.values()),
            *(("generation", each) for each in self.generated.values()),
        ]


class Translator:
    """Without a `transferer`, and with one grammar on both sides, it paraphrases."""

    def __init__(self, parser: Parser, transferer: Transferer | None, generator: Generator) -> None:
        self.parser = parser
        self.transferer = transferer
        self.generator = generator

    def translate(self, sentence: str, *, trees: bool = False) -> Translation:
        parsed = self.parser.parse(sentence)
        mrss = list(dict.fromkeys(reading.mrs for reading in parsed.readings))
        transferred = {}
        if self.transferer:
            transferred = {mrs: self.transferer.transfer(mrs) for mrs in mrss}
            mrss = list(dict.fromkeys(mrs for each in transferred.values() for mrs in each.mrss))
        return Translation(
            parsed, transferred, {mrs: self.generator.generate(mrs, trees=trees) for mrs in mrss}
        )
