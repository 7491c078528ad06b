"""The first pass over a file: it blanks what TDL's grammar does not describe, keeping offsets.

Comments nest and affix patterns are raw text, so no regular lexer can take them.
"""

import re
from typing import NamedTuple

from tfs.tdl.findings import Findings
from tfs.tdl.terms import Affix

DEFINED_NAME = r"""[^\s:"&<>\[\]^;.,#](?:[^\s:"&<>\[\]^;]{1,200}+|:(?![ \t]*+[=+<])){0,8}+"""
OPERATOR = r":[ \t]*+[=+<]"

# These three stop short of their closing marks. An unclosed string ends before the next
# definition, so that one missing quote is one error.
OPEN_DOCSTRING = r'"""(?:[^"\\]++|\\[\s\S]|"(?!""))*+'
OPEN_STRING = rf'"(?:[^"\\\n]++|\\[\s\S]|\n(?!{DEFINED_NAME}[ \t]*+{OPERATOR}))*+'
OPEN_REGEX = r"\^(?:[^$\\\n]++|\\.)*+"
LITERAL = rf'{OPEN_DOCSTRING}(?:""")?|{OPEN_STRING}"?|{OPEN_REGEX}\$?'
STATUS_CLAUSE = re.compile(r",\s*+status\s*+:\s*+([^\s.:]++)\s*+\Z", re.IGNORECASE)
UNUSUAL_SPACE = re.compile(r"[^\S \t\r\n\f]")

_DECLARATION = r"%[ \t]*+(?i:(?:suffix|prefix)(?![^\s(])|\(\s*+(?:letter-set|wild-card))"
_CODE = re.compile(rf'(?:[^";#^%\\]++|{LITERAL}|#(?!\|)|\\.?|(?!{_DECLARATION})%)*+')
_LINE_COMMENTS = re.compile(r";[^\n]*+(?:\s++;[^\n]*+)*+")
_COMMENT_MARK = re.compile(r"#\||\|#")
_AFFIX_KIND = re.compile(r"%[ \t]*+(suffix|prefix)", re.IGNORECASE)
_SIDE = r"((?:[^ \t\r\n\\)]|\\.)++)"
_AFFIX_PAIR = re.compile(rf"\s*+\([ \t]*+{_SIDE}[ \t]++{_SIDE}[ \t]*+\)")
_LETTERS = re.compile(
    r"%[ \t]*+\(\s*+(?i:(letter-set)\s*+\(\s*+!|wild-card\s*+\(\s*+\?)(\S)[ \t]++"
    r"((?:[^\\)\n]|\\.|\)(?!\s*+\)(?!\))))*+)\)\s*+\)"
)
_REST_OF_LINE = re.compile(r"[^\n]*+")
_LINE_END = re.compile(r"[ \t\r]*+(?:[\n;]|\Z)")
_ESCAPE = re.compile(r"\\([\s\S])")
_DOCSTRINGS = re.compile(rf'({OPEN_DOCSTRING}""")|{LITERAL}')


class Letters(NamedTuple):
    kind: str  # "letter-set" or "wild-card"
    name: str
    characters: str


class Declaration(NamedTuple):
    """Something that starts with `%`."""

    start: int
    end: int
    value: Affix | Letters


class Scan(NamedTuple):
    code: str  # the text with comments and declarations blanked
    declarations: list[Declaration]


def unescape(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


def match_end(pattern: re.Pattern[str], text: str, position: int) -> int:
    """Where a match that starts at `position` ends; `position` itself if there is none."""
    found = pattern.match(text, position)
    return found.end() if found else position


def scan(text: str, findings: Findings, as_ace: bool = False) -> Scan:
    pieces = []
    declarations: list[Declaration] = []
    comments = _Comments(text, findings, as_ace)
    position = 0
    while True:
        start = match_end(_CODE, text, position)
        pieces.append(text[position:start])
        if start == len(text):
            return Scan("".join(pieces), declarations)
        if text[start] != "%":
            position = comments.end_of(start)
        elif declaration := _declaration(text, start, findings):
            declarations.append(declaration)
            position = declaration.end
        else:
            position = match_end(_REST_OF_LINE, text, start)
        pieces.append("\n".join([" " * len(line) for line in text[start:position].split("\n")]))


def blank_docstrings(code: str) -> str:
    """Spaces for the triple-quoted ones, which may stand anywhere. An unclosed one stays."""
    if '"""' not in code:
        return code
    return _DOCSTRINGS.sub(lambda found: " " * len(found[0]) if found[1] else found[0], code)


def blank_comments(text: str) -> str:
    """The text with spaces for comments and docstrings."""
    code, declarations = scan(text, Findings())
    code = blank_docstrings(code)
    pieces = []
    position = 0
    for start, end, _ in declarations:
        pieces += [code[position:start], text[start:end]]
        position = end
    return "".join([*pieces, code[position:]])


class _Comments:
    def __init__(self, text: str, findings: Findings, as_ace: bool) -> None:
        self._text = text
        self._findings = findings
        self._as_ace = as_ace
        self._may_nest = True

    def end_of(self, start: int) -> int:
        text = self._text
        if text[start] == "#":
            return self._end_of_block(start)
        end = match_end(_LINE_COMMENTS, text, start)
        if text.count("#|", start, end) > text.count("|#", start, end):
            opening = text.rfind("#|", start, end)
            self._findings.warn("hidden-block-comment", opening)
            if self._as_ace:
                return self._end_of_block(opening)
        return end

    def _end_of_block(self, start: int) -> int:
        text = self._text
        first_end = text.find("|#", start + 2) + 2
        if first_end < 2:
            self._findings.warn("unclosed-comment", start)
            return len(text)
        if not self._may_nest or text.find("#|", start + 2, first_end - 1) < 0:
            return first_end
        self._findings.warn("nested-comment", start)
        depth = 0
        for mark in _COMMENT_MARK.finditer(text, start):
            depth += 1 if mark[0] == "#|" else -1
            if depth == 0:
                return mark.end()
        if self._as_ace:
            self._findings.warn("unclosed-comment", start)
            return len(text)
        self._may_nest = False  # the marks balance only as the LKB reads them
        return first_end


def _declaration(text: str, start: int, findings: Findings) -> Declaration | None:
    value: Affix | Letters
    if kind := _AFFIX_KIND.match(text, start):
        end = kind.end()
        pairs = []
        while pair := _AFFIX_PAIR.match(text, end):
            pairs.append((pair[1], pair[2]))
            end = pair.end()
        if not pairs or text[end : end + 80].lstrip().startswith(("(", ")")):
            fix = r"write * for an empty side, and \ before a space or a bracket"
            findings.error("an affix pattern must be a pair such as (y ies)", end, fix)
            return None
        value = Affix(kind[1].lower(), tuple(pairs))
    elif letters := _LETTERS.match(text, start):
        end = letters.end()
        characters = unescape(re.sub(r"(?<![\\ \t])[ \t]++$", "", letters[3]))
        value = Letters("letter-set" if letters[1] else "wild-card", letters[2], characters)
        if not letters[1]:
            findings.warn("wild-card", start)
    else:
        findings.error("expected %(letter-set (!x abc)) or %(wild-card (?x abc))", start)
        return None
    before = text[max(0, start - 200) : start].rpartition("\n")[2]
    if before.strip() or "\n" in text[start:end] or not _LINE_END.match(text, end):
        findings.warn("affix-layout", start)
    return Declaration(start, end, value)
