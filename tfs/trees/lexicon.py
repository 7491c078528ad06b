"""How well each tag symbol fits a word. A tagger weighs the tags, of unknown words too."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

from tfs.tagging import Sentence, Tagger, train
from tfs.tagging.loading import tagger_from_fields
from tfs.tagging.storage import Fields
from tfs.trees.symbols import Binary, Symbol

Weights = list[list[tuple[int, float]]]
_LEAST_TAG_PROBABILITY = 1e-4
# A word's own counts of a tag's symbols are mixed with this many of those of rare words.
_PRIOR_COUNT = 1.0
_RARE = 10
_DOUBT_PER_USE = 2


class Lexicon:
    def __init__(
        self, symbols: Sequence[Symbol], counts: Mapping[tuple[str, int], int], tagger: Tagger
    ) -> None:
        """`counts` is by lower-case word and by place in `symbols`."""
        self.tagger = tagger
        self.symbols = symbols
        self._counts = counts
        self._by_word: dict[tuple[str, str], dict[int, int]] = defaultdict(dict)
        self._totals: Counter[int] = Counter()
        self._uses: Counter[str] = Counter()
        self._by_tag: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for (word, number), count in counts.items():
            tag = symbols[number].category
            self._by_word[word, tag][number] = count
            self._totals[number] += count
            self._uses[word] += count
            self._by_tag[tag][number] += min(count, _RARE)
        self._tokens = self._totals.total()
        self._tag_shares: dict[str, float] = defaultdict(float)
        for number, count in self._totals.items():
            self._tag_shares[symbols[number].category] += count / self._tokens
        # Each symbol's share of the uses of its tag.
        self.shares = {
            number: count / self._tokens / self._tag_shares[symbols[number].category]
            for number, count in self._totals.items()
        }
        self._fits: dict[tuple[str, str], list[tuple[int, float]]] = {}

    @classmethod
    def estimated(cls, trees: Iterable[Binary], symbols: Sequence[Symbol]) -> Self:
        numbers = {symbol: at for at, symbol in enumerate(symbols)}
        rows = [[node for node in tree.nodes() if node.word] for tree in trees]
        counts = Counter((leaf.word.lower(), numbers[leaf.symbol]) for row in rows for leaf in row)
        sentences = [
            Sentence([leaf.word for leaf in row], xpos=[leaf.symbol.category for leaf in row])
            for row in rows
        ]
        return cls(symbols, counts, train(sentences, "memm"))

    def weights(self, words: Sequence[str]) -> Weights:
        """For each word, P(word | symbol) / P(word), which keeps long products near 1."""
        found: Weights = []
        for word, tags in zip(map(str.lower, words), self.tagger.marginals(words), strict=True):
            found.append([])
            for tag, chance in tags.items():
                if chance >= _LEAST_TAG_PROBABILITY:
                    chance *= self._doubt(word, tag)
                    found[-1] += [(number, chance * fit) for number, fit in self._fit(word, tag)]
        return found

    def _doubt(self, word: str, tag: str) -> float:
        """A tagger that learnt from few trees is too ready to give a known word a new tag."""
        return 1 if (word, tag) in self._by_word else 1 / (1 + _DOUBT_PER_USE * self._uses[word])

    def _fit(self, word: str, tag: str) -> list[tuple[int, float]]:
        key = (word, tag) if (word, tag) in self._by_word else ("", tag)
        if key not in self._fits:
            own, usual = self._by_word.get(key, {}), self._by_tag.get(tag, {})
            scale = _PRIOR_COUNT / (sum(usual.values()) or 1)
            total = (sum(own.values()) + _PRIOR_COUNT) * self._tag_shares[tag]
            self._fits[key] = [
                (number, (own.get(number, 0) + scale * count) / total / self.shares[number])
                for number, count in usual.items()
            ]
        return self._fits[key]

    def to_fields(self) -> dict[str, Any]:
        rows = [[word, number, count] for (word, number), count in self._counts.items()]
        return {"word_counts": rows, **self.tagger.to_fields()}

    @classmethod
    def from_fields(cls, fields: Fields, symbols: Sequence[Symbol]) -> Self:
        rows = fields.rows("word_counts", str, int, int)
        fields.require("word_counts", all(0 <= at < len(symbols) and n > 0 for _, at, n in rows))
        counts = {(word, number): count for word, number, count in rows}
        return cls(symbols, counts, tagger_from_fields(fields))
