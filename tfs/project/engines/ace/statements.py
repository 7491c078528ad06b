"""Cutting a file into statements as ACE does: line by line, before it looks at any syntax.

Comments go first, with no memory of the quotes on earlier lines. A statement then ends at a dot
that ends a line, if its quotes and angle brackets are closed.
"""

import re
from typing import NamedTuple

SPACE = " \t\r\n"
LONGEST_STATEMENT = 100_000  # bytes

_LINE_PART = re.compile(r""""(?:[^"\\]|\\.)*+"?|\^(?:[^$\\]|\\.)*+\$?|#\||\|#|;""")
_COMMENT_MARK = re.compile(r"#\||\|#")
_DOCSTRING = r'"""(?:[^"\\]|\\.|"(?!""))*+"""'
_CLOSED = re.compile(
    rf"""\\.|{_DOCSTRING}|"(?!"")(?:[^"\\]|\\.|{_DOCSTRING})*+"|\^(?:[^$\\]|\\.)*+\$|:<"""
)


class Line(NamedTuple):
    start: int
    text: str


class Statement(NamedTuple):
    """`start` is where its first line starts, and `last_line` and `end` bound its last."""

    start: int
    last_line: int
    end: int
    text: str  # its lines joined by spaces, without comments or the final dot
    affix: Line | None  # the last `%` line since the statement before
    is_finished: bool = True


class Split(NamedTuple):
    statements: list[Statement]
    letter_sets: list[Line]


def split(text: str) -> Split:
    found = Split([], [])
    pieces: list[str] = []
    affix = None
    depth = start = end = 0
    for line in text.split("\n"):
        here, end = end, end + len(line) + 1
        if (depth or ";" in line or "|" in line) and (depth or line[0] != "%"):
            line, depth = _without_comments(line, depth)
        if not (line := line.strip(SPACE)):
            continue
        if line.startswith("%("):
            found.letter_sets.append(Line(here, line))
        elif line[0] == "%":
            affix = Line(here, line)
        else:
            start = start if pieces else here
            pieces.append(line)
            if line[-1] == "." and _is_closed(whole := " ".join(pieces)):
                found.statements.append(
                    Statement(start, here, end, whole[:-1].rstrip(SPACE), affix)
                )
                pieces, affix = [], None
            elif line[-1] == "." and len(whole) > LONGEST_STATEMENT:
                break
    if pieces:
        found.statements.append(
            Statement(start, end, len(text) + 1, " ".join(pieces), affix, False)
        )
    return found


def _without_comments(line: str, depth: int) -> tuple[str, int]:
    """Marks of block comments count even after `;`, and a surplus `|#` hides text as well."""
    if not depth and "|" not in line and not re.match(r'[^;]*["^]', line):
        return line.partition(";")[0], 0
    kept = []
    position = 0
    is_cut = False
    while part := (_COMMENT_MARK if depth else _LINE_PART).search(line, position):
        is_mark = part[0] in ("#|", "|#")
        if not (depth or is_cut):
            kept.append(line[position : part.start() if is_mark or part[0] == ";" else part.end()])
        is_cut = is_cut or part[0] == ";"
        depth += (part[0] == "#|") - (part[0] == "|#")
        position = part.end()
    return "".join(kept) + ("" if depth or is_cut else line[position:]), depth


def _is_closed(text: str) -> bool:
    rest = _CLOSED.sub("", text)
    return '"' not in rest and "^" not in rest and rest.count("<") == rest.count(">")
