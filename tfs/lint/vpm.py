"""Names in the VPM that the grammar does not have, or that an MRS cannot have."""

import re
from collections.abc import Iterator

from tfs.compiler import Grammar
from tfs.compiler.names import did_you_mean
from tfs.errors import Diagnostic, Location
from tfs.lint.readiness import is_whole

_NOT_IN_A_NAME = re.compile(r'["\[\]<>:]')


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
                        message += f", and generation fails on an MRS with `{' '.join(rule.right)}`"
                    place, fix = Location(vpm.file, rule.line), did_you_mean(value, values)
                    yield Diagnostic("unknown-vpm-value", "warning", message, place, fix)


def check_vpm_outputs(grammar: Grammar) -> Iterator[Diagnostic]:
    if vpm := grammar.settings.vpm:
        named = [(rule.right[0], rule.line) for rule in vpm.sorts if rule.operator != "<<"]
        named += [(name, s.rules[0].line) for s in vpm.sections if s.rules for name in s.right]
        for name, line in named:
            if _NOT_IN_A_NAME.search(name):
                message = f"no MRS can be read in which a sort or a property is called `{name}`"
                yield Diagnostic("bad-vpm", "warning", message, Location(vpm.file, line))


def _values_of(grammar: Grammar, feature: str) -> list[str]:
    for holder in filter(grammar.is_sound, grammar.introducers.get(feature, ())[:1]):
        general = grammar.constraint(holder).type_at([feature])
        if general and general in grammar.hierarchy:
            return [general, *grammar.hierarchy.descendants(general)]
    return []
