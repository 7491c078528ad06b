"""The generative taggers: `hmm`, `fhmm-a` and `fhmm-b`."""

import copy
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from tfs.errors import InputError
from tfs.kernel._sequence import Chain
from tfs.tagging.arrays import (
    Candidates,
    Floats,
    Ints,
    Text,
    floats,
    group_sums,
    ints,
    numbered,
    rows_of,
    starts_of,
)
from tfs.tagging.dictionary import Dictionary
from tfs.tagging.factors import Structure
from tfs.tagging.lexicon import Lexicon
from tfs.tagging.storage import Fields
from tfs.tagging.tagger import Tagger

PRIORS = ("backoff", "symmetric")
SMALLEST_PRIOR, LARGEST_PRIOR = 1e-6, 1e6
# Candidates of a word, and paths, are dropped below this fraction of the best.
_THRESHOLD = 2e-4
_VITERBI_BEAM = 1e-3
_MARGINAL_THRESHOLD = 1e-5
_MARGINAL_BEAM = 1e-7
_MOST_CANDIDATES = 64
# Keeps a state that the sampler never used from dividing by zero.
_LEAST_COUNT = 0.5
_BURN_IN, _SWEEPS = 20, 100


class Priors(NamedTuple):
    """Dirichlet priors: `alpha` for transitions, and `beta` for words if they are symmetric."""

    kind: str
    alpha: float
    beta: float


class MarkovTagger(Tagger):
    """A chain over the dictionary's tags or pairs of tags, kept as counts."""

    def __init__(
        self, method: str, dictionary: Dictionary, ngrams: Ints, counts: Floats, priors: Priors
    ) -> None:
        super().__init__(method, dictionary)
        self._ngrams, self._counts, self._priors = ngrams, counts, priors
        self._seed: int | None = None
        self._lexicon = Lexicon.of(dictionary)
        structure = Structure.of(method, dictionary)
        self._emitters = structure.emitters
        emitters = self._emitters[dictionary.entries[1]]
        self._emitter_counts = np.bincount(emitters, dictionary.counts, len(self._emitters))
        transitions = structure.transitions(ngrams[-2:], counts, priors.kind, priors.alpha)
        self._chain = Chain(transitions, local=False)
        if len(ngrams) == 3:
            self._add_trigrams(len(transitions))

    def sampling(self, seed: int) -> Self:
        """The same model, decoding by Gibbs sampling."""
        if len(self._ngrams) == 3:
            raise InputError("a trigram model cannot be decoded by sampling; train with order 2")
        chosen = copy.copy(self)
        chosen._seed = seed
        return chosen

    def _add_trigrams(self, size: int) -> None:
        whole = self._ngrams[0] >= 0
        (first, second, third), counts = self._ngrams[:, whole], self._counts[whole]
        contexts = numbered(first, second)
        rows = np.full((size, size), -1, np.int32)
        rows[first, second] = contexts
        variety = np.bincount(contexts)
        strength = self._priors.alpha * variety
        totals = np.bincount(contexts, counts) + strength
        keep, shares = floats(strength / totals), floats(counts / totals[contexts])
        self._chain.set_trigrams(rows, keep, starts_of(variety), ints(third), shares)

    @cached_property
    def _listed(self) -> Candidates:
        """P(word | state) for the dictionary's entries, under the symmetric prior."""
        (words, states), beta = self._dictionary.entries, self._priors.beta
        emitters = self._emitters[states]
        slots, vocabulary = emission_slots(words, emitters)
        weights = (group_sums(slots, self._dictionary.counts) + beta) / (
            self._emitter_counts[emitters] + beta * vocabulary[emitters]
        )
        return Candidates(starts_of(np.bincount(words)), states, floats(weights))

    def _guessed(self, words: list[str], threshold: float) -> Candidates:
        """P(word | state) by Bayes' rule, but for a factor that is the same for all its states."""
        starts, states, weights = self._lexicon.candidates(words, threshold, _MOST_CANDIDATES)
        emitters = self._emitters[states]
        if self.method == "fhmm-a":
            # The word depends on the fine tag alone, and only limits the pairs that it can be in.
            slots = numbered(rows_of(starts), emitters)
            best = np.zeros(len(slots), np.float32)
            np.maximum.at(best, slots, weights)
            weights = group_sums(slots, weights) * (weights >= best[slots] / 10)
        return Candidates(
            starts, states, floats(weights / (self._emitter_counts[emitters] + _LEAST_COUNT))
        )

    def _emissions(self, text: Text, threshold: float) -> tuple[Candidates, Ints]:
        """Rows of candidates, and each token's row."""
        if self._priors.kind == "backoff":
            return self._guessed(text.words, threshold), text.tokens
        numbers = ints([self._dictionary.numbers.get(word, -1) for word in text.words])
        known, new = np.flatnonzero(numbers >= 0), np.flatnonzero(numbers < 0)
        guessed = self._guessed([text.words[index] for index in new], threshold)
        rows = ints(np.argsort(np.concatenate([known, new])))
        return Candidates.join([self._listed.take(numbers[known]), guessed]), rows[text.tokens]

    def _best_states(self, text: Text) -> Ints:
        if self._seed is not None:
            starts, states, weights = self._posterior(text, _THRESHOLD)
            return ints(states[np.lexsort((-weights, rows_of(starts)))[starts[:-1]]])
        candidates, rows = self._emissions(text, _THRESHOLD)
        return self._chain.viterbi(candidates.lattice(text.starts, rows), _VITERBI_BEAM)

    def _posterior(self, text: Text, threshold: float = _MARGINAL_THRESHOLD) -> Candidates:
        candidates, rows = self._emissions(text, threshold)
        lattice = candidates.lattice(text.starts, rows)
        if self._seed is None:
            marginals = self._chain.marginals(lattice, _MARGINAL_BEAM)
        else:
            marginals = self._chain.sample(lattice, _BURN_IN, _SWEEPS, self._seed)
        return candidates.take(rows)._replace(weights=floats(marginals))

    def _fields(self) -> dict[str, Any]:
        return {
            "prior": self._priors.kind,
            "alpha": self._priors.alpha,
            "beta": self._priors.beta,
            "order": len(self._ngrams),
            "ngrams": self._ngrams,
            "ngram_counts": self._counts,
        }

    @classmethod
    def from_fields(cls, method: str, dictionary: Dictionary, fields: Fields) -> Self:
        order = int(fields.number("order", 2, 3))
        ngrams = fields.indices("ngrams", *[len(dictionary.labels) + 1] * order, low=-1)
        fields.require("ngrams", bool(np.all(ngrams[-2:] >= 0)))
        fields.require("ngrams", np.array_equal(numbered(*ngrams + 1), np.arange(ngrams.shape[1])))
        priors = Priors(
            fields.choice("prior", PRIORS),
            fields.number("alpha", SMALLEST_PRIOR, LARGEST_PRIOR),
            fields.number("beta", SMALLEST_PRIOR, LARGEST_PRIOR),
        )
        counts = fields.counts("ngram_counts", ngrams.shape[1])
        return cls(method, dictionary, ngrams, counts, priors)


def emission_slots(words: Ints, emitters: Ints) -> tuple[Ints, Ints]:
    """A number for each pair of word and emitter, and for each emitter its count of words."""
    slots = numbered(words, emitters)
    return slots, ints(np.bincount(emitters[np.unique(slots, return_index=True)[1]]))
