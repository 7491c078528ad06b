import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tfs.trees import Tree
from tfs.trees.parser import TreeParser
from tfs.trees.pcfg import Pcfg
from tfs.trees.scoring import Score, score_brackets
from tfs.trees.symbols import Detail, binarised, unbinarised

leaves = st.builds(Tree, st.sampled_from("ab"), word=st.sampled_from("xyz"))
phrases = st.recursive(
    leaves,
    lambda inner: st.builds(Tree, st.sampled_from("AB"), st.lists(inner, min_size=1, max_size=4)),
    max_leaves=7,
)
trees = st.builds(Tree, st.just("ROOT"), st.lists(phrases, min_size=1, max_size=2))


def binary(tree):
    return binarised(tree, lambda node: Detail(len(node.children) // 2, "", node.category.lower()))


@given(trees)
def test_binarising_can_be_undone(tree):
    nodes = [(node.symbol, len(node.children)) for node in binary(tree).nodes()]
    payloads = {}
    restored = unbinarised(nodes, tree.words(), payloads)
    assert str(restored) == str(tree)
    assert all(payloads[node] == node.category.lower() for node in list(restored.nodes())[1:])


@given(st.lists(trees, min_size=1, max_size=5))
def test_each_symbols_rules_sum_to_one(treebank):
    grammar = Pcfg.estimated(map(binary, treebank))
    for table in (grammar.coarse, grammar.fine):
        sums = np.bincount(table.rules[:, 0], table.weights)
        assert sums[sums > 0] == pytest.approx(1)


@given(
    st.lists(trees, min_size=1, max_size=3),
    st.lists(st.sampled_from("xyzq"), min_size=1, max_size=5),
)
def test_any_words_get_distinct_trees_best_first(treebank, words):
    parses = TreeParser.trained(list(map(binary, treebank))).parse(words, 4)
    assert {tuple(parse.tree.words()) for parse in parses} == {tuple(words)}
    assert len({str(parse.tree) for parse in parses}) == len(parses)
    chances = [parse.probability for parse in parses]
    assert chances == sorted(chances, reverse=True)
    assert sum(chances) < 1.000001


def test_brackets_are_scored_without_punctuation_traces_or_functions():
    def node(label, *children):
        return (
            Tree.labelled(label, word=children[0])
            if isinstance(children[0], str)
            else Tree.labelled(label, children)
        )

    owls, gave, up, stop = (
        node("NNS", "owls"),
        node("VBD", "gave"),
        node("RP", "up"),
        node(".", "."),
    )
    trace = node("NP", node("-NONE-", "*"))
    gold = node(
        "ROOT", node("S", node("NP-SBJ", owls), node("VP", gave, node("PRT", up), trace), stop)
    )
    test = node("ROOT", node("S", node("NP", owls, gave), node("ADVP", up, stop)))
    score = Score()
    score_brackets(gold, test, score)
    assert score == Score(right=2, missed=2, wrong=1)
