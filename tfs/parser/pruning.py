"""Taggers as the parser sees them, and pruning the lexicon by supertags."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, Protocol, cast

from tfs.compiler import Grammar
from tfs.errors import InputError, Location
from tfs.parser.tokens import Token

# An entry stays if its type is at least this likely, relative to the likeliest entry of its token.
BEAMS = (0.01, 0.0001)
# If a word's entries have less probability than this, the model does not know what the word is.
LEAST_CREDIBLE = 0.001
# A sentence with no reading is parsed at every beam, so a wider one must still drop this share.
LEAST_RETRY_SAVING = 0.4

EntryFilter = Callable[[int, int, int], bool]  # an entry's number, and the characters it spans
_Offer = tuple[int, int, int]


class Tagger(Protocol):
    def tag(self, words: Sequence[str]) -> list[str]: ...


class Supertagger(Protocol):
    """If it also has a `tagset`, entries of other types are never pruned."""

    def marginals(self, words: Sequence[str]) -> list[dict[str, float]]: ...


def part_of_speech_layer(grammar: Grammar, tagger: Tagger) -> Tagger:
    """Of a two-layer model whose fine tags are this grammar's lexical types, the coarse layer."""
    model: Any = tagger
    if len(getattr(model, "layers", ())) == 2 and _share_of_types(grammar, model.tagset) > 0.5:
        return cast(Tagger, model.with_layer(model.layers[0]))
    return tagger


class Pruner:
    def __init__(self, grammar: Grammar, supertagger: Supertagger) -> None:
        self._grammar = grammar
        self._supertagger = supertagger
        self._generics = grammar.numbers_of("generic-lex-entry")
        self._types: dict[int, str] = {}
        self._tagset: Collection[str] | None = getattr(supertagger, "tagset", None)
        if self._tagset is not None and not _share_of_types(grammar, self._tagset):
            raise InputError(
                "none of the supertagger's tags is a type of this grammar; "
                "train it on the grammar's lexical types",
                Location(str(grammar.path)),
            )

    def filters(self, tokens: Sequence[Token]) -> Iterator[EntryFilter]:
        """Filters to parse with in turn, until one gives a reading.

        The first rejects everything: it only notes what the lexicon offers for these tokens.
        """
        offers: set[_Offer] = set()

        def note(entry: int, start: int, end: int) -> bool:
            offers.add((entry, start, end))
            return False

        yield note
        likelihoods = self._likelihoods(tokens, offers)
        listed = {offer for offer in offers if offer[0] not in self._generics}
        previous: set[_Offer] = set()
        for beam in BEAMS:
            dropped = {offer for offer, likelihood in likelihoods.items() if likelihood < beam}
            worthwhile = not previous or len(dropped & listed) >= LEAST_RETRY_SAVING * len(listed)
            if dropped and dropped != previous and worthwhile:
                yield _all_but(dropped)
            previous = dropped

    def _likelihoods(self, tokens: Sequence[Token], offers: set[_Offer]) -> dict[_Offer, float]:
        """For the offers that the model can judge, their probability relative to the best."""
        entries = defaultdict(list)
        for entry, start, end in offers:
            if self._tagset is None or self._type(entry) in self._tagset:
                entries[start, end].append(entry)
        spans = [(token.first_character, token.last_character) for token in tokens]
        uses = Counter(spans)
        marginals = self._supertagger.marginals([token.form for token in tokens])
        return {
            (entry, *span): likelihood
            for span, types in zip(spans, marginals, strict=True)
            if uses[span] == 1
            for entry, likelihood in self._rank(entries[span], types).items()
        }

    def _rank(self, entries: list[int], types: dict[str, float]) -> dict[int, float]:
        found = {entry: types.get(self._type(entry), 0.0) for entry in entries}
        # Generic entries are offered for every token and mostly do not fit: they set no standard.
        best = max((found[entry] for entry in found if entry not in self._generics), default=0.0)
        return {entry: found[entry] / best for entry in found} if best >= LEAST_CREDIBLE else {}

    def _type(self, entry: int) -> str:
        if entry not in self._types:
            self._types[entry] = self._grammar.lexical_type(self._grammar.instance(entry))
        return self._types[entry]


def _share_of_types(grammar: Grammar, tags: Collection[str]) -> float:
    """How many of the tags, as a fraction, are types of the grammar."""
    return sum(tag in grammar.hierarchy.numbers for tag in tags) / max(len(tags), 1)


def _all_but(dropped: set[_Offer]) -> EntryFilter:
    return lambda *offer: offer not in dropped
