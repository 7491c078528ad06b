"""Texts as the editor has them, and places in them as it counts."""

import os
import re
from bisect import bisect_right
from functools import cached_property
from pathlib import Path

from tfs.errors import InputError
from tfs.tdl.store import blank_comments
from tfs.text import read_text

Position = tuple[int, int]  # from 0: a line, and code units within it
Range = tuple[Position, Position]

_LINE_END = re.compile(r"\r\n?|\n")  # and not the form feeds of old grammars
_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Buffer:
    """It never changes, so threads may share one. `units` is the client's position encoding."""

    def __init__(self, text: str, units: str, version: int | None = None) -> None:
        self.text = text
        self.units = units
        self.version = version

    @cached_property
    def code(self) -> str:
        """The text, at the same offsets, with a line feed in every line end."""
        return self.text if "\n" in self.text else self.text.replace("\r", "\n")

    def position(self, offset: int) -> Position:
        line = bisect_right(self._starts, offset) - 1
        return line, self._length(self.text[self._starts[line] : offset])

    def range(self, start: int, end: int) -> Range:
        return self.position(start), self.position(end)

    def line_span(self, line: int) -> tuple[int, int]:
        if line >= len(self._starts):
            return len(self.text), len(self.text)
        end = _LINE_END.search(self.text, start := self._starts[line])
        return start, end.start() if end else len(self.text)

    def offset(self, position: Position) -> int:
        start, end = self.line_span(position[0])
        codec, width = _UNITS[self.units]
        before = self.text[start:end].encode(codec, "replace")[: position[1] * width]
        return start + len(before.decode(codec, "ignore"))

    def edited(self, span: Range | None, text: str, version: int) -> "Buffer":
        if span is None:
            return Buffer(text, self.units, version)
        start, end = map(self.offset, span)
        fresh = Buffer(self.text[:start] + text + self.text[end:], self.units, version)
        # A lexicon has too many lines to find them all again after each key.
        kept = self._starts[: max(min(span[0][0], len(self._starts) - 1), 1)]
        shift, rest = len(text) - (end - start), self._starts[span[1][0] + 2 :]
        stop = rest[0] + shift if rest else len(fresh.text)
        kept += (found.end() for found in _LINE_END.finditer(fresh.text, kept[-1], stop))
        fresh._starts = kept + [each + shift for each in rest[1:]]
        return fresh

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *(found.end() for found in _LINE_END.finditer(self.text))]

    def _length(self, text: str) -> int:
        codec, width = _UNITS[self.units]
        return len(text) if text.isascii() else len(text.encode(codec, "replace")) // width


class Buffers:
    """By real path: what is open in the editor, and otherwise what is on the disk."""

    def __init__(self, units: str, encoding: str | None) -> None:
        self.units = units
        self.encoding = encoding
        self.open: dict[str, Buffer] = {}
        self._saved: dict[str, tuple[object, Buffer]] = {}

    def __getitem__(self, path: str) -> Buffer:
        return self.open.get(path) or self.saved(path)

    def saved(self, path: str) -> Buffer:
        try:
            status = os.stat(path)
            stamp = status.st_mtime_ns, status.st_size
            if path not in self._saved or self._saved[path][0] != stamp:
                source = read_text(Path(path), self.encoding, blank_comments=blank_comments)
                self._saved[path] = stamp, Buffer(source.excerpt(), self.units)
        except (InputError, OSError, ValueError):
            return Buffer("", self.units)
        return self._saved[path][1]
