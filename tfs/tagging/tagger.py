"""What all taggers have in common."""

import copy
import os
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, Self

from tfs.errors import InputError
from tfs.progress import track
from tfs.tagging.arrays import Candidates, Ints, Text
from tfs.tagging.conllu import Sentence
from tfs.tagging.dictionary import Dictionary
from tfs.tagging.storage import write_fields

_BATCH_SENTENCES = 4000


class Tagger(ABC):
    """A trained model. `tag` and `marginals` answer for `layer`, which is one of `layers`."""

    def __init__(self, method: str, dictionary: Dictionary) -> None:
        self.method = method
        self.layers = dictionary.layers
        self.layer = self.layers[-1]
        self._dictionary = dictionary

    def with_layer(self, layer: str) -> Self:
        """The same model, answering for another of its layers."""
        if layer not in self.layers:
            raise InputError(f"the model has no {layer} layer, only {' and '.join(self.layers)}")
        chosen = copy.copy(self)
        chosen.layer = layer
        return chosen

    @property
    def tagset(self) -> frozenset[str]:
        return frozenset(self._state_tags(self.layer))

    def knows(self, word: str) -> bool:
        """Whether the word had a tag in the training data."""
        return word in self._dictionary.numbers

    def tag_counts(self) -> dict[str, int]:
        """For each word that the model knows, how many different tags it had."""
        return self._dictionary.tag_counts(self.layer)

    def tag(self, words: Sequence[str]) -> list[str]:
        """The tags of one sentence."""
        tags = self._state_tags(self.layer)
        return [tags[state] for state in self._best_states(_sentence(words)).tolist()]

    def marginals(self, words: Sequence[str]) -> list[dict[str, float]]:
        """For each word, the probability of each tag given the sentence. Others are negligible."""
        tags = self._state_tags(self.layer)
        starts, states, weights = (part.tolist() for part in self._posterior(_sentence(words)))
        result = []
        for start, end in pairwise(starts):
            sums: dict[str, float] = {}
            for state, weight in zip(states[start:end], weights[start:end], strict=True):
                if weight > 0:
                    sums[tags[state]] = sums.get(tags[state], 0.0) + weight
            result.append(sums)
        return result

    def apply(self, sentences: Sequence[Sentence]) -> Iterator[Sentence]:
        """The sentences with all the model's layers filled in. Faster than `tag` on each."""
        tags = {layer: self._state_tags(layer) for layer in self.layers}
        firsts = range(0, len(sentences), _BATCH_SENTENCES)
        for first in track(firsts, "Tagging", len(firsts)):
            batch = sentences[first : first + _BATCH_SENTENCES]
            text = Text.of([sentence.words for sentence in batch])
            states = self._best_states(text).tolist()
            rows = {layer: [names[state] for state in states] for layer, names in tags.items()}
            upos, xpos = rows.get("upos"), rows.get("xpos")
            for old, (start, end) in zip(batch, pairwise(text.starts.tolist()), strict=True):
                yield Sentence(
                    old.words,
                    upos[start:end] if upos else old.upos,
                    xpos[start:end] if xpos else old.xpos,
                    lines=old.lines,
                )

    def save(self, path: str | os.PathLike[str]) -> None:
        write_fields(path, self.to_fields())

    def to_fields(self) -> dict[str, Any]:
        return {"method": self.method, **self._dictionary.to_fields(), **self._fields()}

    def _state_tags(self, layer: str) -> list[str]:
        return self._dictionary.state_tags[layer]

    @abstractmethod
    def _best_states(self, text: Text) -> Ints: ...

    @abstractmethod
    def _posterior(self, text: Text) -> Candidates:
        """For each token, the probabilities of its states."""

    @abstractmethod
    def _fields(self) -> dict[str, Any]:
        """What the model file needs besides the dictionary."""


def _sentence(words: Sequence[str]) -> Text:
    if isinstance(words, str):
        raise InputError("a sentence is a list of words, not a string")
    return Text.of([words])
