"""The kernel's chart against plain enumeration, on random grammars."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tfs.kernel._pcfg import ChartGrammar, Refinement

SYMBOLS = 6
weight = st.floats(0.01, 1)
symbol = st.integers(0, SYMBOLS - 1)
# Symbols 2n and 2n + 1 share the coarse symbol n.
rule = st.tuples(symbol, symbol, st.integers(-1, SYMBOLS - 1)).filter(
    lambda r: r[2] >= 0 or r[1] // 2 < r[0] // 2
)
grammars = st.dictionaries(rule, weight, min_size=14, max_size=24)
sentences = st.lists(
    st.dictionaries(symbol, weight, min_size=1, max_size=3), min_size=1, max_size=4
)


def table(rules):
    return np.array(list(rules), np.int32).reshape(-1, 3), np.array(list(rules.values()))


def pairs(words):
    return [list(word.items()) for word in words]


def enumerated(rules, words):
    @cache
    def trees(top, start, end):
        found = {}
        if start + 1 == end and top in words[start]:
            found[((top, 0),)] = words[start][top]
        for (parent, left, right), own in rules.items():
            if parent == top and right < 0:
                for tree, below in trees(left, start, end).items():
                    found[((top, 1), *tree)] = own * below
            for middle in range(start + 1, end) if parent == top and right >= 0 else ():
                for a, first in trees(left, start, middle).items():
                    for b, second in trees(right, middle, end).items():
                        found[((top, 2), *a, *b)] = own * first * second
        return found

    return trees(SYMBOLS - 1, 0, len(words))


def assert_agrees(forest, expected):
    best = forest.best(len(expected) + 5)
    assert len(best) == len(expected)
    assert {tuple(tree): chance for chance, tree in best} == pytest.approx(expected)
    assert [chance for chance, _ in best] == sorted((chance for chance, _ in best), reverse=True)
    assert forest.total == pytest.approx(sum(expected.values()))


@given(grammars, sentences)
def test_the_chart_has_every_tree_with_its_weight(rules, words):
    forest = ChartGrammar(SYMBOLS, *table(rules)).parse(pairs(words), 0)
    assert_agrees(forest, enumerated(rules, words))


@given(grammars, sentences)
def test_coarse_to_fine_without_pruning_loses_nothing(rules, words):
    coarse = {tuple(each // 2 for each in rule): 0.5 for rule in rules}
    coarse_words = [{each // 2: 1.0 for each in word} for word in words]
    forest = ChartGrammar(SYMBOLS // 2, *table(coarse)).parse(pairs(coarse_words), 0)
    refinement = Refinement([each // 2 for each in range(SYMBOLS)], *table(rules), *table(coarse))
    assert_agrees(refinement.refine(forest, pairs(words), 0), enumerated(rules, words))


@given(grammars, sentences, st.sampled_from([0.01, 0.2, 2]))
def test_pruning_keeps_a_parse_and_every_tree_over_the_threshold(rules, words, threshold):
    expected = enumerated(rules, words)
    forest = ChartGrammar(SYMBOLS, *table(rules)).parse(pairs(words), threshold)
    kept = {tuple(tree) for _, tree in forest.best(len(expected))}
    likely = {tree for tree, w in expected.items() if w > 1.001 * threshold * forest.total}
    assert likely <= kept <= set(expected)
    assert bool(kept) == bool(expected)


@pytest.mark.parametrize("rule", [(0, 1, -1), (0, 0, -1), (2, 0, 0), (0, 0, -2)])
def test_a_bad_rule_is_refused(rule):
    with pytest.raises(ValueError, match="bad rule"):
        ChartGrammar(2, *table({rule: 0.5}))
