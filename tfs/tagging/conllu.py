"""Tagged sentences, and CoNLL-U files."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from tfs.errors import InputError, Location
from tfs.text import SourceText, read_text

UNKNOWN = "_"
LAYERS = ("upos", "xpos")
_COLUMN_COUNT = 10
_FORM, _UPOS, _XPOS = 1, 3, 4
# Files joined with `cat` have byte-order marks in the middle.
_PADDING = " \t\r\xa0\ufeff\x1a"
# A multiword token such as 3-4, or an empty node such as 3.1.
_NOT_A_WORD = re.compile(r"\d+[-.]\d+")


@dataclass(frozen=True, slots=True)
class Sentence:
    """Words with a coarse tag (`upos`) and a fine one (`xpos`) each; `_` is an unknown tag."""

    words: Sequence[str]
    upos: Sequence[str] = ()
    xpos: Sequence[str] = ()
    lines: Sequence[str] = field(default=(), repr=False, compare=False, kw_only=True)
    """The CoNLL-U that it was read from, so that comments and other columns can be kept."""

    def __post_init__(self) -> None:
        for layer in LAYERS:
            if not getattr(self, layer):
                object.__setattr__(self, layer, [UNKNOWN] * len(self.words))
            if len(getattr(self, layer)) != len(self.words):
                raise InputError(f"{layer} needs one tag for each of the words {list(self.words)}")

    def tags(self, layer: str) -> Sequence[str]:
        check_layer(layer)
        return self.upos if layer == "upos" else self.xpos

    def to_conllu(self) -> str:
        """The sentence as CoNLL-U, with the blank line that ends it."""
        lines = self.lines or [
            "\t".join([str(number), word, *[UNKNOWN] * (_COLUMN_COUNT - 2)])
            for number, word in enumerate(self.words, 1)
        ]
        tags = zip(self.upos, self.xpos, strict=True)
        result = []
        for line in lines:
            columns = line.split("\t")
            if columns[0].isdecimal():
                columns[_UPOS], columns[_XPOS] = next(tags)
            result.append("\t".join(columns))
        return "\n".join(result) + "\n\n"


def check_layer(layer: str) -> None:
    if layer not in LAYERS:
        raise InputError(f"there is no layer {layer!r}; choose upos or xpos")


def read_conllu(path: str | os.PathLike[str], *, encoding: str | None = None) -> list[Sentence]:
    """The sentences of a CoNLL-U file, which must have some."""
    source = read_text(path, encoding)
    sentences = list(parse_conllu(source))
    if not sentences:
        raise InputError("the file has no sentences", Location(str(source.path), 1))
    return sentences


def parse_conllu(source: SourceText) -> Iterator[Sentence]:
    name = str(source.path)
    kept: list[str] = []
    words: list[str] = []
    upos: list[str] = []
    xpos: list[str] = []
    shared: dict[str, str] = {}
    for number, raw in enumerate([*source.lines(), ""], 1):
        line = raw.strip(_PADDING)
        if not line:
            if words:
                yield Sentence(words, upos, xpos, lines=kept)
                kept, words, upos, xpos = [], [], [], []
            continue
        kept.append(line)
        if line[0] == "#":
            continue
        columns = line.split("\t")
        if len(columns) != _COLUMN_COUNT:
            raise InputError(
                f"expected {_COLUMN_COUNT} columns separated by tabs, found {len(columns)}",
                Location(name, number),
            )
        if columns[0] != str(len(words) + 1):
            if _NOT_A_WORD.fullmatch(columns[0]):
                continue
            hint = "; is a blank line missing?" if columns[0] == "1" else ""
            raise InputError(
                f"expected word number {len(words) + 1}, found {columns[0]!r}{hint}",
                Location(name, number),
            )
        for values, column in ((words, _FORM), (upos, _UPOS), (xpos, _XPOS)):
            value = columns[column].strip(" ")
            if not value:
                raise InputError(
                    f"column {column + 1} is empty; write {UNKNOWN} for an unknown value",
                    Location(name, number),
                )
            values.append(shared.setdefault(value, value))
