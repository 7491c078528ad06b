"""Reading Lisp source as data. Nothing here, or anywhere else, runs it."""

import json
import re
import unicodedata
from collections.abc import Container, Iterator
from typing import NamedTuple

from tfs.errors import InputError
from tfs.text import SourceText

MAX_DEPTH = 100

_TOKEN = re.compile(
    r"""\s++ | ;[^\n]*+
      | (?P<string> "(?:[^"\\]|\\.)*+"? )
      | (?P<character> \#\\.[^\s()"';`,]*+ )
      | (?P<mark> [()'`] | ,@? | \#[|+\-'.(] | \#[pP](?=") )
      | (?P<symbol> (?:[^\s()"';`,|\\]|\\.|\|[^|]*+\|)++ | . )""",
    re.VERBOSE | re.DOTALL,
)
_COMMENT_MARK = re.compile(r"#\||\|#")
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_PREFIXES = {"'": "quote", "`": "backquote", ",": "unquote", ",@": "splice", "#'": "function"}
_CHARACTERS = {"newline": "\n", "linefeed": "\n", "tab": "\t", "return": "\r", "page": "\f"}


class Symbol(str):
    """In lower case and without its package; a keyword keeps its colon."""


class Character(str):
    pass


class Form(NamedTuple):
    items: tuple["Datum", ...]
    offset: int

    @property
    def head(self) -> str:
        return self.items[0] if self.items and isinstance(self.items[0], Symbol) else ""


Datum = Form | str


def read_forms(source: SourceText, features: Container[str]) -> Iterator[Datum]:
    """The top-level forms, one at a time, since one may change `features` for the next.

    Raises InputError at the first that is malformed.
    """
    reader = _Reader(source, features)
    while token := reader.next_token():
        if token[0] != ")":  # Lisps warn about a surplus bracket and go on
            yield from reader.data(token, 0)


class _Reader:
    def __init__(self, source: SourceText, features: Container[str]) -> None:
        self._source = source
        self._text = source.lf_text
        self._features = features
        self._position = 0

    def next_token(self) -> re.Match[str] | None:
        while token := _TOKEN.match(self._text, self._position):
            self._position = token.end()
            if token[0] == "#|":
                self._skip_comment(token.start())
            elif token.lastgroup:
                return token
        return None

    def data(self, token: re.Match[str], depth: int) -> list[Datum]:
        """The datum that starts at `token`, or none if a reader conditional hides it."""
        text, start = token[0], token.start()
        if depth > MAX_DEPTH:
            raise self._fault(f"forms nest deeper than the limit of {MAX_DEPTH}", start)
        if token.lastgroup == "string":
            if not re.fullmatch(r'"(?:[^"\\]|\\.)*+"', text, re.DOTALL):
                raise self._fault('a string has no closing `"`', start)
            return [_ESCAPE.sub(r"\1", text[1:-1])]
        if token.lastgroup == "character":
            return [Character(_character(text[2:]))]
        if token.lastgroup == "symbol":
            name = _ESCAPE.sub(r"\1", text.replace("|", "")).lower()
            return [Symbol(name if name.startswith(":") else name.rpartition(":")[2])]
        if text in ("(", "#("):
            items: list[Datum] = []
            while (inner := self.next_token()) and inner[0] != ")":
                items += self.data(inner, depth + 1)
            if inner is None:
                raise self._fault("this `(` is never closed", start)
            return [Form(tuple(items), start)]
        operand = self._operand(token, depth)
        if text in ("#+", "#-"):
            guarded = self._operand(token, depth)
            return [guarded] if self._holds(operand) == (text == "#+") else []
        if text.lower() == "#p":
            return [operand]
        return [Form((Symbol(_PREFIXES.get(text, "read-time")), operand), start)]

    def _operand(self, prefix: re.Match[str], depth: int) -> Datum:
        while (token := self.next_token()) and token[0] != ")":
            if found := self.data(token, depth + 1):
                return found[0]
        raise self._fault(f"something must follow `{prefix[0]}`", prefix.start())

    def _holds(self, test: Datum) -> bool:
        if not isinstance(test, Form):
            return test.lstrip(":") in self._features
        results = [self._holds(item) for item in test.items[1:]]
        operator = test.head.lstrip(":")
        return all(results) if operator == "and" else any(results) != (operator == "not")

    def _skip_comment(self, start: int) -> None:
        depth = 0
        for mark in _COMMENT_MARK.finditer(self._text, start):
            depth += 1 if mark[0] == "#|" else -1
            if depth == 0:
                self._position = mark.end()
                return
        raise self._fault("this block comment is never closed", start)

    def _fault(self, message: str, offset: int) -> InputError:
        return InputError(message, self._source.location(offset))


def _character(name: str) -> str:
    """The character with this name, or nothing if the name is unknown."""
    if len(name) == 1:
        return name
    if code := re.fullmatch(r"[uU]\+?([0-9a-fA-F]{4,5})", name):
        return chr(int(code[1], 16))
    try:
        return _CHARACTERS.get(name.lower()) or unicodedata.lookup(name.replace("_", " "))
    except (KeyError, UnicodeError):
        return ""


def written(datum: Datum) -> str:
    """One spelling for equal data, whatever their layout and comments."""
    if isinstance(datum, Form):
        return f"({' '.join(map(written, datum.items))})"
    if isinstance(datum, Symbol):
        return datum
    return f"#\\{datum}" if isinstance(datum, Character) else json.dumps(datum, ensure_ascii=False)


def forms_in(datum: Datum) -> Iterator[Form]:
    """A form, and all those within it."""
    if isinstance(datum, Form):
        yield datum
        for item in datum.items:
            yield from forms_in(item)


def strings_in(datum: Datum) -> list[str]:
    return [item for form in forms_in(datum) for item in form.items if type(item) is str]
