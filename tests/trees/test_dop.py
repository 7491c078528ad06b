"""Tree-DOP against a listing of every fragment and every derivation."""

from collections import Counter, defaultdict
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tfs.kernel._pcfg import ChartGrammar
from tfs.trees import Tree, dop
from tfs.trees.dop import DopGrammar, Fragments
from tfs.trees.pcfg import Pcfg
from tfs.trees.symbols import START, Detail, binarised

leaves = st.builds(Tree, st.sampled_from("ab"), word=st.sampled_from("xy"))
phrases = st.recursive(
    leaves,
    lambda inner: st.builds(Tree, st.sampled_from("AB"), st.lists(inner, min_size=2, max_size=2)),
    max_leaves=3,
)
treebanks = st.lists(st.builds(lambda top: Tree("ROOT", [top]), phrases), min_size=2, max_size=4)


def binary(treebank):
    return [binarised(tree, lambda _: Detail(0, "")) for tree in treebank]


def fragments_at(node):
    """A fragment is a symbol with its daughters, a word, or None where it is open."""
    if node.word:
        return [(node.symbol, node.word)]
    options = [[(child.symbol, None), *fragments_at(child)] for child in node.children]
    return [(node.symbol, chosen) for chosen in product(*options)]


def tree_probabilities(trees, words):
    counts = Counter(f for tree in trees for node in tree.nodes() for f in fragments_at(node))
    totals = Counter()
    for (symbol, _), count in counts.items():
        totals[symbol] += count

    def derivations(part, span):
        symbol, below = part
        if below is None:
            for fragment, count in counts.items():
                if fragment[0] == symbol:
                    for tree, chance in derivations(fragment, span):
                        yield tree, chance * count / totals[symbol]
        elif isinstance(below, str):
            if span == (below,):
                yield ((symbol, 0),), 1
        elif len(below) == 1:
            yield from ((((symbol, 1), *tree), p) for tree, p in derivations(below[0], span))
        else:
            for at in range(1, len(span)):
                halves = derivations(below[0], span[:at]), derivations(below[1], span[at:])
                for (left, p), (right, q) in product(*halves):
                    yield ((symbol, 2), *left, *right), p * q

    found = defaultdict(float)
    for tree, chance in derivations((START, None), words):
        found[tree] += chance
    return found, counts, totals


@settings(max_examples=60)
@given(treebanks, st.data())
def test_a_trees_probability_is_the_sum_over_its_derivations(treebank, data):
    words = tuple(data.draw(st.permutations(data.draw(st.sampled_from(treebank)).words())))
    trees = binary(treebank)
    expected, counts, totals = tree_probabilities(trees, words)

    table = Pcfg.estimated(trees).fine
    grammar = DopGrammar(Fragments.extracted(trees, table.symbols), table, share=1)
    tags = [
        [(at, counts[s, word] / totals[s]) for at, s in enumerate(table.symbols) if counts[s, word]]
        for word in words
    ]
    forest = ChartGrammar(len(table.symbols), table.rules, table.weights).parse(tags, 0)
    weights = grammar.weights(words, tags)
    total = grammar.refinement.refine(forest, weights, 0).total
    found = grammar.refinement.most_probable(forest, weights, 10_000, 10_000)
    named = {
        tuple((table.symbols[at], n) for at, n in tree): share * total for share, tree in found
    }
    # Smoothing makes up symbols that no fragment has; they keep the PCFG's rules.
    seen = {tree: chance for tree, chance in named.items() if all(totals[s] for s, _ in tree)}
    assert seen == pytest.approx(dict(expected))
    assert [share for share, _ in found] == sorted((share for share, _ in found), reverse=True)


@given(treebanks)
def test_recurring_fragments_have_their_true_counts(treebank):
    trees = binary(treebank)
    symbols = Pcfg.estimated(trees).fine.symbols
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dop, "FEW_FRAGMENTS", 0)
        fragments = Fragments.extracted(trees, symbols)

    def plain(label, below):
        if below and below[0][0] < 0:
            return symbols[label], fragments.words[-1 - below[0][0]]
        return symbols[label], tuple(plain(*each) for each in below) or None

    true = Counter(f for tree in trees for node in tree.nodes() for f in fragments_at(node))
    found = {
        plain(*f): n for f, n in zip(fragments.table.nested(), fragments.counts, strict=True) if n
    }
    assert found == {fragment: true[fragment] for fragment in found}
    wholes = Counter(fragments_at(tree)[-1] for tree in trees)
    assert {whole for whole, count in wholes.items() if count > 1} <= set(found)


def test_the_rarest_fragments_go_first_but_no_local_tree(monkeypatch):
    pair = Tree("A", [Tree("a", word="x"), Tree("b", word="y")])
    trees = binary([Tree("ROOT", [pair])])
    monkeypatch.setattr(dop, "MAX_FRAGMENTS", 1)
    fragments = Fragments.extracted(trees, Pcfg.estimated(trees).fine.symbols)
    assert [fragments.is_local(at) for at, n in enumerate(fragments.counts) if n] == [True] * 4
