"""A tree with its equations and the f-structure that they describe."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from tfs.lfg.annotation import annotated
from tfs.lfg.fstructure import FStructure
from tfs.lfg.principles import Principles
from tfs.lfg.solver import Solution
from tfs.lfg.triples import Triple, triples_of
from tfs.lfg.wellformedness import Government, Problem, governments, pieces, problems
from tfs.trees.tree import FRAGMENTS, Tree


class Relaxation(NamedTuple):
    """No fragment of the corpus fits this local tree, unless it loses the feature at `path`."""

    words: str
    path: str
    corpus: str
    sentence: str

    def __str__(self) -> str:
        if not self.sentence:
            return f'relaxed {self.path} at "{self.words}": the corpus has one there'
        values = f"{self.sentence} here, {self.corpus} in the corpus"
        return f'relaxed {self.path} at "{self.words}": {values}'


class Analysis:
    """`probability` is a parse's, given its sentence. The equations are solved on first need."""

    def __init__(
        self,
        tree: Tree,
        solve: Callable[[], Solution],
        principles: Principles,
        probability: float | None = None,
    ) -> None:
        self.tree = tree
        self.principles = principles
        self.probability = probability
        self.relaxed: list[Relaxation] = []  # by Discard, under LFG-DOP
        self._solve = solve

    @cached_property
    def solution(self) -> Solution:
        return self._solve()

    @cached_property
    def fstructures(self) -> list[FStructure]:
        """The sentence's, and after it any that a clash has cut off."""
        return list(pieces(self.solution))

    @cached_property
    def problems(self) -> list[Problem]:
        return list(problems(self.solution, self.governments))

    @property
    def is_connected(self) -> bool:
        """Whether the equations describe one f-structure, without a clash."""
        return not self.solution.clashes and len(self.fstructures) == 1

    @property
    def is_fragments(self) -> bool:
        """Whether the parser found no tree over all the words."""
        return self.tree.children[0].category == FRAGMENTS

    @cached_property
    def triples(self) -> list[Triple]:
        """Each is a function, its head's position and its dependent's, counted from 1."""
        return triples_of(self.fstructures)

    @cached_property
    def governments(self) -> dict[FStructure, Government]:
        return governments(self.solution, self.principles)


def annotate(tree: Tree, principles: Principles) -> Analysis:
    """The f-structure of a treebank's tree, by the principles alone."""
    solution = Solution(annotated(tree, principles))
    solution.apply_defaults()
    return Analysis(tree, lambda: solution, principles)
