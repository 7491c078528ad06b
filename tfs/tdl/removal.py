"""Which text goes with a definition. When in doubt, a comment stays: it is the author's work."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Set

from tfs.tdl.model import Definition, TdlFile

_FILE_HEADER = re.compile(r"-\*-|coding[ \t]*[:=]|copyright|\(c\)|\$Id\b", re.IGNORECASE)
# A rule of repeated marks, alone or around a title.
_BANNER = re.compile(r"\s*(?:;{5,}|;+.*?([-=*#~_+;])\1{3,})")
_TRAILING = re.compile(r"[ \t]*+(?:#\|(?:(?!#\||\|#)[^\n])*+\|#[ \t]*+)?(?:;[^\n]*+|\r)?(?:\n|\Z)")
_BLANK_LINE = re.compile(r"[ \t\r]*+\n")
_COMMENT_LINES = re.compile(r"(?:[ \t]*+;[^\n]*+(?:\n|\Z))++")
_COMMENT_MARK = re.compile(r"#\||\|#")

_WORD = re.compile(r"""[^\s!"#$&'`(),./:;<=>?\[\]^|]+""")
_KIND = r"(?:super-?|sub-?)?(?:type|rule|one|definition|entry|phrase|construction|value)"
_POINTS_HERE = re.compile(rf"\bthis (?:{_KIND}|is)\b|\b(?:following|next) {_KIND}\b|\A\W*this\b")
_POINTS_UP = re.compile(r"\A[;\s]*(?:\^|↑)|\b(?:above|previous|preceding)\b")
_SPEAKS_OF_MANY = re.compile(rf"\b(?:these|those|section|file|{_KIND}s|entries|hierarchy)\b")
_DEFINED = re.compile(r"([^\s;#|]+)\s*:[=+<]")
_LONGEST_TITLE = 4  # words


def removal_spans(definitions: Iterable[Definition]) -> list[tuple[int, int]]:
    """What goes with several definitions of one file, in order and not overlapping.

    Where a gap would leave blank lines on both sides, the one below goes too.
    """
    ordered = sorted(definitions, key=lambda definition: definition.start)
    if not ordered:
        return []
    surroundings = _Surroundings(ordered[0].file, {definition.start for definition in ordered})
    text = surroundings.text
    spans = []
    run_start = previous_end = -1
    for definition in ordered:
        start, end = surroundings.span(definition)
        if start > previous_end:
            run_start = start
        above = text[text.rfind("\n", 0, max(run_start - 1, 0)) + 1 : run_start]
        if text[end - 1] == "\n" and not above.strip() and (blank := _BLANK_LINE.match(text, end)):
            end = blank.end()
        spans.append((max(start, previous_end), end))
        previous_end = end
    return spans


def start_with_comments(definition: Definition) -> int:
    """Where text can be put before a definition, without parting it from its comments."""
    text = definition.file.source.lf_text
    line_start = text.rfind("\n", 0, definition.start) + 1
    if text[line_start : definition.start].strip():
        return definition.start
    index = _index(definition)
    floor = definition.file.statements[index - 1].end if index else 0
    return _start_of_comments(text, line_start, floor)


def _index(definition: Definition) -> int:
    return bisect_left(definition.file.statements, definition.start, key=lambda each: each.start)


class _Surroundings:
    def __init__(self, file: TdlFile, going: Set[int]) -> None:
        self.text = file.source.lf_text
        self._statements = file.statements
        self._going = going
        self._staying = {each.name for each in file.definitions if each.start not in going}

    def span(self, definition: Definition) -> tuple[int, int]:
        text, start, end = self.text, definition.start, definition.end
        line_start = text.rfind("\n", 0, start) + 1
        trailing = _TRAILING.match(text, end)
        if text[line_start:start].strip() or trailing is None:
            return start, end  # it shares a line with something that stays
        if trailing[0].count("#|") != trailing[0].count("|#"):
            return start, end  # ACE would see a block comment start or end here
        return self._start(definition, line_start), self._end(definition, trailing.end())

    def _start(self, definition: Definition, line_start: int) -> int:
        text, index = self.text, _index(definition)
        floor = self._statements[index - 1].end if index else 0
        start = _start_of_comments(text, line_start, floor)
        if start < line_start:
            if self._is_for_others(definition, start, line_start):
                return line_start
            if self._is_plainly_about(definition, text[start:line_start]):
                return start
        # A comment may stand a little apart from what it describes.
        end = text.find("\n", floor + len(text[floor:start].rstrip()), start) + 1
        if not end or text.count("\n", end, start) not in (1, 2):
            return start
        apart = _start_of_comments(text, end, floor)
        comment = text[apart:end]
        if not self._is_plainly_about(definition, comment) or _BANNER.match(
            _line_above(text, apart)
        ):
            return start
        is_title = len(_WORD.findall(comment)) <= _LONGEST_TITLE and not _POINTS_HERE.search(
            comment.lower()
        )
        if (is_title and self._rest_of_group(definition)) or self._is_for_others(
            definition, apart, end
        ):
            return start
        return apart

    def _end(self, definition: Definition, end: int) -> int:
        """A note directly below goes if it points back, and nothing follows it directly."""
        note = _COMMENT_LINES.match(self.text, end)
        if (
            note is None
            or _COMMENT_MARK.search(note[0])
            or any(map(_BANNER.match, note[0].split("\n")))
        ):
            return end
        comment = note[0].lower()
        stands_alone = note.end() == len(self.text) or _BLANK_LINE.match(self.text, note.end())
        points_back = comment.lstrip("; \t").startswith(("^", "↑")) or (
            stands_alone and definition.name in _WORD.findall(comment)
        )
        if not points_back or self._others_named(definition, comment) or _DEFINED.search(comment):
            return end
        if stands_alone:
            return note.end()
        return self.text.find("\n", end) + 1 if note[0].count("\n") == 1 else end

    def _is_plainly_about(self, definition: Definition, comment: str) -> bool:
        comment = comment.lower()
        if definition.name not in _WORD.findall(comment) and not _POINTS_HERE.search(comment):
            return False
        is_general = _SPEAKS_OF_MANY.search(comment) and self._rest_of_group(definition)
        return not is_general and not self._others_named(definition, comment)

    def _is_for_others(self, definition: Definition, start: int, end: int) -> bool:
        """Whether a comment above is a heading, or a note about something that stays."""
        comment = self.text[start:end].lower()
        words = _WORD.findall(comment)
        if any(name != definition.name for name in _DEFINED.findall(comment)):
            return True  # a definition that the author has set aside
        if self._is_note_on_previous(definition, start, comment):
            return True
        if self._is_plainly_about(definition, comment):
            return False
        if self._others_named(definition, comment):
            return True
        if comment.lstrip().startswith(";;;") and len(words) <= _LONGEST_TITLE:
            return True
        group, above = self._rest_of_group(definition), _line_above(self.text, start)
        if not group or _SPEAKS_OF_MANY.search(comment):
            return bool(group)
        if above.strip() and not _BANNER.match(above):
            return False  # where no blank lines set off groups, comments are for one definition
        is_adjacent = not re.search(r"\n\s*\n", self.text[definition.end : group[0].start])
        return is_adjacent or not set(definition.parents).isdisjoint(group[0].parents)

    def _is_note_on_previous(self, definition: Definition, start: int, comment: str) -> bool:
        index = _index(definition)
        previous = self._statements[index - 1] if index else None
        if not isinstance(previous, Definition) or previous.start in self._going:
            return False
        between = self.text[previous.end : start]
        if between.count("\n") != 1:
            return False
        words = _WORD.findall(comment)
        is_continued = ";" in between and comment[0] in " \t"
        is_named = previous.name in words and definition.name not in words
        return is_continued or is_named or bool(_POINTS_UP.search(comment))

    def _others_named(self, definition: Definition, comment: str) -> bool:
        """Many types are ordinary words, which count only as a subject or in the same group."""
        words = _WORD.findall(comment)
        named = self._staying.intersection(words).difference(_WORD.findall(definition.text.lower()))
        near = (
            {*words[:1], *(each.name for each in self._rest_of_group(definition))} if named else ()
        )
        return any(name in near or (name[1:] and not name.isalpha()) for name in named)

    def _rest_of_group(self, definition: Definition) -> list[Definition]:
        """The definitions that stay, from this one to the next comment on a line of its own."""
        found, end = [], definition.end
        for index in range(_index(definition) + 1, len(self._statements)):
            each = self._statements[index]
            if (
                not isinstance(each, Definition)
                or self.text[end : each.start].partition("\n")[2].strip()
            ):
                break
            if each.start not in self._going:
                found.append(each)
            end = each.end
        return found


def _line_above(text: str, start: int) -> str:
    return text[text.rfind("\n", 0, max(start - 1, 0)) + 1 : start]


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
