"""Reading a variable property mapping."""

from collections.abc import Callable

from tfs.errors import Location
from tfs.project.settings import Vpm, VpmRule, VpmSection
from tfs.text import SourceText

_OPERATORS = ("<>", ">>", "<<", "==", "=>", "<=")


def parse_vpm(source: SourceText, complain: Callable[[str, Location], None]) -> Vpm:
    """Faulty lines are reported to `complain` and left out. Right sides keep their spelling."""
    file = str(source.path)
    sections: list[tuple[tuple[str, ...], tuple[str, ...], list[VpmRule]]] = [(("",), ("",), [])]
    for number, line in enumerate(source.lines(), 1):
        words = line.partition(";")[0].split()
        if not words:
            continue
        middle = next((i for i, word in enumerate(words) if word in (*_OPERATORS, ":")), 0)
        if not 0 < middle < len(words) - 1:
            message = (
                "expected `FEATURE : PROPERTY` or `value <> value`, with spaces around the operator"
            )
            complain(message, Location(file, number))
            continue
        left, operator, right = words[:middle], words[middle], tuple(words[middle + 1 :])
        inputs, outputs, rules = sections[-1]
        if operator == ":":
            sections.append((tuple(word.upper() for word in left), right, []))
        elif (len(left), len(right)) != (len(inputs), len(outputs)):
            message = (
                f"this rule maps {len(left)} value(s) to {len(right)}, "
                f"but its section maps {len(inputs)} to {len(outputs)}"
            )
            complain(message, Location(file, number))
        else:
            rules.append(VpmRule(tuple(word.lower() for word in left), operator, right, number))
    mappings = tuple(VpmSection(left, right, tuple(rules)) for left, right, rules in sections[1:])
    return Vpm(file, tuple(sections[0][2]), mappings)
