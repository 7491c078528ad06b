"""The parser."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

from tfs.compiler import Grammar, Instance
from tfs.errors import InputError, Location
from tfs.kernel import native
from tfs.parser.chart import Chart
from tfs.parser.patterns import compile_pattern
from tfs.parser.pruning import EntryFilter, Pruner, Supertagger, Tagger, part_of_speech_layer
from tfs.parser.repp import Repp, RunawayRewriteError
from tfs.parser.results import Limits, ParseResult, Reading
from tfs.parser.setup import parser_setup, root_conditions
from tfs.parser.tokens import Token, read_yy

if TYPE_CHECKING:
    from tfs.parser.idioms import IdiomTest
    from tfs.parser.labels import Labeller

MAX_TOKENS = 1000
_LIMIT_OPTIONS = {
    native.Limit.edges: ("edges", "edges", "--max-edges"),
    native.Limit.readings: ("readings", "readings", "--max-readings"),
    native.Limit.seconds: ("seconds", "seconds", "--max-seconds"),
    native.Limit.memory: ("megabytes", "MB", "--max-megabytes"),
}


class Parser:
    """Finds all the readings of a sentence. Keep one for many sentences: it learns to be quicker.

    A `tagger` gives token mapping its parts of speech. A `supertagger` prunes unlikely entries,
    which may lose readings, but not all of a sentence's.
    """

    def __init__(
        self,
        grammar: Grammar,
        *,
        limits: Limits | None = None,
        tagger: Tagger | None = None,
        supertagger: Supertagger | None = None,
    ) -> None:
        self.grammar = grammar
        self.limits = limits or Limits()
        self._tagger = part_of_speech_layer(grammar, tagger) if tagger else None
        self._pruner = Pruner(grammar, supertagger) if supertagger else None
        self._entry = Location(str(grammar.path))
        self._repp = Repp(grammar.settings.tokeniser, self._entry.file, grammar.habits)
        self._roots = [
            root.spelling if isinstance(root, Instance) else root
            for root in root_conditions(grammar)
        ]
        if not self._roots:
            named = ", ".join(grammar.settings.roots)
            fault = f"none of the roots ({named}) is defined" if named else "no root is named"
            raise InputError(f"cannot parse: {fault}", self._entry)
        # The kernel must not hold `self`: Python cannot collect a cycle that runs through it.
        matcher = partial(_match_whole, self._entry, grammar.habits.uses_boost_patterns)
        self._raw = native.Parser(grammar.kernel, parser_setup(grammar), matcher)
        self.chart = Chart(grammar, self._raw)
        self._tops: list[int] = []  # the edges of the last readings

    def parse(self, text: str, *, trees: bool = False) -> ParseResult:
        """With `trees`, each reading also gets a tree with the grammar's node labels."""
        try:
            tokens = self.tokenise(text)
        except RunawayRewriteError:
            return ParseResult(undecided="limit reached: the tokeniser's rules never settle")
        return self._parse_tokens(tokens, trees)

    def parse_yy(self, text: str, *, trees: bool = False, rules: bool = False) -> ParseResult:
        """Parse tokens given in the YY format, which may carry parts of speech.

        With `rules`, a token that names spelling rules is a stem, to which just those apply.
        """
        tokens = read_yy(_well_formed(text), self._spelling_rules if rules else None)
        return self._parse_tokens(tokens, trees)

    def labelled(self, result: ParseResult, count: int) -> ParseResult:
        """The last result, with trees for its first few readings."""
        made = self._labeller.trees(self.chart, tops := self._tops[:count])
        firsts = (
            each._replace(tree=made[top]) for each, top in zip(result.readings, tops, strict=False)
        )
        return result._replace(readings=(*firsts, *result.readings[count:]))

    def tokenise(self, text: str) -> list[Token]:
        has_mapping = self.grammar.settings.token_paths is not None
        words = self._repp.words(_well_formed(text).rstrip(), spans=has_mapping)
        tokens = [
            Token(word.form, at, at + 1, word.start, word.end, at) for at, word in enumerate(words)
        ]
        if self._tagger and has_mapping and tokens:
            tags = self._tagger.tag([word.form for word in words])
            return [
                token._replace(tags=[(tag, "1.0")]) for token, tag in zip(tokens, tags, strict=True)
            ]
        return tokens

    def _parse_tokens(self, tokens: Sequence[Token], trees: bool) -> ParseResult:
        if len(tokens) > MAX_TOKENS:
            return ParseResult(undecided=f"limit reached: more than {MAX_TOKENS} tokens")
        with self.grammar.lock:
            for keeps in self._pruner.filters(tokens) if self._pruner and tokens else ():
                if (result := self._run(tokens, keeps, trees)).readings:
                    return result
            return self._run(tokens, None, trees)

    def _run(self, tokens: Sequence[Token], keeps: EntryFilter | None, trees: bool) -> ParseResult:
        edges, readings, seconds, megabytes = self.limits
        try:
            outcome = self._raw.parse(tokens, edges, readings, seconds, megabytes << 20, keeps)
        except LookupError as fault:
            raise InputError(str(fault), self._entry) from None
        accepted = [
            (edge, Reading(derivation, mrs, self._roots[root]))
            for edge, root, derivation, mrs, is_idiom in outcome.readings
            if not is_idiom or self._idioms.passes(self.chart.structure(self.chart[edge]))
        ]
        if len(accepted) > 1 and self.grammar.habits.loses_bare_entries:
            # ACE loses a reading that is an entry with no rule on it. To agree with its profiles
            # so do we, unless that would turn a sentence into one with no parse.
            accepted = [pair for pair in accepted if self.chart.has_rule(pair[0])] or accepted
        found = tuple(reading for _, reading in accepted)
        self._tops = [edge for edge, _ in accepted]
        error = "" if tokens else "nothing to parse"
        if outcome.gaps:
            error = self._describe_gaps(outcome)
        undecided = "" if outcome.limit is native.Limit.none else self._describe_limit(outcome)
        result = ParseResult(found, error, undecided, self._raw.edge_count())
        return self.labelled(result, len(found)) if trees else result

    def _describe_gaps(self, outcome: native.Outcome) -> str:
        gaps = outcome.gaps
        forms = dict.fromkeys(form for form, start, *_ in self._raw.tokens() if start in gaps)
        cause = "no entry for" if outcome.gaps_are_unknown_words else "no finished word for"
        return f"lexical gap: {cause} " + ", ".join(f'"{form}"' for form in forms)

    def _describe_limit(self, outcome: native.Outcome) -> str:
        limit = "a structure grew too large or too deep"
        if outcome.limit is native.Limit.chain:
            limit = f"{native.MAX_UNARY_CHAIN} unary rules in a row"
        if outcome.limit in _LIMIT_OPTIONS:
            field, unit, option = _LIMIT_OPTIONS[outcome.limit]
            limit = f"{getattr(self.limits, field):.10g} {unit} ({option})"
        if outcome.mapping_rule == native.NONE:
            cause = self.chart.busiest_rules(only_cycles=outcome.limit is native.Limit.readings)
        else:
            rule = self.grammar.instance_spellings[outcome.mapping_rule]
            cause = f"the mapping rule {rule} was at work"
        return f"limit reached: {limit}" + (f"; {cause}" if cause else "")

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

    @cached_property
    def _idioms(self) -> "IdiomTest":
        from tfs.parser.idioms import IdiomTest

        return IdiomTest(self.grammar)


def _match_whole(entry: Location, boost: bool, pattern: str, text: str) -> Sequence[str] | None:
    match = compile_pattern(pattern, entry, boost=boost, for_ascii=text.isascii()).fullmatch(text)
    return match.groups("") if match else None


def _well_formed(text: str) -> str:
    """Command lines in another encoding arrive with lone surrogates, which the kernel refuses."""
    return text if text.isascii() else text.encode(errors="replace").decode()
