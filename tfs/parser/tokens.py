"""The tokens that a parse starts from, and the YY format for giving them directly."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from tfs.errors import InputError


class Token(NamedTuple):
    form: str
    start: int  # a vertex
    end: int
    first_character: int
    last_character: int
    id: int
    tags: Sequence[tuple[str, str]] = ()  # parts of speech, each with its probability


def read_yy(text: str) -> list[Token]:
    from delphin.lnk import Lnk
    from delphin.tokens import YYTokenLattice

    try:
        found = YYTokenLattice.from_string(text).tokens
    except ValueError as error:
        raise InputError(f"bad YY input: {error}") from None
    if text.strip() and (not found or len(found) != _count_groups(text)):
        raise InputError(
            'bad YY input: expected tokens like (1, 0, 1, <0:3>, 1, "the", 0, "null", "DT" 1.0)'
        )
    vertices = sorted({vertex for token in found for vertex in (token.start, token.end)})
    numbers = {vertex: number for number, vertex in enumerate(vertices)}
    tokens = []
    for token in found:
        if token.start >= token.end:
            raise InputError(f"bad YY input: token {token.id} does not end after it starts")
        first, last = token.lnk.data if token.lnk.type == Lnk.CHARSPAN else (-1, -1)
        if max(abs(first), abs(last), abs(token.id)) >= 1 << 31:
            raise InputError(f"bad YY input: token {token.id} has a number that is too large")
        tags = [(tag, f"{probability:f}") for tag, probability in token.pos]
        form = re.sub(r"\\(.)", r"\1", token.form)
        tokens.append(
            Token(form, numbers[token.start], numbers[token.end], first, last, token.id, tags)
        )
    return tokens


def _count_groups(text: str) -> int:
    """PyDelphin skips what it cannot read, and a token must not go missing unnoticed."""
    return re.sub(r'"(?:[^"\\]|\\.)*"', "", text).count("(")
