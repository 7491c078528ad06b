"""Resolving long-distance dependencies by the probabilities of paths and frames.

The two are weighed together with the candidates' other features, in a log-linear model.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple, Self

from tfs.lfg.analysis import Analysis
from tfs.lfg.equations import Equation
from tfs.lfg.frames import FrameLexicon, Use, use_of
from tfs.lfg.fstructure import GOVERNABLE, SUBJ, FStructure
from tfs.lfg.gaps import CONTROL, Candidate, Gaps, Question
from tfs.lfg.loglinear import ChoiceExamples
from tfs.lfg.principles import Principles
from tfs.lfg.solver import Solution
from tfs.lfg.wellformedness import governments
from tfs.tagging.storage import Fields

_VARIANCE = 1.0


class LongPath(NamedTuple):
    """A way from a TOPIC, TOPICREL or FOCUS down to its function, or up to a controller."""

    kind: str
    path: str
    uses: int
    probability: float


class _Option(NamedTuple):
    """A candidate, with its verb's frame as it is and as it would be."""

    path: str
    features: list[str]
    frames: tuple[Use, Use] | None


def _leaves_subjects(equation: Equation) -> bool:
    return SUBJ not in equation.left.steps


def _questions(solution: Solution, principles: Principles) -> Iterator[Question]:
    solution.apply_defaults(_leaves_subjects)
    return Gaps(solution, governments(solution, principles)).questions()


def _option(candidate: Candidate) -> _Option:
    frames = None
    if candidate.function in GOVERNABLE and candidate.function != SUBJ:
        verb = candidate.holders[0]
        frames = use_of(verb), use_of(verb, adding=candidate.function)
    return _Option(candidate.path, candidate.features, frames)


class Resolver:
    def __init__(
        self, frames: FrameLexicon, paths: Counter[tuple[str, str]], weights: dict[str, float]
    ) -> None:
        self.frames = frames
        self.weights = weights
        self._paths = paths
        self._totals: Counter[str] = Counter()
        for (kind, _), count in paths.items():
            self._totals[kind] += count

    def paths(self) -> list[LongPath]:
        ordered = sorted(self._paths.items(), key=lambda row: (row[0][0], -row[1], row[0]))
        return [LongPath(kind, path, n, n / self._totals[kind]) for (kind, path), n in ordered]

    def resolve(self, solution: Solution, principles: Principles) -> None:
        for kind, candidates in _questions(solution, principles):
            scores = [
                sum(self.weights.get(name, 0.0) * value for name, value in features.items())
                for features in (self.features(kind, _option(each)) for each in candidates)
            ]
            candidates[scores.index(max(scores))].apply()
        solution.apply_defaults()

    def features(
        self, kind: str, option: _Option, true_path: str | None = None, true_use: Use | None = None
    ) -> dict[str, float]:
        """Training leaves the truth out of the counts, as it will be absent from them in use."""
        found = dict.fromkeys(option.features, 1.0)
        count = self._paths[kind, option.path] - (option.path == true_path)
        found[f"P(path) {kind == CONTROL}"] = math.log((count + 0.1) / (self._totals[kind] + 1))
        found[f"path {kind} {option.path}"] = 1.0
        if option.frames:
            before, after = (
                self.frames.log_probability(u, without=true_use) for u in option.frames
            )
            found["P(frame) before"], found["P(frame) after"] = before, after
        return found

    def to_fields(self) -> dict[str, Any]:
        return {
            **self.frames.to_fields(),
            "paths": [[*key, count] for key, count in self._paths.items()],
            "path_weights": list(self.weights.items()),
        }

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        paths = Counter({(kind, path): n for kind, path, n in fields.rows("paths", str, str, int)})
        fields.require("paths", all(count > 0 for count in paths.values()))
        weights = {row[0]: row[1] for row in fields.rows("path_weights", str, float)}
        return cls(FrameLexicon.from_fields(fields), paths, weights)


class ResolverTrainer:
    def __init__(self) -> None:
        self._cases: list[tuple[str, list[_Option], list[Use | None], int]] = []

    def add(self, bare: Solution, truth: Analysis, twins: dict[FStructure, FStructure]) -> None:
        """`bare` has the true functions but no traces; `twins` leads from it to the truth."""
        for kind, candidates in _questions(bare, truth.principles):
            _extend(twins)
            answer = next((at for at, each in enumerate(candidates) if _is_true(each, twins)), 0)
            uses = [
                use_of(twins[each.holders[0]])
                if each.holders and each.holders[0] in twins
                else None
                for each in candidates
            ]
            self._cases.append((kind, list(map(_option, candidates)), uses, answer))
            candidates[answer].apply()

    def finish(self, frames: FrameLexicon) -> Resolver:
        paths = Counter((kind, options[answer].path) for kind, options, _, answer in self._cases)
        resolver = Resolver(frames, paths, {})
        examples = ChoiceExamples()
        for kind, options, uses, answer in self._cases:
            truths = zip(options, uses, strict=True)
            path = options[answer].path
            examples.add([resolver.features(kind, each, path, use) for each, use in truths], answer)
        resolver.weights = examples.fit(_VARIANCE)
        return resolver


def _extend(twins: dict[FStructure, FStructure]) -> None:
    """Silent pronouns have no node, so they are matched by their functions."""
    for own, twin in list(twins.items()):
        for function in ("TOPICREL", SUBJ):
            for inner, other in zip(own.below(function), twin.below(function), strict=False):
                if inner.is_filled:
                    twins.setdefault(inner, other)


def _is_true(candidate: Candidate, twins: dict[FStructure, FStructure]) -> bool:
    value = twins.get(candidate.value) if candidate.value else None
    return value is not None and any(
        value in each.below(candidate.function)
        for holder in candidate.holders
        if holder in twins
        for each in [twins[holder], *twins[holder].conjuncts()]
    )
