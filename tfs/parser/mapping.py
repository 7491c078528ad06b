"""Reading chart-mapping rules: their slots, positions, string templates and jumps."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from tfs.compiler import Grammar, Instance, Structure
from tfs.errors import InputError, Location
from tfs.kernel import native
from tfs.text.patterns import compile_pattern

_START, _END = -1, -2
_POSITION_PART = re.compile(r"[ICO]\d|\^|\$|<<|>>|[<>@]|\S")
# `${lc(I1:+FORM:1)}`, as loosely as ACE reads it.
REFERENCE = re.compile(r"\$\{:*(?:(lc|uc)\()?([IC]\d)[^:}]*:+([^:}]+):+\s*(\d{1,3})[^}]*\}")
_LONGEST_MATCHED_BY_ACE = 253  # bytes
_RELATIONS = {
    "<": native.Relation.adjacent,
    "<<": native.Relation.precedes,
    "@": native.Relation.covers,
}
_CASE_CHANGES = {None: 0, "lc": -1, "uc": 1}

_TemplatePart = tuple[str, int, list[int], int, int]


def mapping_rules(grammar: Grammar, role: str) -> list[native.MappingSetup]:
    instances = grammar.instances_of(role)
    numbers = {instance.name: number for number, instance in enumerate(instances)}
    rules = []
    for instance in instances:
        try:
            rules.append(_rule(grammar, instance, numbers))
        except ValueError as error:
            location = grammar.definitions_of(instance)[0].location
            raise InputError(f"`{instance.spelling}`: {error}", location) from None
    return rules


def pattern_matcher(grammar: Grammar) -> Callable[[str, str], Sequence[str] | None]:
    """It holds no parser: Python cannot collect a cycle that runs through the kernel."""
    return partial(_match_whole, Location(str(grammar.path)), grammar.habits.uses_boost_patterns)


def _match_whole(entry: Location, boost: bool, pattern: str, text: str) -> Sequence[str] | None:
    if boost and len(text.encode()) > _LONGEST_MATCHED_BY_ACE:
        return None
    match = compile_pattern(pattern, entry, boost=boost, for_ascii=text.isascii()).fullmatch(text)
    return (text, *match.groups("")) if match else None


class Slots:
    """A rule's inputs, contexts and outputs, numbered in that order."""

    def __init__(self, grammar: Grammar, structure: Structure) -> None:
        settings = grammar.settings
        inputs, contexts, outputs = (
            structure.element_paths(path, settings.first_feature, settings.rest_feature)
            for path in (settings.mapping_input, settings.mapping_context, settings.mapping_output)
        )
        self.paths = inputs + contexts + outputs
        self.inputs, self.matched = len(inputs), len(inputs) + len(contexts)
        # ACE's numbers for inputs run on into the contexts.
        self.numbers = {
            f"{letter}{number - start + 1}": number
            for letter, start, end in (
                ("I", 0, self.matched),
                ("C", self.inputs, self.matched),
                ("O", self.matched, len(self.paths)),
            )
            for number in range(start, end)
        }


def position_text(grammar: Grammar, structure: Structure) -> str:
    return structure.string_at(grammar.settings.mapping_position) or ""


def path_of(reference: re.Match[str]) -> list[str]:
    return reference[3].upper().replace(".", " ").split()


def _rule(grammar: Grammar, instance: Instance, numbers: dict[str, int]) -> native.MappingSetup:
    settings, structure = grammar.settings, grammar.structure(instance)
    slots = Slots(grammar, structure)
    rule = native.MappingSetup()
    rule.instance = instance.number
    rule.inputs, rule.contexts = slots.inputs, slots.matched - slots.inputs
    rule.slots = list(map(grammar.path_numbers, slots.paths))
    rule.positions = list(positions(position_text(grammar, structure), slots.numbers))
    jump = (structure.string_at(("+JUMP",)) or instance.name).lower()
    if jump not in numbers:
        raise ValueError(f"+JUMP names `{jump}`, which is not a rule")
    rule.jump = numbers[jump]
    if any("${" in text for text in structure.strings()):
        listed = structure.at(settings.mapping_output)
        rule.templates = [
            (
                grammar.path_numbers(settings.mapping_output + path),
                _template(grammar, text, slots.numbers),
            )
            for path, node in (listed.root.walk() if listed else ())
            if (text := node.string) and "${" in text
        ]
    return rule


def positions(text: str, slots: dict[str, int]) -> Iterator[tuple[native.Relation, int, int]]:
    places = {**slots, "^": _START, "$": _END}
    for clause in text.split(","):
        parts = _POSITION_PART.findall(clause)
        fault = ValueError(f"cannot use the position `{clause.strip()}`")
        if parts and (len(parts) < 3 or len(parts) % 2 == 0):
            raise fault
        for left, operator, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
            if operator in (">", ">>"):
                left, operator, right = right, operator.replace(">", "<"), left
            if operator not in _RELATIONS or not {left, right} <= places.keys():
                # ACE passes over a position that names a slot which this rule lacks.
                if operator in _RELATIONS and all(
                    len(side) == 2 or side in places for side in (left, right)
                ):
                    continue
                raise fault
            at_edge = left == "^" or right == "$"
            if left == "$" or right == "^" or (at_edge and operator == "@"):
                raise fault
            yield _RELATIONS[operator], places[left], places[right]


def _template(grammar: Grammar, text: str, slots: dict[str, int]) -> list[_TemplatePart]:
    parts: list[_TemplatePart] = []
    done = 0
    for reference in REFERENCE.finditer(text):
        change, slot, _, group = reference.groups()
        if slot not in slots:
            raise ValueError(f"`{reference[0]}` names a slot that the rule lacks")
        numbers = grammar.path_numbers(path_of(reference))
        before = text[done : reference.start()]
        parts.append((before, slots[slot], numbers, int(group), _CASE_CHANGES[change]))
        done = reference.end()
    return [*parts, (text[done:], -1, [], 0, 0)]
