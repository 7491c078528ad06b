"""The extended transfer of LFG-DOT4: fragments in which Discard has freed one word's inflection.

From `likes to swim` and `schwimmt gerne` comes `likes to` with any infinitive, which is that
verb's translation in the present tense, and `gerne`.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Self

from tfs.dot.fragments import Rule, label_of
from tfs.dot.linking import Pair, linked_nodes, swapping_heads
from tfs.dot.morphology import Morphology
from tfs.dot.sides import Span
from tfs.tagging.storage import Fields

_MOST_WORDS = 3
_MOST_TEMPLATES = 3
_MOST_LEMMAS = 2
_ANALOGY_SHARE = 0.1


class Frame(NamedTuple):
    """Words around one whose lemma is open."""

    before: tuple[str, ...]
    inflection: str
    after: tuple[str, ...]


class Template(NamedTuple):
    source: Frame
    target: Frame
    label: str
    features: str


class ExtendedTransfer:
    def __init__(self, templates: Counter[Template], lemmas: Counter[tuple[str, str]]) -> None:
        self._templates, self._lemmas = templates, lemmas
        self._by_source: dict[Frame, Counter[Template]] = defaultdict(Counter)
        self._translations: dict[str, Counter[str]] = defaultdict(Counter)
        for template, count in templates.items():
            self._by_source[template.source][template] = count
        for (source, target), count in lemmas.items():
            self._translations[source][target] = count

    @classmethod
    def extracted(cls, pairs: Sequence[Pair]) -> Self:
        partners = main_links(pairs)
        templates: Counter[Template] = Counter()
        lemmas: Counter[tuple[str, str]] = Counter()
        for pair, words in zip(pairs, partners, strict=True):
            for head, _, _ in swapping_heads(pair):
                words.pop(head, None)
            lemmas.update(
                (pair.source.words[s].lemma, pair.target.words[t].lemma) for s, t in words.items()
            )
            for link in linked_nodes(pair):
                if max(end - start for start, end in link) <= _MOST_WORDS:
                    rest = label_of(pair, link), pair.target.phrases[link.target].features
                    for at in filter(words.__contains__, range(*link.source)):
                        source, target = (
                            Frame(
                                side.forms[start:n],
                                side.words[n].inflection,
                                side.forms[n + 1 : end],
                            )
                            for side, (start, end), n in zip(
                                pair[:2], link, (at, words[at]), strict=True
                            )
                        )
                        templates[Template(source, target, *rest)] += 1
        return cls(templates, lemmas)

    def rules(
        self, words: tuple[str, ...], source: Morphology, target: Morphology
    ) -> Iterator[tuple[Span, Rule, float]]:
        """For this sentence, each with the logarithm of its probability."""
        for at, form in enumerate(words):
            for _, lemma, inflection in source.readings(form)[:2]:
                translations = self._translations.get(lemma, Counter())
                for start in range(max(0, at + 1 - _MOST_WORDS), at + 1):
                    for end in range(at + 1, min(len(words), start + _MOST_WORDS) + 1):
                        frame = Frame(words[start:at], inflection, words[at + 1 : end])
                        for made, *rest, share in self._filled(frame, translations, target):
                            rule = Rule(
                                words[start:end],
                                made,
                                {(rest[0],): 1},
                                [{rest[1]: 1}],
                                1,
                                1,
                                (0, 0),
                            )
                            yield (start, end), rule, math.log(share)

    def _filled(
        self, frame: Frame, translations: Counter[str], target: Morphology
    ) -> Iterator[tuple[tuple[str, ...], str, str, float]]:
        templates = self._by_source.get(frame, Counter())
        for (_, (before, inflection, after), label, features), count in templates.most_common(
            _MOST_TEMPLATES
        ):
            for lemma, uses in translations.most_common(_MOST_LEMMAS):
                share = count / (templates.total() + 1) * uses / (translations.total() + 1)
                if not (form := target.attested(lemma, inflection)):
                    form, share = target.by_analogy(lemma, inflection), share * _ANALOGY_SHARE
                if form:
                    yield (*before, form, *after), label, features, share

    def to_fields(self) -> dict[str, Any]:
        return {
            "templates": [[*t.source, *t.target, *t[2:], n] for t, n in self._templates.items()],
            "lemma_pairs": [[*key, count] for key, count in self._lemmas.items()],
        }

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        templates: Counter[Template] = Counter()
        for row in fields.rows("templates", list, str, list, list, str, list, str, str, int):
            source, target = (Frame(tuple(a), name, tuple(b)) for a, name, b in (row[:3], row[3:6]))
            templates[Template(source, target, row[6], row[7])] = row[8]
        return cls(
            templates, Counter({(s, t): n for s, t, n in fields.rows("lemma_pairs", str, str, int)})
        )


def main_links(pairs: Sequence[Pair]) -> list[dict[int, int]]:
    """For each pair, links that are one to one. The lemmas that go together most are preferred."""
    both: Counter[tuple[str, str]] = Counter()
    alone: Counter[tuple[int, str]] = Counter()
    for pair in pairs:
        both.update((pair.source.words[s].lemma, pair.target.words[t].lemma) for s, t in pair.links)
        alone.update((n, word.lemma) for n, side in enumerate(pair[:2]) for word in side.words)
    found: list[dict[int, int]] = []
    for pair in pairs:
        lemmas = {
            (s, t): (pair.source.words[s].lemma, pair.target.words[t].lemma) for s, t in pair.links
        }
        dice = {link: both[a, b] / (alone[0, a] + alone[1, b]) for link, (a, b) in lemmas.items()}
        found.append({})
        for s, t in sorted(dice, key=dice.__getitem__, reverse=True):
            if s not in found[-1] and t not in found[-1].values():
                found[-1][s] = t
    return found
