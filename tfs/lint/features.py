"""Features that are misspelt, misplaced, or introduced more than once."""

import difflib
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from tfs.compiler import Grammar, Instance
from tfs.compiler.failures import FailureDescriber, routes_to, with_others
from tfs.compiler.provenance import meet_of_values
from tfs.errors import Diagnostic, Location
from tfs.kernel import native
from tfs.project.definitions import stated_paths
from tfs.tdl import Definition, code

_CHECKED_ROLES = ("lex-entry", "generic-lex-entry", "rule", "lex-rule", "instance", "label")
_SHORTEST_TYPO = 3
_LIKENESS = 0.75
_SHOWN = 8


def check_features(grammar: Grammar) -> Iterator[Diagnostic]:
    describer = FailureDescriber(grammar)
    uses: Counter[str] = Counter()
    for file in {unit.file for unit in grammar.project.units}:
        counts = Counter(file.code)
        for number, feature in enumerate(file.features):
            uses[feature] += counts[number << 3 | code.ENTER]
    settings = grammar.settings
    relied_on = {settings.first_feature, settings.rest_feature, settings.list_feature}
    relied_on |= {settings.last_feature, *settings.args_path, *settings.orth_path}
    for feature, introducers in grammar.introducers.items():
        # A type that lacks a parent seems to introduce all that it should have inherited.
        sound = [name for name in introducers if _has_all_parents(grammar, name)]
        is_lone = uses[feature] == len(sound) > 0 and feature not in relied_on
        if is_lone and (typo := _misspelt(describer, grammar, feature)):
            yield typo
        if len(sound) > 1:
            yield from _several_introducers(describer, grammar, feature, sound)
    if not grammar.habits.infers_everywhere:
        yield from _unchecked_by_ace(describer, grammar)


def _has_all_parents(grammar: Grammar, name: str) -> bool:
    hierarchy = grammar.hierarchy
    return grammar.is_sound(name) or all(
        parent in hierarchy and parent != above and hierarchy.subsumes(parent, above)
        for above in (name, *hierarchy.ancestors(name))
        for part in grammar.definitions_of(above)
        for parent in part.parents
    )


def _place(describer: FailureDescriber, grammar: Grammar, name: str, feature: str) -> Location:
    parts = grammar.definitions_of(name)
    part = next(part for part in parts if (feature,) in stated_paths(part, grammar.settings))
    return describer.place_of(part, (feature,))


def _misspelt(describer: FailureDescriber, grammar: Grammar, feature: str) -> Diagnostic | None:
    """For a feature that nothing but its introducers use."""
    name, *others = grammar.introducers[feature]
    inherited = {
        other
        for parent in grammar.hierarchy.parents(name)
        if grammar.is_sound(parent)
        for other in grammar.constraint(parent).root.features
    }
    close = difflib.get_close_matches(feature, inherited, cutoff=_LIKENESS)
    meant = next((other for other in close if _is_slip(feature, other)), None)
    if meant is None or not _values_agree(grammar, name, feature, meant):
        return None
    how_often = "only where it is introduced" if others else "only here"
    message = (
        f"{feature} occurs {how_often} and resembles {meant}, so `{name}` gets a new feature "
        f"instead of constraining {meant}"
    )
    places = [_place(describer, grammar, each, feature) for each in (name, *others)]
    related = tuple((place, f"{feature} is introduced here too") for place in places[1:_SHOWN])
    fix = f"did you mean `{meant}`?"
    return Diagnostic("misspelt-feature", "warning", message, places[0], fix, related)


def _values_agree(grammar: Grammar, name: str, written: str, meant: str) -> bool:
    if not grammar.is_sound(name):
        return True
    a, b = (grammar.constraint(name).type_at([feature]) for feature in (written, meant))
    return not (a and b) or meet_of_values(grammar, a, b) is not None


def _is_slip(written: str, meant: str) -> bool:
    """One letter wrong, or some out of order; but ARG2 is no slip for ARG1, nor R-X for L-X."""
    if len(written) < _SHORTEST_TYPO or len({re.sub(r"\d", "", n) for n in (written, meant)}) == 1:
        return False
    if {written[0], meant[0]} == {"L", "R"}:
        return False
    changes = difflib.SequenceMatcher(None, written, meant).get_opcodes()
    edits = sum(max(i2 - i1, j2 - j1) for kind, i1, i2, j1, j2 in changes if kind != "equal")
    return edits <= 1 or sorted(written) == sorted(meant)


def _several_introducers(
    describer: FailureDescriber, grammar: Grammar, feature: str, names: list[str]
) -> Iterator[Diagnostic]:
    hierarchy = grammar.hierarchy
    places = {name: _place(describer, grammar, name, feature) for name in names}
    routes = {
        name: min(found, key=len)
        for name in names
        if (found := [r for p in hierarchy.parents(name) for r in _routes(grammar, p, feature)])
    }
    rightful = [name for name in names if name not in routes]
    if not rightful:
        rightful, routes = names, {}
    for name, route in routes.items():
        message = (
            f"`{name}` has {feature} at its top, though {feature} belongs to `{rightful[0]}`; "
            "the LKB refuses the grammar, and ACE either does so too or takes it for a new feature"
        )
        related = ((places[rightful[0]], f"`{rightful[0]}` introduces {feature}"),)
        fix = f"did you mean `{'.'.join(route)}`?"
        yield Diagnostic("misplaced-feature", "warning", message, places[name], fix, related)
    if len(rightful) > 1:
        shared = set.intersection(*(set(hierarchy.ancestors(name)) for name in rightful))
        declared = (name for name in shared if not hierarchy.is_glb(name))
        above = max(declared, key=hierarchy.numbers.__getitem__)
        listed = ", ".join(f"`{name}`" for name in rightful[:_SHOWN])
        message = f"{feature} is introduced by {len(rightful)} types ({listed}); "
        if value := _used_as_value(grammar, rightful):
            code = "rival-introducers"
            message += (
                f"the LKB refuses the grammar, and so does ACE unless it happens to pick an "
                f"introducer that fits the values of type `{value}`"
            )
        else:
            code = "multiple-introducers"
            message += "ACE accepts that, but the LKB refuses the grammar"
        fix = (
            f"give them a common supertype that introduces it: "
            f"`has-{feature.lower()} := {above} & [ {feature} {hierarchy.top} ].`"
        )
        *earlier, last = sorted(rightful, key=places.__getitem__)
        notes = tuple((places[name], f"`{name}` introduces it too") for name in earlier[:_SHOWN])
        yield Diagnostic(code, "warning", message, places[last], fix, notes)


def _used_as_value(grammar: Grammar, introducers: list[str]) -> str | None:
    """A type that has the feature but not every introducer, and lies inside some structure."""
    hierarchy = grammar.hierarchy
    bearers = {name for each in introducers for name in (each, *hierarchy.descendants(each))}
    misfits = {
        name for name in bearers if not all(grammar.meet(name, each) for each in introducers)
    }
    models = filter(grammar.is_sound, dict.fromkeys(map(grammar.model_of, grammar.instances)))
    types = filter(grammar.is_sound, hierarchy.names)
    for structure in chain(map(grammar.constraint, types), map(grammar.structure, models)):
        if inner := misfits.intersection(structure.types()) - {structure.type}:
            return min(inner)
    return None


def _routes(grammar: Grammar, holder: str, feature: str) -> list[tuple[str, ...]]:
    """Not through a value that is of the holder's own kind: that would be a daughter's feature."""
    routes = routes_to(grammar, holder, feature)[:1]
    value = routes and grammar.constraint(holder).type_at(routes[0][:-1])
    return routes if value and not grammar.meet(holder, value) else []


def _unchecked_by_ace(describer: FailureDescriber, grammar: Grammar) -> Iterator[Diagnostic]:
    """ACE keeps any feature at the top of an instance, and anywhere in a root or a label."""
    groups: dict[object, tuple[Diagnostic, list[Definition]]] = {}
    failures: dict[Instance, object] = {}
    # The LKB never reads what only ACE's configuration names.
    config = grammar.project.config
    quick_check = (
        config["quickcheck-instance"].value.lower() if "quickcheck-instance" in config else ""
    )
    for role in _CHECKED_ROLES:
        for instance in grammar.instances_of(role):
            if role == "instance" and instance.name == quick_check:
                continue
            model = grammar.model_of(instance)
            if model not in failures:
                result = grammar.kernel.instance(model.number, native.Inference.full)
                is_new = isinstance(result, native.Failure) and grammar.is_sound(model)
                failures[model] = result if is_new else None
            if isinstance(failure := failures[model], native.Failure):
                definition = grammar.definitions_of(instance)[0]
                key = failure.fault, *failure.path, definition.parents
                if key not in groups:
                    found = describer.describe(instance, definition, failure)[0]
                    groups[key] = _as_warning(instance, found), []
                groups[key][1].append(definition)
    return (with_others(found, users[1:]) for found, users in groups.values())


def _as_warning(instance: Instance, found: Diagnostic) -> Diagnostic:
    message = f"{found.message}; ACE does not check this, but the LKB drops `{instance.spelling}`"
    return found._replace(code="stray-feature", severity="warning", message=message)
