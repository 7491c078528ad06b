"""Changing a file by spans, so that every other character stays."""

from collections.abc import Iterable
from typing import NamedTuple


class Edit(NamedTuple):
    """Replace the characters from `start` to `end` with `text`."""

    start: int
    end: int
    text: str = ""


def apply_edits(text: str, edits: Iterable[tuple[int, int, str]]) -> str:
    """Edits come in any order, though insertions at one offset keep it. Deletions may overlap."""
    pieces = []
    position = 0
    for start, end, replacement in sorted(edits, key=lambda edit: edit[:2]):
        if not 0 <= start <= end <= len(text):
            raise ValueError(f"the edit at {start}:{end} lies outside the text")
        if start < position and replacement:
            raise ValueError(f"the edit at {start}:{end} overlaps another")
        pieces += [text[position:start], replacement]
        position = max(position, end)
    return "".join([*pieces, text[position:]])
