"""What must agree in two grammars besides their types and instances."""

from collections.abc import Iterable, Iterator
from dataclasses import fields
from itertools import filterfalse
from typing import Protocol

from tfs.project import Settings
from tfs.project.engines import HABITS
from tfs.project.settings import VPM_FIELDS, Tokeniser, Vpm, VpmRule
from tfs.proof.carried import compare_carried
from tfs.proof.pairing import Discrepancy, Pairing, is_anonymous_name
from tfs.semantics.input_types import GeneratorInput, transfer_input

_UNORDERED = {
    *("deleted_daughters", "deleted_roles", "deleted_properties", "deleted_predicates"),
    *("spanning_only_rules", "packing_restrictor", "generation_roots", "generation_restrictor"),
    "generation_generics",
}
_TYPES = ("string_type", "list_type", "cons_type", "null_type", "diff_list_type", "semarg_type")
_TITLES = {
    "vpm": "VPM",
    "input_vpm": "input VPM",
    "output_vpm": "output VPM",
    "ignored_in_generation": "lists of what generation ignores",
}


class Configured(Protocol):
    """A project, or a compiled image."""

    settings: Settings
    letter_sets: dict[str, str]
    wild_cards: dict[str, str]


def compare_settings(a: Configured, b: Configured) -> list[Discrepancy]:
    ours, theirs = _meanings(a), _meanings(b)
    return [
        Discrepancy("setting", name, _difference(name, ours[name], theirs[name]))
        for name in ours
        if ours[name] != theirs[name]
    ] + compare_carried(a.settings, b.settings)


def pair_named_types(pairing: Pairing, named: Iterable[str]) -> None:
    """Pair the types that the parser looks up by name, and those in `named`."""
    a, b = pairing.a, pairing.b
    names = {*_type_names(a.settings), *(name for name in named if name in a.hierarchy)}
    inputs = (name for side in (a, b) for name in transfer_input(side, side.settings))
    _pair_by_name(pairing, set(filterfalse(is_anonymous_name, inputs)), "the input may have")
    if paths := a.settings.token_paths:  # tokens are built by following these paths
        for path in list(vars(paths).values())[1:]:
            names.update(name for feature in path for name in a.introducers.get(feature, [])[:1])
    _pair_by_name(pairing, names, "a setting relies on")


def pair_generator_input(pairing: Pairing) -> None:
    """Complete the pairing, with the supertypes that an MRS may have in place of paired values."""
    inputs = [GeneratorInput(side, side.settings) for side in (pairing.a, pairing.b)]
    while True:
        pairing.complete()
        walks: list[tuple[GeneratorInput, set[str]]] = [(each, set()) for each in inputs]
        names = {
            name
            for pair in pairing.pairs.items()
            for (each, given), value in zip(walks, pair, strict=True)
            for name in each.values_above(value, given)
            if not is_anonymous_name(name)
        } - pairing.pairs.keys()
        if pairing.differences or not names:
            _compare_relations(pairing, inputs)
            return
        _pair_by_name(pairing, names, "the generator's input may have")


def _compare_relations(pairing: Pairing, inputs: list[GeneratorInput]) -> None:
    """A predicate must answer to the same more general names. Their meets are never needed."""
    for pair in () if pairing.differences else pairing.pairs.items():
        ours, theirs = (
            set(filterfalse(is_anonymous_name, each.relations_above(name, set())))
            for each, name in zip(inputs, pair, strict=True)
        )
        if name := min(ours ^ theirs, default=""):
            side = "A" if name in ours else "B"
            message = f"the generator's input may have `{name}` for `{pair[0]}` only in {side}"
            pairing.report("type", message, *pair)
            return


def _pair_by_name(pairing: Pairing, names: Iterable[str], why: str) -> None:
    a, b = pairing.a, pairing.b
    for name in sorted(names):
        in_a, in_b = (
            name in hierarchy and not hierarchy.is_glb(name)
            for hierarchy in (a.hierarchy, b.hierarchy)
        )
        if in_a != in_b:
            message = f"{why} `{name}`, which only {'A' if in_a else 'B'} defines"
            pairing.report("type", message, name if in_a else None, name if in_b else None)
        elif in_a and not pairing.join(name, name):
            pairing.report("type", f"`{name}` is the top type in only one grammar", name, name)


def _type_names(settings: Settings) -> Iterator[str]:
    yield from (getattr(settings, name) for name in _TYPES)
    if HABITS[settings.engine].roots_may_be_types:
        yield from settings.roots
    if settings.token_paths:
        yield settings.token_paths.token_type
    if settings.generalise_edge_types:
        yield "sign"
    if vpm := settings.vpm:
        for rule in (*vpm.sorts, *(rule for section in vpm.sections for rule in section.rules)):
            yield from (value.strip("[]") for value in rule.left)


def _meanings(source: Configured) -> dict[str, object]:
    """The settings without the places, comments and orders that mean nothing."""
    settings = source.settings
    values: dict[str, object] = {}
    for name in (field.name for field in fields(settings) if field.name != "carried"):
        value = getattr(settings, name)
        values[name] = tuple(sorted(set(value))) if name in _UNORDERED else value
    if not HABITS[settings.engine].tries_roots_as_listed:
        values["roots"] = tuple(sorted(set(settings.roots)))
    forms = sorted(settings.irregular_forms, key=lambda entry: (entry.rule, entry.stem))
    values["irregular_forms"] = [f"{entry.form} {entry.rule} {entry.stem}" for entry in forms]
    values["tokeniser"] = list(_tokeniser_lines(settings.tokeniser))
    values |= {name: list(_vpm_lines(getattr(settings, name))) for name in VPM_FIELDS}
    values["ignored_in_generation"] = sorted(set(settings.ignored_in_generation))
    for name in ("letter_sets", "wild_cards"):
        sets = sorted(getattr(source, name).items())
        values[name] = [f"{key} {''.join(sorted(set(letters)))}" for key, letters in sets]
    return values


def _tokeniser_lines(tokeniser: Tokeniser | None) -> Iterator[str]:
    if tokeniser:
        for name, rules in [("", tokeniser.rules), *sorted(tokeniser.modules.items())]:
            yield f"module {name}" if name else "REPP"
            yield from (line for line in rules if line and line[0] not in ";@")


def _vpm_lines(vpm: Vpm | None) -> Iterator[str]:
    def lines(rules: Iterable[VpmRule]) -> Iterator[str]:
        return (" ".join((*rule.left, rule.operator, *rule.right)) for rule in rules)

    if vpm:
        yield "VPM"
        yield from lines(vpm.sorts)
        for section in vpm.sections:
            yield " ".join((*section.left, ":", *section.right))
            yield from lines(section.rules)


def _difference(name: str, ours: object, theirs: object) -> str:
    title = _TITLES.get(name, name.replace("_", " "))
    if not (isinstance(ours, list) and isinstance(theirs, list)):
        return f"the setting `{title}` is {_shown(ours)} in A, but {_shown(theirs)} in B"
    for side, lines, others in (("A", ours, set(theirs)), ("B", theirs, set(ours))):
        for line in lines:
            if line not in others:
                return f"the {title}: only {side} has `{line}`"
    return f"the {title}: the same lines come in another order or number"


def _shown(value: object) -> str:
    text = " ".join(map(str, value)) if isinstance(value, tuple) else str(value)
    return f"`{text}`" if value not in ((), "", None) else "not set"
