"""A grammar's rewriting rules of one role, in the kernel."""

import re
from collections.abc import Sequence
from functools import cached_property

from tfs.compiler import Grammar
from tfs.errors import Location
from tfs.kernel import native
from tfs.limits import Limits, UndecidedError, describe_limit
from tfs.semantics.extraction import mrs_setup
from tfs.semantics.mrs import bare_predicate, unquoted
from tfs.semantics.names import TOP_PREDICATE, TypeNames
from tfs.semantics.semi import read_semi
from tfs.semantics.vpm import VariableMapping
from tfs.text.patterns import compile_pattern


class Rules:
    def __init__(self, grammar: Grammar, instances: Sequence[int]) -> None:
        settings = grammar.settings
        self.grammar = grammar
        # The kernel must not hold `self`: Python cannot collect a cycle that runs through it.
        self.wanted = wanted = WantedPredicates(grammar)
        first, rest = grammar.path_numbers((settings.first_feature, settings.rest_feature))
        with grammar.lock:
            self.raw = native.Rewriter(
                grammar.kernel,
                mrs_setup(grammar),
                first,
                rest,
                list(instances),
                settings.bridges_qeqs,
                _Sorts(grammar).describe,
                wanted.matching,
            )
        wanted.names = list(map(grammar.kernel.name, self.raw.wanted_predicates()))

    def rewrite(
        self, graph: native.Graph, routes: native.Routes, limits: Limits
    ) -> tuple[Sequence[native.Graph], Sequence[int]]:
        """The results, and the rules that applied."""
        results, applied, limit, rule = self.raw.rewrite(graph, routes, _bounds(limits))
        self._stop_at(limit, rule, limits)
        return results, applied

    def triggers(
        self, graph: native.Graph, limits: Limits
    ) -> Sequence[tuple[int, str, native.Structure | None]]:
        found, limit, rule = self.raw.triggers(graph, _bounds(limits))
        self._stop_at(limit, rule, limits)
        return found

    def _stop_at(self, limit: native.Limit, rule: int, limits: Limits) -> None:
        if limit is native.Limit.none:
            return
        name = "" if rule == native.NONE else self.grammar.instance_spellings[rule]
        if limit is native.Limit.chain:
            raise UndecidedError(
                f"limit reached: {native.MAX_APPLICATIONS} applications in a row;"
                f" the rule {name} was feeding itself"
            )
        reached = describe_limit(limits, limit.name, "MRSs" * (limit is native.Limit.readings))
        raise UndecidedError(
            f"limit reached: {reached}" + f"; the rule {name} was at work" * bool(name)
        )


class WantedPredicates:
    """Those that the rules ask for, as far as the kernel cannot match them by unification."""

    def __init__(self, grammar: Grammar) -> None:
        self.names: list[str] = []
        self._types = grammar.hierarchy.numbers
        self._place = Location(str(grammar.path))
        self._boost = grammar.habits.uses_boost_patterns
        self._semi = read_semi(grammar) if grammar.settings.normalise_predicates else None
        self._is_by_name = grammar.settings.normalise_predicates

    def matching(self, predicate: str) -> list[int] | None:
        """In ACE, a predicate that no hierarchy has matches nothing at all."""
        name = predicate.lower()
        if self._semi:
            is_known = name in self._semi.predicates or name == TOP_PREDICATE
        else:
            is_known = self._is_by_name or predicate[:1] == '"' or name in self._types
        if not is_known:
            return None
        found = [
            number for number, pattern in self._patterns(predicate) if pattern.search(predicate)
        ]
        if self._is_by_name:
            found += self._by_name(name)
        return found

    def _patterns(self, predicate: str) -> list[tuple[int, re.Pattern[str]]]:
        return self._for_ascii if predicate.isascii() else self._for_any_text

    @cached_property
    def _for_ascii(self) -> list[tuple[int, re.Pattern[str]]]:
        return self._compiled(for_ascii=True)

    @cached_property
    def _for_any_text(self) -> list[tuple[int, re.Pattern[str]]]:
        return self._compiled(for_ascii=False)

    def _compiled(self, *, for_ascii: bool) -> list[tuple[int, re.Pattern[str]]]:
        return [
            (
                number,
                compile_pattern(
                    unquoted(name)[1:], self._place, boost=self._boost, for_ascii=for_ascii
                ),
            )
            for number, name in enumerate(self.names)
            if name.startswith('"~')
        ]

    def _by_name(self, name: str) -> list[int]:
        related = {name, TOP_PREDICATE}
        if name == TOP_PREDICATE:
            related.update(self._numbers)
        elif self._semi:
            section = self._semi.predicates
            related.update(*map(section.above, section.below(name)))
        return [number for each in related for number in self._numbers.get(each, ())]

    @cached_property
    def _numbers(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for number, name in enumerate(self.names):
            if not name.startswith('"~'):
                found.setdefault(bare_predicate(name.lower()), []).append(number)
        return found


class _Sorts:
    """Rules compare variables' sorts as they are after a round trip through the grammar's VPM."""

    def __init__(self, grammar: Grammar) -> None:
        settings, names = grammar.settings, TypeNames(grammar)
        vpm = None if settings.is_transfer else settings.vpm
        self._outward = VariableMapping(vpm, names)
        self._inward = VariableMapping(vpm, names, backwards=True)
        self._types = grammar.hierarchy.numbers
        self._has_semi = settings.normalise_predicates
        self._external: dict[str, int] = {}

    def describe(self, sort: str) -> tuple[int, int, bool]:
        external = self._outward.sort(sort)
        return (
            self._external.setdefault(external, len(self._external)),
            self._types.get(self._inward.sort(external).lower(), native.NONE),
            not self._has_semi and external.lower() in self._types,
        )


def _bounds(limits: Limits) -> tuple[int, float, int]:
    return limits.readings, limits.seconds, limits.megabytes << 20
