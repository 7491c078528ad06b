"""Generating from the readings of a suite's item."""

from tfs.explain.no_string import explain_last
from tfs.generator import Generator
from tfs.parser import Parser
from tfs.profiles.outcomes import Analysis, Outcome
from tfs.profiles.strings import GeneratedString, Paraphrases
from tfs.semantics.derivations import names_in

MOST_MRSS = 50


class Paraphraser:
    def __init__(self, parser: Parser) -> None:
        self._parser = parser
        self.generator = Generator(parser.grammar, limits=parser.limits, model=False)

    def paraphrase(self, text: str, outcome: Outcome, *, explains: bool = False) -> Paraphrases:
        """With `explains`, an item that does not come back is told why."""
        form = self._form(self.generator.tidied(text))
        if outcome.undecided or not outcome.readings:
            return Paraphrases(
                (), form, bool(outcome.undecided), is_partial=bool(outcome.undecided)
            )
        # Two grammars must try the same ones, in whatever order they found them.
        by_mrs = {
            each.mrs: each
            for each in sorted(outcome.readings, key=lambda each: sorted(names_in(each.derivation)))
        }
        strings: list[GeneratedString] = []
        for mrs in list(by_mrs)[:MOST_MRSS]:
            result = self.generator.generate(mrs)
            if result.undecided:
                return Paraphrases((), form, undecided=result.undecided)
            forms = {each: self._form(each) for each in set(result.strings)}
            strings += (
                GeneratedString(
                    each.text, tuple(sorted(names_in(each.derivation))), forms[each.text]
                )
                for each in result.realisations
            )
        is_lost = explains and all(each.form != form for each in strings)
        loss = self._loss(next(iter(by_mrs.values()))) if is_lost else ""
        return Paraphrases(tuple(strings), form, loss=loss, is_partial=len(by_mrs) > MOST_MRSS)

    def _form(self, text: str) -> str:
        return " ".join(token.form for token in self._parser.tokenise(text)).casefold()

    def _loss(self, reading: Analysis) -> str:
        generator, grammar = self.generator, self.generator.grammar
        names = names_in(reading.derivation)
        if ignored := sorted(names.intersection(grammar.settings.ignored_in_generation)):
            return f"generation ignores `{ignored[0]}`"
        result = generator.generate(reading.mrs)
        if generator.attempt:
            triggered = {entry for entry, _ in generator.attempt.triggered}
            for entry in map(generator.lexicon.entry, sorted(names)):
                if (
                    entry is not None
                    and entry not in triggered
                    and not generator.lexicon.predicates_of(entry)
                ):
                    name = grammar.instance_spellings[entry]
                    return f"no rule triggers `{name}`, which has no meaning"
        if result.realisations:
            return "only other strings come out"
        found = explain_last(generator, result)
        subjects = dict.fromkeys(each.subject for each in found.reasons if each.subject)
        summary = found.summary if found.cause == "bad-input" else found.summary.partition(":")[0]
        return summary + f" ({', '.join(list(subjects)[:3])})" * bool(subjects)
