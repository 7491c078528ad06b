"""Functional equations, and their notation."""

import re
from functools import cache
from typing import NamedTuple

from tfs.errors import InputError

UP, DOWN = "↑", "↓"
IS, IN, DEFAULT = "=", "∈", "?="
PRED = "PRED"
_ASCII = {"^": UP, "!": DOWN, "$": IN}
_PATH = r"[↑↓^!](?:\w[\w-]*(?:\.\w[\w-]*)*)?"
_EQUATION = re.compile(rf"({_PATH})(\?=|=|∈|\$)(?:({_PATH})|([^↑↓^!=\s]\S*))")


class Path(NamedTuple):
    """Attributes from the mother's f-structure (↑), the node's own (↓) or an index's (#1)."""

    origin: str
    steps: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.origin + ".".join(self.steps)


class Equation(NamedTuple):
    """A default (`?=`) applies last, and only if its left side has no value by then."""

    left: Path
    operator: str
    right: Path | str

    def __str__(self) -> str:
        return f"{self.left}{self.operator}{self.right}"

    @property
    def paths(self) -> tuple[Path, ...]:
        return (self.left, self.right) if isinstance(self.right, Path) else (self.left,)


Equations = tuple[Equation, ...]


@cache
def parse_equations(text: str) -> Equations:
    """Equations with spaces between them. As in XLE, `^`, `!` and `$` stand for ↑, ↓ and ∈."""
    return tuple(map(_equation, text.split()))


@cache
def parse_alternatives(text: str) -> tuple[Equations, ...]:
    return tuple(map(parse_equations, text.split("|")))


def written(equations: Equations) -> str:
    return " ".join(map(str, equations))


def _equation(text: str) -> Equation:
    if not (found := _EQUATION.fullmatch(text)):
        raise InputError(f"{text!r} is no equation; write one like ↑SUBJ=↓ or ↓∈↑ADJUNCT, unspaced")
    left, operator = _path(found[1]), _ASCII.get(found[2], found[2])
    right = _path(found[3]) if found[3] else found[4]
    if operator == IN and not (isinstance(right, Path) and right.steps):
        raise InputError(f"in {text!r} the set needs a name, as in ↓∈↑ADJUNCT")
    if not left.steps and (operator == DEFAULT or isinstance(right, str)):
        raise InputError(f"in {text!r} the left side needs an attribute, as in ↑NUM=sg")
    return Equation(left, operator, right)


def _path(text: str) -> Path:
    return Path(_ASCII.get(text[0], text[0]), tuple(filter(None, text[1:].split("."))))


HEAD = parse_equations("↑=↓")
CONJUNCT = parse_equations("↓∈↑COORD")
ADJUNCT = parse_equations("↓∈↑ADJUNCT")
