"""The taggers' inner loops. An index out of range raises ValueError or IndexError.

A ragged table is a flat array with a `starts` array: row `i` is `flat[starts[i]:starts[i + 1]]`.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Ints: TypeAlias = NDArray[np.int32]
_Floats: TypeAlias = NDArray[np.float32]

class Lattice:
    """Sentences (`starts` of their tokens) whose tokens each name a row of weighted states."""

    def __init__(
        self, sentences: _Ints, entries: _Ints, starts: _Ints, states: _Ints, weights: _Floats, /
    ) -> None: ...

class Chain:
    """A Markov chain. The last state of `transitions` is the sentence boundary.

    A step weighs transition times candidate weight. If `local`, as in an MEMM, the steps out of
    each state are normalised. Paths below `beam` times the best are dropped; 0 is exact.
    """

    def __init__(self, transitions: _Floats, local: bool) -> None: ...
    def set_trigrams(
        self, rows: _Ints, keep: _Floats, starts: _Ints, states: _Ints, shares: _Floats, /
    ) -> None:
        """P(c | a, b) becomes c's share in row `rows[a, b]`, plus its `keep` times P(c | b)."""

    def viterbi(self, lattice: Lattice, beam: float, /) -> _Ints:
        """The state of each token on the best path."""

    def marginals(self, lattice: Lattice, beam: float, /) -> NDArray[np.float64]:
        """The probability of each candidate of each token, in order."""

    def sample(
        self, lattice: Lattice, burn_in: int, sweeps: int, seed: int, /
    ) -> NDArray[np.float64]:
        """The marginals as estimated by Gibbs sampling, from each token's first candidate."""

class Sampler:
    """Collapsed Gibbs sampling. A choice is an index into the lattice's states.

    A state's word is drawn by `emitters[state]`, whose Dirichlet prior sums to its
    `emitter_priors`. Candidates with the same word and emitter share one of the `slots`.
    """

    def __init__(
        self,
        lattice: Lattice,
        initial: _Ints,
        slots: _Ints,
        emitters: _Ints,
        emitter_priors: _Floats,
        beta: float,
        seed: int,
        /,
    ) -> None: ...
    def add_factor(
        self, histories: _Ints, contexts: _Ints, events: _Ints, alpha: float, outcomes: float, /
    ) -> None:
        """Weigh each step from a to b by P(events[b] | histories[a], contexts[b])."""

    def sweep(self) -> _Ints:
        """Resample every token once, and return the choices."""

def mix(
    chains: _Ints,
    keep: _Floats,
    starts: _Ints,
    states: _Ints,
    shares: _Floats,
    state_count: int,
    threshold: float,
    limit: int,
    /,
) -> tuple[_Ints, _Ints, _Floats]:
    """Interpolate each chain of rows, most specific first; a row passes on `keep` of its weight.

    Gives a ragged table of states and probabilities, best first: at most `limit` a chain, and none
    below `threshold` times the best.
    """

class Design:
    """Which weights count for each candidate. A feature's row lists its weights' states, sorted."""

    def __init__(
        self,
        features: _Ints,
        candidate_starts: _Ints,
        candidates: _Ints,
        starts: _Ints,
        states: _Ints,
        /,
    ) -> None: ...
    def scores(self, weights: _Floats, /) -> _Floats:
        """For each candidate, the sum of its weights."""

    def totals(self, values: _Floats, /) -> _Floats:
        """For each weight, the sum of its candidates' values."""

class Rewriter:
    """Text under transformation. `columns[0]` has the initial tags, the rest other attributes.

    A rule is source, target, then (column, first offset, last offset, value) for each condition,
    padded with -1. All matches of a rule are found before any is changed.
    """

    def __init__(self, columns: _Ints, tag_count: int, /) -> None: ...
    def matches(self, rule: _Ints, /) -> _Ints: ...
    def apply(self, rules: _Ints, /) -> None: ...
    def tags(self) -> _Ints: ...
