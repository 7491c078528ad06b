"""Faults that compile, but keep the parser from starting or from finding a root."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from tfs.compiler import Grammar
from tfs.compiler.names import did_you_mean
from tfs.errors import Diagnostic, InputError, Location
from tfs.parser.caveats import tokeniser_caveats
from tfs.parser.mapping import mapping_rules
from tfs.parser.repp import Repp
from tfs.parser.setup import as_engine_reads, parser_setup, root_conditions
from tfs.tdl import code
from tfs.text.patterns import compile_pattern

_MAPPING_ROLES = ("token-mapping-rule", "lexical-filtering-rule")
_LETTER_SET = re.compile(r"\\.|!(.)", re.DOTALL)


def check_readiness(grammar: Grammar) -> Iterator[Diagnostic]:
    entry = Location(str(grammar.path))
    if grammar.settings.is_transfer:
        return
    yield from _unknown_roots(grammar, entry)
    found = [*_letter_sets(grammar), *_patterns(grammar)]
    found += _tokeniser(grammar, entry)
    if not any(each.severity == "error" for each in grammar.diagnostics):
        for role in _MAPPING_ROLES[grammar.settings.token_paths is None :]:
            found += _caught("bad-mapping-rule", entry, partial(mapping_rules, grammar, role))
        found = found or _caught("cannot-parse", entry, lambda: parser_setup(grammar))
    yield from found


def is_whole(grammar: Grammar) -> bool:
    """If not, whatever seems to be absent may be in the part that is faulty or missing."""
    return not any(
        found.severity == "error" or (found.code == "missing-file" and ".tdl " in found.message)
        for found in grammar.diagnostics
    )


def _caught(code: str, place: Location, attempt: Callable[[], object]) -> list[Diagnostic]:
    try:
        attempt()
    except InputError as error:
        return [Diagnostic(code, "error", error.message, error.location or place)]
    return []


def _tokeniser(grammar: Grammar, entry: Location) -> list[Diagnostic]:
    tokeniser = grammar.settings.tokeniser
    try:
        Repp(tokeniser, entry.file, grammar.habits).patterns()
    except InputError as error:
        return [Diagnostic("bad-tokeniser-rule", "error", error.message, error.location or entry)]
    return tokeniser_caveats(grammar)


def _unknown_roots(grammar: Grammar, entry: Location) -> Iterator[Diagnostic]:
    known = {root if isinstance(root, str) else root.name for root in root_conditions(grammar)}
    if grammar.entry.engine == "ace" and not grammar.settings.roots:
        _, place = grammar.project.config.get("parsing-roots", ("", entry))
        yield Diagnostic(
            "unknown-root", "warning", "no root is named, so nothing can be parsed", place
        )
    for name in grammar.settings.roots:
        if name not in known and name not in grammar.definitions.unreadable:
            effect = "it is ignored" if known else "nothing can be parsed"
            fix = did_you_mean(name, grammar.definitions.by_role["instance"])
            place = grammar.project.mentions().get(name, entry)
            message = f"the root `{name}` is not defined as an instance, so {effect}"
            yield Diagnostic("unknown-root", "warning", message, place, fix)


def _letter_sets(grammar: Grammar) -> Iterator[Diagnostic]:
    reported = set(grammar.image.letter_sets)
    for rule in grammar.instances_of("lex-rule"):
        _, pairs = grammar.affix(rule) or ("", ())
        used = (
            name
            for pair in pairs
            for side in pair
            for name in _LETTER_SET.findall(as_engine_reads(grammar, side))
        )
        for name in filter(None, used):
            if name not in reported:
                reported.add(name)
                message = f"`{rule.spelling}` uses the undeclared letter set !{name}"
                place = grammar.definitions_of(rule)[0].location
                fix = f"declare it with `%(letter-set (!{name} ...))`, or write `\\!` for a `!`"
                yield Diagnostic("undeclared-letter-set", "error", message, place, fix)


def _patterns(grammar: Grammar) -> Iterator[Diagnostic]:
    """The parser compiles a pattern only when a token first reaches it."""
    for role in _MAPPING_ROLES:
        for part, *_ in grammar.definitions.by_role[role].values():
            for word in part.file.code[part.code_start : part.code_end]:
                if word & 7 == code.REGEX:
                    source, boost = part.file.regexes[word >> 3], grammar.habits.uses_boost_patterns
                    attempt = partial(compile_pattern, source, part.location, boost=boost)
                    yield from _caught("bad-mapping-rule", part.location, attempt)
