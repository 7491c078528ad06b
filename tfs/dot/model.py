"""A translation model of any method, and its file."""

import math
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from tfs.dot.decoder import BEAM, UNKNOWN, Decoder, Entry, Hypothesis, Weights
from tfs.dot.extended import ExtendedTransfer
from tfs.dot.fluency import Fluency
from tfs.dot.fragments import RuleTable
from tfs.dot.morphology import Morphology
from tfs.dot.sides import Word
from tfs.dot.tau import Tau
from tfs.dot.units import keep_as_typed, units_of
from tfs.errors import InputError
from tfs.lfg.lemmas import lowered
from tfs.lfg.model import LfgModel, model_from_fields
from tfs.memory import collection_paused
from tfs.tagging.storage import Fields, Format, check_target, write_fields

FORMAT = Format("tfs-dot", 1, "tfs dot train")
MAX_LENGTH = 80
_EDGE_PUNCTUATION = re.compile(r"([^\w\s]*)(.*?)([^\w\s]*)")
# Chosen on the dev split of ATIS, from English to Turkish.
_FILTERED = Weights(
    joint=0,
    categories=0.2,
    forward=0.5,
    backward=0.4,
    source_words=0.3,
    target_words=0.3,
    length=1,
    fragments=-0.7,
    singletons=-0.3,
    discarded=-8,
    discard_probability=0.5,
    agreement=0.3,
    fluency=0.7,
    pieces=-5,
)
_TAU_WEIGHT = 0.3


class Method(NamedTuple):
    has_gamma: bool = True
    has_tau: bool = False
    is_filtered: bool = False  # by the target's fluency and f-structure features


METHODS = {
    "dot1": Method(),
    "dot2": Method(),
    "lfg-mt": Method(has_gamma=False, has_tau=True),
    "lfg-dot1": Method(has_gamma=False, has_tau=True),
    "lfg-dot2": Method(has_tau=True, is_filtered=True),
    "lfg-dot3": Method(is_filtered=True),
    "lfg-dot4": Method(is_filtered=True),
}


class Translation(NamedTuple):
    """`probability` is among the translations found. `fragments` has those of its best derivation,
    or τ's steps. `in_pieces` says that it has no full derivation."""

    text: str
    probability: float
    in_pieces: bool
    unknown: tuple[str, ...]
    fragments: tuple[str, ...]


@dataclass
class Parts:
    """A method has only those that it needs."""

    words: tuple[Counter[Word], Counter[Word]]
    rules: RuleTable | None = None
    sentences: list[str] | None = None  # of the target
    extended: ExtendedTransfer | None = None
    tau: Tau | None = None
    source: LfgModel | None = None


class DotModel:
    """From `train` or `load_model`."""

    def __init__(self, method: str, parts: Parts) -> None:
        self.method, self._parts = method, parts
        self._source, self._target = map(Morphology, parts.words)
        fluency = Fluency(map(str.split, parts.sentences)) if parts.sentences else None
        weights = _FILTERED if fluency else Weights()
        self._decoder = Decoder(parts.rules, weights, fluency) if parts.rules else None

    def translate(self, sentence: str, n: int = 1) -> list[Translation]:
        """The `n` best, in lower case. Only `lfg-mt` may have none: it cannot Discard."""
        if n < 1:
            raise InputError("-n must be 1 or more")
        typed = list(self._tokens(sentence))
        if len(typed) > MAX_LENGTH:
            raise InputError(
                f"not translated: {len(typed):,} words are over the limit of {MAX_LENGTH}"
            )
        words = tuple(map(lowered, typed))
        if not words:
            return [Translation("", 1.0, False, (), ())]
        found = self._by_gamma(words, n)
        if self._parts.tau:
            found = self._with_tau(words, found)
        as_typed = dict(zip(words, typed, strict=True))
        top = max((score for score, _ in found), default=0.0)
        total = sum(math.exp(score - top) for score, _ in found)
        return [
            each._replace(
                text=" ".join(as_typed[w] if w in each.unknown else w for w in each.text.split()),
                probability=math.exp(score - top) / total,
                unknown=tuple(map(as_typed.__getitem__, each.unknown)),
            )
            for score, each in found[:n]
        ]

    def _tokens(self, sentence: str) -> Iterator[str]:
        """Punctuation is cut from a word that the model knows only without it."""
        for token in sentence.replace("\ufeff", "").replace("’", "'").split():
            parts = _EDGE_PUNCTUATION.fullmatch(token)
            if (
                parts
                and not self._source.knows(lowered(token))
                and self._source.knows(lowered(parts[2]))
            ):
                yield from filter(None, parts.groups())
            else:
                yield token

    def _by_gamma(self, words: tuple[str, ...], n: int) -> list[tuple[float, Translation]]:
        if self._decoder is None:
            return []
        extended = self._parts.extended
        extra = extended.rules(words, self._source, self._target) if extended else ()
        found = self._decoder.translate(words, extra, max(BEAM, n))
        return [(each.score, _translation(each)) for each in found]

    def _with_tau(
        self, words: tuple[str, ...], by_gamma: list[tuple[float, Translation]]
    ) -> list[tuple[float, Translation]]:
        """τ stands in where γ has only pieces, and elsewhere favours those with its words."""
        tau, parser = self._parts.tau, self._parts.source
        if not (tau and parser):
            return by_gamma
        (analysis,) = parser.parse(words)
        if self.method == "lfg-mt" and (
            analysis.relaxed or analysis.is_fragments or analysis.problems
        ):
            return []
        top = units_of(analysis)
        keep_as_typed(top, {at: w for at, w in enumerate(words) if not self._source.knows(w)})
        roots, steps = tau.transfer(top)
        made = tau.words(roots, self._target)
        unknown = tuple(word for word in words if word in made and not self._source.knows(word))
        in_pieces = analysis.is_fragments or len(roots) > 1
        own = Translation(" ".join(made), 0, in_pieces, unknown, tuple(steps))
        if not by_gamma or (by_gamma[0][1].in_pieces and not own.in_pieces):
            return [(0.0, own)]
        rescored = [
            (score + _TAU_WEIGHT * len(set(made).intersection(each.text.split())), each)
            for score, each in by_gamma
        ]
        return sorted(rescored, key=lambda pair: -pair[0])

    def save(self, path: str | os.PathLike[str]) -> None:
        """A file that is not such a model is never overwritten."""
        check_model_target(path)
        parts = self._parts
        fields: dict[str, Any] = {"dot_method": self.method, "sentences": parts.sentences or []}
        for name, words in zip(("source_words", "target_words"), parts.words, strict=True):
            fields[name] = [[*word, count] for word, count in words.items()]
        for part in (parts.rules, parts.extended, parts.tau, parts.source):
            fields |= part.to_fields() if part else {}
        write_fields(path, fields, FORMAT)


def _translation(hypothesis: Hypothesis) -> Translation:
    used = list(_used(hypothesis, 0))
    unknown = tuple(str(entry.rule.source[0]) for entry, _ in used if entry.origin == UNKNOWN)
    fragments = tuple("  " * depth + _shown(entry) for entry, depth in used)
    return Translation(" ".join(hypothesis.words), 0, not hypothesis.entry, unknown, fragments)


def _used(hypothesis: Hypothesis, depth: int) -> Iterator[tuple[Entry, int]]:
    if hypothesis.entry:
        yield hypothesis.entry, depth
    for part in hypothesis.parts:
        yield from _used(part, depth + bool(hypothesis.entry))


def _shown(entry: Entry) -> str:
    numbers = iter("12")
    source = (each if isinstance(each, str) else f"[{next(numbers)}]" for each in entry.rule.source)
    target = (each if isinstance(each, str) else f"[{each + 1}]" for each in entry.rule.target)
    return f"{' '.join(source)} ⇔ {' '.join(target)}  ({entry.origin})"


def check_model_target(path: str | os.PathLike[str]) -> None:
    check_target(Path(path), FORMAT)


def load_model(path: str | os.PathLike[str]) -> DotModel:
    """Read a model that `tfs dot train` wrote."""
    with collection_paused():
        return _from_fields(Fields(path, FORMAT))


def _from_fields(fields: Fields) -> DotModel:
    name = fields.choice("dot_method", tuple(METHODS))
    source, target = (
        Counter({Word(*row[:3]): row[3] for row in fields.rows(side, str, str, str, int)})
        for side in ("source_words", "target_words")
    )
    parts = Parts((source, target), sentences=fields.strings("sentences"))
    if METHODS[name].has_gamma:
        parts.rules = RuleTable.from_fields(fields)
    if METHODS[name].has_tau:
        parts.tau, parts.source = Tau.from_fields(fields), model_from_fields(fields)
    if name == "lfg-dot4":
        parts.extended = ExtendedTransfer.from_fields(fields)
    return DotModel(name, parts)
