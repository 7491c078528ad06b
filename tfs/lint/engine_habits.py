"""Where a grammar runs into a habit or a limit of its own engine."""

import re
from collections.abc import Iterator

from tfs.compiler import Grammar, Instance
from tfs.errors import Diagnostic, Location
from tfs.parser.setup import as_engine_reads
from tfs.project.engines.ace.keys import NEEDED
from tfs.project.model import TRANSFER_ROLES

_SYMBOL = re.compile(r"\\.|!.|.", re.DOTALL)


def check_ace_settings(grammar: Grammar) -> Iterator[Diagnostic]:
    if grammar.entry.engine != "ace" or grammar.settings.is_transfer:
        return
    keys, entry = grammar.project.config, Location(str(grammar.path))
    missing = [key for key in NEEDED if key not in keys]
    if "quickcheck-code" not in keys:
        name, place = keys.get("quickcheck-instance", ("", entry))
        if not name:
            missing.append("quickcheck-code")
        elif name.lower() not in grammar.definitions.by_role["instance"]:
            message = f"ACE needs the quick-check instance `{name}`, which is not defined"
            yield Diagnostic("refused-by-ace", "warning", message, place)
    if missing:
        message = f"tfs does without these settings, but ACE needs them: {', '.join(missing)}"
        # One that is missing from a full set is a slip; a grammar with none is not meant for ACE.
        is_meant_for_ace = len(missing) <= len(NEEDED) // 2
        yield Diagnostic(
            "setting-for-ace", "warning" if is_meant_for_ace else "note", message, entry
        )
    elif "preprocessor" not in keys:
        message = "without `preprocessor`, ACE parses only YY input; tfs splits text at spaces"
        yield Diagnostic("no-tokeniser", "warning", message, entry)


def check_rule_flags(grammar: Grammar) -> Iterator[Diagnostic]:
    rules = [number for role in TRANSFER_ROLES for number in grammar.numbers_of(role)[:1]]
    missing = [name for name in ("EQUAL", "SUBSUME") if name not in grammar.features]
    if grammar.entry.engine == "ace" and rules and missing:
        rule = grammar.instance(rules[0])
        message = f"ACE crashes on rules about MRSs in a grammar without {' and '.join(missing)}"
        fix = "give the type of FLAGS the features EQUAL and SUBSUME, with lists as values"
        yield Diagnostic("refused-by-ace", "warning", message, _place(grammar, rule), fix)


def check_daughters(grammar: Grammar) -> Iterator[Diagnostic]:
    settings, most = grammar.settings, grammar.habits.most_daughters
    for rule in filter(
        grammar.is_sound, grammar.instances_of("rule") + grammar.instances_of("lex-rule")
    ):
        cells = settings.first_feature, settings.rest_feature
        count = len(grammar.structure(rule).element_paths(settings.args_path, *cells))
        if not count or 0 < most < count:
            path = ".".join(settings.args_path)
            message = f"`{rule.spelling}` has {count or 'no'} daughters at {path}"
            message += (
                f", but at most {most} are allowed" if count else "; ACE stops at any sentence"
            )
            yield Diagnostic("rule-without-daughters", "warning", message, _place(grammar, rule))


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
