"""Transformation-based learning: first rules for unknown words, then contextual ones."""

import heapq
import itertools
import re
from collections.abc import Iterator

import numpy as np

from tfs.kernel._sequence import Rewriter
from tfs.progress import track
from tfs.tagging.arrays import Array, Ints, ints
from tfs.tagging.brill import (
    ATTRIBUTES,
    FIRST_SPELLING,
    RULE_WIDTH,
    Annotator,
    BrillTagger,
    lay_out,
)
from tfs.tagging.dictionary import Corpus

# A condition is an attribute, and the first and last offsets at which its value may stand.
Template = list[tuple[int, int, int]]
Rule = tuple[int, ...]


def _templates(text: str) -> list[Template]:
    def condition(term: str) -> tuple[int, int, int]:
        name, *offsets = term.split(":")
        first, last = (int(offsets[0]), int(offsets[-1])) if offsets else (0, 0)
        return ATTRIBUTES.index(name), first, last

    parts = [part.split() for part in re.split(r"[;\n]", text) if part.strip()]
    return [[condition(term) for term in part] for part in parts]


_UNKNOWN_WORD_TEMPLATES = _templates("""
    shape; lowercase-tag; stem; suffix1; suffix2; suffix3; suffix4; prefix1; prefix2; prefix3
    shape lowercase-tag; shape suffix1; shape suffix2; shape suffix3; shape stem
    shape word:-1; shape word:1
""")
_CONTEXTUAL_TEMPLATES = _templates("""
    tag:-1; tag:1; tag:-2; tag:2; tag:-2:-1; tag:1:2; tag:-3:-1; tag:1:3
    tag:-1 tag:1; tag:-2 tag:-1; tag:1 tag:2
    word:-1; word:1; word:-2:-1; word:1:2; word word:-1; word word:1
    word tag:-1; word tag:1; word tag:2; word tag:-1 tag:1; word tag:1 tag:2
    tags tag:-1; tags tag:1; tags tag:-2:-1; tags tag:-3:-1; tags tag:-1 tag:1; tags word:-1
    case tag:-1; case tag:1; case tag:-1 tag:1
    shape tag:-1; shape tag:1; suffix2 tag:-1
""")
_FOLDS = 10
_LEAST_GAIN = 3
_LEAST_GAIN_ON_LITTLE_DATA = 2
_LITTLE_DATA = 100_000
# Gains are counted afresh when the best has fallen to this fraction of the last count's best.
_RECOUNT_AT = 0.4


def train_brill(corpus: Corpus, most_rules: int) -> BrillTagger:
    dictionary = corpus.dictionary()
    attributes, values = _held_out_attributes(corpus)
    columns, places = lay_out(corpus.text, attributes, len(corpus.labels))
    gold = np.full(columns.shape[1], -1, np.int32)
    gold[places] = corpus.states
    least = _LEAST_GAIN if len(places) > _LITTLE_DATA else _LEAST_GAIN_ON_LITTLE_DATA
    learner = Learner(columns, gold, len(corpus.labels), least)
    learnt = itertools.chain(
        learner.learn(_UNKNOWN_WORD_TEMPLATES), learner.learn(_CONTEXTUAL_TEMPLATES)
    )
    found = list(track(itertools.islice(learnt, most_rules), "Learning rules"))
    rules = ints(found).reshape(-1, RULE_WIDTH)
    # Keep only the values that some rule tests.
    tested = rules[:, 2::4] > 0
    used, rules[:, 5::4][tested] = np.unique(rules[:, 5::4][tested], return_inverse=True)
    return BrillTagger(dictionary, rules, [values[number] for number in used])


def _held_out_attributes(corpus: Corpus) -> tuple[Ints, list[str]]:
    """Each token's attributes as they would be if its fold had not been seen."""
    text, tags = corpus.text, [label[0] for label in corpus.labels]
    numbers = {"": -1}
    parts = []
    for tokens, entries, counts in corpus.held_out(_FOLDS):
        annotator = Annotator(text.words, tags, entries, counts)
        used, words = np.unique(text.tokens[tokens], return_inverse=True)
        table = np.full((len(used), len(ATTRIBUTES)), -1, np.int32)
        for row, word in zip(table, used.tolist(), strict=True):
            state, values = annotator.describe(text.words[word])
            cells = [numbers.setdefault(value, len(numbers) - 1) for value in values]
            row[: len(cells) + 1] = [state, *cells]
        parts.append(table[words])
    return np.concatenate(parts), list(numbers)[1:]


class Learner:
    """Greedy search. The gain of every rule is counted now and then; between counts, the gain of
    the best-looking rule is checked exactly before the rule is taken."""

    def __init__(self, columns: Ints, gold: Ints, tag_count: int, least_gain: int) -> None:
        self._columns, self._gold, self._least = columns, gold, least_gain
        self._rewriter = Rewriter(columns, tag_count)

    def learn(self, templates: list[Template]) -> Iterator[Rule]:
        while True:
            tags = self._rewriter.tags()
            queue = [rule for template in templates for rule in self._count(template, tags)]
            if not queue:
                return
            heapq.heapify(queue)
            floor = max(self._least, -queue[0][0] * _RECOUNT_AT)
            taken = 0
            while queue and -queue[0][0] >= floor:
                _, size, rule = heapq.heappop(queue)
                gold = self._gold[self._rewriter.matches(ints(rule))]
                gain = int(np.count_nonzero(gold == rule[1]) - np.count_nonzero(gold == rule[0]))
                if gain >= floor and (not queue or gain >= -queue[0][0]):
                    self._rewriter.apply(ints([rule]))
                    taken += 1
                    yield rule
                elif gain >= floor:
                    heapq.heappush(queue, (-gain, size, rule))
            if not taken or floor == self._least:
                return

    def _count(self, template: Template, tags: Ints) -> list[tuple[int, int, Rule]]:
        """The template's useful rules, with their negated gains and their sizes to sort by."""
        usable = self._gold >= 0
        if template[0][0] >= FIRST_SPELLING:
            usable &= self._columns[template[0][0]] >= 0
        places, values = self._instances(template, tags, np.flatnonzero(usable))
        keys = tags[places].astype(np.uint64)
        for row in values:  # wraps around, and a rare collision only misjudges a gain until checked
            keys = keys * np.uint64(0x9E3779B97F4A7C15) + row.astype(np.uint64)
        gold = self._gold[places]
        wrong = np.flatnonzero(gold != tags[places])
        fixes = keys[wrong] * np.uint64(0x9E3779B97F4A7C15) + gold[wrong].astype(np.uint64)
        _, first, fixed = np.unique(fixes, return_index=True, return_counts=True)
        examples, fixed = wrong[first[fixed >= self._least]], fixed[fixed >= self._least]
        right = np.sort(keys[gold == tags[places]])
        broken = right.searchsorted(keys[examples], "right") - right.searchsorted(keys[examples])
        gains = fixed - broken
        examples, gains = examples[gains >= self._least], gains[gains >= self._least]

        rules = np.full((len(examples), RULE_WIDTH), -1)
        rules[:, 0], rules[:, 1] = tags[places[examples]], gold[examples]
        for index, (condition, row) in enumerate(zip(template, values, strict=True)):
            rules[:, 2 + 4 * index : 5 + 4 * index] = condition
            rules[:, 5 + 4 * index] = row[examples]
        size = sum(1 + last - first for _, first, last in template)  # ties go to the plainer rule
        return [
            (-gain, size, tuple(rule))
            for gain, rule in zip(gains.tolist(), rules.tolist(), strict=True)
        ]

    def _instances(
        self, template: Template, tags: Ints, places: Array
    ) -> tuple[Array, list[Array]]:
        """Every way to fill in the template: the places, and a row of values for each condition."""
        values: list[Array] = []
        for column, first, last in template:
            source = tags if column == 0 else self._columns[column]
            window = [source[places + offset] for offset in range(first, last + 1)]
            kept = []
            for index, row in enumerate(window):
                fresh = row >= 0
                for earlier in window[:index]:
                    fresh &= row != earlier
                kept.append(np.flatnonzero(fresh))
            chosen = np.concatenate(kept)
            found = np.concatenate([row[at] for row, at in zip(window, kept, strict=True)])
            places, values = places[chosen], [*(row[chosen] for row in values), found]
        return places, values
