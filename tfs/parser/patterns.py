"""The Perl-style regular expressions of REPP and chart-mapping rules."""

import functools
import re
import warnings
from typing import cast

from tfs.errors import InputError, Location

# `re` lacks these, or reads them another way. It is otherwise quicker to import and to compile.
_BEYOND_RE = re.compile(r"\[:\^?[a-z]+:\]|\\[pP]")
_PERL_ESCAPES = re.compile(r"\\(?:x\{([0-9A-Fa-f]{1,6})\}|(.))", re.DOTALL)


def _translate(escape: re.Match[str]) -> str:
    if escape[1]:
        return f"\\U{int(escape[1], 16):08x}"
    return r"\Z" if escape[2] == "z" else escape[0]


@functools.lru_cache(maxsize=4096)
def _compiled(source: str) -> re.Pattern[str]:
    source = _PERL_ESCAPES.sub(_translate, source)
    if not _BEYOND_RE.search(source):
        try:
            with warnings.catch_warnings(action="ignore"):
                return re.compile(source, re.DOTALL)
        except re.error:
            pass
    import regex

    try:
        return cast(re.Pattern[str], regex.compile(source, regex.DOTALL))
    except regex.error as error:
        raise ValueError(str(error)) from None


def compile_pattern(source: str, location: Location) -> re.Pattern[str]:
    try:
        return _compiled(source)
    except (ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"bad regular expression `{source}`: {error}", location) from None
