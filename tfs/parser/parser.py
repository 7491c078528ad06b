"""The parser."""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

from tfs.compiler import Grammar
from tfs.errors import InputError, Location
from tfs.kernel import native
from tfs.limits import Limits
from tfs.parser.chart import Chart
from tfs.parser.mapping import pattern_matcher
from tfs.parser.models import ModelChoice, choose_model
from tfs.parser.pruning import EntryFilter, Pruner, Supertagger, Tagger, part_of_speech_layer
from tfs.parser.repp import NEVER_SETTLES, Repp, RunawayRewriteError
from tfs.parser.results import ParseResult
from tfs.parser.sentence import Sentence
from tfs.parser.setup import parser_setup, root_conditions
from tfs.parser.tokens import Token, read_yy

if TYPE_CHECKING:
    from tfs.parser.labels import Labeller

MAX_TOKENS = 1000


class Parser:
    """Finds all the readings of a sentence. Keep one for many sentences: it learns to be quicker.

    A `tagger` gives token mapping its parts of speech. A `supertagger` prunes unlikely entries,
    which may lose readings, but not all of a sentence's.

    Readings come best first if there is a `model`: by default the one that the entry point names,
    and with False none. With `best`, only that many are found.
    """

    def __init__(
        self,
        grammar: Grammar,
        *,
        limits: Limits | None = None,
        tagger: Tagger | None = None,
        supertagger: Supertagger | None = None,
        best: int | None = None,
        model: ModelChoice = None,
    ) -> None:
        if best is not None and best < 1:
            raise InputError("the number of best readings must be at least 1")
        self.grammar = grammar
        self.best = best
        self.model, self.warnings = choose_model(grammar, model, is_needed=bool(best))
        self.limits = limits or Limits()
        self._tagger = part_of_speech_layer(grammar, tagger) if tagger else None
        self._pruner = Pruner(grammar, supertagger) if supertagger else None
        self._entry = Location(str(grammar.path))
        self._repp = Repp(grammar.settings.tokeniser, self._entry.file, grammar.habits)
        if not root_conditions(grammar):
            named = ", ".join(grammar.settings.roots)
            fault = f"none of the roots ({named}) is defined" if named else "no root is named"
            raise InputError(f"cannot parse: {fault}", self._entry)
        self._raw = native.Parser(grammar.kernel, parser_setup(grammar), pattern_matcher(grammar))
        self.chart = Chart(grammar, self._raw)
        self.sentence = Sentence(grammar, self._raw, self.chart)
        self.wants_spans = False  # in tokens, even if no analysis has them
        self.entry_filter: EntryFilter | None = None
        self._tops: list[int] = []  # the edges of the last readings

    def parse(self, text: str, *, trees: bool = False) -> ParseResult:
        """With `trees`, each reading also gets a tree with the grammar's node labels."""
        return self._parse(text, trees, yy=False, rules=False)

    def parse_yy(self, text: str, *, trees: bool = False, rules: bool = False) -> ParseResult:
        """Parse tokens given in the YY format, which may carry parts of speech.

        With `rules`, a token that names spelling rules is a stem, to which just those apply.
        """
        return self._parse(text, trees, yy=True, rules=rules)

    def parse_tokens(self, tokens: list[Token], *, trees: bool = False) -> ParseResult:
        return self._parse(tokens, trees, yy=False, rules=False)

    def tokens_in(self, text: str, *, yy: bool = False, rules: bool = False) -> list[Token]:
        if yy or rules:
            return read_yy(_well_formed(text), self._spelling_rules if rules else None)
        return self.tokenise(text)

    def attempts(
        self, text: str | list[Token], *, yy: bool = False, rules: bool = False
    ) -> Iterator[Sentence]:
        """The sentence with fewer and fewer of its entries pruned, and lastly with all."""
        sentence, tokens, excess = self.sentence, [], ""
        try:
            tokens = self.tokens_in(text, yy=yy, rules=rules) if isinstance(text, str) else text
        except RunawayRewriteError:
            excess = NEVER_SETTLES
        if len(tokens) > MAX_TOKENS:
            tokens, excess = [], f"more than {MAX_TOKENS} tokens"
        pruned = self._pruner.filters(tokens) if self._pruner and tokens else ()
        for keeps in chain(pruned, [self.entry_filter]):
            sentence.begin(tokens, self.limits, keeps)
            if excess:
                sentence.error, sentence.undecided = "", f"limit reached: {excess}"
            yield sentence

    def open(self, text: str, *, yy: bool = False, rules: bool = False) -> Sentence:
        """The sentence, pruned as `parse` would. It lasts until the parser is given another."""
        for sentence in self.attempts(text, yy=yy, rules=rules):
            if self._pruner and sentence.best(1, None, mrs=False):
                break
        return self.sentence

    def result(self, sentence: Sentence) -> ParseResult:
        found = sentence.best(self.best, self.model) if self.best else sentence.all(self.model)
        self._tops = [edge for edge, _ in found]
        readings = tuple(reading for _, reading in found)
        return ParseResult(readings, sentence.error, sentence.undecided, len(self.chart))

    def _parse(self, text: str | list[Token], trees: bool, *, yy: bool, rules: bool) -> ParseResult:
        with self.grammar.lock:
            for sentence in self.attempts(text, yy=yy, rules=rules):
                if (result := self.result(sentence)).readings:
                    break
            return self.labelled(result, len(result.readings)) if trees else result

    def labelled(self, result: ParseResult, count: int) -> ParseResult:
        """The last result, with trees for its first few readings."""
        made = self._labeller.trees(self.chart, tops := self._tops[:count])
        firsts = (
            each._replace(tree=made[top]) for each, top in zip(result.readings, tops, strict=False)
        )
        return result._replace(readings=(*firsts, *result.readings[count:]))

    def tokenise(self, text: str) -> list[Token]:
        has_mapping = self.grammar.settings.token_paths is not None
        words = self._repp.words(_well_formed(text).rstrip(), spans=has_mapping or self.wants_spans)
        tokens = [
            Token(word.form, at, at + 1, word.start, word.end, at) for at, word in enumerate(words)
        ]
        if self._tagger and has_mapping and tokens:
            tags = self._tagger.tag([word.form for word in words])
            return [
                token._replace(tags=[(tag, "1.0")]) for token, tag in zip(tokens, tags, strict=True)
            ]
        return tokens

    @cached_property
    def _spelling_rules(self) -> dict[str, int]:
        irregular = {form.rule for form in self.grammar.settings.irregular_forms}
        return {
            rule.name: rule.number
            for rule in self.grammar.instances_of("lex-rule")
            if self.grammar.affix(rule) or rule.name in irregular
        }

    @cached_property
    def _labeller(self) -> "Labeller":
        from tfs.parser.labels import Labeller

        return Labeller(self.grammar)


def _well_formed(text: str) -> str:
    """Command lines in another encoding arrive with lone surrogates, which the kernel refuses."""
    return text if text.isascii() else text.encode(errors="replace").decode()
