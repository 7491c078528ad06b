"""A language's word forms, as its treebank has them, and by analogy where it does not."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import lru_cache

from tfs.dot.sides import Word

_SHORTEST_STEM = 3


class Morphology:
    def __init__(self, counts: Mapping[Word, int]) -> None:
        self._readings: dict[str, list[Word]] = defaultdict(list)
        self._of_lemma: dict[str, list[Word]] = defaultdict(list)
        self._of_inflection: dict[str, list[Word]] = defaultdict(list)
        # By what a form adds to its lemma.
        self._endings: dict[str, Counter[str]] = defaultdict(Counter)
        self.by_analogy = lru_cache(1 << 14)(self._by_analogy)
        for word in sorted(counts, key=lambda each: -counts[each]):
            self._readings[word.form].append(word)
            self._of_lemma[word.lemma].append(word)
            self._of_inflection[word.inflection].append(word)
            if word.form.startswith(word.lemma):
                self._endings[word.form[len(word.lemma) :]][word.inflection] += 1

    def knows(self, form: str) -> bool:
        return form in self._readings

    def readings(self, form: str) -> list[Word]:
        """An unknown form is the longest known lemma with a known ending."""
        if form in self._readings:
            return self._readings[form]
        for size in range(len(form), min(len(form), _SHORTEST_STEM) - 1, -1):
            if form[:size] in self._of_lemma and form[size:] in self._endings:
                tags = {_tag(each.inflection) for each in self._of_lemma[form[:size]]}
                likeliest = (name for name, _ in self._endings[form[size:]].most_common())
                return [Word(form, form[:size], name) for name in likeliest if _tag(name) in tags]
        return []

    def attested(self, lemma: str, inflection: str) -> str | None:
        return next(
            (w.form for w in self._of_lemma.get(lemma, ()) if w.inflection == inflection), None
        )

    def nearest(self, lemma: str, inflection: str) -> str:
        """The attested form that has the most of these features."""
        wanted = set(inflection.split())
        known = self._of_lemma.get(lemma, [Word(lemma, lemma, "")])
        return max(known, key=lambda word: len(wanted.intersection(word.inflection.split()))).form

    def _by_analogy(self, lemma: str, inflection: str) -> str | None:
        """Inflected like the word whose lemma ends most like this one."""
        if not any(_tag(w.inflection) == _tag(inflection) for w in self._of_lemma.get(lemma, ())):
            return None
        best: tuple[int, str | None] = (-1, None)
        for form, other, _ in self._of_inflection.get(inflection, ()):
            stem = _shared_start(form, other)
            alike = _shared_start(lemma[::-1], other[::-1])
            if len(other) - stem <= alike > best[0] and stem:
                best = alike, lemma[: len(lemma) - len(other) + stem] + form[stem:]
        return best[1]


def _shared_start(a: str, b: str) -> int:
    return next(
        (at for at, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b))
    )


def _tag(inflection: str) -> str:
    """Its first two letters, which the forms of one Penn word class share."""
    return inflection[:2]
