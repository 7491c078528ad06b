"""Why a sentence has no reading."""

from collections.abc import Sequence

from tfs.compiler import Grammar, Instance, Structure
from tfs.compiler.names import did_you_mean
from tfs.errors import InputError
from tfs.explain.attempts import Trials
from tfs.explain.blocked import BlockedSearch
from tfs.explain.forest import Forest, Span
from tfs.explain.model import Attempt, Cause, ParseExplanation, WordProblem
from tfs.explain.rules import Rules, Sign, never_applied
from tfs.explain.word_order import other_order
from tfs.explain.words import WordExaminer
from tfs.parser import Parser, ParseResult
from tfs.parser.setup import awaits_affix, root_conditions

_SHOWN = 3
_WORD_SUMMARIES: dict[Cause, str] = {
    "unknown-word": "a word is unknown",
    "failed-affix": "an affix rule fails",
    "filtered-word": "a word is known, but was filtered out",
}


def explain_sentence(
    parser: Parser,
    sentence: str,
    *,
    rule: str | None = None,
    spans: Sequence[tuple[int, int]] = (),
) -> ParseExplanation:
    """Parse a sentence, and say what keeps it from having a reading.

    With `rule`, which may also name a root, and one of `spans` for each of its daughters, the
    attempts are those of that rule on the edges over those spans. A span is two vertices: (0, 1)
    is the first token.
    """
    return explain_last(parser, parser.parse(sentence), rule, spans)


def explain_last(
    parser: Parser, result: ParseResult, rule: str | None = None, spans: Sequence[Span] = ()
) -> ParseExplanation:
    """`result` must be the last that `parser` gave. Afterwards, its chart may be another."""
    if spans and not rule:
        raise InputError("spans need a rule to be tried on them")
    if result.undecided and not result.readings:
        return ParseExplanation("limit", result.undecided)
    explainer = _Explainer(parser)
    found = explainer.explain(result, with_attempts=not rule)
    # After a lexical gap there are no phrases to ask about, but there are some words.
    words = explainer.forest.at_stages("unfinished", "dropped", "word")
    if rule and (not found.words or (spans and all(span in words for span in spans))):
        attempts = tuple(explainer.ask(rule, spans))
        return found._replace(attempts=attempts, hints=_about_rule(parser.grammar, rule))
    if found.constituents and (hint := other_order(parser, found.tokens, found.constituents)):
        # What is left of the attempts is what could still be a slip in agreement.
        attempts = tuple(each for each in found.attempts if _is_plain_clash(parser.grammar, each))
        return found._replace(attempts=attempts, hints=(hint,))
    return found


def _about_rule(grammar: Grammar, name: str) -> tuple[str, ...]:
    rules = Rules(grammar)
    rule = rules.named(name)
    if rule is None or rule in rules.spelling or not awaits_affix(grammar, rule.instance):
        return ()
    return (f"`{rule.name}` is never applied: {never_applied(grammar)}.",)


def _is_plain_clash(grammar: Grammar, attempt: Attempt) -> bool:
    names = [value.name for value in attempt.values if value.name in grammar.hierarchy]
    has_features = any(grammar.constraint(name).root.features for name in names)
    return attempt.outcome == "clash" and not has_features and attempt.path[-1:] != ("HEAD",)


class _Explainer:
    def __init__(self, parser: Parser) -> None:
        self._grammar = parser.grammar
        self.forest = Forest(parser.chart)
        self._whole = (0, self.forest.end)
        self._trials = Trials(parser.grammar, self.forest.words)
        self._search = BlockedSearch(self._trials, self.forest)
        self._roots = root_conditions(parser.grammar)

    def explain(self, result: ParseResult, with_attempts: bool) -> ParseExplanation:
        forest = self.forest
        if result.readings:
            return ParseExplanation("parsed", "the sentence parses", forest.tokens)
        if not forest.tokens:
            return ParseExplanation("no-tokens", "the tokeniser leaves nothing to parse")
        if words := self._word_problems():
            cause = next(c for c in _WORD_SUMMARIES if any(word.cause == c for word in words))
            return ParseExplanation(cause, _WORD_SUMMARIES[cause], forest.tokens, tuple(words))
        cover = forest.cover(*self._whole) or []
        pieces = tuple(self._trials.constituent(forest.signs(span)) for span in cover)
        if self._whole in forest.spans:
            cause, summary, attempts = self._spanning_failure()
        else:
            cause, summary, attempts = "missing-edge", "no edge spans the sentence", []
        if with_attempts:
            attempts += self._search.likeliest(_SHOWN - len(attempts[:1]))
        return ParseExplanation(cause, summary, forest.tokens, (), pieces, tuple(attempts))

    def ask(self, name: str, spans: Sequence[Span]) -> list[Attempt]:
        forest, rules = self.forest, self._trials.rules
        roots = {root if isinstance(root, str) else root.name: root for root in self._roots}
        rule = rules.named(name)
        if rule is None and name.lower() not in roots:
            known = [*roots, *(each.instance.name for each in (*rules.syntactic, *rules.lexical))]
            advice = did_you_mean(name.lower(), known)
            raise InputError(f"there is no rule or root `{name}`" + (advice and f"; {advice}"))
        arity = len(rule.slots) if rule else 1
        if not spans and arity == 1:
            spans = [self._whole]
        elif not spans and arity == forest.end:
            spans = [(vertex, vertex + 1) for vertex in range(arity)]
        self._check_spans(name, arity, spans)
        split = [forest.signs(span) for span in spans]
        if rule and rule.instance.role == "lex-rule":
            words = forest.at_stages("unfinished", "dropped", "word")
            split = [[forest.sign(edge) for edge in words.get(span, [])] for span in spans]
        for (start, end), signs in zip(spans, split, strict=True):
            if not signs:
                text = forest.words(start, end)
                raise InputError(f'no edge covers {start}-{end} "{text}"; ask about its parts')
        if rule:
            return self._search.for_rule(rule, split, _SHOWN)
        attempts = [self._trials.try_root(roots[name.lower()], sign) for sign in split[0][::-1]]
        return [each for each in attempts if each.outcome == "unifies"][:1] or attempts[:_SHOWN]

    def _check_spans(self, name: str, arity: int, spans: Sequence[Span]) -> None:
        if len(spans) != arity:
            raise InputError(f"`{name}` has {arity} daughters, so it needs {arity} spans")
        for number, (start, end) in enumerate(spans):
            if not 0 <= start < end <= self.forest.end:
                raise InputError(f"{start}-{end} is not a span within 0-{self.forest.end}")
            if number and spans[number - 1][1] != start:
                raise InputError(f"the span {start}-{end} does not start where the last one ends")

    def _word_problems(self) -> list[WordProblem]:
        forest = self.forest

        def uncovered(*stages: str) -> set[int]:
            covered = {vertex for span in forest.at_stages(*stages) for vertex in range(*span)}
            return set(range(forest.end)) - covered

        examiner = WordExaminer(self._trials)
        # Where a token has no entry at all the parser stops, and the others stay unfinished.
        gaps = uncovered("unfinished", "dropped", "word") or uncovered("word")
        dropped = forest.at_stages("dropped")
        problems: dict[str, WordProblem] = {}
        for token in forest.tokens:
            if token.start not in gaps or token.text.lower() in problems:
                continue
            if edges := dropped.get((token.start, token.end)):
                name = edges[0].instance.spelling
                message = f"a chart dependency or a lexical filtering rule removes `{name}`"
                problems[token.text.lower()] = WordProblem("filtered-word", token, message)
            else:
                problems[token.text.lower()] = examiner.examine(token)
        return list(problems.values())

    def _spanning_failure(self) -> tuple[Cause, str, list[Attempt]]:
        trials = self._trials
        signs = self.forest.signs(self._whole)[::-1]
        pairs = [(root, trials.condition(root), sign) for root in self._roots for sign in signs]
        for root, condition, sign in pairs:
            if isinstance(condition.unify(sign.structure), Structure):
                return self._unpacking_failure(root, sign)
        root, _, sign = min(pairs, key=lambda pair: trials.distance(pair[1], [()], [pair[2]]))
        summary = "an edge spans the sentence, but no root accepts it"
        return "root-failure", summary, [trials.try_root(root, sign)]

    def _unpacking_failure(
        self, root: Instance | str, sign: Sign
    ) -> tuple[Cause, str, list[Attempt]]:
        """The chart leaves some features out; with them, a rule or the root must fail."""
        full = self._rebuilt(sign)
        if isinstance(full, Attempt):
            return "missing-edge", "no edge spans the sentence with all its features", [full]
        attempt = self._trials.try_root(root, full)
        if attempt.outcome != "unifies":
            return "root-failure", "an edge spans the sentence, but no root accepts it", [attempt]
        return "root-failure", "a root accepts the sentence, but the idiom rules do not", []

    def _rebuilt(self, sign: Sign) -> Sign | Attempt:
        if sign.instance.role != "rule":
            return sign
        daughters = []
        for daughter in sign.daughters:
            if isinstance(full := self._rebuilt(daughter), Attempt):
                return full
            daughters.append(full)
        rule = self._trials.rules[sign.instance]
        result = rule.apply([daughter.structure for daughter in daughters])
        if isinstance(result, Structure):
            return Sign(sign.instance, result, sign.start, sign.end, daughters)
        return self._trials.try_rule(rule, daughters)
