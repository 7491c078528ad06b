"""A variable property mapping run on names, in either direction."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from tfs.project.settings import Vpm, VpmRule
from tfs.semantics.names import TypeNames

# ACE runs `<=` forwards, and so do we.
_FORWARD_ONLY = (">>", "=>", "<=")


class _Rule(NamedTuple):
    tests: Sequence[str]
    results: Sequence[str]
    needs_equality: bool


class VariableMapping:
    """Without a VPM, nothing changes."""

    def __init__(self, vpm: Vpm | None, names: TypeNames, *, backwards: bool = False) -> None:
        self._names = names
        self._is_identity = vpm is None
        self._sorts = _directed(vpm.sorts if vpm else (), backwards)
        self._sections = [
            (
                [name.upper() for name in (section.right if backwards else section.left)],
                section.left if backwards else section.right,
                _directed(section.rules, backwards),
            )
            for section in (vpm.sections if vpm else ())
        ]

    def sort(self, sort: str) -> str:
        rule = self._first(self._sorts, sort, [sort])
        return (rule and _result(rule, 0, [sort])) or sort

    def properties(self, sort: str, given: Mapping[str, str]) -> dict[str, str]:
        """Those that no section produces are dropped."""
        if self._is_identity:
            return dict(given)
        found: dict[str, str] = {}
        for inputs, outputs, rules in self._sections:
            values = [given.get(name) for name in inputs]
            if rule := self._first(rules, sort, values):
                results = (_result(rule, column, values) for column in range(len(outputs)))
                found |= {
                    name: value for name, value in zip(outputs, results, strict=True) if value
                }
        return found

    def _first(self, rules: list[_Rule], sort: str, values: Sequence[str | None]) -> _Rule | None:
        for rule in rules:
            if all(self._holds(rule, column, sort, value) for column, value in enumerate(values)):
                return rule
        return None

    def _holds(self, rule: _Rule, column: int, sort: str, value: str | None) -> bool:
        test = rule.tests[column]
        if test[0] == "[":
            return self._names.subsumes(test.strip("[]"), sort)
        if test in ("*", "!") or value is None:
            return test == ("!" if value is None else "*")
        return test == value.lower() or (
            not rule.needs_equality and self._names.subsumes(test, value)
        )


def _directed(rules: Iterable[VpmRule], backwards: bool) -> list[_Rule]:
    if backwards:
        return [
            _Rule([each.lower() for each in rule.right], rule.left, "=" in rule.operator)
            for rule in rules
            if rule.operator not in _FORWARD_ONLY
        ]
    return [
        _Rule(rule.left, rule.right, "=" in rule.operator)
        for rule in rules
        if rule.operator != "<<"
    ]


def _result(rule: _Rule, column: int, values: Sequence[str | None]) -> str | None:
    result = rule.results[column]
    if result == "*":
        return values[column] if column < len(values) else None
    return None if result == "!" or result[0] == "[" else result
