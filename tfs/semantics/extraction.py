"""Where a grammar keeps its MRS, and its VPM, for the kernel."""

from collections.abc import Iterable, Sequence
from itertools import product

from tfs.compiler import Grammar
from tfs.kernel import native
from tfs.project.settings import VpmRule

_Test = tuple[native.Match, int]
_Rule = tuple[list[_Test], list[str]]


def mrs_setup(grammar: Grammar) -> native.MrsSetup:
    settings, numbers = grammar.settings, grammar.path_numbers
    setup = native.MrsSetup()
    setup.semantics = numbers(settings.semantics_path)
    for name in ("top", "index", "xarg", "rels", "hcons"):
        setattr(setup, name, numbers(getattr(settings, f"{name}_path")) or [native.NONE])
    if settings.icons_path:
        setup.icons = numbers(settings.icons_path)
    for name in ("predicate", "label", "high", "low", "skolem"):
        setattr(setup, name, *numbers([getattr(settings, f"{name}_feature")]))
    setup.icons_left, setup.icons_right = numbers((settings.icons_left, settings.icons_right))
    if settings.token_paths:
        setup.span_start, setup.span_end = numbers(("CFROM", "CTO"))
    setup.deleted_roles = numbers(settings.deleted_roles)
    setup.deleted_properties = numbers(settings.deleted_properties)
    setup.deleted_predicates = settings.deleted_predicates
    setup.texts = _strings_in_vpm(grammar)
    setup.feature_ranks = grammar.image.feature_ranks
    setup.variable_type = grammar.hierarchy.numbers.get(settings.semarg_type, native.NONE)
    setup.handle_sort = settings.handle_type
    setup.invent_top = settings.invent_top
    if settings.top_hcons_type in ("qeq", "leq"):
        setup.top_relation = settings.top_hcons_type
    setup.normalise_predicates = settings.normalise_predicates
    if vpm := settings.vpm:
        setup.has_vpm = True
        setup.sorts = _rules(grammar, vpm.sorts, 1, 1)
        setup.sections = [
            (
                [numbers(path.split(".")) for path in section.left],
                section.right,
                _rules(grammar, section.rules, len(section.left), len(section.right)),
            )
            for section in vpm.sections
        ]
    else:
        sorts, types = settings.variable_sorts, grammar.hierarchy.numbers
        setup.sorts = [
            ([(native.Match.subsumed, types.get(name, native.NONE))], [sort])
            for name, sort in sorts
        ]
    return setup


def _rules(
    grammar: Grammar, rules: Iterable[VpmRule], inputs: int, outputs: int
) -> Sequence[_Rule]:
    # ACE runs `<=` forwards too, and so do we.
    return [
        (
            list(tests),
            ["" if value == "!" or value.startswith("[") else value for value in rule.right],
        )
        for rule in rules
        if rule.operator != "<<" and (len(rule.left), len(rule.right)) == (inputs, outputs)
        for tests in product(*(_tests(grammar, value, "=" in rule.operator) for value in rule.left))
    ]


def _strings_in_vpm(grammar: Grammar) -> list[str]:
    sections = grammar.settings.vpm.sections if grammar.settings.vpm else ()
    sorts = grammar.settings.vpm.sorts if grammar.settings.vpm else ()
    rules = (*sorts, *(rule for section in sections for rule in section.rules))
    return [_quoted(value) for rule in rules for value in rule.left]


def _quoted(value: str) -> str:
    return value if value.startswith('"') else f'"{value}"'


def _tests(grammar: Grammar, value: str, is_equality: bool) -> list[_Test]:
    """One of them must hold. Quotes count only in a rule that asks for equality."""
    types = grammar.hierarchy.numbers
    if value in ("*", "!"):
        return [(native.Match.present if value == "*" else native.Match.absent, native.NONE)]
    if value.startswith("["):
        return [(native.Match.sort, types.get(value.strip("[]"), native.NONE))]
    is_string = value.startswith('"')
    if not is_string and (is_equality or value in types):
        match = native.Match.equal if is_equality else native.Match.subsumed
        return [(match, types.get(value, native.NONE))]
    tests = [(native.Match.text, _strings_in_vpm(grammar).index(_quoted(value)))]
    if is_string and not is_equality and value[1:-1] in types:
        tests.append((native.Match.equal, types[value[1:-1]]))
    return tests
