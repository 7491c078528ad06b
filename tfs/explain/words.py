"""Why a token gave no word."""

import unicodedata
from collections.abc import Sequence
from functools import cached_property
from itertools import islice

from tfs.compiler import Instance, Structure
from tfs.compiler.names import similar_names
from tfs.errors import Location
from tfs.explain.attempts import Trials
from tfs.explain.lookalikes import in_other_normalisation, split_spellings
from tfs.explain.model import Constituent, NearForm, WordProblem
from tfs.explain.rules import Rule, Sign
from tfs.explain.spelling import Analysis, Speller, affix_place, slips_within

_MAX_ANALYSES = 40
_MAX_SIGNS = 60  # that lexical rules without affixes make of one word
_SHOWN = 3
_MAX_NEAR_FORMS = 4


class WordExaminer:
    def __init__(self, trials: Trials) -> None:
        self._trials = trials
        self._grammar = trials.grammar

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self._grammar)

    def examine(self, token: Constituent) -> WordProblem:
        """For a token that no finished word covers."""
        most_rules = self._grammar.settings.ortho_max_rules - 1
        found = list(islice(self._speller.analyses(token.text, most_rules + 2), _MAX_ANALYSES))
        allowed = [each for each in found if not each.blocker and len(each.rules) <= most_rules]
        failures = []
        for analysis in allowed:
            for entry in self._speller.entries[analysis.stem]:
                if failure := self._replay(entry, analysis.rules, token):
                    failures.append((*failure, analysis))
                else:
                    return self._unifies_but_lost(token, entry, analysis)
        blocked = next((each for each in found if each.blocker), None)
        if blocked and blocked.blocker and (not allowed or blocked is found[0]):
            row = blocked.blocker
            message = (
                f'it looks like {_sum(blocked)}, but the irregular form "{row.form}" blocks that'
            )
            return WordProblem("failed-affix", token, message, Location(row.file, row.line))
        if failures:
            failures.sort(key=lambda failure: failure[0])
            attempts = (
                self._trials.try_rule(rule, [sign]) for _, rule, sign, _ in failures[:_SHOWN]
            )
            message = (
                f"it looks like {_sum(failures[0][3])}, but `{failures[0][1].name}` does not apply"
            )
            return WordProblem(
                "failed-affix",
                token,
                message,
                None,
                tuple(dict.fromkeys(attempts)),
                self._near_forms(token),
            )
        if found:
            message = (
                f"it looks like {_sum(found[0])}, but a word may have at most {most_rules} "
                "spelling rules (ortho-max-rules)"
            )
            return WordProblem("failed-affix", token, message)
        form = token.text.lower()
        message, place = self._lookalike(form) or (self._about_unknown(form), None)
        return WordProblem("unknown-word", token, message, place, (), self._near_forms(token))

    def _lookalike(self, form: str) -> tuple[str, Location] | None:
        grammar = self._grammar
        if spelling := in_other_normalisation(form, self._speller.entries):
            entry = self._speller.entries[spelling][0]
            apart = (
                "entry" if len(spelling) > len(unicodedata.normalize("NFC", spelling)) else "input"
            )
            message = (
                f"`{entry.spelling}` differs only in Unicode normalisation: the {apart} has an"
                " accent"
                " as a character of its own"
            )
            return message, grammar.definitions_of(entry)[0].location
        for entry, word, tokens in split_spellings(grammar):
            if form in map(str.lower, tokens):
                pieces = ", ".join(f'"{token}"' for token in tokens)
                message = (
                    f'`{entry.spelling}` is spelt "{word}", but the tokeniser splits that into'
                    f" {pieces}"
                )
                return message, grammar.definitions_of(entry)[0].location
        return None

    def _near_forms(self, token: Constituent) -> tuple[NearForm, ...]:
        """Words of the grammar that are one letter off, and only in an affix."""
        form, speller = token.text.lower(), self._speller
        stems = sorted(
            (s for s in speller.entries if 2 * len(s) >= len(form) > len(s) and s in form), key=len
        )
        found: dict[str, NearForm] = {}
        for stem in stems[-1:]:
            words = [
                (Sign(entry, self._grammar.structure(entry), token.start, token.end), stem)
                for entry in speller.entries[stem][:_SHOWN]
            ]
            for sign, spelt in words:  # the list grows meanwhile
                for rule in self._trials.rules.spelling if len(words) < _MAX_SIGNS else ():
                    new = speller.inflect(rule.instance, spelt)
                    if not new or len(rule.slots) != 1 or slips_within(new, form) > 1:
                        continue
                    results = (_applied(rule, each) for each in self._with_free_rules([sign]))
                    if result := next(filter(None, results), None):
                        words.append((result, new))
                        if len(new) == len(form) and new != form:
                            culprit = _first_wrong(result, words, form)
                            found.setdefault(
                                new,
                                NearForm(
                                    new, culprit.spelling, affix_place(self._grammar, culprit)
                                ),
                            )
        return tuple(found.values())[:_MAX_NEAR_FORMS]

    def _about_unknown(self, form: str) -> str:
        message = "no entry has this spelling"
        if self._trials.rules.spelling:
            message += ", with or without affixes"
        spellings = self._speller.entries
        longer = [spelling for spelling in spellings if form in spelling.split()]
        if longer:
            return f'{message}; it occurs only as part of "{longer[0]}"'
        close = " or ".join(f'"{word}"' for word in similar_names(form, spellings))
        return f"{message}; did you mean {close}?" if close else message

    def _unifies_but_lost(
        self, token: Constituent, entry: Instance, analysis: Analysis
    ) -> WordProblem:
        place = self._grammar.definitions_of(entry)[0].location
        if self._grammar.settings.token_paths or not analysis.rules:
            message = (
                f"it looks like {_sum(analysis)}, but `{entry.spelling}` does not accept the token"
            )
            return WordProblem("filtered-word", token, message, place)
        path = ".".join(self._grammar.settings.orth_path)
        message = (
            f"it looks like {_sum(analysis)}, and the rules unify, but the new spelling cannot be "
            f"put at {path}; does a rule share {path} with its daughter?"
        )
        place = self._grammar.definitions_of(analysis.rules[0])[0].location
        return WordProblem("failed-affix", token, message, place)

    def _replay(
        self, entry: Instance, chain: Sequence[Instance], token: Constituent
    ) -> tuple[float, Rule, Sign] | None:
        """The first rule of the chain that fails, on the sign that comes nearest, and how near."""
        signs = [Sign(entry, self._grammar.structure(entry), token.start, token.end)]
        for done, instance in enumerate(chain):
            rule = self._trials.rules[instance]
            if len(rule.slots) != 1:
                return None
            signs = self._with_free_rules(signs)
            results = [result for sign in signs if (result := _applied(rule, sign))]
            if not results:
                distances = [self._trials.distance(rule.structure, rule.slots, [s]) for s in signs]
                nearest = min(distances)
                return nearest + 2 * (len(chain) - done), rule, signs[distances.index(nearest)]
            signs = results
        return None

    def _with_free_rules(self, signs: list[Sign]) -> list[Sign]:
        found = list(signs)
        for sign in found:
            if len(found) < _MAX_SIGNS:
                rules = (rule for rule in self._trials.rules.free if len(rule.slots) == 1)
                found += filter(None, (_applied(rule, sign) for rule in rules))
        return found


def _applied(rule: Rule, sign: Sign) -> Sign | None:
    result = rule.apply([sign.structure])
    if isinstance(result, Structure):
        return Sign(rule.instance, result, sign.start, sign.end, [sign])
    return None


def _first_wrong(word: Sign, spellings: list[tuple[Sign, str]], form: str) -> Instance:
    """The inmost rule of a word after which it is no longer a part of the token."""
    steps = set(word.walk())
    return next(sign.instance for sign, spelt in spellings if sign in steps and spelt not in form)


def _sum(analysis: Analysis) -> str:
    return " + ".join([f'"{analysis.stem}"', *(f"`{rule.spelling}`" for rule in analysis.rules)])
