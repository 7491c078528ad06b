"""The maximum entropy Markov model: P(tag | tag before, the words), over the word's candidates."""

from typing import Any, NamedTuple, Self

import numpy as np

from tfs.kernel._sequence import Chain, Design
from tfs.tagging.arrays import Array, Candidates, Floats, Ints, Text, floats, ints, rows_of
from tfs.tagging.dictionary import Dictionary
from tfs.tagging.features import Features, spelling_attributes, word_attributes
from tfs.tagging.lexicon import Lexicon
from tfs.tagging.storage import Fields
from tfs.tagging.tagger import Tagger

THRESHOLD = 1e-3
MOST_CANDIDATES = 32
_MARGINAL_THRESHOLD = 1e-5
_MARGINAL_CANDIDATES = 64
_BEAM = 1e-6
# Scores are clipped to this, so that their exponentials stay within a float.
_WIDEST_SCORE = 40


class Weights(NamedTuple):
    """A ragged table of weights, with a row for each of `keys` and then for each previous state."""

    keys: Array
    table: Candidates
    lexical: float
    """The weight of log P(state | word)."""


class MemmTagger(Tagger):
    def __init__(self, dictionary: Dictionary, weights: Weights) -> None:
        super().__init__("memm", dictionary)
        self._weights = weights
        self._lexicon = Lexicon.of(dictionary)
        # The last cell is for words that are not in the dictionary.
        self._frequencies = np.append(np.bincount(dictionary.entries[0], dictionary.counts), 0)
        size = len(dictionary.labels) + 1
        starts, states, values = weights.table.take(len(weights.keys) + np.arange(size))
        transitions = np.ones((size, size), np.float32)
        transitions[rows_of(starts), states] = _exp(values)
        self._chain = Chain(transitions, local=True)

    def _scored(self, text: Text, threshold: float, limit: int) -> Candidates:
        """For each token, its candidates weighed by all features but the previous tag."""
        keys, table, lexical = self._weights
        by_word = self._lexicon.candidates(text.words, threshold, limit)
        numbers = ints([self._dictionary.numbers.get(word, -1) for word in text.words])
        attributes = word_attributes(
            spelling_attributes(text.words), by_word, self._frequencies[numbers]
        )
        candidates = by_word.take(text.tokens)
        ambiguous = np.flatnonzero(np.diff(candidates.starts) > 1)
        found = find(keys, Features(text, attributes[text.tokens]).keys(ambiguous))
        features = np.full((len(text.tokens), found.shape[1]), -1, np.int32)
        features[ambiguous] = found
        design = Design(features, candidates.starts, candidates.states, table.starts, table.states)
        scores = design.scores(table.weights) + lexical * np.log(candidates.weights)
        scores -= np.maximum.reduceat(scores, candidates.starts[:-1])[rows_of(candidates.starts)]
        return candidates._replace(weights=_exp(scores))

    def _best_states(self, text: Text) -> Ints:
        candidates = self._scored(text, THRESHOLD, MOST_CANDIDATES)
        lattice = candidates.lattice(text.starts, ints(np.arange(len(text.tokens))))
        return self._chain.viterbi(lattice, _BEAM)

    def _posterior(self, text: Text) -> Candidates:
        candidates = self._scored(text, _MARGINAL_THRESHOLD, _MARGINAL_CANDIDATES)
        lattice = candidates.lattice(text.starts, ints(np.arange(len(text.tokens))))
        return candidates._replace(weights=floats(self._chain.marginals(lattice, 0)))

    def _fields(self) -> dict[str, Any]:
        keys, table, lexical = self._weights
        return {
            "feature_keys": keys,
            "weight_starts": table.starts[None],
            "weight_states": table.states[None],
            "weights": table.weights,
            "lexical_weight": lexical,
        }

    @classmethod
    def from_fields(cls, dictionary: Dictionary, fields: Fields) -> Self:
        keys = fields.array("feature_keys", "uint64", None)
        fields.require("feature_keys", bool(np.all(keys[1:] > keys[:-1])))
        (states,) = fields.indices("weight_states", len(dictionary.labels))
        (starts,) = fields.indices("weight_starts", len(states) + 1)
        fields.require("weight_starts", len(starts) == len(keys) + len(dictionary.labels) + 2)
        fields.require("weight_starts", bool(np.all(np.diff(starts) >= 0)))
        values = fields.array("weights", "float32", len(states))
        fields.require("weights", bool(np.all(np.abs(values) < 1e6)))
        lexical = fields.number("lexical_weight", -1e6, 1e6)
        return cls(dictionary, Weights(keys, Candidates(starts, states, values), lexical))


def find(keys: Array, wanted: Array) -> Ints:
    """Where each of `wanted` stands in the sorted `keys`, or -1."""
    if not len(keys):
        return np.full(wanted.shape, -1, np.int32)
    # Searching in order keeps the keys in the processor's cache.
    flat = wanted.ravel()
    order = np.argsort(flat)
    ordered = flat[order]
    at = np.minimum(np.searchsorted(keys, ordered), len(keys) - 1)
    places = np.empty(len(flat), np.int32)
    places[order] = np.where(keys[at] == ordered, at, -1)
    return places.reshape(wanted.shape)


def _exp(scores: Array) -> Floats:
    return floats(np.exp(np.clip(scores, -_WIDEST_SCORE, _WIDEST_SCORE)))
