"""Changing a file by spans, so that every other character stays."""

import re
from bisect import bisect_left
from collections.abc import Iterable
from typing import NamedTuple

from tfs.tdl.model import Definition, TdlFile

_FILE_HEADER = re.compile(r"-\*-|coding[ \t]*[:=]|copyright|\(c\)|\$Id\b", re.IGNORECASE)
# A rule of repeated marks, alone or around a title.
_BANNER = re.compile(r"\s*(?:;{5,}|;+.*?([-=*#~_+;])\1{3,})")
_TRAILING = re.compile(r"[ \t]*+(?:#\|(?:(?!#\||\|#)[^\n])*+\|#[ \t]*+)?(?:;[^\n]*+|\r)?(?:\n|\Z)")
_BLANK_LINE = re.compile(r"[ \t\r]*+\n")
_COMMENT_MARK = re.compile(r"#\||\|#")


class Edit(NamedTuple):
    """Replace the characters from `start` to `end` with `text`."""

    start: int
    end: int
    text: str = ""


def apply_edits(text: str, edits: Iterable[tuple[int, int, str]]) -> str:
    """Edits come in any order, though insertions at one offset keep it. Deletions may overlap."""
    pieces = []
    position = 0
    for start, end, replacement in sorted(edits, key=lambda edit: edit[:2]):
        if not 0 <= start <= end <= len(text):
            raise ValueError(f"the edit at {start}:{end} lies outside the text")
        if start < position and replacement:
            raise ValueError(f"the edit at {start}:{end} overlaps another")
        pieces += [text[position:start], replacement]
        position = max(position, end)
    return "".join([*pieces, text[position:]])


def removal_span(definition: Definition) -> tuple[int, int]:
    """What goes with a definition: its lines, the comments directly above, and one that trails.

    A file's header and section banners stay. So do all blank lines.
    """
    file = definition.file
    text = file.source.lf_text
    start, end = definition.start, definition.end
    floor = _end_of_previous(file, start)
    line_start = text.rfind("\n", 0, start) + 1
    trailing = _TRAILING.match(text, end)
    if text[line_start:start].strip() or trailing is None:
        return start, end  # it shares a line with something that stays
    if trailing[0].count("#|") != trailing[0].count("|#"):
        return start, end  # ACE would see a block comment start or end here
    return _start_of_comments(text, line_start, floor), trailing.end()


def removal_spans(definitions: Iterable[Definition]) -> list[tuple[int, int]]:
    """The removal spans of several definitions of one file, in order and not overlapping.

    Where a gap would leave blank lines on both sides, the one below goes too.
    """
    spans = []
    run_start = previous_end = -1
    for definition in sorted(definitions, key=lambda definition: definition.start):
        text = definition.file.source.lf_text
        start, end = removal_span(definition)
        if start != previous_end:
            run_start = start
        above = text[text.rfind("\n", 0, max(run_start - 1, 0)) + 1 : run_start]
        if text[end - 1] == "\n" and not above.strip() and (blank := _BLANK_LINE.match(text, end)):
            end = blank.end()
        spans.append((start, end))
        previous_end = end
    return spans


def _end_of_previous(file: TdlFile, offset: int) -> int:
    index = bisect_left(file.statements, offset, key=lambda statement: statement.start)
    return file.statements[index - 1].end if index else 0


def _start_of_comments(text: str, start: int, floor: int) -> int:
    """Where the comments begin that belong to the line at `start`."""
    lines: list[tuple[int, str]] = []  # from the bottom up
    position = start
    while position > floor:
        above = text.rfind("\n", 0, position - 1) + 1
        line = text[above:position].strip()
        if line.endswith("|#") and not line.startswith(";"):
            above = _start_of_block(text, position, floor)
            line = text[above:position].strip()
        elif not line.startswith(";") or _COMMENT_MARK.search(line):
            break
        if above < floor or not line:
            break
        lines.append((above, line))
        position = above
    if any(_FILE_HEADER.search(line) for _, line in lines) and not text[:position].strip():
        return start
    for line_start, line in lines:
        if _BANNER.match(line) or "-*-" in line:
            break
        start = line_start
    return start


def _start_of_block(text: str, end: int, floor: int) -> int:
    """The start of the block comment that ends at `end`; `end` unless it has whole lines."""
    opening = text.rfind("#|", floor, end)
    if opening < 0 or text.count("|#", opening, end) != 1:
        return end
    if text.count("#|", floor, opening) != text.count("|#", floor, opening):
        return end
    line_start = text.rfind("\n", 0, opening) + 1
    return end if text[line_start:opening].strip() else line_start
