"""Features that are misspelt, or that no type of their holder has."""

import difflib
import re
from collections import Counter
from collections.abc import Iterator

from tfs.compiler import Grammar, Instance
from tfs.compiler.failures import FailureDescriber, with_others
from tfs.compiler.introducers import place_of_feature, sound_introducers
from tfs.compiler.provenance import meet_of_values
from tfs.errors import Diagnostic
from tfs.kernel import native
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
        sound = sound_introducers(grammar, introducers)
        is_lone = uses[feature] == len(sound) > 0 and feature not in relied_on
        if is_lone and (typo := _misspelt(describer, grammar, feature)):
            yield typo
    if not grammar.habits.infers_everywhere:
        yield from _unchecked_by_ace(describer, grammar)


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
    places = [place_of_feature(describer, grammar, each, feature) for each in (name, *others)]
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
