"""The Perl-style regular expressions of REPP, chart-mapping and transfer rules."""

import contextlib
import functools
import re
import warnings
from typing import cast

from tfs.errors import InputError, Location
from tfs.text.dialects import NeedsUnicodeError, restate

_ELEMENT = re.compile(r"\\.|\[\^?\]?(?:\[:[a-z]+:\]|\\.|[^\]])*\]|.", re.DOTALL)
_SPECIAL = frozenset("\\.^$*+?()[]{}|")


def compile_pattern(
    source: str,
    location: Location,
    *,
    boost: bool = False,
    for_ascii: bool = False,
    mid_line: bool = False,
) -> re.Pattern[str]:
    """With `for_ascii` the pattern need only be right for ASCII text, and compiles sooner.

    `boost` reads it as Boost does, and not as Perl. With `mid_line`, `^` never matches.
    """
    try:
        return _compiled(source, boost, for_ascii, mid_line and "^" in source)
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
        is_plain = (
            len(mark) == 1 and first not in _SPECIAL and first not in (r"\<", r"\>", r"\`", r"\'")
        )
        if not is_plain or mark.isalnum() or mark.isspace() or second in ("*", "?", "{"):
            return None
        marks.add(mark)
    return frozenset(marks)


@functools.lru_cache(maxsize=4096)
def _compiled(source: str, boost: bool, for_ascii: bool, mid_line: bool) -> re.Pattern[str]:
    restated = functools.partial(restate, source, boost=boost, mid_line=mid_line)
    if for_ascii:
        with (
            contextlib.suppress(re.error, NeedsUnicodeError),
            warnings.catch_warnings(action="ignore"),
        ):
            return re.compile(restated(for_ascii=True), re.DOTALL)
    import regex

    try:
        pattern = regex.compile(restated(for_ascii=False), regex.DOTALL | regex.VERSION1)
    except regex.error as error:
        raise ValueError(str(error).partition(" at position")[0]) from None
    return cast(re.Pattern[str], pattern)
