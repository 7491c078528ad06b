"""The best trees of a sentence: a coarse chart, the fine grammar on what it keeps, n best."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

from tfs.kernel._pcfg import ChartGrammar, Forest, Refinement
from tfs.tagging.storage import Fields
from tfs.trees.dop import DopGrammar, Fragments
from tfs.trees.lexicon import Lexicon, Weights
from tfs.trees.pcfg import Pcfg, Table
from tfs.trees.symbols import Binary, unbinarised
from tfs.trees.tree import FRAGMENTS, ROOT, Tree

# An edge stays if it has this share of the coarse chart's weight. The second is a second try.
_THRESHOLDS = (1e-4, 1e-8)
_DOP_THRESHOLD = 2e-4
_CANDIDATES = 30
_LEAST_THRESHOLD = 1e-7
_MOST_DERIVATIONS_PER_TREE = 100
Derivation = list[tuple[int, int]]  # fine symbols with their numbers of daughters, mothers first


class Parse(NamedTuple):
    tree: Tree
    probability: float  # given the sentence
    payloads: dict[Tree, str]
    derivation: Derivation

    @property
    def is_fragments(self) -> bool:
        return self.tree.children[0].category == FRAGMENTS


class _Stages:
    def __init__(self, grammar: Pcfg, lexicon: Lexicon) -> None:
        coarse, fine = grammar.coarse, grammar.fine
        self.symbols = fine.symbols
        coarse_numbers = {symbol: at for at, symbol in enumerate(coarse.symbols)}
        self._coarser = [coarse_numbers[symbol.coarse] for symbol in fine.symbols]
        self._chart = ChartGrammar(len(coarse.symbols), coarse.rules, coarse.weights)
        self._refinement = Refinement(self._coarser, *fine[1:], *coarse[1:])
        numbers = {symbol: at for at, symbol in enumerate(fine.symbols)}
        self._numbers = [numbers.get(symbol, -1) for symbol in lexicon.symbols]
        self._shares = lexicon.shares

    def forest(self, weights: Weights, threshold: float, fine_threshold: float) -> Forest:
        fine = [[(self._numbers[at], weight) for at, weight in word] for word in weights]
        coarse = []
        for word in weights:
            sums: dict[int, float] = {}
            for at, weight in word:
                symbol = self._coarser[self._numbers[at]]
                sums[symbol] = sums.get(symbol, 0.0) + weight * self._shares[at]
            coarse.append(list(sums.items()))
        return self._refinement.refine(
            self._chart.parse(coarse, threshold), fine, max(fine_threshold, _LEAST_THRESHOLD)
        )


class TreeParser:
    """With `fragments`, the PCFG only prunes, and DOP chooses among the trees that are left."""

    def __init__(self, grammar: Pcfg, lexicon: Lexicon, fragments: Fragments | None = None) -> None:
        self.grammar = grammar
        self.lexicon = lexicon
        self.dop = DopGrammar(fragments, grammar.fine) if fragments else None
        self._whole = _Stages(grammar, lexicon)

    @classmethod
    def trained(cls, trees: Sequence[Binary], is_dop: bool = False) -> Self:
        grammar = Pcfg.estimated(trees)
        symbols = grammar.fine.symbols
        fragments = Fragments.extracted(trees, symbols) if is_dop else None
        return cls(grammar, Lexicon.estimated(trees, symbols), fragments)

    @cached_property
    def _in_pieces(self) -> _Stages:
        return _Stages(Pcfg(self.grammar.coarse.glued(), self.grammar.fine.glued()), self.lexicon)

    def parse(
        self, words: Sequence[str], count: int = 1, weights: Weights | None = None
    ) -> list[Parse]:
        """The best first. If nothing spans the words, one row of phrases under FRAGMENTS."""
        weights = weights or self.lexicon.weights(words)
        for threshold in _THRESHOLDS:
            forest = self._whole.forest(weights, threshold, _DOP_THRESHOLD if self.dop else 0)
            if self.dop and forest.total:
                return self._most_probable(self.dop, forest, words, weights, count)
            if forest.total:
                return _best(forest, self._whole, words, count)
        forest = self._in_pieces.forest(weights, _THRESHOLDS[0], 0)
        if found := _best(forest, self._in_pieces, words, 1):
            pieces, payloads = found[0].tree.children, found[0].payloads
        else:  # so many pieces that their weight is too small for a float
            tags = self.lexicon.tagger.tag(words)
            pieces, payloads = [Tree(t, word=w) for t, w in zip(tags, words, strict=True)], {}
        return [Parse(Tree(ROOT, [Tree(FRAGMENTS, pieces)]), 0.0, payloads, [])]

    def _most_probable(
        self, dop: DopGrammar, forest: Forest, words: Sequence[str], weights: Weights, count: int
    ) -> list[Parse]:
        candidates, own = _CANDIDATES + 2 * count, dop.weights(words, weights)
        found = dop.refinement.most_probable(forest, own, candidates, 2 * count - 1)
        return _distinct(found, self._whole, words)[:count]

    def to_fields(self) -> dict[str, Any]:
        tables = self.grammar.coarse.to_fields("coarse") | self.grammar.fine.to_fields("fine")
        return (
            tables | self.lexicon.to_fields() | (self.dop.fragments.to_fields() if self.dop else {})
        )

    @classmethod
    def from_fields(cls, fields: Fields, is_dop: bool) -> Self:
        grammar = Pcfg(Table.from_fields(fields, "coarse"), Table.from_fields(fields, "fine"))
        symbols = grammar.fine.symbols
        lexicon = Lexicon.from_fields(fields, symbols)
        try:
            return cls(
                grammar, lexicon, Fragments.from_fields(fields, len(symbols)) if is_dop else None
            )
        except (KeyError, ValueError):
            raise fields.damaged("fine_rules", "does not fit the rest of the grammar") from None


def _best(forest: Forest, stages: _Stages, words: Sequence[str], count: int) -> list[Parse]:
    wanted = count
    while True:
        derivations = [(weight / forest.total, nodes) for weight, nodes in forest.best(wanted)]
        parses = _distinct(derivations, stages, words)
        if (
            len(parses) >= count
            or not len(derivations) == wanted < count * _MOST_DERIVATIONS_PER_TREE
        ):
            return parses[:count]
        wanted *= 3


def _distinct(
    derivations: list[tuple[float, Derivation]], stages: _Stages, words: Sequence[str]
) -> list[Parse]:
    """Derivations that differ only in their marks are one parse."""
    parses: dict[object, Parse] = {}
    for probability, nodes in derivations:
        payloads: dict[Tree, str] = {}
        tree = unbinarised([(stages.symbols[at], n) for at, n in nodes], words, payloads)
        shape = tuple((node.category, len(node.children), payloads[node]) for node in tree.nodes())
        parses.setdefault(shape, Parse(tree, probability, payloads, nodes))
    return list(parses.values())
