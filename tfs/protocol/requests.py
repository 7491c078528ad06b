"""The items on the input, each as soon as it is whole."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator

from tfs.semantics.streams import BRACKET, MrsItem, bracketed_items

_NOT_UTF8 = re.compile("[\udc80-\udcff]")
_CHATTER = re.compile(r"(?:SENT|SKIP|NOTE): (?!.*\bRELS:)")


def requests(
    stream: Iterable[bytes], task: str, skipped: Callable[[int], object], *, has_client: bool
) -> Iterator[MrsItem]:
    """`skipped` gets the numbers of lines between MRSs that are not ACE's own."""
    lines = (line.rstrip("\r\n").replace("\0", "\ufffd") for line in _decoded(stream))
    if task == "parse":
        items: Iterable[MrsItem] = (MrsItem(*each) for each in enumerate(lines, 1))
    else:
        items = _one_at_a_time(lines) if has_client else bracketed_items(lines, skipped)
    for number, text, error in items:
        if _NOT_UTF8.search(text):
            yield MrsItem(number, _NOT_UTF8.sub("\ufffd", text), "the input is not UTF-8")
        else:
            yield MrsItem(number, text, error and f"malformed MRS: {error}")


def _decoded(stream: Iterable[bytes]) -> Iterator[str]:
    """PowerShell writes UTF-16, in which a line does not end at a byte."""
    remaining = iter(stream)
    for number, line in enumerate(remaining):
        if not number and line.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            text = b"".join([line, *remaining]).decode("utf-16", "replace")
            yield from text.removesuffix("\n").split("\n")
        else:
            yield line.decode("utf-8-sig", "surrogateescape")


def _one_at_a_time(lines: Iterable[str]) -> Iterator[MrsItem]:
    """PyDelphin sends any text whose brackets balance, quoted or not, and waits for one answer."""
    text, first = "", 0
    for number, line in enumerate(lines, 1):
        if not text and ("[" not in line or _CHATTER.match(line)):
            continue
        text, first = (f"{text} {line}", first) if text else (line[line.index("[") :], number)
        depth = 0
        for bracket in BRACKET.finditer(text):
            depth += (bracket[0] == "[") - (bracket[0] == "]")
            if not depth:
                yield MrsItem(first, text[: bracket.end()])
                text = ""
                break
        if text and text.count("[") <= text.count("]"):
            yield MrsItem(first, text, "a quotation mark is missing")
            text = ""
    if text:
        yield MrsItem(first, text, "a `]` is missing")
