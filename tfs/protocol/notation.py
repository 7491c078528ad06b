"""The S-expressions, tokens and trees of ACE's output."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tfs.parser.results import Tree

_LINE_BREAK = re.compile(r"[\r\n]")
_PART_OF_MRS = re.compile(
    r'"(?:[^"\\]|\\.)*"|(?P<part> (?=(?:INDEX|XARG|RELS|HCONS|ICONS): ))|(?<=\]) (?= \[)'
)


class Verbatim(NamedTuple):
    text: str


Fields = Mapping[str, "str | int | float | Verbatim"]


def one_line(text: str) -> str:
    """A client counts lines, and takes a carriage return for the end of one."""
    return _LINE_BREAK.sub(" ", text)


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def pairs(fields: Fields) -> str:
    return " ".join(f"(:{key} . {_value(value)})" for key, value in fields.items())


def listed(members: Iterable[str]) -> Verbatim:
    return Verbatim("(" + " ".join(f"({member})" for member in members) + ")")


def _value(value: str | int | float | Verbatim) -> str:
    if isinstance(value, Verbatim):
        return value.text
    if isinstance(value, str):
        return quoted(value)
    return f"{value:f}" if isinstance(value, float) else str(value)


def yy_tokens(tokens: Iterable[tuple[str, int, int, int, int]]) -> str:
    """Each has a form, two vertices and two character positions."""
    return " ".join(
        f'({number}, {start}, {end}, <{first}:{last}>, 1, {quoted(form)}, 0, "null")'
        for number, (form, start, end, first, last) in enumerate(tokens, 1)
    )


class LabelledTrees:
    """For the trees of one item, which share their parts."""

    def __init__(self) -> None:
        self._written: dict[int, tuple[Tree, str]] = {}

    def write(self, tree: Tree | None) -> str:
        if tree is None:
            return '("?")'
        if id(tree) not in self._written:
            below = " ".join(map(self.write, tree.daughters)) or f"({quoted(tree.form)})"
            self._written[id(tree)] = tree, f"({quoted(tree.label or '?')} {below})"
        return self._written[id(tree)][1]


def in_lines(mrs: str) -> str:
    """With a line for each part and each predication."""
    return _PART_OF_MRS.sub(lambda found: "\n" if found[0] == " " else found[0], mrs)
