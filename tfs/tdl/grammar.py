"""The grammar of a definition's body, and its tokens."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from lark import Lark, Token
from lark.lexer import Lexer

from tfs.tdl.scanner import LITERAL

# Lark calls a transformer's method of the same name as each rule or alias completes.
_GRAMMAR = """
top: term                        -> first_term
   | top _AND term               -> next_term
   | top avm                     -> adjacent_term

?value: term
      | value _AND term          -> both
      | value avm                -> adjacent

?term: NAME                      -> type_name
     | STRING                    -> string
     | SYMBOL                    -> symbol
     | REGEX                     -> regex
     | TAG                       -> tag
     | avm
     | LIST END_LIST                      -> empty_list
     | LIST ELLIPSIS END_LIST             -> any_list
     | LIST items END_LIST                -> closed_list
     | LIST items COMMA END_LIST          -> closed_list_with_comma
     | LIST items COMMA ELLIPSIS END_LIST -> open_list
     | LIST items DOT value END_LIST      -> dotted_list
     | DIFF END_DIFF                      -> empty_diff_list
     | DIFF items END_DIFF                -> diff_list
     | DIFF items COMMA END_DIFF          -> diff_list_with_comma

avm: AVM END_AVM                 -> empty_avm
   | AVM pairs END_AVM           -> full_avm
   | AVM pairs COMMA END_AVM     -> avm_with_comma

pairs: path value                -> first_pair
     | COMMA path value          -> first_pair_after_comma
     | pairs COMMA path value    -> next_pair
     | pairs COMMA COMMA path value -> next_pair_after_commas

?path: NAME | PATH

items: value                     -> first_item
     | items COMMA value         -> next_item

%declare NAME PATH STRING SYMBOL REGEX TAG _AND COMMA DOT ELLIPSIS
%declare AVM END_AVM LIST END_LIST DIFF END_DIFF
"""

# As lax as ACE inside a name, but its first character must not start anything else.
NAME_REST = r"""(?:[^\s"&,.:;<>\[\]^!]++|!(?!\s*+>)|:(?=[\w-]))*+"""
_NAME = r"""(?:[^\s"&,.:;<>\[\]^!#'/=()]|=(?=\w))""" + NAME_REST
_PATH = rf"{_NAME}(?:\s*+\.\s*+{_NAME})*+"
TOKEN = re.compile(rf"{_PATH}|[\[\],&>]|<\s*+!|!\s*+>|[#']{NAME_REST}|{LITERAL}|\.\.\.|\S")
_NAME_TOKEN = re.compile(_NAME)
_PUNCTUATION = {
    "&": "_AND",
    ",": "COMMA",
    ".": "DOT",
    "...": "ELLIPSIS",
    "[": "AVM",
    "]": "END_AVM",
    "<": "LIST",
    ">": "END_LIST",
}
_BY_FIRST_CHARACTER = {
    '"': "STRING",
    "^": "REGEX",
    "#": "TAG",
    "'": "SYMBOL",
    "<": "DIFF",
    "!": "END_DIFF",
}

MAX_NESTING = 128  # brackets within brackets
MAX_PATH_LENGTH = 1000  # features from a definition's root; each item of a list adds one

UNPORTABLE_NAME = re.compile(r"[!#$%'(),./:=|]")


def kind_of(token: str) -> str:
    if token in _PUNCTUATION:
        return _PUNCTUATION[token]
    if token[0] in _BY_FIRST_CHARACTER:
        return _BY_FIRST_CHARACTER[token[0]] if len(token) > 1 else "UNKNOWN"
    if not _NAME_TOKEN.match(token):
        return "UNKNOWN"
    return "PATH" if "." in token else "NAME"


def features_of(path: str) -> list[str]:
    return [feature.strip() for feature in path.upper().split(".")]


class _ReadyTokens(Lexer):
    """The input is already tokens: one regex call cuts up a body faster than Lark's lexer can."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, tokens: Iterable[Token]) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


class BodyParser:
    """An LALR parser that runs `transformer` as it goes, and builds no tree of its own."""

    def __init__(self, transformer: object) -> None:
        self._lark = Lark(
            _GRAMMAR,
            start="top",
            parser="lalr",
            lexer=_ReadyTokens,
            transformer=transformer,
        )

    def parse(self, tokens: list[Token]) -> Any:
        return self._lark.parse(tokens)
