"""Trees written in a test, and the example treebank."""

from functools import cache
from pathlib import Path

from hypothesis import strategies as st

from tfs import lfg
from tfs.trees import read_trees
from tfs.trees.brackets import parse_brackets

EXAMPLE = Path(__file__).parents[2] / "grammars/example/treebank.mrg"


def tree(text):
    ((_, found),) = parse_brackets(text.strip().split("\n"), "test")
    return found


def analysed(text, principles="english"):
    return lfg.annotate(tree(text), lfg.load_principles(principles))


def relations(analysis, *functions):
    words = analysis.tree.words()
    return {
        f"{function}({words[head - 1]}, {words[dependent - 1]})"
        for function, head, dependent in analysis.triples
        if function in (functions or ("SUBJ", "OBJ", "OBJ2"))
    }


@cache
def example_model(method="pipeline"):
    return lfg.train(read_trees(EXAMPLE).trees, method)


LABELS = "S VP NP NP-SBJ NP-SBJ-1 NP-1 SBAR WHNP-1 PP-CLR S-1 ADJP-PRD VP-2 S-TPC-2"
WORDS = "NN/owl VBZ/has VBN/seen MD/can CC/and IN/that TO/to -NONE-/*T*-1 -NONE-/*-2 -NONE-/*PRO*"
odd_trees = st.recursive(
    st.sampled_from(WORDS.split()).map(lambda pair: "({} {})".format(*pair.split("/"))),
    lambda inner: st.builds(
        lambda label, children: f"({label} {' '.join(children)})",
        st.sampled_from(LABELS.split()),
        st.lists(inner, min_size=1, max_size=4),
    ),
    max_leaves=14,
)
