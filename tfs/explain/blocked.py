"""Finding the combinations that a grammar's author most likely expected to work."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

from tfs.compiler import Clash, Structure
from tfs.explain.attempts import Trials
from tfs.explain.forest import Forest, Span
from tfs.explain.model import Attempt
from tfs.explain.rules import Rule, Sign

# The search is bounded by counts, not by time, so that its answer is always the same.
_MAX_TARGETS = 10
_MAX_SPLITS = 12  # of one span, for rules with one number of daughters
_MAX_FITS = 60_000
_MAX_MEASURED = 500
_SIGNS_OF_ONE_SLOT = 3
_COST_OF_A_PIECE = 2.0  # that would be left over in the sentence
_COST_OF_A_MISFIT = 0.5  # a daughter that its slot refuses even without its sisters
_COST_OF_A_RIVAL = 3.0  # something else covers the span already


class _Candidate(NamedTuple):
    cost: float
    rule: Rule
    signs: Sequence[Sign]


class BlockedSearch:
    def __init__(self, trials: Trials, forest: Forest) -> None:
        self._trials = trials
        self._forest = forest
        self._fits: dict[tuple[Rule, int, Span], list[tuple[float, Sign]]] = {}
        self._work = 0

    def likeliest(self, count: int) -> list[Attempt]:
        """Failed rule applications that come near to unifying, and would join large pieces."""
        rules = self._trials.rules.syntactic
        arities = {len(rule.slots) for rule in rules} - {0}
        if self._forest.end > 1:
            arities.discard(1)  # most unary rules fail on most edges, and are meant to
        candidates = [
            candidate
            for cost, span in self._targets(arities)
            for arity in sorted(arities)
            for split in islice(self._splits(span, arity), _MAX_SPLITS)
            for rule in rules
            if len(rule.slots) == arity and self._work < _MAX_FITS and self._may_cover(rule, span)
            for candidate in self._candidates(rule, split, cost)
        ]
        return self._best(candidates, count, failures_only=True)

    def for_rule(self, rule: Rule, split: Sequence[Sequence[Sign]], count: int) -> list[Attempt]:
        """One rule on every choice of daughters: those that unify first, then the nearest."""
        choices = islice(product(*split), _MAX_FITS)
        candidates = []
        for signs in choices:
            result = rule.apply([sign.structure for sign in signs])
            if isinstance(result, Structure):
                return [self._trials.try_rule(rule, signs)]
            candidates.append(_Candidate(_shallowness(result, rule), rule, signs))
        return self._best(candidates, count, failures_only=False)

    def _may_cover(self, rule: Rule, span: Span) -> bool:
        is_whole = span == (0, self._forest.end)
        return (
            is_whole or rule.instance.name not in self._trials.grammar.settings.spanning_only_rules
        )

    def _targets(self, arities: set[int]) -> list[tuple[float, Span]]:
        """The spans where a new edge would help most, each with what would still be amiss."""
        forest, vertices = self._forest, range(self._forest.end + 1)
        before = [forest.cover(0, vertex) for vertex in vertices]
        after = [forest.cover(vertex, forest.end) for vertex in vertices]
        found = []
        for start, left in enumerate(before):
            for end, right in enumerate(after[start + 1 :], start + 1):
                if left is not None and right is not None:
                    pieces = len(left) + len(right)
                    has_rival = pieces > 0 and (start, end) in forest.spans
                    cost = pieces * _COST_OF_A_PIECE + has_rival * _COST_OF_A_RIVAL
                    found.append((cost, (start, end)))
        joinable = (
            target
            for target in sorted(found)
            if any(next(self._splits(target[1], arity), None) for arity in arities)
        )
        return list(islice(joinable, _MAX_TARGETS))

    def _splits(self, span: Span, arity: int) -> Iterator[tuple[Span, ...]]:
        start, end = span
        if arity == 1:
            yield from [(span,)] if span in self._forest.spans else []
            return
        for middle in range(start + 1, end):
            if (start, middle) in self._forest.spans:
                for rest in self._splits((middle, end), arity - 1):
                    yield ((start, middle), *rest)

    def _candidates(self, rule: Rule, split: Sequence[Span], cost: float) -> Iterator[_Candidate]:
        fits = [self._fitting(rule, number, span) for number, span in enumerate(split)]
        for choice in islice(product(*fits), _SIGNS_OF_ONE_SLOT**2):
            yield _Candidate(
                cost + sum(misfit for misfit, _ in choice), rule, [s for _, s in choice]
            )

    def _fitting(self, rule: Rule, number: int, span: Span) -> list[tuple[float, Sign]]:
        """The signs that suit one daughter best, each with a guess at how badly it fits."""
        if (rule, number, span) not in self._fits:
            found = []
            for sign in self._forest.signs(span):
                self._work += 1
                result = rule.apply([None] * number + [sign.structure])
                misfit = _shallowness(result, rule) if isinstance(result, Clash) else 0.0
                found.append((misfit, sign))
            found.sort(key=lambda fit: fit[0])
            self._fits[rule, number, span] = found[:_SIGNS_OF_ONE_SLOT]
        return self._fits[rule, number, span]

    def _best(self, candidates: list[_Candidate], count: int, failures_only: bool) -> list[Attempt]:
        measured: list[_Candidate] = []
        for cost, rule, signs in sorted(candidates, key=lambda candidate: candidate.cost):
            if len(measured) == _MAX_MEASURED:
                break
            if failures_only and not isinstance(rule.apply([s.structure for s in signs]), Clash):
                continue
            distance = self._trials.distance(rule.structure, rule.slots, signs)
            measured.append(_Candidate(cost + max(distance, 1), rule, signs))
        measured.sort(key=lambda candidate: candidate.cost)
        found: dict[object, Attempt] = {}
        for cost, rule, signs in measured[: 5 * count]:
            if len(found) == count or (failures_only and cost > 2 * measured[0].cost + 2):
                break
            attempt = self._trials.try_rule(rule, signs)
            spans = tuple((sign.start, sign.end) for sign in signs)
            values = frozenset(value.name for value in attempt.values)
            found.setdefault((spans, attempt.path[-1:], values), attempt)
        return list(found.values())


def _shallowness(clash: Clash, rule: Rule) -> float:
    """A clash deep inside a daughter is likelier to be the only one."""
    depth = len(clash.path) - max(len(s) for s in [(), *rule.slots] if clash.path[: len(s)] == s)
    return _COST_OF_A_MISFIT + 1 / (1 + depth)
