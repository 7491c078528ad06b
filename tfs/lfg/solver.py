"""Solving a tree's equations. One that clashes is reported, and left out."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from tfs.lfg.annotation import instantiated
from tfs.lfg.equations import DEFAULT, DOWN, IN, IS, PRED, Equation, Equations, Path
from tfs.lfg.fstructure import COORD, GOVERNABLE, FStructure, Predicate, Value
from tfs.lfg.nodes import Node

_DISTRIBUTED = (*GOVERNABLE, "POSS")


class Statement(NamedTuple):
    """An equation on a node, with the f-structures that its arrows mean."""

    node: Node
    equation: Equation
    up: FStructure
    down: FStructure

    def __str__(self) -> str:
        return f"{self.equation} on {self.node}"


class Clash(NamedTuple):
    path: tuple[str, ...]
    values: tuple[Value, Value]
    statement: Statement
    earlier: Statement | None

    def __str__(self) -> str:
        first, second = map(_shown, self.values)
        rival = f", against {self.earlier}" if self.earlier else ""
        return f"{'.'.join(self.path)} is both {first} and {second}: {self.statement}{rival}"


def _shown(value: Value) -> str:
    if isinstance(value, Predicate):
        return f"'{value.lemma}'"
    return (
        value if isinstance(value, str) else "a set" if isinstance(value, list) else "a structure"
    )


@cache
def _is_linked(equations: Equations) -> bool:
    return any(path.origin == DOWN for each in equations for path in each.paths)


class Solution:
    """All that the equations say outright. `apply_defaults` adds the rest."""

    def __init__(self, root: Node) -> None:
        self.root = root
        self.clashes: list[Clash] = []
        self._phi = {root: FStructure()}
        self._defaults: list[Statement] = []
        self._applied: list[Statement] = []
        self._indexes: dict[str, Node] = {}
        links: list[Statement] = []
        self._solve(root, links)
        for statement in links:
            self._apply(statement)
        self._coordinations = [node for node in self._phi if node.head and node.head.is_conjunct]
        self.distribute()

    @property
    def top(self) -> FStructure:
        return self._phi[self.root].current()

    @property
    def phi(self) -> dict[Node, FStructure]:
        """The f-structure of each node that is not left out, mothers first."""
        return {node: structure.current() for node, structure in self._phi.items()}

    def _solve(self, node: Node, links: list[Statement]) -> None:
        own = self._phi[node]
        if node.index and (first := self._indexes.setdefault(node.index, node)) is not node:
            link = Equation(Path(DOWN), IS, Path(f"#{node.index}"))
            links.append(Statement(node, link, self._phi[first], own))
        for statement in self._strict(node, node.lexical, own, own):
            self._apply(statement)
        for daughter in node.daughters:
            below = FStructure()
            # Defaults are tried from the top down, but the rest is solved from the bottom up.
            strict = self._strict(daughter, daughter.equations, own, below)
            if _is_linked(daughter.equations):
                self._phi[daughter] = below
                self._solve(daughter, links)
            for statement in strict:
                self._apply(statement)

    def _strict(
        self, node: Node, equations: Equations, up: FStructure, down: FStructure
    ) -> list[Statement]:
        """The defaults among them are put by."""
        stated = [Statement(node, each, up, down) for each in instantiated(equations, node)]
        self._defaults += [each for each in stated if each.equation.operator == DEFAULT]
        return [each for each in stated if each.equation.operator != DEFAULT]

    def apply_defaults(self, wanted: Callable[[Equation], bool] = lambda _: True) -> None:
        """Those that share a value go before those that make one up."""
        chosen = [each for each in self._defaults if wanted(each.equation)]
        for shares in (True, False):
            for statement in chosen:
                is_shared = isinstance(statement.equation.right, Path)
                if is_shared == shares and not _has_value(statement):
                    self._apply(statement)
                    if statement.equation.left.steps[0] in _DISTRIBUTED:
                        self.distribute()

    def distribute(self) -> None:
        """A coordination's functions go to each conjunct that lacks them."""
        for node in self._coordinations:
            whole = self._phi[node]
            for function in filter(whole.__contains__, _DISTRIBUTED):
                for conjunct in whole.below(COORD):
                    if not conjunct.has_filled(function):
                        share(whole[function], conjunct, function)

    def _apply(self, statement: Statement) -> None:
        try:
            _apply(statement)
        except _Conflict as conflict:
            path, first, second = conflict.args
            earlier = self._source(statement, path, first, second)
            self.clashes.append(Clash(path, (first, second), statement, earlier))
        else:
            self._applied.append(statement)

    def _source(self, failed: Statement, path: tuple[str, ...], *values: Value) -> Statement | None:
        """A sister's equation for the same function, or else the one that gave the other value."""
        for statement in reversed(self._applied):
            same_slot = statement.equation.left == failed.equation.left
            if same_slot and statement.up.current() is failed.up.current():
                return statement
        inside = set(failed.node.walk())
        for statement in reversed(self._applied):
            left, _, right = statement.equation
            if isinstance(right, str) and statement.node not in inside:
                holder = _reach(_start(statement, left), left.steps[:-1])
                if left.steps[-1] == path[-1] and holder.get(path[-1]) in values:
                    return statement
        return None


def share(value: Value, holder: FStructure, function: str) -> None:
    """Make `value` the function's, which is absent or has no PRED."""
    slot = holder.enter(function)
    if isinstance(value, FStructure) and isinstance(slot, FStructure):
        value.merge(slot)


class _Conflict(Exception):
    """Its arguments are a path and two values."""


def _start(statement: Statement, path: Path) -> FStructure:
    return statement.down if path.origin == DOWN else statement.up


def _reach(structure: FStructure, steps: tuple[str, ...]) -> FStructure:
    for count, step in enumerate(steps, 1):
        if not isinstance(value := structure.enter(step), FStructure):
            raise _Conflict(steps[:count], value, FStructure())
        structure = value
    return structure


def _has_value(statement: Statement) -> bool:
    path = statement.equation.left
    holders = [_start(statement, path)]
    for step in path.steps[:-1]:
        holders = holders[0].below(step) if holders else []
    if not holders:
        return False
    last = path.steps[-1]
    if last == PRED:
        return holders[0].is_filled

    def has(structure: FStructure) -> bool:
        return structure.has_filled(last) or isinstance(structure.get(last), str)

    return has(holders[0]) or all(map(has, holders[0].conjuncts()))


def _apply(statement: Statement) -> None:
    left, operator, right = statement.equation
    start = _start(statement, left)
    if isinstance(right, str):
        word = statement.node.word
        value: Value = right
        if left.steps[-1] == PRED:
            is_own = len(left.steps) == 1 and not word.is_empty
            value = Predicate(right, word.end, word.category) if is_own else Predicate(right)
        holder = _reach(start, left.steps[:-1])
        if (old := holder.get(left.steps[-1])) not in (None, value):
            raise _Conflict(left.steps, old, value)
        holder[left.steps[-1]] = value
    elif operator == IN:
        holder = _reach(_start(statement, right), right.steps[:-1])
        if not isinstance(members := holder.get(right.steps[-1]) or [], list):
            raise _Conflict(right.steps, members, [])
        holder[right.steps[-1]] = [*members, _reach(start, left.steps)]
    elif not _copied_atom(statement, left, right):
        first, second = _reach(start, left.steps), _reach(_start(statement, right), right.steps)
        for path, *values in first.conflicts(second):
            raise _Conflict((*left.steps, *path), *values)
        first.merge(second)


def _copied_atom(statement: Statement, left: Path, right: Path) -> bool:
    """An equation such as ↑NUM=↓NUM, one side of which has an atom by now."""
    if not (left.steps and right.steps):
        return False
    slots = [(_reach(_start(statement, p), p.steps[:-1]), p.steps[-1]) for p in (left, right)]
    first, second = (holder.get(attribute) for holder, attribute in slots)
    if not (isinstance(first, str | Predicate) or isinstance(second, str | Predicate)):
        return False
    if first is not None and second is not None and first != second:
        raise _Conflict(left.steps, first, second)
    for holder, attribute in slots:
        holder[attribute] = first or second or ""
    return True
