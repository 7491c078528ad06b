"""How likely a string of target words is: an n-gram model with Kneser-Ney smoothing."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

ORDER = 4
EDGE = ""  # before and after a sentence
_DISCOUNT = 0.8
_Gram = tuple[str, ...]


class Fluency:
    def __init__(self, sentences: Iterable[Sequence[str]]) -> None:
        grams: Counter[_Gram] = Counter()
        for sentence in sentences:
            padded = (EDGE, *sentence, EDGE)
            for end in range(2, len(padded) + 1):
                grams.update(padded[start:end] for start in range(max(0, end - ORDER), end))
        # A shorter gram counts the different words that it follows.
        self._counts = Counter(gram[1:] for gram in grams if len(gram) > 1)
        self._counts.update(
            {g: n for g, n in grams.items() if len(g) == ORDER or (g[0] == EDGE and g[1:])}
        )
        self._totals: Counter[_Gram] = Counter()
        self._kinds: Counter[_Gram] = Counter()
        for gram, count in self._counts.items():
            self._totals[gram[:-1]] += count
            self._kinds[gram[:-1]] += 1
        self.of_last = lru_cache(1 << 19)(self._log_probability)
        self.context_gain = lru_cache(1 << 18)(self._context_gain)

    def score(self, words: _Gram, first: int = 0) -> float:
        """The logarithm of the probability of the words from `first` on."""
        last = self.of_last
        return sum(
            [last(words[max(0, end - ORDER) : end]) for end in range(first + 1, len(words) + 1)]
        )

    def _context_gain(self, before: _Gram, words: _Gram) -> float:
        return self.score(before + words, len(before)) - self.score(words) if before else 0.0

    def _log_probability(self, gram: _Gram) -> float:
        lower = math.exp(self.of_last(gram[1:])) if len(gram) > 1 else 1 / (self._kinds[()] + 1)
        if not (total := self._totals.get(gram[:-1])):
            return math.log(lower)
        own = max(self._counts.get(gram, 0) - _DISCOUNT, 0)
        return math.log((own + _DISCOUNT * self._kinds[gram[:-1]] * lower) / total)
