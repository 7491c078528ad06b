"""Where a grammar runs into a habit or a limit of its own engine."""

import re
from collections.abc import Iterator

from tfs.compiler import Grammar, Instance
from tfs.errors import Diagnostic, Location
from tfs.parser.setup import as_engine_reads
from tfs.project.engines.ace.other_keys import missing_keys

_SHOWN = 5
_SYMBOL = re.compile(r"\\.|!.|.", re.DOTALL)


def check_ace_settings(grammar: Grammar) -> Iterator[Diagnostic]:
    if grammar.entry.engine == "ace" and not grammar.settings.is_transfer:
        yield from filter(None, [missing_keys(grammar.project.config, grammar.path)])


def check_letter_case(grammar: Grammar) -> Iterator[Diagnostic]:
    habits = grammar.habits
    for entry in () if habits.folds_later_words else grammar.instances_of("lex-entry"):
        words = grammar.orthography(entry)
        if words[1:] and any(ord(c) > 127 and c != c.lower() for c in words[-1]):
            message = (
                f"{habits.title} never finds `{entry.spelling}`: in the last word of an entry, "
                "capitals other than A to Z match nothing"
            )
            fix = f'write "{words[-1].lower()}"'
            yield Diagnostic("never-matches", "warning", message, _place(grammar, entry), fix)
    rows = () if habits.folds_irregular_forms else grammar.settings.irregular_forms
    for row in [row for row in rows if row.form != row.form.lower()][:_SHOWN]:
        message = f'{habits.title} never parses "{row.form}": it looks up tokens in lower case'
        fix = f'write "{row.form.lower()}"'
        yield Diagnostic("never-matches", "warning", message, Location(row.file, row.line), fix)
    for rule in grammar.instances_of("lex-rule"):
        _, pairs = grammar.affix(rule) or ("", ())
        if fault := next(filter(None, (_fault_of_pair(grammar, *pair) for pair in pairs)), None):
            message = f"in `{rule.spelling}`, {fault[1]}"
            yield Diagnostic(fault[0], "warning", message, _place(grammar, rule), fault[2])


def _fault_of_pair(grammar: Grammar, stem: str, form: str) -> tuple[str, str, str] | None:
    """Its code, message and fix."""
    habits, pair = grammar.habits, f"`({stem} {form})`"
    if any(as_engine_reads(grammar, side) != side for side in (stem, form)):
        message = f"{habits.title} reads the names of letter sets in {pair} in lower case"
        return "never-matches", message, "give the set a name that is not a capital"
    stem_symbols, form_symbols = (set(_SYMBOL.findall(side)) for side in (stem, form))
    unbound = sorted(each for each in stem_symbols - form_symbols if each[1:] and each[0] == "!")
    if unbound and not habits.guesses_unbound_letters:
        message = (
            f"{habits.title} cannot undo {pair}: the affix does not show which {unbound[0]} went"
        )
        return "never-matches", message, "write a pair for each letter"
    if not habits.folds_affixes and any(len(s) == 1 and s != s.lower() for s in form_symbols):
        message = f"{habits.title} never matches the capitals of {pair}; tfs ignores their case"
        return "differs-from-engine", message, "write the affix in lower case"
    return None


def _place(grammar: Grammar, instance: Instance) -> Location:
    return grammar.definitions_of(instance)[0].location
