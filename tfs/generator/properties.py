"""Properties in an input that the VPM drops without a word, and that no result can have."""

from tfs.compiler import Grammar
from tfs.semantics.mrs import Mrs
from tfs.semantics.semi import read_semi
from tfs.transfer.loading import unknown


def impossible_property(grammar: Grammar, mrs: Mrs) -> str:
    """What is wrong with the first such property; empty if there is none."""
    if (vpm := grammar.settings.vpm) is None:
        return ""
    values: dict[str, set[str]] = {}
    for section in vpm.sections:
        for column, name in enumerate(section.right):
            values.setdefault(name.upper(), set()).update(
                rule.right[column].lower() for rule in section.rules
            )
    semi = read_semi(grammar)
    for variable, properties in mrs.properties.items():
        for name, value in properties.items():
            if name not in values:
                return str(unknown(f"{variable}: the VPM has no property {name}", name, values))
            is_known = value in grammar.hierarchy or (semi and value in semi.values)
            if not (is_known or value in values[name] or value[0] == '"'):
                message = f"{variable}: `{value}` is not a value of {name}"
                return str(unknown(message, value, values[name]))
    return ""
