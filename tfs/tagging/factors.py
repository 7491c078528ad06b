"""The HMM and the two factorial HMMs, as products of conditional distributions.

With t the coarse tag, c the fine one, w the word, and ' for the token before:

    hmm      P(c | c')                      P(w | c)
    fhmm-a   P(t | t')      P(c | c', t)      P(w | c)
    fhmm-b   P(t | t', c')  P(c | t', c', t)  P(w | t, c)
"""

from typing import NamedTuple

import numpy as np

from tfs.tagging.arrays import Floats, Ints, floats, ints, numbered
from tfs.tagging.dictionary import Dictionary

METHODS = ("hmm", "fhmm-a", "fhmm-b")


class Conditional(NamedTuple):
    """P(outcome of b | history of a, context of b) for a step from state a to state b.

    Each array has a key for each state, and last for the sentence boundary.
    """

    histories: Ints
    contexts: Ints
    outcomes: Ints

    @property
    def events(self) -> Ints:
        return numbered(self.contexts, self.outcomes)

    @property
    def outcome_count(self) -> int:
        return int(self.outcomes.max()) + 1


class Structure(NamedTuple):
    factors: list[list[Conditional]]
    """For each factor, coarser versions to back off to and then the factor itself."""
    emitters: Ints
    """For each state, the part of it that draws the word."""

    @classmethod
    def of(cls, method: str, dictionary: Dictionary) -> "Structure":
        state = ints(np.arange(len(dictionary.labels) + 1))
        nothing = np.zeros_like(state)

        def chain(outcomes: Ints, contexts: Ints, *histories: Ints) -> list[Conditional]:
            return [Conditional(history, contexts, outcomes) for history in (nothing, *histories)]

        if method == "hmm":
            return cls([chain(state, nothing, state)], state[:-1])
        coarse, fine = (
            ints(np.append(tags, tags.max() + 1))
            for tags in map(dictionary.tag_numbers, dictionary.layers)
        )
        if method == "fhmm-a":
            return cls([chain(coarse, nothing, coarse), chain(fine, coarse, fine)], fine[:-1])
        return cls(
            [chain(coarse, nothing, fine, state), chain(fine, coarse, fine, state)], state[:-1]
        )

    def transitions(self, bigrams: Ints, counts: Floats, prior: str, alpha: float) -> Floats:
        """The posterior mean probability of each step."""
        size = len(self.emitters) + 1
        product = np.ones((size, size), np.float32)
        for levels in self.factors:
            estimate = np.full((1, size), 1 / levels[-1].outcome_count, np.float32)
            for level in levels if prior == "backoff" else levels[-1:]:
                estimate = _posterior_mean(level, bigrams, counts, estimate, prior, alpha)
            product *= estimate
        return np.maximum(product, np.finfo(np.float32).tiny, out=product)


def _posterior_mean(
    level: Conditional, bigrams: Ints, counts: Floats, mean: Floats, prior: str, alpha: float
) -> Floats:
    """Counts under a Dirichlet prior with this `mean`, as a table over pairs of states."""
    events = level.events
    history, context, event = (
        level.histories[bigrams[0]],
        level.contexts[bigrams[1]],
        events[bigrams[1]],
    )
    seen = np.zeros((level.histories.max() + 1, events.max() + 1), np.float32)
    np.add.at(seen, (history, event), counts)
    totals = np.zeros((len(seen), level.contexts.max() + 1), np.float32)
    np.add.at(totals, (history, context), counts)
    if prior == "symmetric":
        strength = np.full_like(totals, alpha * level.outcome_count)
    else:
        variety = np.zeros_like(totals)
        np.add.at(variety, (history, context), counts / np.maximum(seen[history, event], 1e-9))
        strength = floats(alpha * np.maximum(variety, 1))
    totals += strength
    result = (strength / totals)[:, level.contexts][level.histories]
    result *= mean
    result += (seen[:, events] / totals[:, level.contexts])[level.histories]
    return floats(result)
