"""P(state | word) for any word, from its own counts and from rare words spelt like it."""

from collections.abc import Sequence

import numpy as np

from tfs.kernel._sequence import mix
from tfs.tagging.arrays import Array, Candidates, Ints, floats, group_sums, ints, starts_of, tally
from tfs.tagging.dictionary import Dictionary

_LONGEST_SUFFIX = 4
_RARE = 10
# A chain is the word, the word without case, its suffixes from the longest, its shape, any word.
_DEPTH = _LONGEST_SUFFIX + 4
_WORD, _FOLDED, _SPELLING = 0, 1, 2
# How much weight a row passes on for each different state that it has seen.
_WORD_STRENGTH = 1.25
_FOLDED_STRENGTH = 2.0
_SPELLING_STRENGTH = 3.0
# Lets a dictionary entry count although the sampler never used it.
_LEAST_COUNT = 0.05
_QUOTES = str.maketrans("’‘“”", "''\"\"")


def fold(word: str) -> str:
    """The word without the differences of case and of typographic quotes."""
    return word.lower() if word.isascii() else word.lower().translate(_QUOTES)


def shape(word: str) -> str:
    """One character for the word's case, digits and punctuation."""
    if word.isalpha():
        return "a" if not word[0].isupper() else "U" if word.isupper() and len(word) > 1 else "A"
    if any(map(str.isdigit, word)):
        return "8" if any(map(str.isalpha, word)) else "9"
    if not any(map(str.isalpha, word)):
        return "."
    if "@" in word or "/" in word:
        return "@"
    return "B" if word[0].isupper() else "-" if "-" in word else "b"


class Spellings:
    """Rows of evidence for a list of words: one for each word, folded word and ending."""

    def __init__(self, words: Sequence[str]) -> None:
        self._words = {word: row for row, word in enumerate(words)}
        self._others: dict[str, int] = {}
        others, first = self._others, len(words)
        table = [
            others.setdefault(key, first + len(others)) if key else -1
            for word in words
            for key in _keys(word)
        ]
        self.chains = ints(np.column_stack([np.arange(first), ints(table).reshape(first, -1)]))
        self.row_count = first + len(others)

    def chains_of(self, words: Sequence[str]) -> Ints:
        numbers = ints([self._words.get(word, -1) for word in words])
        chains = self.chains[numbers]
        new = np.flatnonzero(numbers < 0)
        find = self._others.get
        rows = [find(key, -1) for index in new.tolist() for key in _keys(words[index])]
        chains[new, _WORD] = -1
        chains[new, _FOLDED:] = ints(rows).reshape(len(new), _DEPTH - 1)
        return chains


def _keys(word: str) -> list[str]:
    folded, kind = fold(word), shape(word)
    suffixes = [
        kind + folded[-size:] if size <= len(folded) else ""
        for size in range(_LONGEST_SUFFIX, 0, -1)
    ]
    return ["=" + folded, *suffixes, kind, "*"]


class Lexicon:
    """Counts interpolated along each word's chain of rows, as by Witten and Bell."""

    def __init__(
        self, spellings: Spellings, entries: Ints, counts: Array, state_count: int
    ) -> None:
        self._spellings = spellings
        self._state_count = state_count
        words, states = entries
        counts = np.maximum(counts, _LEAST_COUNT)
        frequency = group_sums(words, counts)

        # Unknown words resemble rare ones, so only those teach spelling, and each equally.
        rare = frequency <= max(_RARE, frequency.min())
        weights = np.repeat((rare * counts / frequency)[:, None], _DEPTH, axis=1)
        weights[:, :_SPELLING] = counts[:, None]
        rows = spellings.chains[words]
        used = (rows >= 0) & (weights > 0)
        cells, sums = tally(rows[used], states[np.nonzero(used)[0]], weights=weights[used])

        strength = np.full(spellings.row_count, _SPELLING_STRENGTH)
        strength[spellings.chains[:, _WORD]] = _WORD_STRENGTH
        strength[spellings.chains[:, _FOLDED]] = _FOLDED_STRENGTH
        strength[spellings.chains[0, -1]] = 0
        sizes = np.bincount(cells[0], minlength=spellings.row_count)
        totals = np.bincount(cells[0], sums, spellings.row_count)
        passed = np.where(sizes > 0, strength * sizes, 1)
        self._keep = floats(passed / (totals + passed))
        self._rows = Candidates(
            starts_of(sizes), cells[1], floats(sums / (totals + passed)[cells[0]])
        )

    @classmethod
    def of(cls, dictionary: Dictionary) -> "Lexicon":
        spellings = Spellings(dictionary.words)
        return cls(spellings, dictionary.entries, dictionary.counts, len(dictionary.labels))

    def candidates(self, words: Sequence[str], threshold: float, limit: int) -> Candidates:
        """Each word's likeliest states, best first, down to `threshold` times the best."""
        chains = self._spellings.chains_of(words)
        return Candidates(
            *mix(chains, self._keep, *self._rows, self._state_count, threshold, limit)
        )
