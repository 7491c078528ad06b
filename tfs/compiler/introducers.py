"""Features that several types introduce."""

from collections.abc import Iterator
from itertools import chain

from tfs.compiler.failures import FailureDescriber, routes_to
from tfs.compiler.grammar import Grammar
from tfs.errors import Diagnostic, Location
from tfs.project.definitions import stated_paths

_SHOWN = 8


def check_introducers(grammar: Grammar) -> Iterator[Diagnostic]:
    for feature, names in grammar.introducers.items():
        if len(names) > 1 and len(sound := sound_introducers(grammar, names)) > 1:
            yield from _several_introducers(FailureDescriber(grammar), grammar, feature, sound)


def sound_introducers(grammar: Grammar, names: list[str]) -> list[str]:
    """A type that lacks a parent seems to introduce all that it should have inherited."""
    return [name for name in names if _has_all_parents(grammar, name)]


def _has_all_parents(grammar: Grammar, name: str) -> bool:
    hierarchy = grammar.hierarchy
    return grammar.is_sound(name) or all(
        parent in hierarchy and parent != above and hierarchy.subsumes(parent, above)
        for above in (name, *hierarchy.ancestors(name))
        for part in grammar.definitions_of(above)
        for parent in part.parents
    )


def place_of_feature(
    describer: FailureDescriber, grammar: Grammar, name: str, feature: str
) -> Location:
    parts = grammar.definitions_of(name)
    part = next(part for part in parts if (feature,) in stated_paths(part, grammar.settings))
    return describer.place_of(part, (feature,))


def _several_introducers(
    describer: FailureDescriber, grammar: Grammar, feature: str, names: list[str]
) -> Iterator[Diagnostic]:
    hierarchy = grammar.hierarchy
    places = {name: place_of_feature(describer, grammar, name, feature) for name in names}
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
