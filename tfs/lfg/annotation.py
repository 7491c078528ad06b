"""Putting equations on a tree's nodes, as the principles say."""

from collections.abc import Iterator
from functools import cache

from tfs.lfg.equations import (
    ADJUNCT,
    CONJUNCT,
    DOWN,
    HEAD,
    IS,
    UP,
    Equation,
    Equations,
    Path,
    parse_alternatives,
    parse_equations,
)
from tfs.lfg.lemmas import lemma_of
from tfs.lfg.nodes import Node
from tfs.lfg.principles import Principles
from tfs.trees.tree import EMPTY, Tree


def annotated(tree: Tree, principles: Principles) -> Node:
    root = headed(tree, principles)
    for mother in root.walk():
        taken: set[Path] = set()
        for node in mother.daughters:
            node.equations = _function(node, principles, taken)
            taken.update(claims(node.equations))
        if mother.tree.word:
            mother.lexical = lexical_equations(mother, principles)
    return root


def headed(tree: Tree, principles: Principles) -> Node:
    """With lemmas, heads, conjuncts and fillers found, but no equations yet."""
    root = Node(tree)
    nodes = list(root.walk())
    traces: dict[str, tuple[str, ...]] = {}
    for node in reversed(nodes):
        if node.daughters:
            node.head = _head(node, principles)
            node.word = node.head.word
        elif node.category != EMPTY:
            node.lemma = lemma_of(node.tree, principles.lemmatiser)
        # Some treebanks put a trace's index on its mother.
        if node.index and node.word.category == EMPTY:
            traces[node.index] = (*traces.get(node.index, ()), node.word.lemma)
    for node in nodes if traces else ():
        if not node.is_empty:
            node.traces = traces.get(node.index, ())
    return root


def _head(mother: Node, principles: Principles) -> Node:
    daughters = mother.daughters
    if len(daughters) == 1:
        return daughters[0]
    rules = principles.sections["conjuncts"]
    if rules.under(mother):
        conjuncts = [node for node in daughters if next(rules.results(node), None) is not None]
        if len(conjuncts) > 1:
            for node in conjuncts:
                node.is_conjunct = True
            return conjuncts[0]
    for rule in principles.sections["heads"].under(mother):
        for node in daughters if rule.result == "first" else reversed(daughters):
            if rule.fits(node):
                return node
    return daughters[0]


def _function(node: Node, principles: Principles, taken: set[Path]) -> Equations:
    """Of a rule's alternatives, the first whose function no sister has, or else the last."""
    if node.is_conjunct:
        return CONJUNCT
    if node.mother and node.mother.head is node:
        return HEAD
    result = next(principles.sections["functions"].results(node), None)
    *earlier, last = (ADJUNCT,) if result is None else parse_alternatives(result)
    return next((each for each in earlier if taken.isdisjoint(claims(each))), last)


@cache
def claims(equations: Equations) -> frozenset[Path]:
    """The mother's attributes that these give a value."""
    return frozenset(
        each.left
        for each in equations
        if each.operator == IS
        and each.left.origin == UP
        and each.left.steps
        and (each.right.origin == DOWN if isinstance(each.right, Path) else each.right[0] == "%")
    )


def adopt(node: Node, equations: Equations) -> None:
    """The principles' heads and conjuncts stand, as the words' own equations depend on them."""
    if {HEAD, CONJUNCT}.isdisjoint((node.equations, equations)):
        node.equations = equations


def lexical_equations(word: Node, principles: Principles) -> Equations:
    predicate = next(principles.sections["predicates"].results(word), "")
    return parse_equations(" ".join([predicate, *principles.sections["features"].results(word)]))


def instantiated(equations: Equations, node: Node) -> Iterator[Equation]:
    """With `%lemma`, `%word` and the names of features replaced by the head word's."""
    word = node.word
    for each in equations:
        if not isinstance(each.right, str) or not each.right.startswith("%"):
            yield each
        elif each.right in ("%lemma", "%word"):
            yield each._replace(right=word.lemma if each.right == "%lemma" else word.tree.word)
        elif value := (word.tree.properties or {}).get(each.right[1:]):
            yield each._replace(right=value)
