"""Fitting the MEMM's weights: L2-regularised likelihood, maximised by SciPy's L-BFGS."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from tfs.kernel._sequence import Design
from tfs.progress import track
from tfs.tagging.arrays import Array, Candidates, Ints, floats, ints, rows_of, starts_of, tally
from tfs.tagging.dictionary import Corpus
from tfs.tagging.features import TEMPLATE_COUNT, Features, spelling_attributes, word_attributes
from tfs.tagging.lexicon import Lexicon, Spellings
from tfs.tagging.memm import MOST_CANDIDATES, THRESHOLD, MemmTagger, Weights

_FOLDS = 10
_PENALTY = 1.0
_LEAST_OCCURRENCES = 2
_CORRECTIONS = 5
_INITIAL_LEXICAL_WEIGHT = 0.7


class _Examples(NamedTuple):
    """The tokens that leave a choice, with their candidates."""

    tokens: Array
    candidates: Candidates
    correct: Array
    """For each candidate, whether it is the token's state."""


class Objective:
    """The penalised negative log-likelihood. Its last parameter weighs log P(state | word)."""

    def __init__(self, design: Design, candidates: Candidates, correct: Array) -> None:
        self._design, self._correct = design, correct
        self._firsts, self._sizes = candidates.starts[:-1], np.diff(candidates.starts)
        self._lexical = np.log(candidates.weights)

    def _probabilities(self, weights: Array) -> tuple[float, Array]:
        scores = self._design.scores(floats(weights[:-1])) + float(weights[-1]) * self._lexical
        scores -= np.repeat(np.maximum.reduceat(scores, self._firsts), self._sizes)
        odds = np.exp(scores)
        totals = np.add.reduceat(odds, self._firsts)
        loss = np.log(totals).sum(dtype=float) - scores[self._correct].sum(dtype=float)
        return float(loss), odds / np.repeat(totals, self._sizes)

    def __call__(self, weights: Array) -> tuple[float, Array]:
        loss, probabilities = self._probabilities(weights)
        errors = floats(probabilities - self._correct)
        gradient = np.append(self._design.totals(errors), (errors * self._lexical).sum(dtype=float))
        gradient += _PENALTY * weights
        return loss + _PENALTY * float(np.square(weights).sum()) / 2, gradient

    def curvature(self, weights: Array) -> Array:
        """Roughly the diagonal of the Hessian."""
        _, probabilities = self._probabilities(weights)
        spread = floats(probabilities * (1 - probabilities))
        lexical = (spread * np.square(self._lexical)).sum(dtype=float)
        return np.asarray(np.append(self._design.totals(spread), lexical) + _PENALTY)


def train_memm(corpus: Corpus, iterations: int) -> MemmTagger:
    examples, features = _examples(corpus)
    keys, numbers, starts, states = _index(corpus, examples, features)
    del features
    design = Design(numbers, examples.candidates.starts, examples.candidates.states, starts, states)
    del numbers
    weights = np.append(np.zeros(len(states)), _INITIAL_LEXICAL_WEIGHT)
    if len(examples.tokens):
        objective = Objective(design, examples.candidates, examples.correct)
        weights = _minimise(objective, weights, iterations)
    table = Candidates(starts, states, floats(weights[:-1]))
    return MemmTagger(corpus.dictionary(), Weights(keys, table, float(weights[-1])))


def _examples(corpus: Corpus) -> tuple[_Examples, Features]:
    text = corpus.text
    spelling = spelling_attributes(text.words)
    parts, attributes = [], []
    spellings = Spellings(text.words)
    for tokens, entries, counts in corpus.held_out(_FOLDS):
        lexicon = Lexicon(spellings, entries, counts, len(corpus.labels))
        frequencies = np.bincount(entries[0], counts, len(text.words))
        used, words = np.unique(text.tokens[tokens], return_inverse=True)
        by_word = lexicon.candidates(
            [text.words[word] for word in used], THRESHOLD, MOST_CANDIDATES
        )
        attributes.append(word_attributes(spelling[used], by_word, frequencies[used])[words])
        parts.append(by_word.take(words))
    candidates = Candidates.join(parts)
    rows = rows_of(candidates.starts)
    reachable = rows[candidates.states == corpus.states[rows]]
    tokens = reachable[np.diff(candidates.starts)[reachable] > 1]
    candidates = candidates.take(tokens)
    correct = candidates.states == corpus.states[tokens][rows_of(candidates.starts)]
    return _Examples(tokens, candidates, correct), Features(text, np.concatenate(attributes))


def _index(
    corpus: Corpus, examples: _Examples, features: Features
) -> tuple[Array, Ints, Ints, Ints]:
    """The keys of recurring features, each example's features, and the table of weights.

    A feature has a weight for each state that it was seen with.
    """
    gold = corpus.states[examples.tokens]
    numbers = np.empty((len(gold), TEMPLATE_COUNT + 1), np.int32)
    kept = []
    count = 0
    for template in track(range(TEMPLATE_COUNT), "Collecting features", TEMPLATE_COUNT):
        column = features.keys(examples.tokens, slice(template, template + 1)).ravel()
        keys, inverse, uses = np.unique(column, return_inverse=True, return_counts=True)
        recurs = uses >= _LEAST_OCCURRENCES
        numbers[:, template] = np.where(recurs, count + np.cumsum(recurs) - 1, -1)[inverse]
        kept.append(keys[recurs])
        count += len(kept[-1])
    keys, ranks = np.unique(np.concatenate(kept), return_inverse=True)
    numbers[:, :-1] = ints(np.append(ranks, -1))[numbers[:, :-1]]

    previous = np.roll(corpus.states, 1)
    previous[corpus.text.starts[:-1]] = len(corpus.labels)
    previous = previous[examples.tokens]
    numbers[:, -1] = np.where(previous >= 0, len(keys) + previous, -1)

    pairs = [tally(column[column >= 0], gold[column >= 0])[0] for column in numbers.T]
    (rows, states), _ = tally(*np.concatenate(pairs, axis=1))
    sizes = np.bincount(rows, minlength=len(keys) + len(corpus.labels) + 1)
    return keys, numbers, starts_of(sizes), states


def _minimise(objective: Objective, weights: Array, iterations: int) -> Array:
    # Frequent and rare features differ in curvature by orders of magnitude. Rescaling the
    # variables lets L-BFGS converge in tens of iterations instead of hundreds.
    scale = objective.curvature(weights) ** -0.5

    def rescaled(point: Array) -> tuple[float, Array]:
        loss, gradient = objective(point * scale)
        return loss, gradient * scale

    steps = track(range(iterations), "Fitting weights", iterations)

    def advance(xk: Array) -> None:
        next(steps, None)

    result = minimize(
        rescaled,
        weights / scale,
        jac=True,
        method="L-BFGS-B",
        callback=advance,
        options={"maxiter": iterations, "maxcor": _CORRECTIONS, "ftol": 1e-5},
    )
    for _ in steps:  # closes the progress bar
        pass
    return np.asarray(result.x * scale)
