"""DOT against a listing of every linked fragment and every derivation."""

import math
from collections import Counter, defaultdict
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tfs.dot.alignment import learn_links
from tfs.dot.decoder import Decoder, Weights
from tfs.dot.fluency import EDGE, Fluency
from tfs.dot.fragments import RuleTable
from tfs.dot.linking import Pair
from tfs.dot.sides import Phrase, Side, Word

# A linked tree is a category with two words, or with whether the target swaps its two daughters.
linked_trees = st.recursive(
    st.tuples(st.sampled_from("ab"), st.sampled_from("xy"), st.sampled_from("PQ")),
    lambda inner: st.tuples(st.sampled_from("AB"), st.booleans(), st.tuples(inner, inner)),
    max_leaves=3,
)


def laid_out(tree, is_target):
    words, phrases, paths = [], {}, []

    def add(node, path):
        start = len(words)
        if isinstance(node[2], str):
            words.append(Word(node[1 + is_target], "", ""))
            paths.append(path)
        else:
            for at in (1, 0) if is_target and node[1] else (0, 1):
                add(node[2][at], (*path, at))
        phrases[start, len(words)] = Phrase(node[0], "")

    add(tree, ())
    return Side(words, phrases, {}, {}), paths


def pair_of(tree):
    (source, own), (target, other) = laid_out(tree, False), laid_out(tree, True)
    return Pair(source, target, [(at, other.index(path)) for at, path in enumerate(own)])


def nodes(tree):
    return [tree] + ([] if isinstance(tree[2], str) else [*nodes(tree[2][0]), *nodes(tree[2][1])])


def fragments_at(node):
    """An open site is a bare category."""
    if isinstance(node[2], str):
        return [node]
    return [(*node[:2], below) for below in product(*([c[0], *fragments_at(c)] for c in node[2]))]


def sites(part):
    return (
        1 if isinstance(part, str) else 0 if isinstance(part[2], str) else sum(map(sites, part[2]))
    )


def translations(treebank, words):
    every = (f for tree in treebank for node in nodes(tree) for f in fragments_at(node))
    counts = Counter(fragment for fragment in every if sites(fragment) <= 2)
    totals = Counter(fragment[0] for fragment in counts.elements())

    def derivations(part, span):
        if isinstance(part, str):
            for fragment, count in counts.items():
                if fragment[0] == part:
                    yield from (
                        (t, p * count / totals[part]) for t, p in derivations(fragment, span)
                    )
        elif isinstance(part[2], str):
            if span == (part[1],):
                yield (part[2],), 1
        else:
            for at in range(1, len(span)):
                halves = derivations(part[2][0], span[:at]), derivations(part[2][1], span[at:])
                yield from (
                    (b + a if part[1] else a + b, p * q) for (a, p), (b, q) in product(*halves)
                )

    found = defaultdict(float)
    for tree in treebank:
        for target, chance in derivations(tree[0], words):
            found[target] += chance / len(treebank)
    return dict(found)


@given(st.lists(linked_trees, min_size=2, max_size=4), st.data())
def test_a_translations_probability_is_the_sum_over_its_derivations(treebank, data):
    pairs = list(map(pair_of, treebank))
    words = tuple(data.draw(st.permutations(data.draw(st.sampled_from(pairs)).source.forms)))
    found = Decoder(RuleTable.extracted(pairs), Weights(), None).translate(words, beam=10_000)
    whole = {each.words: math.exp(each.score) for each in found if each.entry}
    assert whole == pytest.approx(translations(treebank, words))


@given(st.lists(st.lists(st.sampled_from("abc"), min_size=1, max_size=6), min_size=1, max_size=5))
def test_after_any_words_the_probabilities_leave_room_only_for_an_unknown_word(sentences):
    fluency = Fluency(sentences)
    vocabulary = {EDGE, "unknown", *(word for sentence in sentences for word in sentence)}
    for before in [(EDGE,), (EDGE, "a"), ("a", "b", "c"), ("c", "c")]:
        chances = [math.exp(fluency.score((*before, word), len(before))) for word in vocabulary]
        assert sum(chances) == pytest.approx(1)


def test_learnt_links_follow_the_words_and_not_their_order():
    sources = list(combinations("abcde", 3))
    targets = [[word.upper() for word in reversed(source)] for source in sources]
    assert learn_links(sources, targets) == [[(0, 2), (1, 1), (2, 0)]] * len(sources)
