"""Which entries and spelling rules a token looks like, whether or not they unify."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice, product
from typing import NamedTuple

from tfs.compiler import Grammar, Instance
from tfs.errors import Location
from tfs.project.settings import IrregularForm

_SYMBOL = re.compile(r"\\.|[!?].|.", re.DOTALL)
_MAX_CANDIDATES = 5000
_MAX_STEMS_OF_ONE_PAIR = 50


class Analysis(NamedTuple):
    """`rules` go from the stem outwards. `blocker` is an irregular form that replaces one step."""

    stem: str
    rules: tuple[Instance, ...]
    blocker: IrregularForm | None = None


class _Pair(NamedTuple):
    rule: Instance
    is_prefix: bool
    stem_side: list[str]
    form_side: list[str]


class Speller:
    """The parser drops analyses that cannot succeed without a trace; these are the ones to show."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        image = grammar.image
        self._letters = {f"!{name}": text.lower() for name, text in image.letter_sets.items()}
        self._letters |= {f"?{name}": text.lower() for name, text in image.wild_cards.items()}
        rules = {rule.name: rule for rule in grammar.instances_of("lex-rule")}
        self._irregular_stems: dict[str, list[tuple[Instance, str]]] = {}
        self._irregular_forms: dict[tuple[str, str], IrregularForm] = {}
        for row in grammar.settings.irregular_forms:
            if row.rule in rules:
                stems = self._irregular_stems.setdefault(row.form.lower(), [])
                stems.append((rules[row.rule], row.stem.lower()))
                self._irregular_forms.setdefault((row.rule, row.stem.lower()), row)
        # By the end of the word that they change, and their outermost letter or "" for any.
        self._pairs: dict[tuple[bool, str], list[_Pair]] = {}
        for rule in rules.values():
            kind, sides = grammar.affix(rule) or ("", ())
            for stem_side, form_side in sides:
                pair = _Pair(rule, kind == "prefix", *map(self._symbols, (stem_side, form_side)))
                outermost = pair.form_side[0 if pair.is_prefix else -1] if pair.form_side else ""
                letter = "" if outermost in self._letters else outermost
                self._pairs.setdefault((pair.is_prefix, letter), []).append(pair)

    @cached_property
    def entries(self) -> dict[str, list[Instance]]:
        """By spelling in lower case, with a space between the words of one entry."""
        found: dict[str, list[Instance]] = {}
        for entry in self._grammar.instances_of("lex-entry"):
            found.setdefault(" ".join(self._grammar.orthography(entry)).lower(), []).append(entry)
        return found

    def analyses(self, token: str, most_rules: int) -> Iterator[Analysis]:
        """Those whose stem some entry has, with the fewest rules first."""
        pending = [Analysis(token.lower(), ())]
        for analysis in pending:
            if analysis.stem in self.entries:
                yield analysis
            if len(analysis.rules) < most_rules and len(pending) < _MAX_CANDIDATES:
                pending += (
                    Analysis(stem, (rule, *analysis.rules), analysis.blocker or blocker)
                    for (rule, stem), blocker in self._undo(analysis.stem).items()
                    if rule not in analysis.rules or len(stem) < len(analysis.stem)
                )

    def inflect(self, rule: Instance, stem: str) -> str | None:
        """The irregular form, or else that of the last pattern which fits."""
        if irregular := self._irregular_forms.get((rule.name, stem)):
            return irregular.form.lower()
        kind, sides = self._grammar.affix(rule) or ("", ())
        for stem_side, form_side in reversed(sides):
            backwards = _Pair(rule, kind == "prefix", *map(self._symbols, (form_side, stem_side)))
            for form in self._stems(stem, backwards):
                return form
        return None

    def _undo(self, form: str) -> dict[tuple[Instance, str], IrregularForm | None]:
        found: dict[tuple[Instance, str], IrregularForm | None] = {}
        blocks = self._grammar.settings.irregular_forms_only
        for key in dict.fromkeys([(False, form[-1:]), (False, ""), (True, form[:1]), (True, "")]):
            for pair in self._pairs.get(key, ()):
                for stem in self._stems(form, pair):
                    blocker = self._irregular_forms.get((pair.rule.name, stem))
                    found[pair.rule, stem] = blocker if blocks else None
        return found | dict.fromkeys(self._irregular_stems.get(form, ()))

    def _stems(self, form: str, pair: _Pair) -> Iterator[str]:
        rest = len(form) - len(pair.form_side)
        if rest < 0:
            return
        affix = form[: len(pair.form_side)] if pair.is_prefix else form[rest:]
        bound: dict[str, str] = {}
        for symbol, letter in zip(pair.form_side, affix, strict=True):
            if letter not in self._letters.get(symbol, symbol):
                return
            if symbol[0] == "!" and bound.setdefault(symbol, letter) != letter:
                return
        choices = (bound.get(each) or self._letters.get(each, each) for each in pair.stem_side)
        for letters in islice(product(*choices), _MAX_STEMS_OF_ONE_PAIR):
            text = "".join(letters)
            yield text + form[len(affix) :] if pair.is_prefix else form[:rest] + text

    def _symbols(self, side: str) -> list[str]:
        """Letters, and the names of letter sets."""
        symbols: list[str] = []
        for symbol in _SYMBOL.findall("" if side == "*" else side):
            symbols += (
                [symbol]
                if symbol in self._letters
                else (symbol.removeprefix("\\") or symbol).lower()
            )
        return symbols


def slips_within(part: str, whole: str) -> int:
    """How few letters of `part` must change for it to occur in `whole`."""
    starts = range(len(whole) - len(part) + 1)
    return min((sum(map(str.__ne__, part, whole[at:])) for at in starts), default=len(part))


def affix_place(grammar: Grammar, rule: Instance) -> Location:
    definition = grammar.definitions_of(rule)[0]
    above = definition.text.partition("%")[0] if definition.affix else ""
    return definition.location._replace(line=definition.line + above.count("\n"))
