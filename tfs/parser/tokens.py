"""The tokens that a parse starts from, and the YY format for giving them directly."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tfs.errors import InputError

_STRING = r'"(?:[^"\\]|\\.)*+"'
_NUMBER = r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
# PyDelphin's reader passes over what it cannot read, such as a whole number for a probability.
_TOKEN = re.compile(
    rf"""\s*+ \( \s*+ (?P<id>-?\d++) \s*+,\s*+ (?P<start>\d++) \s*+,\s*+ (?P<end>\d++) \s*+,\s*+
        (?: < \s*+ (?P<first>-?\d++) \s*+:\s*+ (?P<last>-?\d++) \s*+ > \s*+,\s*+ )?
        (?: -?\d++ \s*+ )++ ,\s*+ (?P<form>{_STRING}) \s*+ (?: {_STRING} \s*+ )?
        ,\s*+ -?\d++ \s*+,\s*+
        (?P<rules> (?: {_STRING} \s*+ )++ )
        (?: ,\s*+ (?P<tags> (?: {_STRING} \s*+ {_NUMBER} \s*+ )*+ ) )? \) \s*+""",
    re.VERBOSE | re.DOTALL,
)
_TAG = re.compile(rf"({_STRING})\s*+({_NUMBER})", re.DOTALL)


class Token(NamedTuple):
    form: str
    start: int  # a vertex
    end: int
    first_character: int
    last_character: int
    id: int
    tags: Sequence[tuple[str, str]] = ()  # parts of speech, each with its probability
    rules: Sequence[int] | None = None  # if the form is a stem: its spelling rules, inmost first


def read_yy(text: str, spelling_rules: Mapping[str, int] | None = None) -> list[Token]:
    """With `spelling_rules`, a token that names any is a stem, to which just those apply."""
    found = _matches(text)
    vertices = sorted({int(token[name]) for token in found for name in ("start", "end")})
    numbers = {vertex: number for number, vertex in enumerate(vertices)}
    tokens = []
    for token in found:
        number, start, end = (int(token[name]) for name in ("id", "start", "end"))
        first, last = (int(token[name] or -1) for name in ("first", "last"))
        if start >= end:
            raise InputError(f"bad YY input: token {number} does not end after it starts")
        if max(abs(first), abs(last), abs(number)) >= 1 << 31:
            raise InputError(f"bad YY input: token {number} has a number that is too large")
        tags = [(_unquoted(tag), f"{float(p):f}") for tag, p in _TAG.findall(token["tags"] or "")]
        rules = None
        if spelling_rules is not None and (names := _rules_of(token)):
            for name in {*names} - {*spelling_rules, "zero"}:
                raise InputError(
                    f"bad YY input: token {number} names `{name}`, not a spelling rule"
                )
            rules = [spelling_rules[name] for name in names if name in spelling_rules]
        form = _unquoted(token["form"])
        tokens.append(Token(form, numbers[start], numbers[end], first, last, number, tags, rules))
    return tokens


def names_rules(text: str) -> bool:
    """Whether any token of a YY input comes with a rule."""
    return any(_rules_of(token) for token in _TOKEN.finditer(text))


def _matches(text: str) -> list[re.Match[str]]:
    found: list[re.Match[str]] = []
    position = len(text) - len(text.lstrip())
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None or re.search(r"\d{100}", token[0]):
            raise InputError(
                f"bad YY input at `{text[position : position + 40]}`: expected tokens like "
                '(1, 0, 1, <0:3>, 1, "the", 0, "null", "DT" 1.0)'
            )
        found.append(token)
        position = token.end()
    return found


def _rules_of(token: re.Match[str]) -> list[str]:
    names = (
        _unquoted(name).removeprefix("$").lower() for name in re.findall(_STRING, token["rules"])
    )
    return [name for name in names if name != "null"]


def _unquoted(string: str) -> str:
    return re.sub(r"\\(.)", r"\1", string[1:-1])
