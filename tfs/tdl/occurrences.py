"""Each name in a text, with its place and its path. It takes half-written TDL too."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tfs.tdl.findings import Findings
from tfs.tdl.scanner import LITERAL, OPERATOR, scan

Kind = Literal["definition", "addendum", "type", "feature", "tag", "string", "keyword", "include"]
FeaturePath = tuple[str, ...]

NAME_CHARACTER = r"""[^\s"&,.:;<>\[\]^!]"""
_REST = rf"(?:{NAME_CHARACTER}++|!(?!\s*+>)|:(?=[\w-]))*+"
_TOKEN = re.compile(
    rf"""(?P<keyword>(?i: :[ \t]*+(?:begin|end)\b | (?:begin|end)[ \t]++:(?=\w) )[^.\n]*+)
      | (?i: (?::[ \t]*+)? include) \s*+ "(?P<include>[^"\n]*+)"
      | (?P<string>{LITERAL} | '{_REST})
      | (?P<tag>\#{_REST})
      | (?P<name>(?![/()]){NAME_CHARACTER}{_REST}) (?:\s*+(?P<operator>{OPERATOR}))?
      | <\s*+! | !\s*+> | \.\.\. | \S""",
    re.VERBOSE,
)
_HEAD_LINE = re.compile(rf"^[ \t]*+({NAME_CHARACTER}{_REST})\s*+({OPERATOR})", re.MULTILINE)
_HEAD = re.compile(rf"(?:^|\.)[ \t]*+({NAME_CHARACTER}{_REST})\s*+({OPERATOR})|{LITERAL}", re.M)
_LOOK_BACK = 2000


class Cells(NamedTuple):
    """The features that list brackets stand for."""

    first: str = "FIRST"
    rest: str = "REST"
    list: str = "LIST"


class Occurrence(NamedTuple):
    """`name` is as tfs compares it. A feature's `path` ends with it. `owner` has its definition."""

    kind: Kind
    name: str
    start: int
    end: int
    path: FeaturePath = ()
    owner: "Occurrence | None" = None


@dataclass
class _Bracket:
    is_list: bool
    outer: FeaturePath
    cell: FeaturePath


def occurrences(text: str, cells: Cells = Cells(), offset: int = 0) -> Iterator[Occurrence]:  # noqa: B008
    """`offset` is added to the places."""
    owner: Occurrence | None = None
    brackets: list[_Bracket] = []
    path: FeaturePath = ()
    wants_feature = after_feature = False
    for token in _TOKEN.finditer(scan(text, Findings()).code):
        word, group = token[0], token.lastgroup
        start, end = token.span("name" if group == "operator" else group or 0)
        place = start + offset, end + offset
        follows_feature, after_feature = after_feature, False
        if group == "operator":
            kind: Kind = "addendum" if word.endswith("+") else "definition"
            yield (owner := Occurrence(kind, token["name"].lower(), *place))
            brackets, path, wants_feature = [], (), False
        elif group == "include":
            yield Occurrence("include", token["include"], *place)
        elif group == "keyword":
            yield Occurrence("keyword", word, *place)
        elif owner is None:
            continue
        elif group == "string":
            yield Occurrence("string", word, *place, path, owner)
        elif group == "tag":
            yield Occurrence("tag", word, *place, path, owner)
        elif group == "name" and wants_feature:
            path, wants_feature, after_feature = (*path, word.upper()), False, True
            yield Occurrence("feature", path[-1], *place, path, owner)
        elif group == "name":
            yield Occurrence("type", word.lower(), *place, path, owner)
        elif word == "[":
            brackets.append(_Bracket(False, path, path))
            wants_feature = True
        elif word[0] == "<":
            brackets.append(_Bracket(True, path, (*path, cells.list) if word[1:] else path))
            path, wants_feature = (*brackets[-1].cell, cells.first), False
        elif not brackets:
            owner = None if word in ".," else owner  # a comma starts PET's status
        elif word[-1] in "]>":
            path, wants_feature = brackets.pop().outer, False
        elif word in ",." and (inner := brackets[-1]).is_list:
            inner.cell = (*inner.cell, cells.rest)
            path = (*inner.cell, cells.first) if word == "," else inner.cell
        elif word == ",":
            path, wants_feature = brackets[-1].outer, True
        elif word == ".":
            wants_feature = follows_feature


def heads(text: str) -> list[Occurrence]:
    """Only the names that are defined, which is much quicker."""
    return [
        Occurrence(
            "addendum" if each[2][-1] == "+" else "definition", each[1].lower(), *each.span(1)
        )
        for each in _HEAD.finditer(scan(text, Findings()).code)
        if each[1]
    ]


def statement_span(text: str, at: int) -> tuple[int, int]:
    """From the line of the last definition that starts by `at`, to that of the next."""
    start, reach = 0, _LOOK_BACK
    line_end = text.find("\n", at) % (len(text) + 1)
    while True:
        limit = text.rfind("\n", 0, max(at - reach, 0)) + 1
        found = [each.start() for each in _HEAD_LINE.finditer(text, limit, line_end)]
        if found or not limit:
            start = found[-1] if found else 0
            break
        reach *= 8
    opening = text.rfind("#|", 0, start)
    if opening > text.rfind("|#", 0, start):
        start = text.rfind("\n", 0, opening) + 1
    following = _HEAD_LINE.search(text, line_end)
    return start, following.start() if following else len(text)


def statement_at(text: str, at: int, cells: Cells = Cells()) -> list[Occurrence]:  # noqa: B008
    """The names around a place. The rest of the text is not read."""
    start, end = statement_span(text, at)
    return list(occurrences(text[start:end], cells, start))
