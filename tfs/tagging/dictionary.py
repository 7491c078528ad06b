"""Training data as numbers, and the tag dictionary that every model keeps."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from tfs.errors import InputError
from tfs.tagging.arrays import Array, Floats, Ints, Text, ints, numbered, tally
from tfs.tagging.conllu import UNKNOWN, Sentence
from tfs.tagging.storage import Fields

Label = tuple[str, ...]
# Transitions are a dense matrix: 256 MB at this size.
MOST_STATES = 8000


class NoTagsError(InputError):
    """The data lacks the tags that were asked for."""


@dataclass(frozen=True)
class Dictionary:
    """How often each word had each state. A state stands for a label: one tag in each layer."""

    layers: tuple[str, ...]
    labels: list[Label]
    words: list[str]
    entries: Ints
    """Two rows, words and states, sorted by word."""
    counts: Floats

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    @cached_property
    def state_tags(self) -> dict[str, list[str]]:
        """For each layer, each state's tag."""
        return {
            layer: [label[index] for label in self.labels]
            for index, layer in enumerate(self.layers)
        }

    def tag_numbers(self, layer: str) -> Ints:
        """For each state, a number for its tag in `layer`."""
        tags: dict[str, int] = {}
        return ints([tags.setdefault(tag, len(tags)) for tag in self.state_tags[layer]])

    def tag_counts(self, layer: str) -> dict[str, int]:
        """For each word, the number of different tags that it has in `layer`."""
        pairs, _ = tally(self.entries[0], self.tag_numbers(layer)[self.entries[1]])
        return dict(zip(self.words, np.bincount(pairs[0]).tolist(), strict=True))

    def to_fields(self) -> dict[str, Any]:
        return {
            "layers": list(self.layers),
            "labels": [tag for label in self.labels for tag in label],
            "words": self.words,
            "entries": self.entries,
            "counts": self.counts,
        }

    @classmethod
    def from_fields(cls, fields: Fields) -> "Dictionary":
        layers, tags, words = (fields.strings(name) for name in ("layers", "labels", "words"))
        fields.require("layers", layers in (["upos"], ["xpos"], ["upos", "xpos"]))
        size = len(layers)
        fields.require("labels", len(tags) % size == 0 and 0 < len(tags) <= MOST_STATES * size)
        labels = [tuple(tags[start : start + size]) for start in range(0, len(tags), size)]
        entries = fields.indices("entries", len(words), len(labels))
        fields.require("entries", np.array_equal(entries[0], numbered(entries[0])))
        fields.require("entries", bool(np.all(np.diff(entries[0]) >= 0)))
        fields.require("words", len(set(words)) == len(np.unique(entries[0])) == len(words) > 0)
        return cls(tuple(layers), labels, words, entries, fields.counts("counts", entries.shape[1]))


@dataclass(frozen=True)
class Corpus:
    """Text with each token's state, or -1 where that is unknown."""

    layers: tuple[str, ...]
    labels: list[Label]
    text: Text
    states: Ints

    @classmethod
    def of(cls, sentences: Sequence[Sentence], layers: tuple[str, ...]) -> "Corpus":
        text = Text.of([sentence.words for sentence in sentences])
        columns = [[tag for each in sentences for tag in each.tags(layer)] for layer in layers]
        for layer, column in zip(layers, columns, strict=True):
            if all(tag == UNKNOWN for tag in column):
                raise NoTagsError(f"no token has a tag in the {layer.upper()} column")
        given = _completed(text, list(zip(*columns, strict=True)))
        labels = sorted(label for label in set(given) if UNKNOWN not in label)
        if not labels:
            raise NoTagsError("no token has both a UPOS and an XPOS tag")
        if len(labels) > MOST_STATES:
            raise InputError(
                f"the data has {len(labels)} different tags or pairs of tags, "
                f"and the limit is {MOST_STATES}"
            )
        numbers = {label: number for number, label in enumerate(labels)}
        return cls(layers, labels, text, ints([numbers.get(label, -1) for label in given]))

    def dictionary(self) -> Dictionary:
        known = self.states >= 0
        entries, counts = tally(self.text.tokens[known], self.states[known])
        used, entries[0] = np.unique(entries[0], return_inverse=True)
        words = [self.text.words[number] for number in used.tolist()]
        return Dictionary(self.layers, self.labels, words, entries, counts)

    def ngrams(self, order: int) -> tuple[Ints, Floats]:
        """Counts of state sequences. The boundary comes after the labels; -1 is unknown."""
        places, length = self.text.spaced(order - 1)
        row = np.full(length, len(self.labels))
        row[places] = self.states
        ends = np.union1d(places, places + 1)
        ends = ends[(row[ends] >= 0) & (row[ends - 1] >= 0)]
        grams, counts = tally(*(row[ends - back] + 1 for back in reversed(range(order))))
        return grams - 1, counts

    def held_out(self, folds: int) -> Iterator[tuple[Array, Ints, Floats]]:
        """For each run of sentences: its tokens, and the entries and counts of all the others.

        A model that learns from these meets unknown words and tags as it will on new text.
        """
        cuts = np.linspace(0, len(self.text.starts) - 1, folds + 1).astype(int)
        for start, end in pairwise(np.unique(self.text.starts[cuts])):
            others = self.states >= 0
            others[start:end] = False
            if not others.any():
                others = self.states >= 0
            yield np.arange(start, end), *tally(self.text.tokens[others], self.states[others])


def _completed(text: Text, labels: list[Label]) -> list[Label]:
    """Where half a pair is unknown, take the commonest match: of the same word, if there is one."""
    if len(labels[0]) == 1 or not any(UNKNOWN in label for label in set(labels)):
        return labels
    tokens = list(zip(text.tokens.tolist(), labels, strict=True))
    by_word: dict[tuple[int, Label], Label] = {}
    by_half: dict[Label, Label] = {}
    for (word, label), _ in Counter(tokens).most_common():
        if UNKNOWN not in label:
            by_word.setdefault((word, (label[0], UNKNOWN)), label)
            by_word.setdefault((word, (UNKNOWN, label[1])), label)
    for label, _ in Counter(labels).most_common():
        if UNKNOWN not in label:
            by_half.setdefault((label[0], UNKNOWN), label)
            by_half.setdefault((UNKNOWN, label[1]), label)
    return [by_word.get(token) or by_half.get(token[1], token[1]) for token in tokens]
