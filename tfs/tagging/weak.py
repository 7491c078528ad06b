"""Learning from a tag dictionary and raw text, by collapsed Gibbs sampling."""

from collections.abc import Sequence

import numpy as np

from tfs.kernel._sequence import Sampler
from tfs.progress import track
from tfs.tagging.arrays import (
    Candidates,
    Ints,
    Text,
    floats,
    group_sums,
    ints,
    numbered,
    rows_of,
    starts_of,
    tally,
)
from tfs.tagging.dictionary import Corpus, Dictionary
from tfs.tagging.factors import Structure
from tfs.tagging.lexicon import Lexicon
from tfs.tagging.markov import MarkovTagger, Priors, emission_slots

# A word that is not in the dictionary may take this many of the tags of words spelt like it.
_GUESSES = 12
_GUESS_THRESHOLD = 0.02
_SAMPLES_KEPT = 10


def complexity(category: str) -> int:
    """The number of categories in a CCG category, itself included: 5 for (s\\np)/np."""
    return 2 * (category.count("/") + category.count("\\")) + 1


def cut_off(dictionary: Dictionary, fraction: float) -> Dictionary:
    """The bare list of entries, less the fine tags that have under `fraction` of a word's uses."""
    words, states = dictionary.entries
    fine = dictionary.tag_numbers(dictionary.layers[-1])[states]
    share = group_sums(numbered(words, fine), dictionary.counts) / group_sums(
        words, dictionary.counts
    )
    best = np.zeros(len(dictionary.words))
    np.maximum.at(best, words, share)
    kept = share >= np.minimum(fraction, best[words])  # no word loses its last tag
    used, states = np.unique(states[kept], return_inverse=True)
    labels = [dictionary.labels[state] for state in used]
    entries = ints([words[kept], states])
    return Dictionary(
        dictionary.layers, labels, dictionary.words, entries, np.zeros(len(states), np.float32)
    )


def initial_weights(dictionary: Dictionary, words: Ints, states: Ints) -> np.ndarray:
    """For each entry, its chance to be a token's first state.

    The coarse tag is uniform, and the fine one inversely proportional to its complexity.
    """
    simplicity = np.array([1 / complexity(label[-1]) for label in dictionary.labels])[states]
    groups = words
    if len(dictionary.layers) == 2:
        groups = numbered(words, dictionary.tag_numbers("upos")[states])
    weights = simplicity / group_sums(groups, simplicity)
    return np.asarray(weights / group_sums(words, weights))


def train_from_dictionary(
    method: str,
    dictionary: Dictionary,
    raw: Sequence[Sequence[str]],
    priors: Priors,
    iterations: int,
    seed: int,
) -> MarkovTagger:
    """`dictionary` says only which states a word may have: its counts play no part."""
    # Numbering the dictionary's words first makes the text's numbers agree with its own.
    both = Text.of([dictionary.words, *raw])
    size = len(dictionary.words)
    text = Text(both.words, both.tokens[size:], both.starts[1:] - size)
    listed_words, listed_states = dictionary.entries
    listed = Candidates(starts_of(np.bincount(listed_words)), listed_states, dictionary.counts)
    guessed = Lexicon.of(dictionary).candidates(text.words[size:], _GUESS_THRESHOLD, _GUESSES)
    candidates = Candidates.join([listed, guessed])
    words, states = ints(rows_of(candidates.starts)), candidates.states

    random = np.random.default_rng(seed)
    cumulative = np.cumsum(initial_weights(dictionary, words, states))
    drawn = np.searchsorted(cumulative, text.tokens + random.random(len(text.tokens)))
    initial = np.clip(drawn, candidates.starts[text.tokens], candidates.starts[text.tokens + 1] - 1)
    sampler = make_sampler(
        Structure.of(method, dictionary), text, candidates, ints(initial), priors, seed
    )

    # Counts are averaged over samples spread across the second half of the run.
    wanted = set(np.linspace(iterations - 1, iterations // 2, _SAMPLES_KEPT).astype(int).tolist())
    uses = np.zeros(len(states))
    samples = []
    for iteration in track(range(iterations), "Sampling", iterations):
        choices = sampler.sweep()
        if iteration in wanted:
            uses += np.bincount(choices, minlength=len(states)) / len(wanted)
            corpus = Corpus(dictionary.layers, dictionary.labels, text, states[choices])
            samples.append(corpus.ngrams(2))
    bigrams, counts = tally(
        *np.concatenate([bigrams for bigrams, _ in samples], axis=1),
        weights=np.concatenate([counts for _, counts in samples]) / len(wanted),
    )
    kept = (words < size) | (uses > 0)
    entries = ints([words[kept], states[kept]])
    learnt = Dictionary(
        dictionary.layers, dictionary.labels, text.words, entries, floats(uses[kept])
    )
    return MarkovTagger(method, learnt, bigrams, counts, priors)


def make_sampler(
    structure: Structure,
    text: Text,
    candidates: Candidates,
    initial: Ints,
    priors: Priors,
    seed: int,
) -> Sampler:
    emitters = structure.emitters
    slots, vocabulary = emission_slots(
        ints(rows_of(candidates.starts)), emitters[candidates.states]
    )
    lattice = candidates.lattice(text.starts, text.tokens)
    beta = priors.beta
    sampler = Sampler(lattice, initial, slots, emitters, floats(beta * vocabulary), beta, seed)
    for *_, factor in structure.factors:
        sampler.add_factor(
            factor.histories, factor.contexts, factor.events, priors.alpha, factor.outcome_count
        )
    return sampler
