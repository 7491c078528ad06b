"""Trees written in a test, and the example treebank."""

from functools import cache
from pathlib import Path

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
