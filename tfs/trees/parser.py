"""The best trees of a sentence: a coarse chart, the fine grammar on what it keeps, n best."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

from tfs.kernel._pcfg import ChartGrammar, Forest, Refinement
from tfs.tagging.storage import Fields
from tfs.trees.lexicon import Lexicon, Weights
from tfs.trees.pcfg import Pcfg, Table
from tfs.trees.symbols import Binary, unbinarised
from tfs.trees.tree import FRAGMENTS, ROOT, Tree

# An edge stays if it has this share of the coarse chart's weight. The second is a second try.
_THRESHOLDS = (1e-4, 1e-8)
_FINE_THRESHOLD = 1e-7
_MOST_DERIVATIONS_PER_TREE = 100


class Parse(NamedTuple):
    tree: Tree
    probability: float  # given the sentence
    payloads: dict[Tree, str]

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

    def forest(self, weights: Weights, threshold: float) -> Forest:
        fine = [[(self._numbers[at], weight) for at, weight in word] for word in weights]
        coarse = []
        for word in weights:
            sums: dict[int, float] = {}
            for at, weight in word:
                symbol = self._coarser[self._numbers[at]]
                sums[symbol] = sums.get(symbol, 0.0) + weight * self._shares[at]
            coarse.append(list(sums.items()))
        return self._refinement.refine(self._chart.parse(coarse, threshold), fine, _FINE_THRESHOLD)


class TreeParser:
    def __init__(self, grammar: Pcfg, lexicon: Lexicon) -> None:
        self.grammar = grammar
        self.lexicon = lexicon
        self._whole = _Stages(grammar, lexicon)

    @classmethod
    def trained(cls, trees: Sequence[Binary]) -> Self:
        grammar = Pcfg.estimated(trees)
        return cls(grammar, Lexicon.estimated(trees, grammar.fine.symbols))

    @cached_property
    def _in_pieces(self) -> _Stages:
        return _Stages(Pcfg(self.grammar.coarse.glued(), self.grammar.fine.glued()), self.lexicon)

    def parse(self, words: Sequence[str], count: int = 1) -> list[Parse]:
        """The best first. If nothing spans the words, one row of phrases under FRAGMENTS."""
        weights = self.lexicon.weights(words)
        for threshold in _THRESHOLDS:
            if (forest := self._whole.forest(weights, threshold)).total:
                return _best(forest, self._whole, words, count)
        forest = self._in_pieces.forest(weights, _THRESHOLDS[0])
        if found := _best(forest, self._in_pieces, words, 1):
            pieces, payloads = found[0].tree.children, found[0].payloads
        else:  # so many pieces that their weight is too small for a float
            tags = self.lexicon.tagger.tag(words)
            pieces, payloads = [Tree(t, word=w) for t, w in zip(tags, words, strict=True)], {}
        return [Parse(Tree(ROOT, [Tree(FRAGMENTS, pieces)]), 0.0, payloads)]

    def to_fields(self) -> dict[str, Any]:
        tables = self.grammar.coarse.to_fields("coarse") | self.grammar.fine.to_fields("fine")
        return tables | self.lexicon.to_fields()

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        grammar = Pcfg(Table.from_fields(fields, "coarse"), Table.from_fields(fields, "fine"))
        lexicon = Lexicon.from_fields(fields, grammar.fine.symbols)
        try:
            return cls(grammar, lexicon)
        except (KeyError, ValueError):
            raise fields.damaged("fine_rules", "does not fit the coarse rules") from None


def _best(forest: Forest, stages: _Stages, words: Sequence[str], count: int) -> list[Parse]:
    """Derivations that differ only in their marks are one parse."""
    parses: dict[object, Parse] = {}
    seen = 0
    while len(parses) < count and seen < count * _MOST_DERIVATIONS_PER_TREE:
        if not (derivations := forest.best(count + 2 * seen)[seen:]):
            break
        seen += len(derivations)
        for weight, nodes in derivations:
            payloads: dict[Tree, str] = {}
            tree = unbinarised([(stages.symbols[at], n) for at, n in nodes], words, payloads)
            shape = tuple((n.category, len(n.children), payloads[n]) for n in tree.nodes())
            parses.setdefault(shape, Parse(tree, weight / forest.total, payloads))
    return list(parses.values())[:count]
