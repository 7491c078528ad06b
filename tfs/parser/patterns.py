"""The Perl-style regular expressions of REPP and chart-mapping rules."""

import functools
import re
import warnings
from typing import cast

from tfs.errors import InputError, Location

# `re` lacks these, or reads them another way. It is otherwise quicker to import and to compile.
_BEYOND_RE = re.compile(r"\[:\^?[a-z]+:\]|\\[pP]")
_PERL_ESCAPES = re.compile(r"\\(?:x\{([0-9A-Fa-f]{1,6})\}|(.))", re.DOTALL)
_ASCII_CLASSES = {
    "[:alnum:]": "0-9A-Za-z",
    "[:alpha:]": "A-Za-z",
    "[:digit:]": "0-9",
    "[:lower:]": "a-z",
    "[:upper:]": "A-Z",
    "[:punct:]": r"!-/:-@\[-`{-~",
}
_ELEMENT = re.compile(r"\\.|\[\^?\]?(?:\[:[a-z]+:\]|\\.|[^\]])*\]|.", re.DOTALL)
_SPECIAL = frozenset("\\.^$*+?()[]{}|")


def compile_pattern(source: str, location: Location, *, for_ascii: bool = False) -> re.Pattern[str]:
    """With `for_ascii` the pattern need only be right for ASCII text, and compiles sooner."""
    try:
        return _compiled(source, for_ascii)
    except (ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"bad regular expression `{source}`: {error}", location) from None


def opening_marks(source: str) -> frozenset[str] | None:
    """Punctuation marks, one of which starts every match; None if there is no such set.

    Most of a large tokeniser is about markup. Text without the marks need not even compile it.
    """
    alternatives: list[list[str]] = [[]]
    depth = 0
    for element in _ELEMENT.findall(source):
        depth += (element == "(") - (element == ")")
        if element == "|" and depth == 0:
            alternatives.append([])
        else:
            alternatives[-1].append(element)
    marks = set()
    for elements in alternatives:
        first, second = (*elements, "|", "|")[:2]
        mark = first.removeprefix("\\")
        is_plain = len(mark) == 1 and first not in _SPECIAL and first not in (r"\<", r"\>")
        if not is_plain or mark.isalnum() or mark.isspace() or second in ("*", "?", "{"):
            return None
        marks.add(mark)
    return frozenset(marks)


def _translate(escape: re.Match[str]) -> str:
    if escape[1]:
        return f"\\U{int(escape[1], 16):08x}"
    return r"\Z" if escape[2] == "z" else escape[0]


@functools.lru_cache(maxsize=4096)
def _compiled(source: str, for_ascii: bool) -> re.Pattern[str]:
    source = simpler = _PERL_ESCAPES.sub(_translate, source)
    if for_ascii:
        simpler = _BEYOND_RE.sub(lambda name: _ASCII_CLASSES.get(name[0], name[0]), source)
    if not _BEYOND_RE.search(simpler):
        try:
            with warnings.catch_warnings(action="ignore"):
                return re.compile(simpler, re.DOTALL)
        except re.error:
            pass
    import regex

    try:
        return cast(re.Pattern[str], regex.compile(source, regex.DOTALL))
    except regex.error as error:
        raise ValueError(str(error)) from None
