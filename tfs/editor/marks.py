"""Diagnostics as an editor wants them: on the word at fault, with edits that mend them."""

import os
import re
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher

from tfs.editor.buffers import Buffer, Buffers
from tfs.editor.model import Fix, Mark, Marks, Place
from tfs.errors import Diagnostic, Location
from tfs.tdl.occurrences import NAME_CHARACTER, statement_span

Span = tuple[int, int]

_WORD = re.compile(rf"{NAME_CHARACTER}+")
_QUOTED = re.compile(r"`([^`]+)`")
_AT_COLUMN = re.compile(rf"{NAME_CHARACTER}+|:[ \t]*[=+<]|\S")
_CODING = re.compile(r"coding[:=]\s*[\w.-]*\w", re.IGNORECASE)
# By code: what stands at the diagnostic's place, and what to put there.
_REPLACEMENTS = {
    "old-subtype-operator": (r":[ \t]*<", ":="),
    "split-operator": (r":[ \t]+([=+<])", r":\1"),
    "split-diff-list-bracket": (r"([<!])\s+([!>])", r"\1\2"),
    "extra-comma": (",", ""),
    "stray-dot": (r"\.", ""),
    "missing-ampersand": (r"\[", "& ["),
    "unusual-space": (r"[^\S \t\r\n]", " "),
    "quoted-file-name": (r'"([^"]*)"', r"\1"),
}


def marks_of(diagnostics: Iterable[Diagnostic], buffers: Buffers) -> Marks:
    marks: Marks = {}
    for found in diagnostics:
        path = os.path.realpath(found.location.file)
        buffer = buffers[path]
        span = _span(found.location, buffer)
        fixes = [*_respellings(found, buffer), *_repairs(found, buffer, span)]
        shown = fixes[0].range if fixes and found.fix.startswith("did you") else buffer.range(*span)
        if found.code in ("undefined-type", "unknown-feature"):
            shown = next((buffer.range(*at) for at in _named(found, buffer)), shown)
        related = tuple((place_of(place, buffers), note) for place, note in found.related)
        message = found.message + f"\nfix: {found.fix}" * bool(found.fix)
        mark = Mark(found.code, found.severity, message, shown, related, tuple(fixes))
        marks.setdefault(path, []).append(mark)
    return marks


def place_of(location: Location, buffers: Buffers) -> Place:
    buffer = buffers[path := os.path.realpath(location.file)]
    return Place(path, buffer.range(*_span(location, buffer)))


def _span(place: Location, buffer: Buffer) -> Span:
    start, end = buffer.line_span(max(place.line - 1, 0))
    line = buffer.text[start:end]
    if place.column:
        at = min(start + place.column - 1, end)
        word = _AT_COLUMN.match(buffer.text, at, end)
        return at, word.end() if word else min(at + 1, end)
    return end - len(line.lstrip()) if line.strip() else start, start + len(line.rstrip())


def _words(found: Diagnostic, buffer: Buffer) -> Iterator[re.Match[str]]:
    """From the diagnostic's line to the end of its statement, less the name that is defined."""
    start, _ = buffer.line_span(max(found.location.line - 1, 0))
    end = min(statement_span(buffer.code, start)[1], start + 5000)
    words = _WORD.finditer(buffer.code, start, end)
    return (
        word
        for word in words
        if not re.match(r"\s*:[=+<]", buffer.code[word.end() : word.end() + 80])
    )


def _named(found: Diagnostic, buffer: Buffer) -> Iterator[Span]:
    name = _QUOTED.findall(found.message)[1:2]
    if found.code == "unknown-feature":
        name = re.findall(r"introduces ([^\s,;]+)", found.message.lower())[:1]
    return (word.span() for word in _words(found, buffer) if [word[0].lower()] == name)


def _respellings(found: Diagnostic, buffer: Buffer) -> Iterator[Fix]:
    if not found.fix.startswith("did you mean"):
        return
    said = {word.lower().strip("`") for word in _WORD.findall(found.message)}
    suspects = [word for word in _words(found, buffer) if word[0].lower() in said]
    paths = re.findall(r"(?<![`\w])[^\s,`]+(?:\.[^\s,`:]+)+", found.message)
    for meant in _QUOTED.findall(found.fix):
        text = meant
        if "." in meant and paths:  # the whole path is given, of which the end is to change
            text = meant.removeprefix(paths[0].rpartition(".")[0] + ".")
        last = text.rpartition(".")[2].lower()
        others = [word for word in suspects if word[0].lower() != text.lower()]
        if others:
            word = max(others, key=lambda w: SequenceMatcher(None, w[0].lower(), last).ratio())
            yield Fix(f"Change `{word[0]}` to `{text}`", buffer.range(*word.span()), text)


def _repairs(found: Diagnostic, buffer: Buffer, span: Span) -> Iterator[Fix]:
    text, title = buffer.code, found.fix[:1].upper() + found.fix[1:]
    _, line_end = buffer.line_span(max(found.location.line - 1, 0))
    if found.code in _REPLACEMENTS:
        pattern, replacement = _REPLACEMENTS[found.code]
        if match := re.compile(pattern).search(text, span[0], line_end):
            yield Fix(title, buffer.range(*match.span()), match.expand(replacement))
    elif found.fix in ("end it with `.`", "add a dot at the end of the line"):
        rest = re.compile(r'(?:[^";]|"[^"]*")*').match(text, span[0], line_end)
        at = span[0] + len(rest[0].rstrip()) if rest else line_end
        yield Fix("Add the final dot", buffer.range(at, at), ".")
    elif re.match(r"add `[,&]`.* after `", found.fix):
        at = len(text[: span[0]].rstrip())
        if ";" not in text[text.rfind("\n", 0, at) + 1 : at]:
            for mark in _QUOTED.findall(found.fix.partition(" after ")[0]):
                yield Fix(f"Add `{mark}`", buffer.range(at, at), " &" if mark == "&" else mark)
    elif found.code == "wrong-coding-line":
        for match in _CODING.finditer(text, span[0], line_end):
            yield Fix(title, buffer.range(*match.span()), _QUOTED.findall(found.fix)[0])
