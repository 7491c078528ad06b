"""Derivations as a model sees them, and the features that ACE counts in them."""

import sys
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from tfs.compiler import Grammar
from tfs.semantics.derivations import Tree

ABOVE_ROOT = "^"
MOST_ANCESTORS = 3

# A label and its daughters. An entry is its lexical type over its form in quotes, which is a leaf.
Labelled = tuple[str, tuple["Labelled", ...]]


class Feature(NamedTuple):
    """A mother with its first two daughters, under `ancestors`, of which the nearest is first."""

    local: tuple[str, ...]
    ancestors: tuple[str, ...] = ()

    def prefixes(self, most_ancestors: int) -> Iterator["Feature"]:
        """The features that fire at this node."""
        for count in range(min(len(self.ancestors), most_ancestors) + 1):
            yield Feature(self.local, self.ancestors[:count])


def quoted(form: str) -> str:
    return '"' + form.replace("\\", "\\\\").replace('"', '\\"') + '"'


def is_form(label: str) -> bool:
    return label.startswith('"')


class Labeller:
    def __init__(self, grammar: Grammar) -> None:
        @cache
        def type_of(entry: str) -> str:
            found = grammar.instance_at_node(entry, has_daughters=False)
            return entry if found is None else grammar.lexical_type(found)

        self._type_of = type_of

    def __call__(self, tree: Tree) -> Labelled:
        if tree.daughters:
            return sys.intern(tree.name), tuple(map(self, tree.daughters))
        return self._type_of(tree.name), ((quoted(tree.form), ()),)


def _is_entry(tree: Labelled) -> bool:
    return is_form(tree[1][0][0])


def nodes_of(tree: Labelled) -> Iterator[Feature]:
    """Each local tree, with as many ancestors as a feature may have."""
    pending: list[tuple[Labelled, tuple[str, ...]]] = [(tree, (ABOVE_ROOT,))]
    while pending:
        (label, daughters), ancestors = pending.pop()
        # ACE loses the feature of two rules if an entry follows them.
        entries = (
            [at for at, each in enumerate(daughters) if _is_entry(each)] if daughters[2:] else []
        )
        if not entries or entries[0] < 2:
            yield Feature((label, *[name for name, _ in daughters[:2]]), ancestors)
        below = (label, *ancestors)[:MOST_ANCESTORS]
        pending += [(daughter, below) for daughter in daughters if daughter[1]]
