"""Where the parser will not do as the engine does, though loading the grammar showed nothing."""

from collections.abc import Iterable

from tfs.compiler import Grammar
from tfs.errors import Diagnostic, InputError, Location
from tfs.parser.engine_faults import engine_faults
from tfs.parser.repp import Repp, RunawayRewriteError
from tfs.parser.tokens import names_rules
from tfs.project.accounting import not_understood


def input_caveats(
    grammar: Grammar, texts: Iterable[str], *, yy: bool, yy_rules: bool
) -> list[Diagnostic]:
    if yy_rules:
        return []
    if yy:
        return _yy_caveats(grammar, texts)
    untokenised = (found for found in grammar.diagnostics if found.code == "no-tokeniser")
    differences = [found._replace(code="differs-from-engine") for found in untokenised]
    return differences or tokeniser_caveats(grammar, texts)


def beyond_verdict(grammar: Grammar, caveats: Iterable[Diagnostic] = ()) -> list[Diagnostic]:
    """What a verdict on a grammar does not cover, given the caveats about any input."""
    found = (*grammar.diagnostics, *engine_faults(grammar), *caveats)
    return not_understood(found, grammar.habits)


def _yy_caveats(grammar: Grammar, texts: Iterable[str]) -> list[Diagnostic]:
    """For YY input that is parsed without its rules."""
    if not any(map(names_rules, texts)):
        return []
    message = "the input's tokens name spelling rules, which are ignored, as by `ace -y`"
    fix = "give --yy-rules to apply them"
    return [Diagnostic("yy-rules-ignored", "warning", message, Location(str(grammar.path)), fix)]


def tokeniser_caveats(grammar: Grammar, texts: Iterable[str] = ("x y",)) -> list[Diagnostic]:
    tokeniser = grammar.settings.tokeniser
    if not (tokeniser and grammar.habits.runs_repp_as_ace):
        return []
    place = Location(tokeniser.file)
    try:
        repp = Repp(tokeniser, place.file, grammar.habits)
        loses_last_word = repp.loses_last_word and any(map(repp.leaves_last_word_open, texts))
    except InputError:
        return []  # the parser will refuse to start, and say why
    except RunawayRewriteError as error:
        message = f"ACE never finishes with this tokeniser: `{error}` matches again and again"
        return [Diagnostic("differs-from-engine", "warning", message, place)]
    if not loses_last_word:
        return []
    message = "ACE loses the last word of a sentence if no separator follows it; tfs keeps it"
    fix = r"add the rule `!^(.+)$`, a tab, and ` \1 ` with a space on each side"
    return [Diagnostic("differs-from-engine", "warning", message, place, fix)]
