"""Subcategorisation frames: the functions that each verb is seen to govern."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple, Self

from tfs.lfg.analysis import Analysis
from tfs.lfg.fstructure import GOVERNABLE, SUBJ, FStructure
from tfs.tagging.storage import Fields

ACTIVE, PASSIVE = "active", "passive"
# A lemma's counts are mixed with this many of all verbs'.
_PRIOR_COUNT = 2.0


class Use(NamedTuple):
    lemma: str
    voice: str
    functions: tuple[str, ...]


class Frame(NamedTuple):
    """`probability` is that of the `functions`, given the `lemma` and the `voice`."""

    lemma: str
    voice: str
    functions: tuple[str, ...]
    uses: int
    probability: float


def use_of(verb: FStructure, *, adding: str = SUBJ, prepositions: bool = False) -> Use:
    """Several obliques count as one, unless their `prepositions` are wanted."""
    present = [name for name in GOVERNABLE if name in (SUBJ, adding) or verb.has_filled(name)]
    if prepositions:
        functions = [_with_preposition(verb, name) for name in present]
        functions += [f"PRT:{form}" for form in [verb.get("PRT-FORM")] if isinstance(form, str)]
    else:
        functions = list(dict.fromkeys("OBL" if name == "OBL2" else name for name in present))
    is_passive = verb.get("PASSIVE") == "+" or verb.get("VOICE") == "Pass"
    lemma = verb.predicate.lemma if verb.predicate else ""
    return Use(lemma, PASSIVE if is_passive else ACTIVE, tuple(functions))


def _with_preposition(verb: FStructure, function: str) -> str:
    if not function.startswith("OBL"):
        return function
    oblique = verb.below(function)[0].conjuncts()[0]
    form = oblique.get("PCASE") or (oblique.predicate and oblique.predicate.lemma)
    return f"{function}:{form}" if isinstance(form, str) else function


def uses_in(analysis: Analysis, prepositions: bool = False) -> list[Use]:
    verbs = (structure for structure, each in analysis.governments.items() if each.is_verb)
    return [use_of(verb, prepositions=prepositions) for verb in verbs]


class FrameLexicon:
    def __init__(self, counts: Counter[Use]) -> None:
        self._counts = counts
        self._of_lemma: Counter[tuple[str, str]] = Counter()
        self._of_voice: dict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
        for use, count in counts.items():
            self._of_lemma[use.lemma, use.voice] += count
            self._of_voice[use.voice][use.functions] += count

    def frames(self) -> list[Frame]:
        """By lemma and voice, the likeliest first."""
        ordered = sorted(self._counts.items(), key=lambda row: (row[0][:2], -row[1], row[0]))
        return [Frame(*use, n, n / self._of_lemma[use.lemma, use.voice]) for use, n in ordered]

    def log_probability(self, use: Use, *, without: Use | None = None) -> float:
        """Smoothed. Training leaves out the very use that it asks about."""
        usual = self._of_voice[use.voice]
        prior = (usual[use.functions] + 0.1) / (usual.total() + 1)
        count = self._counts[use] - (use == without)
        total = self._of_lemma[use.lemma, use.voice] - bool(without and without[:2] == use[:2])
        return math.log((max(count, 0) + _PRIOR_COUNT * prior) / (max(total, 0) + _PRIOR_COUNT))

    def to_fields(self) -> dict[str, Any]:
        rows = [[*use[:2], " ".join(use.functions), n] for use, n in self._counts.items()]
        return {"frames": rows}

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        rows = fields.rows("frames", str, str, str, int)
        fields.require("frames", all(row[3] > 0 for row in rows))
        return cls(Counter({Use(row[0], row[1], tuple(row[2].split())): row[3] for row in rows}))


def extract_frames(
    analyses: Iterable[Analysis], *, prepositions: bool = False, min_probability: float = 0.0
) -> list[Frame]:
    """Each verb's frames, active and passive apart. With `prepositions`, OBL is like `OBL:on`."""
    uses = (use for analysis in analyses for use in uses_in(analysis, prepositions))
    frames = FrameLexicon(Counter(uses)).frames()
    return [frame for frame in frames if frame.probability >= min_probability]
