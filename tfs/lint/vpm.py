"""Names in the VPM that the grammar does not have."""

from collections.abc import Iterator

from tfs.compiler import Grammar
from tfs.compiler.names import did_you_mean
from tfs.errors import Diagnostic, Location
from tfs.lint.readiness import is_whole


def check_vpm_values(grammar: Grammar) -> Iterator[Diagnostic]:
    """A section for a feature that the grammar lacks is idle, and is often shared with others."""
    vpm = grammar.settings.vpm
    if vpm is None or not is_whole(grammar):
        return
    for section in vpm.sections:
        for column, path in enumerate(section.left):
            values = _values_of(grammar, path.rpartition(".")[2])
            if not values or grammar.settings.string_type in values:
                continue
            for rule in section.rules:
                value = rule.left[column]
                if value not in ("*", "!") and value[0] != "[" and value not in grammar.hierarchy:
                    message = f"`{value}` is not a type, so {path} cannot have it as its value"
                    if rule.operator in ("<>", "<<", "=="):
                        message += f"; no MRS with `{' '.join(rule.right)}` can be generated from"
                    place, fix = Location(vpm.file, rule.line), did_you_mean(value, values)
                    yield Diagnostic("unknown-vpm-value", "warning", message, place, fix)


def _values_of(grammar: Grammar, feature: str) -> list[str]:
    for holder in filter(grammar.is_sound, grammar.introducers.get(feature, ())[:1]):
        general = grammar.constraint(holder).type_at([feature])
        if general and general in grammar.hierarchy:
            return [general, *grammar.hierarchy.descendants(general)]
    return []
