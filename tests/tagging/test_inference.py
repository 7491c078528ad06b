"""Viterbi, the marginals and the samplers, against enumerating every path of a tiny model."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from support.tagged import tagged

from tfs.kernel._sequence import Chain, Design, Lattice, Rewriter
from tfs.tagging import train
from tfs.tagging.arrays import Candidates, Text, floats, ints, starts_of
from tfs.tagging.dictionary import Corpus
from tfs.tagging.factors import Structure
from tfs.tagging.markov import Priors
from tfs.tagging.memm_training import Objective
from tfs.tagging.weak import make_sampler

STATES = EDGE = 4
LENGTHS = (1, 4, 0, 5)


class TinyChain:
    """Random weights, and a few sentences whose tokens have random candidates."""

    def __init__(self, kind, seed):
        random = np.random.default_rng(seed)
        size = STATES + 1
        self.local = kind == "local"
        bigrams = floats(random.uniform(0.05, 1, (size, size)))
        self.chain = Chain(bigrams, local=self.local)
        self.steps = np.broadcast_to(bigrams, (size, size, size)).copy()
        if kind == "trigram":
            listed = random.random((size, size)) < 0.7
            rows = ints(np.where(listed, np.cumsum(listed).reshape(size, size) - 1, -1))
            keep = floats(random.uniform(0.1, 1, listed.sum()))
            shares = floats(np.maximum(random.uniform(-1, 1, (listed.sum(), size)), 0))
            self.steps[listed] = self.steps[listed] * keep[:, None] + shares
            starts, states = starts_of((shares > 0).sum(axis=1)), ints(np.nonzero(shares)[1])
            self.chain.set_trigrams(rows, keep, starts, states, shares[shares > 0])
        self.tokens = [
            {int(state): random.uniform(0.05, 1) for state in random.permutation(STATES)[:count]}
            for count in random.integers(1, STATES + 1, sum(LENGTHS))
        ]
        self.lattice = Lattice(
            starts_of(LENGTHS),
            ints(range(len(self.tokens))),
            starts_of([len(token) for token in self.tokens]),
            ints([state for token in self.tokens for state in token]),
            floats([weight for token in self.tokens for weight in token.values()]),
        )

    def weight(self, tokens, path):
        a, b, result = EDGE, EDGE, 1.0
        for token, state in zip(tokens, path, strict=True):
            result *= float(self.steps[a, b, state]) * token[state]
            if self.local:
                result /= sum(float(self.steps[a, b, other]) * token[other] for other in token)
            a, b = b, state
        return result if self.local else result * float(self.steps[a, b, EDGE])

    def enumerate(self):
        best, marginals = [], []
        for start, end in itertools.pairwise(starts_of(LENGTHS)):
            tokens = self.tokens[start:end]
            paths = {path: self.weight(tokens, path) for path in itertools.product(*tokens)}
            best += max(paths, key=paths.get)
            marginals += [
                sum(weight for path, weight in paths.items() if path[at] == state)
                / sum(paths.values())
                for at, token in enumerate(tokens)
                for state in token
            ]
        return best, marginals


@pytest.mark.parametrize("kind", ["bigram", "trigram", "local"])
def test_viterbi_and_marginals_are_exact(kind):
    for seed in range(15):
        model = TinyChain(kind, seed)
        best, marginals = model.enumerate()
        assert model.chain.viterbi(model.lattice, 0).tolist() == best
        assert model.chain.marginals(model.lattice, 0) == pytest.approx(marginals, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_gibbs_decoding_approaches_the_marginals(seed):
    model = TinyChain("bigram", seed)
    sampled = model.chain.sample(model.lattice, 100, 40_000, seed)
    assert sampled == pytest.approx(model.enumerate()[1], abs=0.02)


TREEBANK = [
    tagged(text)
    for text in ("a/N/x b/V/y", "b/N/x a/V/y a/N/z", "a/V/z b/V/y b/N/z", "b/N/x", "a/N/x a/N/x")
]


def draws(method, words, labels):
    """The paper's generative story: each draw as (distribution, outcome)."""
    edge = ("#", "#")
    for (t0, c0), (t, c) in itertools.pairwise([edge, *labels, edge]):
        if method == "hmm":
            yield ("c", c0), c
        elif method == "fhmm-a":
            yield from [(("t", t0), t), (("c", c0, t), c)]
        else:
            yield from [(("t", t0, c0), t), (("c", t0, c0, t), c)]
    for word, (t, c) in zip(words, labels, strict=True):
        yield ("w", t, c) if method == "fhmm-b" else ("w", c), word


class Story:
    """Dirichlet-multinomial probabilities, written without the code under test."""

    def __init__(self, method, alpha, beta):
        self.method, self.alpha, self.beta = method, alpha, beta
        self.allowed = {"a": set(), "b": set()}
        self.outcomes = {}
        for each in TREEBANK:
            for word, label in zip(each.words, self.labels(each), strict=True):
                self.allowed[word].add(label)
            for source, outcome in draws(method, each.words, self.labels(each)):
                self.outcomes.setdefault(self.family(source), set()).add(outcome)

    def labels(self, each):
        coarse = ["-"] * len(each.words) if self.method == "hmm" else each.upos
        return list(zip(coarse, each.xpos, strict=True))

    def family(self, source):
        return source if source[0] == "w" else source[0]

    def predict(self, counts, source, outcome):
        prior = self.beta if source[0] == "w" else self.alpha
        size = len(self.outcomes[self.family(source)])
        return (counts[source, outcome] + prior) / (counts[source] + prior * size)

    def paths(self, words):
        return itertools.product(*(sorted(self.allowed[word]) for word in words))


@pytest.mark.parametrize("method", ["hmm", "fhmm-a", "fhmm-b"])
def test_supervised_models_are_the_papers(method):
    story, counts = Story(method, 0.7, 0.4), Counter()
    for each in TREEBANK:
        for source, outcome in draws(method, each.words, story.labels(each)):
            counts.update([source, (source, outcome)])
    words = ["b", "a", "a", "b"]
    paths = {
        path: math.prod(story.predict(counts, *draw) for draw in draws(method, words, path))
        for path in story.paths(words)
    }
    model = train(TREEBANK, method, prior="symmetric", alpha=0.7, beta=0.4)
    for layer in model.layers:
        index = ("upos", "xpos").index(layer)
        expected = [Counter() for _ in words]
        for path, weight in paths.items():
            for sums, label in zip(expected, path, strict=True):
                sums[label[index]] += weight / sum(paths.values())
        chosen = model.with_layer(layer)
        assert chosen.marginals(words) == [pytest.approx(dict(e), abs=1e-5) for e in expected]
        assert chosen.tag(words) == [label[index] for label in max(paths, key=paths.get)]


@pytest.mark.parametrize("method", ["hmm", "fhmm-a", "fhmm-b"])
def test_the_collapsed_sampler_draws_from_the_posterior(method):
    story, words = Story(method, 0.3, 0.5), ["a", "a", "a", "b"]
    expected = {}
    for path in story.paths(words):
        counts, expected[path] = Counter(), 1.0
        for source, outcome in draws(method, words, path):
            expected[path] *= story.predict(counts, source, outcome)
            counts.update([source, (source, outcome)])

    layers = ("xpos",) if method == "hmm" else ("upos", "xpos")
    dictionary = Corpus.of(TREEBANK, layers).dictionary()
    text = Text.of([words])
    assert text.words == dictionary.words
    starts = starts_of(np.bincount(dictionary.entries[0]))
    candidates = Candidates(starts, dictionary.entries[1], dictionary.counts)
    structure, priors = Structure.of(method, dictionary), Priors("symmetric", 0.3, 0.5)
    sampler = make_sampler(structure, text, candidates, starts[text.tokens], priors, seed=1)
    labels = [("-", *dictionary.labels[state])[-2:] for state in candidates.states]
    sweeps = 100_000
    seen = Counter(tuple(sampler.sweep().tolist()) for _ in range(sweeps))
    found = Counter({tuple(labels[at] for at in path): count for path, count in seen.items()})
    total = sum(expected.values())
    distance = sum(abs(found[path] / sweeps - expected[path] / total) for path in expected) / 2
    assert distance < 0.025


def test_backoff_transitions_are_distributions():
    corpus = Corpus.of(TREEBANK, ("upos", "xpos"))
    for method in ("hmm", "fhmm-a", "fhmm-b"):
        structure = Structure.of(method, corpus.dictionary())
        sums = structure.transitions(*corpus.ngrams(2), "backoff", 0.1).sum(axis=1)
        # The factorial models keep a little for pairs of tags that are not in the dictionary.
        assert np.all((sums > (0.9999 if method == "hmm" else 0.9)) & (sums < 1.0001))


def test_the_memm_gradient_is_the_slope_of_its_loss():
    random = np.random.default_rng(0)
    candidates = Candidates(
        ints([0, 3, 5]), ints([2, 0, 1, 1, 2]), floats([0.5, 0.3, 0.2, 0.9, 0.1])
    )
    features = ints([[0, 1], [1, -1]])
    design = Design(features, *candidates[:2], ints([0, 2, 5]), ints([0, 2, 0, 1, 2]))
    assert design.scores(floats([1, 2, 4, 8, 16])).tolist() == [18, 5, 8, 8, 16]
    objective = Objective(design, candidates, np.array([False, True, False, False, True]))
    point = random.normal(size=6)
    slopes = [(objective(point + d)[0] - objective(point - d)[0]) / 0.02 for d in np.eye(6) / 100]
    assert objective(point)[1] == pytest.approx(slopes, abs=1e-3)


def test_a_rule_sees_the_tags_as_they_were_before_it():
    rewriter = Rewriter(ints([[0, 0, 0, 1]]), 2)
    rewriter.apply(ints([[0, 1, 0, 1, 1, 1]]))
    assert rewriter.tags().tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(
    "damage",
    [
        {"sentences": [0, 9]},
        {"entries": [7]},
        {"starts": [0, 5]},
        {"starts": [0, 0]},
        {"states": [99]},
    ],
)
def test_the_kernel_refuses_indices_out_of_range(damage):
    parts = {"sentences": [0, 1], "entries": [0], "starts": [0, 1], "states": [0]} | damage
    lattice = Lattice(*map(ints, parts.values()), floats([1]))
    with pytest.raises(ValueError, match=r"range|candidate"):
        Chain(floats(np.ones((2, 2))), local=False).viterbi(lattice, 0)
