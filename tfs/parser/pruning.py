"""Taggers as the parser sees them, and pruning the lexicon by supertags."""

from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from tfs.compiler import Grammar
from tfs.parser.tokens import Token

# An entry stays if its type is at least this likely, relative to the likeliest type of its token.
BEAMS = (0.01, 0.0001)

EntryFilter = Callable[[int, int, int], bool]  # an entry's number, and the characters it spans


class Tagger(Protocol):
    def tag(self, words: Sequence[str]) -> list[str]: ...


class Supertagger(Protocol):
    def marginals(self, words: Sequence[str]) -> list[dict[str, float]]: ...


class Pruner:
    def __init__(self, grammar: Grammar, supertagger: Supertagger) -> None:
        self._grammar = grammar
        self._supertagger = supertagger
        self._types: dict[int, str] = {}

    def filters(self, tokens: Sequence[Token]) -> Iterator[EntryFilter]:
        """One for each beam, narrowest first."""
        marginals = self._supertagger.marginals([token.form for token in tokens])
        spans = {
            (token.first_character, token.last_character): likelihoods
            for token, likelihoods in zip(tokens, marginals, strict=True)
        }
        for beam in BEAMS:
            yield self._filter(spans, beam)

    def _filter(self, spans: dict[tuple[int, int], dict[str, float]], beam: float) -> EntryFilter:
        floors = {span: beam * max(found.values(), default=0.0) for span, found in spans.items()}

        def keeps(entry: int, start: int, end: int) -> bool:
            if (start, end) not in spans:  # the tagger saw no such token
                return True
            return spans[start, end].get(self._type(entry), 0.0) >= floors[start, end]

        return keeps

    def _type(self, entry: int) -> str:
        if entry not in self._types:
            self._types[entry] = self._grammar.lexical_type(self._grammar.instance(entry))
        return self._types[entry]
