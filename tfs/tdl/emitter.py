"""Parsing a body straight into code (see `code`), with no tree in between.

Most entries of a lexicon differ only in their strings, so a body is parsed with its literals
taken out, and each such shape only once.
"""

import re
import threading
from array import array
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from lark import Token, UnexpectedToken

from tfs.tdl import code as op
from tfs.tdl.findings import BodyError
from tfs.tdl.grammar import (
    MAX_NESTING,
    MAX_PATH_LENGTH,
    NAME_REST,
    TOKEN,
    UNPORTABLE_NAME,
    BodyParser,
    features_of,
    kind_of,
)
from tfs.tdl.model import Content
from tfs.tdl.scanner import LITERAL, UNUSUAL_SPACE, blank_docstrings, unescape
from tfs.tdl.tree import is_closed, settle_dots

_LITERALS = re.compile(rf"({LITERAL}|'(?<=[\s\[<,&]')(?=[^\s\"&,.:;<>\[\]^!]){NAME_REST})")
_STAND_INS = {'"': ' "" ', "^": " ^$ ", "'": " '\0 "}
# While a shape is parsed, a literal's operand is its negated place among the body's literals.
_PENDING = {'""': op.STRING, "^$": op.REGEX, "'\0": 7}

_LIST, _CONS, _NULL, _DIFF_LIST = (index << 3 | op.TYPE for index in range(op.PLACEHOLDERS))
_FIRST, _REST, _DIFF_ITEMS, _LAST = (index << 3 | op.ENTER for index in range(op.PLACEHOLDERS))
_UP = 1 << 3 | op.LEAVE

Key = TypeVar("Key")
Value = TypeVar("Value")
Words = list[int]


class _Memo(dict[Key, Value]):
    def __init__(self, compute: Callable[[Key], Value]) -> None:
        self._compute = compute

    def __missing__(self, key: Key) -> Value:
        self[key] = value = self._compute(key)
        return value


def _numbering(table: list[Key]) -> _Memo[Key, int]:
    def add(item: Key) -> int:
        table.append(item)
        return len(table) - 1

    return _Memo(add)


@dataclass(slots=True)
class Shape:
    words: "array[int]"
    slots: list[tuple[int, int]]  # which word takes which of the body's literals
    parents: int
    warnings: list[str] | None  # their codes; None until a doubtful shape has had a closer look


class Emitter:
    """Appends the code of one file's definitions to its content."""

    def __init__(self, content: Content, as_ace: bool) -> None:
        self._content = content
        self.as_ace = as_ace
        self.types = _numbering(content.types)
        self.strings = _numbering(content.strings)
        self.paths = _Memo(self._path)
        self._features = _numbering(content.features)
        self._regexes = _numbering(content.regexes)
        self._parent_sets = _numbering(content.parent_sets)
        self._tokens = _Memo(self._token)
        self._doubtful_tokens: set[str] = set()
        self._shapes: dict[str, Shape | None] = {}

    def emit(self, body: str) -> Shape | None:
        """Emit a body's code, unless it is faulty."""
        pieces = _LITERALS.split(blank_docstrings(body))
        literals = pieces[1::2]
        for index in range(1, len(pieces), 2):
            literal = pieces[index]
            if literal[0] != "'" and not is_closed(literal):
                return None
            pieces[index] = _STAND_INS[literal[0]]
        text = "".join(pieces)
        if text not in self._shapes:
            self._shapes[text] = self._shape(text)
        shape = self._shapes[text]
        if shape is None:
            return None
        content = self._content
        code = content.code
        base = len(code)
        code.extend(shape.words)
        for word, index in shape.slots:
            literal = literals[index]
            if literal[0] == '"':
                code[base + word] = self.strings[unescape(literal[1:-1])] << 3 | op.STRING
            elif literal[0] == "'":
                code[base + word] = self.strings[literal[1:].upper()] << 3 | op.STRING
            else:
                code[base + word] = self._regexes[literal[1:-1]] << 3 | op.REGEX
        content.code_ends.append(len(code))
        content.parents.append(shape.parents)
        return shape

    def _shape(self, text: str) -> Shape | None:
        spellings = TOKEN.findall(text)
        tokens = list(map(self._tokens.__getitem__, spellings))
        # Before parsing, whose cost grows with the square of the depth.
        if len(tokens) > 2 * MAX_NESTING and _nesting(tokens) > MAX_NESTING:
            return None
        rules, parser = _machinery()
        try:
            terms = rules.run(parser, self, tokens)
        except UnexpectedToken:
            try:
                terms = rules.run(parser, self, settle_dots(tokens))
                rules.is_doubtful = True
            except UnexpectedToken:
                return None
        words: Words = []
        parents = []
        is_doubtful = rules.is_doubtful or not self._doubtful_tokens.isdisjoint(spellings)
        for term in terms:
            if len(term) == 1 and term[0] < 0 and term[0] & 7 == op.STRING:
                is_doubtful = True  # an old docstring
                continue
            if len(term) == 1 and term[0] & 7 == op.TYPE and term[0] >> 3 >= op.PLACEHOLDERS:
                parents.append(self._content.types[term[0] >> 3])
            words += term
        if len(words) > MAX_PATH_LENGTH:
            _check_path_length(words)
        slots = []
        if rules.literals:
            slots = [(index, ~(word >> 3)) for index, word in enumerate(words) if word < 0]
        is_doubtful = is_doubtful or (not text.isascii() and bool(UNUSUAL_SPACE.search(text)))
        parent_set = self._parent_sets[tuple(parents)]
        return Shape(array("i", words), slots, parent_set, None if is_doubtful else [])

    def _token(self, text: str) -> Token:
        kind = kind_of(text)
        if kind in ("NAME", "PATH", "TAG"):
            is_doubtful = "\n" in text or bool(
                UNPORTABLE_NAME.search(text.removeprefix("#").replace(".", ""))
            )
        else:
            is_doubtful = kind == "SYMBOL" or (kind in ("DIFF", "END_DIFF") and len(text) > 2)
        if is_doubtful:
            self._doubtful_tokens.add(text)
        return Token(kind, text)

    def _path(self, path: str) -> tuple[Words, int]:
        down = [self._features[feature] << 3 | op.ENTER for feature in features_of(path)]
        return down, len(down) << 3 | op.LEAVE


def _nesting(tokens: list[Token]) -> int:
    depth = deepest = 0
    for token in tokens:
        if token.type in ("AVM", "LIST", "DIFF"):
            depth += 1
            deepest = max(depth, deepest)
        elif token.type.startswith("END_"):
            depth -= 1
    return deepest


def _check_path_length(words: Words) -> None:
    length = 0
    for word in words:
        if word & 7 == op.LEAVE:
            length -= word >> 3
        elif word & 7 == op.ENTER and (length := length + 1) > MAX_PATH_LENGTH:
            message = f"a path or list is longer than the limit of {MAX_PATH_LENGTH}"
            raise BodyError(message, 0, code="nesting-limit")


def _spell_list(items: list[Words], tail: Words) -> Words:
    words: Words = []
    for item in items:
        words += (_CONS, _FIRST, *item, _UP, _REST)
    words += tail
    if items:
        words.append(len(items) << 3 | op.LEAVE)
    return words


class _Rules:
    """The grammar's callbacks. Each term is a fresh list of words, which its user may extend."""

    def run(self, parser: BodyParser, emitter: Emitter, tokens: list[Token]) -> list[Words]:
        self._emitter = emitter
        self._tags: dict[str, int] = {}
        self._tag_spellings: dict[str, str] = {}
        self.literals = 0
        self.is_doubtful = False
        try:
            return parser.parse(tokens) if tokens else []
        finally:
            del self._emitter

    def first_term(self, children: list[Any]) -> Any:
        return children

    first_item = first_term

    def next_term(self, children: list[Any]) -> Any:
        children[0].append(children[-1])
        return children[0]

    next_item = next_term

    def both(self, children: list[Words]) -> Words:
        children[0] += children[1]
        return children[0]

    def type_name(self, children: list[Token]) -> Words:
        return [self._emitter.types[children[0].lower()] << 3]

    def string(self, children: list[Token]) -> Words:
        spelling = children[0].value
        if spelling not in _PENDING:  # a 'symbol with no space before it
            return [self._emitter.strings[spelling[1:].upper()] << 3 | op.STRING]
        self.literals += 1
        return [-self.literals << 3 | _PENDING[spelling]]

    regex = symbol = string

    def tag(self, children: list[Token]) -> Words:
        spelling = children[0].value
        folded = spelling.lower()
        if self._tag_spellings.setdefault(folded, spelling) != spelling:
            self.is_doubtful = True
        return [self._tag(spelling if self._emitter.as_ace else folded)]

    def _tag(self, name: str) -> int:
        return self._tags.setdefault(name, len(self._tags)) << 3 | op.TAG

    def empty_list(self, children: list[Any]) -> Words:
        return [_NULL]

    def any_list(self, children: list[Any]) -> Words:
        return [_LIST]

    def closed_list(self, children: list[Any]) -> Words:
        return _spell_list(children[1], [_NULL])

    def open_list(self, children: list[Any]) -> Words:
        return _spell_list(children[1], [_LIST])

    def dotted_list(self, children: list[Any]) -> Words:
        return _spell_list(children[1], children[3])

    def empty_diff_list(self, children: list[Any]) -> Words:
        return self.diff_list([None, []])

    def diff_list(self, children: list[Any]) -> Words:
        last = self._tag(str(len(self._tags)))  # written tags start with #
        items = _spell_list(children[1], [_LIST, last])
        return [_DIFF_LIST, _DIFF_ITEMS, *items, _UP, _LAST, last, _UP]

    def empty_avm(self, children: list[Any]) -> Words:
        return []

    def full_avm(self, children: list[Any]) -> Any:
        return children[1]

    def first_pair(self, children: list[Any]) -> Words:
        down, up = self._emitter.paths[children[-2].value]
        return [*down, *children[-1], up]

    def next_pair(self, children: list[Any]) -> Any:
        down, up = self._emitter.paths[children[-2].value]
        words = children[0]
        words += down
        words += children[-1]
        words.append(up)
        return words

    def __getattr__(self, name: str) -> Callable[[list[Any]], Any]:
        """The lenient rules do what their strict counterparts do, and ask for a closer look."""
        if name not in _LENIENT:
            raise AttributeError(name)
        strict = getattr(self, _LENIENT[name])

        def lenient(children: list[Any]) -> Any:
            self.is_doubtful = True
            return strict(children)

        return lenient


_LENIENT = {
    "adjacent_term": "next_term",
    "adjacent": "both",
    "closed_list_with_comma": "closed_list",
    "diff_list_with_comma": "diff_list",
    "avm_with_comma": "full_avm",
    "first_pair_after_comma": "first_pair",
    "next_pair_after_commas": "next_pair",
}

_per_thread = threading.local()


def _machinery() -> tuple[_Rules, BodyParser]:
    if not hasattr(_per_thread, "rules"):
        rules = _Rules()
        _per_thread.parser = BodyParser(rules)
        _per_thread.rules = rules
    return _per_thread.rules, _per_thread.parser
