"""The part of one grammar's test that is about generated strings."""

from collections.abc import Sequence
from pathlib import Path

from tfs.comparison import Comparison
from tfs.comparison.generation import GenerationTally
from tfs.profiles import Item
from tfs.profiles.strings import Paraphrases, read_strings, write_strings
from tfs.regression.worker import Batch


class StringCheck:
    """Against another grammar, against the strings that the gold has, or against judgements."""

    def __init__(
        self,
        comparison: Comparison,
        gold: Path | None = None,
        *,
        has_rival: bool = False,
        update: bool = False,
    ) -> None:
        self._gold = read_strings(gold) if gold else None
        self._kept: dict[str, Paraphrases] | None = {} if update else None
        self.tally = comparison.generation = GenerationTally(has_rival or self._gold is not None)
        if gold and self._gold is None and not update:
            comparison.notes.append("the gold has no generated strings; --update would store them")

    def add(self, items: Sequence[Item], now: Batch, rival: Batch | None = None) -> None:
        for at, (item, found) in enumerate(zip(items, now.paraphrases, strict=True)):
            before = rival.paraphrases[at] if rival else None
            if self._gold is not None:
                before = self._gold.get(item.text, Paraphrases(is_parsed=False))
            self.tally.add(item, found, before)
            if self._kept is not None:
                self._kept[item.text] = found

    @property
    def is_stored(self) -> bool:
        """Whether the gold has just these strings."""
        return (
            self.tally.passed
            and self._gold is not None
            and self._gold.keys() == (self._kept or {}).keys()
        )

    def store(self, gold: Path) -> None:
        write_strings(gold, self._kept or {})
