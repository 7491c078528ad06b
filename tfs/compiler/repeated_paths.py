"""Building what ACE builds when one pair of brackets gives a path two values that clash.

It unifies the later value into the earlier, in the order of its features, and does not notice a
failure. So the earlier value stands, with as much of the later as came before the clash. Tags are
added afterwards, and all count.
"""

import contextlib
from array import array
from collections.abc import Iterator, Sequence
from itertools import takewhile
from operator import eq

from tfs.compiler.grammar import Grammar
from tfs.compiler.linker import Linker
from tfs.errors import Diagnostic
from tfs.kernel import native
from tfs.tdl import (
    Avm,
    Conjunction,
    ConsList,
    Constraint,
    Definition,
    DiffList,
    Regex,
    String,
    Tag,
    code,
    flatten,
)

_OPERATIONS: dict[type, int] = {String: code.STRING, Regex: code.REGEX}


def settle_repeats(grammar: Grammar, linker: Linker, failures: Sequence[native.Failure]) -> bool:
    """Have the linker leave out what ACE loses. Whether there was anything new."""
    positions = (each.position for each in failures if each.position != native.NONE)
    suspects = dict.fromkeys(map(linker.definition_at, positions))
    before = len(linker.replacements)
    for definition in suspects:
        if definition not in linker.replacements:
            with contextlib.suppress(OverflowError):  # the compiler reports that
                _Settler(grammar, linker, definition).run()
    return len(linker.replacements) > before


class _Settler:
    def __init__(self, grammar: Grammar, linker: Linker, definition: Definition) -> None:
        self._grammar = grammar
        self._linker = linker
        self._definition = definition
        self._leaves = flatten(definition, grammar.settings)
        self._top = grammar.constraint(grammar.hierarchy.top).raw

    def run(self) -> None:
        warnings = []
        for avm in _avms(self._definition.body):
            for pair in avm.pairs[1:]:
                earlier, later = (
                    self._within(avm.start, pair.start),
                    self._within(pair.start, pair.end),
                )
                if warning := self._settle(earlier, later):
                    warnings.append(warning)
        if warnings:
            self._linker.replacements[self._definition] = self._code(), warnings

    def _within(self, start: int, end: int) -> list[Constraint]:
        # The cells of a list lie where the list starts, so they fall in the same span.
        return [leaf for leaf in self._leaves if start <= leaf.term.start < end]

    def _settle(self, earlier: list[Constraint], later: list[Constraint]) -> Diagnostic | None:
        first, second = self._built(earlier), self._built(later)
        if not (isinstance(first, native.Structure) and isinstance(second, native.Structure)):
            return None
        clash = first.unify([((), second)], ())
        if not isinstance(clash, native.Failure) or clash.fault is not native.Fault.clash:
            return None
        ranks = self._grammar.image.feature_ranks
        alone = [(leaf, self._built([leaf], first)) for leaf in later]
        paths = [found.path for _, found in alone if isinstance(found, native.Failure)]
        path = min(paths or [clash.path], key=lambda path: [ranks[feature] for feature in path])

        def comes_first(leaf: Constraint) -> bool:
            own = self._grammar.path_numbers(leaf.path)
            fork = next(
                (at for at, pair in enumerate(zip(own, path, strict=False)) if pair[0] != pair[1]),
                None,
            )
            if fork is None:
                return len(own) < len(path)
            is_shared = first.type_at(own[: fork + 1]) != native.NONE
            return is_shared and ranks[own[fork]] < ranks[path[fork]]

        lost = [
            leaf
            for leaf, found in alone
            if not isinstance(leaf.term, Tag)
            and (isinstance(found, native.Failure) or not comes_first(leaf))
        ]
        self._leaves = [leaf for leaf in self._leaves if not any(leaf is each for each in lost)]
        names = tuple(self._grammar.features[feature] for feature in path)
        rival = max(earlier, key=lambda leaf: sum(takewhile(bool, map(eq, leaf.path, names))))
        message = (
            f"`{self._definition.spelling}` gives {'.'.join(names)} two values that clash; "
            "ACE keeps the first, and silently loses this one"
        )
        related = ((rival.location, "this is the value that counts"),)
        place = (lost or later)[0].location
        return Diagnostic("repeated-path", "warning", message, place, "remove one of them", related)

    def _built(
        self, leaves: list[Constraint], base: native.Structure | None = None
    ) -> native.Structure | native.Failure | None:
        """None if a type is undefined or faulty."""
        parts = []
        for leaf in leaves:
            number = self._linker.number_of(leaf.term)
            if number == native.UNDEFINED:
                return None
            is_type = number < len(self._grammar.hierarchy)
            value = (
                self._grammar.kernel.constraint(number) if is_type else self._top.with_type(number)
            )
            if value is None:
                return None
            parts.append((self._grammar.path_numbers(leaf.path), value))
        return (base or self._top).unify(parts, ())

    def _code(self) -> bytes:
        words = array("I")
        tags: dict[str, int] = {}
        for path, term, *_ in self._leaves:
            words.extend(number << 3 | code.ENTER for number in self._grammar.path_numbers(path))
            if isinstance(term, Tag):
                words.append(tags.setdefault(term.name, len(tags)) << 3 | code.TAG)
            else:
                operation = _OPERATIONS.get(type(term), code.TYPE)
                words.append(self._linker.number_of(term) << 3 | operation)
            words.extend([len(path) << 3 | code.LEAVE] if path else ())
        return words.tobytes()


def _avms(value: Conjunction) -> Iterator[Avm]:
    """The inner ones first."""
    for term in value.terms:
        if isinstance(term, Avm):
            for pair in term.pairs:
                yield from _avms(pair.value)
            yield term
        elif isinstance(term, ConsList | DiffList):
            tail = [term.tail] if isinstance(term, ConsList) and term.tail else []
            for item in (*term.items, *tail):
                yield from _avms(item)
