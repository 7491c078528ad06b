"""Derivation text (UDF and UDX) as trees without ids, scores, roots or token structures."""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

from tfs.semantics.mrs import NotationError

_STRING = r'"(?:[^"\\]|\\.)*"'
# A name may hold brackets or, between bars, anything; the three numbers after it settle that.
_PART = re.compile(
    rf"""\s*(?:
        \(\s*-?\d+\s+(?P<name>\|[^|]+\||{_STRING}|\S+)\s+[-+.\w]+\s+(?P<start>-?\d+)\s+(?P<end>-?\d+)
      | \(\s*(?P<form>{_STRING})(?:{_STRING}|[^()"])*\)
      | \(\s*(?P<root>[^\s()"]+)(?=\s*\()
      | (?P<close>\))
    )""",
    re.VERBOSE | re.DOTALL,
)
_NAME = re.compile(r"\(\d+ (\S+) ")
_ESCAPE = re.compile(r"\\(.)")
# Comparing and printing trees recurse; no real derivation comes near this.
_MAX_DEPTH = 300


class Tree(NamedTuple):
    """`name` is a rule or a lexical entry; only an entry has a `form`."""

    name: str
    start: int
    end: int
    form: str
    daughters: tuple["Tree", ...]

    def walk(self) -> Iterator["Tree"]:
        pending = [self]
        while pending:
            tree = pending.pop()
            yield tree
            pending += reversed(tree.daughters)


def read_tree(text: str) -> Tree:
    open_nodes: list[tuple[re.Match[str], list[str], list[Tree]]] = []
    finished: list[Tree] = []
    position, end = 0, len(text.rstrip())
    while position < end:
        part = _PART.match(text, position)
        if part is None or (not open_nodes and (finished or part["form"] or part["close"])):
            raise NotationError(f"{text[position : position + 30].strip()!r} is out of place")
        position = part.end()
        if part["form"]:
            open_nodes[-1][1].append(_ESCAPE.sub(r"\1", part["form"][1:-1]))
        elif not part["close"]:
            open_nodes.append((part, [], []))
            if len(open_nodes) > _MAX_DEPTH:
                raise NotationError(f"it is nested more than {_MAX_DEPTH} deep")
        else:
            head, forms, daughters = open_nodes.pop()
            siblings = open_nodes[-1][2] if open_nodes else finished
            if head["root"]:
                siblings += daughters
            else:
                span = int(head["start"]), int(head["end"])
                siblings.append(Tree(_name(head["name"]), *span, " ".join(forms), tuple(daughters)))
    if open_nodes or len(finished) != 1:
        raise NotationError("it ends too soon")
    return finished[0]


def names_in(derivation: str) -> set[str]:
    """The rules and entries of a derivation, without the cost of building its tree."""
    return set(map(_name, _NAME.findall(derivation)))


@functools.lru_cache(maxsize=4096)
def _name(written: str) -> str:
    """Without UDX's head mark and type, and without the quotes that Lisp puts on odd names."""
    return written.lstrip("^").partition("@")[0].strip('|"').lower()
