"""Labels and rules that are written, and never come into play."""

from collections.abc import Iterator

from tfs.compiler import Grammar, Structure
from tfs.compiler.failures import with_others
from tfs.compiler.names import did_you_mean
from tfs.errors import Diagnostic
from tfs.explain.rules import Rules, never_applied
from tfs.lint.readiness import is_whole
from tfs.parser.setup import awaits_affix
from tfs.project.sharing import SHARED_CORE, real_path


def check_labels(grammar: Grammar) -> Iterator[Diagnostic]:
    """A node gets the first label that unifies, so one below a more general label is never seen."""
    path = grammar.settings.label_path
    earlier: list[tuple[str, Structure]] = []
    for label in filter(grammar.is_sound, grammar.instances_of("label")):
        whole = grammar.structure(label)
        if whole.string_at(path) is None:
            continue
        template = whole.unify_all([], cut=path[:1])
        if not isinstance(template, Structure):
            continue
        if winner := next(
            (name for name, each in earlier if each.raw.subsumes(template.raw)), None
        ):
            message = (
                f"no node is labelled by `{label.spelling}`: `{winner}` comes first, and fits all"
                " that it fits"
            )
            place = grammar.definitions_of(label)[0].location
            yield Diagnostic("shadowed-label", "note", message, place, f"put it before `{winner}`")
        earlier.append((label.spelling, template))


def check_rule_types(grammar: Grammar) -> Iterator[Diagnostic]:
    """In the grammar's own files: types with daughters, and with no subtype or instance."""
    hierarchy, settings = grammar.hierarchy, grammar.settings
    rules = filter(
        grammar.is_sound, grammar.instances_of("rule") + grammar.instances_of("lex-rule")
    )
    used = {grammar.lexical_type(rule) for rule in rules}
    own_files = {
        real_path(part.file)
        for name in used
        for part in grammar.definitions_of(name)[:1]
        if part.file.path.name not in SHARED_CORE
    }
    for name, (part, *_) in grammar.definitions.types.items() if is_whole(grammar) else ():
        if name in used or hierarchy.children(name) or real_path(part.file) not in own_files:
            continue
        cells = settings.first_feature, settings.rest_feature
        if grammar.is_sound(name) and grammar.constraint(name).element_paths(
            settings.args_path, *cells
        ):
            message = f"`{part.spelling}` is a type of rule, but no rule is an instance of it"
            fix = f"if it is meant to apply, add `NAME := {part.spelling}.` to a file of rules"
            yield Diagnostic("rule-type-unused", "note", message, part.location, fix)


def check_affixless_rules(grammar: Grammar) -> Iterator[Diagnostic]:
    for rule in Rules(grammar).free if grammar.habits.affix_feature else ():
        if grammar.is_sound(rule.instance) and awaits_affix(grammar, rule.instance):
            message = f"`{rule.name}` never applies: {never_applied(grammar)}"
            fix = f"give it an affix, or a type that is {grammar.habits.affix_feature} -"
            place = grammar.definitions_of(rule.instance)[0].location
            yield Diagnostic("rule-never-applies", "warning", message, place, fix)


def check_triggers(grammar: Grammar) -> Iterator[Diagnostic]:
    """One finding for all: a grammar whose lexicon was cut down may have hundreds."""
    entries = grammar.definitions.by_role["lex-entry"]
    known = {*entries, *grammar.definitions.by_role["generic-lex-entry"]}
    rules = grammar.instances_of("trigger-rule") if is_whole(grammar) else ()
    idle = [
        (grammar.definitions_of(rule)[0], name)
        for rule in filter(grammar.is_sound, rules)
        if (name := grammar.structure(rule).string_at(("FLAGS", "TRIGGER"))) is not None
        and name.lower() not in known
    ]
    for rule, name in idle[:1]:
        message = f"`{rule.spelling}` triggers `{name}`, and no entry has that name"
        fix = did_you_mean(name.lower(), entries)
        found = Diagnostic("unknown-trigger", "note", message, rule.location, fix)
        yield with_others(found, [other for other, _ in idle[1:]])
