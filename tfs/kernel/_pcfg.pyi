"""The chart of the treebank parsers.

Symbols are numbers, and the root is the last. A table of rules has a row for each: the parent and
two daughters, the second -1 in a unary rule, whose parent must have the higher number. Pruning
keeps the edges that hold at least `threshold` of the total weight, and each kept node's best edge.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_Rules = NDArray[np.int32]
_Weights = NDArray[np.float64]
_Words = Sequence[Sequence[tuple[int, float]]]

class Forest:
    @property
    def total(self) -> float:
        """The weight of all parses before this forest was pruned; 0 if there are none."""

    def best(self, count: int, /) -> list[tuple[float, list[tuple[int, int]]]]:
        """Weights with their trees: each node's symbol and number of daughters, mothers first."""

class ChartGrammar:
    def __init__(self, symbols: int, rules: _Rules, weights: _Weights, /) -> None: ...
    def parse(self, words: _Words, threshold: float, /) -> Forest:
        """`words` has each word's symbols with their weights."""

class Refinement:
    def __init__(
        self,
        coarser: Sequence[int],
        rules: _Rules,
        weights: _Weights,
        coarse_rules: _Rules,
        coarse_weights: _Weights,
        /,
    ) -> None: ...
    def refine(self, coarse: Forest, words: _Words, threshold: float, /) -> Forest:
        """The parses of this grammar whose coarse form is in the forest."""

    def most_probable(
        self, coarse: Forest, words: _Words, candidates: int, wanted: int, /
    ) -> list[tuple[float, list[tuple[int, int]]]]:
        """Trees in coarse symbols, the best first, of so many candidates.

        Each has the weight of all its derivations in this grammar, as a share of the forest's.
        """
