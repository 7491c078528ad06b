"""Brill's tagger: each word's commonest tag, corrected by an ordered list of rules."""

import json
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from tfs.kernel._sequence import Rewriter
from tfs.tagging.arrays import Array, Candidates, Ints, Text, ints
from tfs.tagging.dictionary import Dictionary
from tfs.tagging.lexicon import fold, shape
from tfs.tagging.storage import Fields
from tfs.tagging.tagger import Tagger

# What a rule may test. Those after `tags` have a value only for unknown words.
ATTRIBUTES = (
    *("tag", "word", "case", "tags", "shape", "lowercase-tag", "stem"),
    *("suffix1", "suffix2", "suffix3", "suffix4", "prefix1", "prefix2", "prefix3"),
)
FIRST_SPELLING = ATTRIBUTES.index("shape")
REACH = 3
MOST_CONDITIONS = 3
RULE_WIDTH = 2 + 4 * MOST_CONDITIONS
_EDGE = "(edge)"
_LONGEST_ENDING = 3
_SHAPES = {
    "a": "lower-case",
    "A": "capitalised",
    "U": "upper-case",
    "8": "letters-and-digits",
    "9": "number",
    ".": "punctuation",
    "@": "address",
    "B": "capitalised-with-punctuation",
    "-": "hyphenated",
    "b": "with-punctuation",
}


class Annotator:
    """The initial tag of a word, and the values of its attributes."""

    def __init__(self, words: Sequence[str], tags: Sequence[str], entries: Ints, counts: Array):
        self._tags = tags
        frequency = np.bincount(entries[0], counts)[entries[0]]
        self._default = int(np.bincount(entries[1], 1 / np.maximum(frequency, 1) ** 2).argmax())
        self._states: dict[str, list[int]] = {}
        order = np.argsort(-counts, kind="stable")
        for word, state in entries[:, order[counts[order] * 50 >= frequency[order]]].T.tolist():
            self._states.setdefault(words[word], []).append(state)
        self._folded = {fold(word): states[0] for word, states in reversed(self._states.items())}

    def describe(self, word: str) -> tuple[int, tuple[str, ...]]:
        folded, tags = fold(word), self._tags
        case = "upper" if word[:1].isupper() else "lower"
        if states := self._states.get(word):
            return states[0], (folded, case, "|".join([tags[state] for state in sorted(states)]))
        other = self._folded.get(folded, -1)
        stem = ""
        for size in range(1, min(_LONGEST_ENDING + 1, len(folded) - 2)):
            if (state := self._folded.get(folded[:-size], -1)) >= 0:
                stem = f"{tags[state]}+{folded[-size:]}"
                break
        return other if other >= 0 else self._default, (
            *(folded, case, "(unknown)", _SHAPES[shape(word)]),
            *(tags[other] if other >= 0 else "(none)", stem),
            *(folded[-1:], folded[-2:], folded[-3:], folded[-4:]),
            *(folded[:1], folded[:2], folded[:3]),
        )


def lay_out(text: Text, attributes: Ints, tag_count: int) -> tuple[Ints, Array]:
    """The `Rewriter`'s columns from a row of attributes for each token, and the tokens' places.

    Beyond a sentence's ends the tag is `tag_count`, and other attributes have no value.
    """
    places, length = text.spaced(REACH)
    columns = np.full((len(ATTRIBUTES), length), -1, np.int32)
    columns[0] = tag_count
    columns[:, places] = attributes.T
    return columns, places


class BrillTagger(Tagger):
    def __init__(self, dictionary: Dictionary, rules: Ints, values: list[str]) -> None:
        """`rules` are in the `Rewriter`'s form, and name `values` by their numbers."""
        super().__init__("brill", dictionary)
        self._rules, self._values = rules, values
        self._numbers = {value: number for number, value in enumerate(values)}
        self._annotator = Annotator(
            dictionary.words, self._state_tags(self.layer), dictionary.entries, dictionary.counts
        )
        self._known = self._encode(dictionary.words)

    def _encode(self, words: Sequence[str]) -> Ints:
        number = self._numbers.get
        cells: list[int] = []
        for word in words:
            state, values = self._annotator.describe(word)
            cells.append(state)
            cells += [number(value, -1) for value in values]
            cells += [-1] * (len(ATTRIBUTES) - 1 - len(values))
        return ints(cells).reshape(-1, len(ATTRIBUTES))

    def _best_states(self, text: Text) -> Ints:
        numbers = ints([self._dictionary.numbers.get(word, -1) for word in text.words])
        attributes = self._known[numbers]
        new = np.flatnonzero(numbers < 0)
        attributes[new] = self._encode([text.words[index] for index in new.tolist()])
        tag_count = len(self._dictionary.labels)
        columns, places = lay_out(text, attributes[text.tokens], tag_count)
        rewriter = Rewriter(columns, tag_count)
        rewriter.apply(self._rules)
        return ints(rewriter.tags()[places])

    def _posterior(self, text: Text) -> Candidates:
        states = self._best_states(text)
        return Candidates(
            ints(np.arange(len(states) + 1)), states, np.ones(len(states), np.float32)
        )

    def rules(self) -> list[str]:
        """The rules in the order that they apply, as in `NN -> VB if tag[-1] = TO`."""
        tags = [*self._state_tags(self.layer), _EDGE]
        result = []
        for source, target, *rest in self._rules.tolist():
            conditions = []
            unknown = ""
            for column, first, last, value in zip(*[iter(rest)] * 4, strict=True):
                if column < 0:
                    break
                if column >= FIRST_SPELLING:
                    unknown = "the word is unknown and "
                span = f"{first:+}" if first == last else f"{first:+}..{last:+}"
                name = ATTRIBUTES[column] + (f"[{span}]" if first or last else "")
                shown = tags[value] if column == 0 else self._values[value]
                if ATTRIBUTES[column].startswith(("word", "suffix", "prefix")):
                    shown = json.dumps(shown, ensure_ascii=False)
                conditions.append(f"{name} = {shown}")
            result.append(
                f"{tags[source]} -> {tags[target]} if {unknown}{' and '.join(conditions)}"
            )
        return result

    def _fields(self) -> dict[str, Any]:
        return {"rules": self._rules, "values": self._values}

    @classmethod
    def from_fields(cls, dictionary: Dictionary, fields: Fields) -> Self:
        values, tag_count = fields.strings("values"), len(dictionary.labels)
        rules = fields.array("rules", "int32", None, RULE_WIDTH)
        column, first, last, value = rules[:, 2:].reshape(-1, 4).T
        bound = np.where(column == 0, tag_count + 1, len(values))
        valid = (column < len(ATTRIBUTES)) & (first >= -REACH) & (last <= REACH)
        fields.require("rules", bool(np.all((column < 0) | valid & (value >= 0) & (value < bound))))
        fields.require("rules", bool(np.all((rules[:, :2] >= 0) & (rules[:, :2] < tag_count))))
        return cls(dictionary, rules, values)
