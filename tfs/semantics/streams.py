"""The MRSs in a file or a stream, in whichever of PyDelphin's formats, as SimpleMRS."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import import_module
from itertools import chain
from typing import Any, NamedTuple

from tfs.semantics.formats import FORMATS

# An EDS lacks what it takes to get an MRS back, and PyDelphin reads no Prolog or LaTeX.
READABLE = sorted(
    name
    for name, codec in FORMATS.items()
    if not codec.startswith("eds") and codec not in ("mrsprolog", "dmrstikz")
)
_OPENING = re.compile(
    r'\[\s*(?:<[^\s>]*>\s*)?(?:"(?:[^"\\]|\\.)*"\s*)?(?:L?TOP|INDEX|RELS)\s*:', re.I
)
BRACKET = re.compile(r'"(?:[^"\\]|\\.)*"|[\[\]]')
_PART_OF_MRS = re.compile(r"\b(?:L?TOP|RELS|HCONS|LBL):")
# What ACE and `tfs parse` print around their MRSs.
_CHATTER = re.compile(
    r"(?:SENT|SKIP|NOTE|WARNING):|Reading \d+ \(|[;#│├└]| +[│├└]|.*: \d+ readings?\b"
)
# The end of the list, and an empty span, which PyDelphin writes in PENMAN and cannot read.
_UNREADABLE = re.compile(r'</d?mrs-list>\s*$|:lnk ""')
_SIGNS = (
    (re.compile(r"<\??(?:xml[^>]*>\s*<)?dmrs"), "dmrx"),
    (re.compile(r"<(?:\?xml|mrs)"), "mrx"),
    (re.compile(r"\{|\[\s*\{"), "mrsjson"),
    (re.compile(r"dmrs\b[^{]*\{"), "simpledmrs"),
    (re.compile(r"\(\s*\w+\s*/"), "dmrspenman"),
)


class MrsItem(NamedTuple):
    """With an `error`, `text` is as it stood in the input."""

    line: int
    text: str
    error: str = ""


def read_items(
    lines: Iterable[str],
    codec: str | None = None,
    skipped: Callable[[int], object] = lambda _: None,
) -> Iterator[MrsItem]:
    """`skipped` gets the number of each line of SimpleMRS input that has something else on it."""
    remaining = iter(lines)
    start: list[str] = []
    for line in remaining:
        start.append(line)
        if line.strip() not in ("", "["):
            break
    opening = "\n".join(start).strip()
    detected = (name for sign, name in _SIGNS if sign.match(opening))
    codec = FORMATS[codec] if codec else next(detected, "simplemrs")
    if codec == "simplemrs":
        return bracketed_items(chain(start, remaining), skipped)
    return _decoded_items("\n".join(chain(start, remaining)), codec)


def bracketed_items(
    lines: Iterable[str], skipped: Callable[[int], object] = lambda _: None
) -> Iterator[MrsItem]:
    """Each as soon as its brackets balance. One that never closes does not swallow the next."""
    pieces: list[str] = []
    depth = first = 0
    was_chatter = False
    for number, line in enumerate(lines, 1):
        rest = line.strip()
        if pieces and _OPENING.match(rest):
            yield MrsItem(first, " ".join(pieces), "a `]` is missing")
            pieces, depth = [], 0
        while rest:
            if not pieces:
                opening = _OPENING.search(rest)
                if _CHATTER.match(rest) or not (opening or rest[0] == "["):
                    if _PART_OF_MRS.search(rest) and not _CHATTER.match(rest):
                        yield MrsItem(number, rest, "it does not start with `[`")
                    elif not (was_chatter or _CHATTER.match(rest)):
                        skipped(number)
                    was_chatter = rest.startswith("Reading ")  # the top of a tree follows
                    break
                first, rest = number, rest[opening.start() if opening and rest[0] != "[" else 0 :]
            end = len(rest)
            for bracket in BRACKET.finditer(rest):
                depth += (bracket[0] == "[") - (bracket[0] == "]")
                if depth == 0:
                    end = bracket.end()
                    break
            pieces.append(rest[:end])
            rest = rest[end:].strip()
            if depth == 0:
                is_cut_short = _PART_OF_MRS.search(rest) and not _OPENING.search(rest)
                error = "a `]` closes it too soon" if is_cut_short else ""
                yield MrsItem(first, " ".join([*pieces, rest] if error else pieces), error)
                pieces, rest = [], "" if error or rest.startswith(";") else rest
    if pieces:
        yield MrsItem(first, " ".join(pieces), "a `]` is missing")


def _decoded_items(text: str, codec: str) -> Iterator[MrsItem]:
    if codec.endswith("json"):
        return _json_items(text)
    starts = {"mrx": r"<mrs[\s>]", "dmrx": r"<dmrs[\s>]", "simpledmrs": r"(?<![^\s}])dmrs\b"}
    offsets = [found.start() for found in re.finditer(starts.get(codec, r"(?m)^\("), text)] or [0]
    pieces = (text[start:end] for start, end in zip(offsets, [*offsets[1:], None], strict=True))
    return (
        _converted(line, piece, partial(_codec(codec).decode, _UNREADABLE.sub("", piece)))
        for line, piece in zip(_lines_at(text, offsets), pieces, strict=True)
    )


def _json_items(text: str) -> Iterator[MrsItem]:
    """A list, one object after another, or what `tfs parse --json` prints."""
    decoder, between = json.JSONDecoder(), re.compile(r"[\s,\[\]]*")
    at, line = 0, 1
    while (start := between.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        line += text.count("\n", at, start)
        try:
            data, at = decoder.raw_decode(text, start)
        except (ValueError, RecursionError) as error:
            at = text.find("\n{", start) if "\n{" in text[start:] else len(text)
            yield MrsItem(line, text[start:at], f"it is not JSON: {error}")
        else:
            yield from _json_item(line, data)
        line += text.count("\n", start, at)


def _json_item(line: int, data: Any) -> Iterator[MrsItem]:
    members = data if isinstance(data, dict) else {}
    if isinstance(mrs := members.get("mrs"), str):
        yield from (each._replace(line=line) for each in read_items(mrs.split("\n")))
    elif isinstance(inner := members.get("items", members.get("readings")), list):
        yield from (item for each in inner for item in _json_item(line, each))
    else:
        codec = _codec("dmrsjson" if "nodes" in members else "mrsjson")
        yield _converted(line, json.dumps(data), partial(codec.from_dict, data))


def _lines_at(text: str, offsets: list[int]) -> Iterator[int]:
    line = 1
    for start, end in zip([0, *offsets], offsets, strict=False):
        yield (line := line + text.count("\n", start, end)) + text.startswith("\n", end)


def _codec(name: str) -> Any:
    return import_module(f"delphin.codecs.{name}")


def _converted(line: int, text: str, decode: Callable[[], object]) -> MrsItem:
    try:
        return MrsItem(line, as_simple_mrs(decode()))
    except Exception as error:  # the codecs raise whatever a damaged item leads them to
        cause = str(error).strip().rpartition("\n")[2]
        return MrsItem(line, text, f"PyDelphin cannot read it: {type(error).__name__}: {cause}")


def as_simple_mrs(semantics: object) -> str:
    """For text, or for PyDelphin's MRS or DMRS."""
    if isinstance(semantics, str):
        return semantics
    from delphin import dmrs, mrs

    whole = mrs.from_dmrs(semantics) if isinstance(semantics, dmrs.DMRS) else semantics
    if not isinstance(whole, mrs.MRS):
        raise TypeError(f"expected SimpleMRS text, an MRS or a DMRS, not {type(whole).__name__}")
    return str(_codec("simplemrs").encode(whole))
