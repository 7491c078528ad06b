"""Array types, and ragged tables: row `i` is `flat[starts[i]:starts[i + 1]]`."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tfs.kernel._sequence import Lattice

Ints: TypeAlias = NDArray[np.int32]
Floats: TypeAlias = NDArray[np.float32]
Array: TypeAlias = NDArray[Any]


def ints(values: ArrayLike) -> Ints:
    return np.ascontiguousarray(values, dtype=np.int32)


def floats(values: ArrayLike) -> Floats:
    return np.ascontiguousarray(values, dtype=np.float32)


def starts_of(lengths: ArrayLike) -> Ints:
    return ints(np.concatenate([[0], np.cumsum(lengths)]))


def rows_of(starts: Ints) -> Array:
    """For each cell, its row."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def numbered(*columns: Array) -> Ints:
    """Number the distinct rows of these columns of natural numbers, in sorted order."""
    keys = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        keys = keys * (int(column.max(initial=0)) + 1) + column
    return ints(np.unique(keys, return_inverse=True)[1])


def tally(*columns: Array, weights: Array | None = None) -> tuple[Ints, Floats]:
    """The distinct rows, sorted and again as columns, and how often each occurs."""
    numbers = numbered(*columns)
    counts = np.bincount(numbers, weights)
    distinct = np.zeros((len(columns), len(counts)), np.int32)
    distinct[:, numbers] = columns
    return distinct, floats(counts)


def group_sums(groups: Array, values: Array) -> Array:
    """For each value, the sum over its group."""
    return np.bincount(groups, values)[groups]


class Candidates(NamedTuple):
    """A ragged table of states with weights."""

    starts: Ints
    states: Ints
    weights: Floats

    def take(self, rows: Array) -> "Candidates":
        lengths = self.starts[rows + 1] - self.starts[rows]
        starts = starts_of(lengths)
        cells = np.repeat(self.starts[rows] - starts[:-1], lengths) + np.arange(starts[-1])
        return Candidates(starts, self.states[cells], self.weights[cells])

    def lattice(self, sentences: Ints, entries: Ints) -> Lattice:
        return Lattice(sentences, entries, *self)

    @staticmethod
    def join(parts: Sequence["Candidates"]) -> "Candidates":
        return Candidates(
            starts_of(np.concatenate([np.diff(part.starts) for part in parts])),
            np.concatenate([part.states for part in parts]),
            np.concatenate([part.weights for part in parts]),
        )


class Text(NamedTuple):
    """Sentences as numbers: the distinct words, each token's word, and where sentences start."""

    words: list[str]
    tokens: Ints
    starts: Ints

    @classmethod
    def of(cls, sentences: Sequence[Sequence[str]]) -> "Text":
        numbers: dict[str, int] = {}
        tokens = [numbers.setdefault(word, len(numbers)) for words in sentences for word in words]
        return cls(list(numbers), ints(tokens), starts_of([len(words) for words in sentences]))

    def spaced(self, gap: int) -> tuple[Array, int]:
        """Each token's place in a row with `gap` free cells around sentences, and its length."""
        places = np.arange(len(self.tokens)) + gap * (rows_of(self.starts) + 1)
        return places, len(self.tokens) + gap * len(self.starts)
