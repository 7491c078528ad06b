"""Where a grammar that tfs can run makes its own engine stop.

Every verdict asks for these, so they read the source only to place what they find.
"""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

from tfs.compiler import Grammar, Instance
from tfs.errors import Diagnostic, Location
from tfs.parser.mapping_faults import mapping_faults
from tfs.project.model import TRANSFER_ROLES
from tfs.semantics.names import TypeNames
from tfs.semantics.vpm import VariableMapping

_found: WeakKeyDictionary[Grammar, tuple[Diagnostic, ...]] = WeakKeyDictionary()


def engine_faults(grammar: Grammar) -> tuple[Diagnostic, ...]:
    if grammar not in _found:  # a test asks again with each batch of items
        checks = [_daughters]
        if grammar.entry.engine == "ace":
            checks += [_features_of_mrs_rules, _invented_top, _labels, mapping_faults]
        _found[grammar] = tuple(fault for check in checks for fault in check(grammar))
    return _found[grammar]


def _features_of_mrs_rules(grammar: Grammar) -> Iterator[Diagnostic]:
    """ACE asks for these while it writes its image, when it can add no more features."""
    settings = grammar.settings
    rules = [number for role in TRANSFER_ROLES for number in grammar.numbers_of(role)[:1]]
    needs = {("EQUAL", "SUBSUME"): "give the type of FLAGS the features {}, with lists as values"}
    if settings.token_paths:
        needs["CFROM", "CTO"] = "add {} to `mrs-deleted-roles`"
    known = {*grammar.features, *settings.deleted_roles}
    for names, fix in needs.items() if rules else ():
        if missing := " and ".join(name for name in names if name not in known):
            message = f"ACE crashes on rules about MRSs in a grammar without {missing}"
            place = _place(grammar, grammar.instance(rules[0]))
            yield Diagnostic("refused-by-ace", "warning", message, place, fix.format(missing))


def _invented_top(grammar: Grammar) -> Iterator[Diagnostic]:
    """Idiom and cleanup rules need a type for it, which ACE finds by running the VPM backwards."""
    settings = grammar.settings
    has_idioms = settings.non_idiom_root and grammar.numbers_of("idiom-rule")
    has_rules = has_idioms or grammar.numbers_of("cleanup-rule")
    if has_rules and settings.invent_top and settings.vpm:
        inward = VariableMapping(settings.vpm, TypeNames(grammar), backwards=True)
        if inward.sort(sort := settings.handle_type).lower() not in grammar.hierarchy:
            message = f"ACE stops at the first reading: no rule gives a type for the sort `{sort}`"
            place, fix = Location(settings.vpm.file), f"add a line such as `handle <> {sort}`"
            yield Diagnostic("differs-from-engine", "warning", message, place, fix)


def _labels(grammar: Grammar) -> Iterator[Diagnostic]:
    path = grammar.settings.label_path
    for label in filter(grammar.is_sound, grammar.instances_of("label")):
        structure = grammar.structure(label)
        is_meta = structure.type_at(("META-PREFIX",)) is not None
        if not is_meta and structure.type_at(path) and structure.string_at(path) is None:
            message = (
                f"ACE crashes on the label `{label.spelling}`: its {'.'.join(path)} is no string"
            )
            fix = "give it a name in double quotes"
            yield Diagnostic("refused-by-ace", "warning", message, _place(grammar, label), fix)


def _daughters(grammar: Grammar) -> Iterator[Diagnostic]:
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


def _place(grammar: Grammar, instance: Instance) -> Location:
    return grammar.definitions_of(instance)[0].location
