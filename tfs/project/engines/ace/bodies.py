"""Reading a definition's body as ACE does: by cutting at `&` and `,`, with no tokens.

That is only needed for the few bodies in which the two ways of reading could part.
"""

import re
from collections.abc import Iterator

from tfs.project.engines.ace.statements import SPACE
from tfs.tdl import Avm, Conjunction, ConsList, DiffList, Pair, Regex, String, Tag, Term, TypeName
from tfs.tdl.scanner import OPEN_DOCSTRING, unescape

_DOCSTRING = re.compile(f'{OPEN_DOCSTRING}"""')
_PLAIN_STRING = re.compile(r'(?<=[ <,])"[^"\\<>\[\]]*+"')
_UNUSUAL = re.compile(r"""["^\\;'%\f\v\r\x1a]|\.\s\s|\s\s\.|\t\.|\.\t|,\s*+!?>|&\s*+(?:&|\Z)""")
_STARTS_PLAINLY = re.compile(r'[^\[&"][^\["]*+(?:\[|\Z)|\[')
_OLD_DOCSTRING = re.compile(r'([^\["]+&[ \t\r]*+)"(?:[^"\\]|\\.)*+"[ \t\r]*+(.*)', re.DOTALL)
_FEATURE = re.compile(r"(?:[^ \t\[<]| (?=\.)|(?<=\.) (?=.))*+")
_REGEX = re.compile(r"\^(?:[^$\\]|\\.)*+\$")
_PIECE = re.compile(r'"(?:[^"\\]|\\.)*+"?|\^(?:[^$\\]|\\.)*+\$?|[^"^]', re.DOTALL)
_CHARACTER = re.compile(r"\\.|.", re.DOTALL)


class UnreadableError(Exception):
    """ACE stops at this body. The argument says why."""


def without_docstrings(body: str) -> str:
    return _DOCSTRING.sub("", body).strip(SPACE) if '"""' in body else body


def is_plain(body: str) -> bool:
    """Whether a body without docstrings has none of what ACE reads in its own way."""
    return bool(_STARTS_PLAINLY.match(body)) and not _UNUSUAL.search(_PLAIN_STRING.sub("s", body))


def read_body(body: str) -> Conjunction:
    """Of a body without triple-quoted docstrings."""
    if old := _OLD_DOCSTRING.fullmatch(body):
        if not old[2].startswith("["):
            raise UnreadableError("a docstring in plain quotes must come just before a `[`")
        body = old[1] + old[2]
    return Conjunction(tuple(_term(part) for part in _conjuncts(body) if part[0] != '"'))


def _conjuncts(text: str) -> Iterator[str]:
    """Here brackets count even in strings, and patterns are not known at all."""
    depth = start = 0
    is_quoted = False
    for character in _CHARACTER.finditer(f"{text}\0"):
        mark = character[0]
        depth += (mark in "[<") - (mark in "]>")
        is_quoted ^= mark == '"'
        if mark[-1] == "\0" or (mark == "&" and depth <= 0 and not is_quoted):
            if not (part := text[start : character.end() - 1].strip(SPACE)):
                raise UnreadableError("it needs a type or a constraint, and not only a docstring")
            yield part
            depth, start = 0, character.end()


def _value(text: str) -> Conjunction:
    return Conjunction(tuple(map(_term, _conjuncts(text))))


def _term(text: str) -> Term:
    if text[0] == "[" and text[-1] == "]":
        return Avm(tuple(_pairs(text[1:-1].strip(SPACE))))
    if text[0] == "<" and text[-1] == ">":
        return _list(text)
    if text[0] in "[<":
        raise UnreadableError(f"it finds no end to the bracket of `{text[:40]}`")
    if text[0] == "#":
        return Tag(text[1:])
    if text[0] == "'":
        return String(text[1:].upper())
    if text[0] == '"' == text[-1]:
        return String(unescape(text[1:-1]))
    return Regex(text[1:-1]) if _REGEX.fullmatch(text) else TypeName(text.lower())


def _pairs(text: str) -> Iterator[Pair]:
    while text := text.removeprefix(",").strip(SPACE):
        path = text[: found.end() if (found := _FEATURE.match(text)) else 0]
        if not (text := text[len(path) :].strip(SPACE)):
            raise UnreadableError(f"it finds no value after `{path}`")
        end = pattern.end() if (pattern := _REGEX.match(text)) else _end_of_value(text, ",")
        yield Pair(tuple(name.strip(SPACE) for name in path.upper().split(".")), _value(text[:end]))
        text = text[end + 1 :].strip(SPACE)


def _list(text: str) -> ConsList | DiffList:
    is_difference = text[1] == "!"
    text = text[1:-1].strip(SPACE)
    if text.startswith("!"):
        if not (is_difference and text.endswith("!")):
            raise UnreadableError("`<!` and `!>` must have no space inside")
        text = text[1:-1].strip(SPACE)
    items = []
    tail, mark = None, ""
    while text and text != "...":
        end = _end_of_value(text, ",.")
        items.append(_value(text[:end]))
        mark, text = text[end : end + 1], text[end + 1 :].strip(SPACE)
        if mark == ".":
            tail, text = _value(text), ""
    if mark == "," and not text:  # the comma has made a cell for one more item
        items.append(Conjunction(()))
    return DiffList(tuple(items)) if is_difference else ConsList(tuple(items), tail, text == "...")


def _end_of_value(text: str, marks: str) -> int:
    depth = 0
    for piece in _PIECE.finditer(text):
        if depth == 0 and piece[0] in marks:
            return piece.start()
        depth += (piece[0] in "[<") - (piece[0] in "]>")
    if depth:
        raise UnreadableError(f"it finds the brackets of `{text[:40]}` unbalanced")
    return len(text)
