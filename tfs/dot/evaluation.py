"""BLEU and chrF, by sacreBLEU."""

import os
from typing import Any, NamedTuple

from tfs.errors import InputError, Location
from tfs.lfg.lemmas import lowered, missing_extra
from tfs.text import read_text
from tfs.text.wording import counted


class Evaluation(NamedTuple):
    """Both are in lower case, and BLEU takes the words as spaces cut them."""

    sentences: int
    bleu: float
    chrf: float

    def to_json(self) -> dict[str, Any]:
        return {
            "sentences": self.sentences,
            "bleu": round(self.bleu, 2),
            "chrf": round(self.chrf, 2),
        }

    def to_text(self) -> str:
        return (
            f"BLEU {self.bleu:.1f}, chrF {self.chrf:.1f}, on {counted(self.sentences, 'sentence')}"
        )


def evaluate(
    reference: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    encoding: str | None = None,
) -> Evaluation:
    """Each file has a sentence a line."""
    try:
        from sacrebleu.metrics.bleu import BLEU
        from sacrebleu.metrics.chrf import CHRF
    except ImportError:
        raise missing_extra("BLEU and chrF need sacreBLEU") from None
    wanted, found = (
        [*map(lowered, read_text(path, encoding).lines())] for path in (reference, output)
    )
    if len(found) != len(wanted) or not wanted:
        message = f"it has {counted(len(found), 'line')}, and the reference has {len(wanted):,}"
        raise InputError(message, Location(os.fspath(output), min(len(found), len(wanted)) + 1))
    bleu, chrf = (
        each.corpus_score(found, [wanted]).score
        for each in (BLEU(tokenize="none", force=True), CHRF())
    )
    return Evaluation(len(wanted), bleu, chrf)
