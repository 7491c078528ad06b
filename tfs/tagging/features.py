"""The features of the discriminative tagger, as 64-bit hashes.

A model file holds these hashes, so any change here needs a new version of the format.
"""

import re
from collections.abc import Sequence
from zlib import crc32

import numpy as np

from tfs.tagging.arrays import Array, Candidates, Text, rows_of
from tfs.tagging.lexicon import fold, shape

# Of the word's spelling; then of the word as the lexicon knows it; then of its sentence.
_SPELLING = (
    "kind",
    "shape",
    "s1",
    "s2",
    "s3",
    "s4",
    "s5",
    "p1",
    "p2",
    "p3",
    "p4",
    "p5",
    "length",
    "tail",
)
_LEXICAL = ("form", "word", "best", "tags", "seen")
_ATTRIBUTES = ("none", *_SPELLING, *_LEXICAL, "first", "last", "case")
# Each template joins up to three attributes, of the tokens at the given offsets.
_TEMPLATES = """
    none; form; word; shape; s1; s2; s3; s4; s5; p1; p2; p3; p4; p5; tail; tags seen; kind length
    kind case seen; kind-1 kind kind+1; shape-1; shape+1; kind tags kind-1
    word-1; word+1; word-2; word+2; s3-1; s3+1; s2 best-1; s2 best+1
    word-1 word; word word+1; word-2 word-1; word+1 word+2; word-1 word+1
    tags-1; tags+1; tags-2; tags+2; best+3
    best-2 best-1; best+1 best+2; best-1 best+1; best+1 best+2 best+3
    tags tags+1; tags-1 tags; word best+1; word best-1; word best+2; word-1 tags; tags word+1
    word best+1 best+2; tags best-2 best-1
    last best; first best
"""
_REACH = 3
_LIKELY = 0.1
_RUNS = re.compile(r"(.)\1+")
_CLASSES = {
    code: "A" if letter.isupper() else "a" if letter.islower() else "9"
    for code in range(0x590)
    if (letter := chr(code)).isupper() or letter.islower() or letter.isdigit()
}


def _parse_templates() -> tuple[Array, Array]:
    templates = [part.split() for part in re.split(r"[;\n]", _TEMPLATES) if part.strip()]
    table = np.zeros((2, 3, len(templates)), np.int64)
    for number, template in enumerate(templates):
        for slot, term in enumerate(template):
            name, *offset = re.split(r"(?=[-+])", term)
            table[:, slot, number] = _ATTRIBUTES.index(name), int(offset[0]) if offset else 0
    return table[0], table[1]


_COLUMNS, _OFFSETS = _parse_templates()
TEMPLATE_COUNT = _COLUMNS.shape[1]


def _scramble(values: Array) -> Array:
    mixed = (values.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    return np.asarray((mixed ^ (mixed >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9))


_SALTS = _scramble(np.arange(4 * TEMPLATE_COUNT)).reshape(4, -1) | np.uint64(1)


def _hash(text: str) -> int:
    return crc32(text.encode("utf-8", "surrogatepass")) + 1


def spelling_attributes(words: Sequence[str]) -> Array:
    """For each word: the hashes of its spelling, of its form, and of its folded form."""
    values: list[str] = []
    for word in words:
        low = fold(word)
        values += (
            shape(word),
            _RUNS.sub(r"\1", word.translate(_CLASSES))[:6],
            *(low[-1:], low[-2:], low[-3:], low[-4:], low[-5:]),
            *(low[:1], low[:2], low[:3], low[:4], low[:5]),
            str(min(len(word), 8)),
            low.rpartition("-")[2] if "-" in low else "",
            word,
            low,
        )
    hashes = {value: _hash(value) for value in set(values)}
    return np.array([hashes[value] for value in values], np.uint64).reshape(-1, len(_SPELLING) + 2)


def word_attributes(spelling: Array, candidates: Candidates, frequencies: Array) -> Array:
    """Spelling, joined by what a lexicon says of each word."""
    starts, states, weights = candidates
    likely = weights >= _LIKELY * weights[starts[:-1]][rows_of(starts)]
    tags = np.add.reduceat(_scramble(states) * likely, starts[:-1])
    seen = np.searchsorted([0, 2, 10], frequencies)
    lexical = [states[starts[:-1]] + 1, tags, seen + 1]
    result = np.column_stack([spelling, *(column.astype(np.uint64) for column in lexical)])
    # In training, a word that only its own fold has must look as a new word will.
    result[frequencies == 0, len(_SPELLING)] = 1
    return result


class Features:
    """The features of a text, given the `word_attributes` of each token."""

    def __init__(self, text: Text, attributes: Array) -> None:
        self._places, length = text.spaced(_REACH)
        sentences = rows_of(text.starts)
        word = attributes[:, _ATTRIBUTES.index("word") - 1]
        capital = attributes[:, 0] == _hash("A")
        capitals = np.bincount(sentences, capital | (attributes[:, 0] == _hash("U")))[sentences]
        case = np.minimum(capitals, 1) + 4 * capitals // np.diff(text.starts)[sentences]
        table = np.zeros((length, len(_ATTRIBUTES)), np.uint64)
        table[self._places, 1:-3] = attributes
        table[self._places, -3] = word[text.starts[sentences]]
        table[self._places, -2] = word[text.starts[sentences + 1] - 1]
        table[self._places, -1] = case
        self._table = _scramble(table).ravel()

    def keys(self, tokens: Array | slice, templates: slice = slice(None)) -> Array:
        """A row of hashes for each of these tokens."""
        cells = self._places[tokens, None] * len(_ATTRIBUTES)
        keys = _SALTS[3, templates]
        for slot in range(3):
            shifts = _OFFSETS[slot, templates] * len(_ATTRIBUTES) + _COLUMNS[slot, templates]
            keys = keys + self._table[cells + shifts] * _SALTS[slot, templates]
        return np.asarray(keys)
