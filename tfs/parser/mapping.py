"""Reading chart-mapping rules: their slots, positions, string templates and jumps."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from tfs.compiler import Grammar, Instance
from tfs.errors import InputError, Location
from tfs.kernel import native
from tfs.text.patterns import compile_pattern

_START, _END = -1, -2
_POSITION_PART = re.compile(r"[ICO]\d|\^|\$|<<|>>|[<>@]|\S")
_REFERENCE = re.compile(r"\$\{(?:(lc|uc)\()?([IC]\d):([^:]+):(\d{1,3})\)?\}")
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
    match = compile_pattern(pattern, entry, boost=boost, for_ascii=text.isascii()).fullmatch(text)
    return match.groups("") if match else None


def _rule(grammar: Grammar, instance: Instance, numbers: dict[str, int]) -> native.MappingSetup:
    settings, structure = grammar.settings, grammar.structure(instance)
    inputs, contexts, outputs = (
        structure.element_paths(path, settings.first_feature, settings.rest_feature)
        for path in (settings.mapping_input, settings.mapping_context, settings.mapping_output)
    )
    names = [
        f"{letter}{number + 1}"
        for letter, paths in (("I", inputs), ("C", contexts), ("O", outputs))
        for number in range(len(paths))
    ]
    slots = {name: number for number, name in enumerate(names)}
    rule = native.MappingSetup()
    rule.instance = instance.number
    rule.inputs, rule.contexts = len(inputs), len(contexts)
    rule.slots = [grammar.path_numbers(path) for path in inputs + contexts + outputs]
    rule.positions = list(_positions(structure.string_at(settings.mapping_position) or "", slots))
    jump = (structure.string_at(("+JUMP",)) or instance.name).lower()
    if jump not in numbers:
        raise ValueError(f"+JUMP names `{jump}`, which is not a rule")
    rule.jump = numbers[jump]
    if any("${" in text for text in structure.strings()):
        listed = structure.at(settings.mapping_output)
        rule.templates = [
            (grammar.path_numbers(settings.mapping_output + path), _template(grammar, text, slots))
            for path, node in (listed.root.walk() if listed else ())
            if (text := node.string) and "${" in text
        ]
    return rule


def _positions(text: str, slots: dict[str, int]) -> Iterator[tuple[native.Relation, int, int]]:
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
    for reference in _REFERENCE.finditer(text):
        change, slot, path, group = reference.groups()
        if slot not in slots:
            raise ValueError(f"`{reference[0]}` names a slot that the rule lacks")
        numbers = grammar.path_numbers(path.upper().split("."))
        before = text[done : reference.start()]
        parts.append((before, slots[slot], numbers, int(group), _CASE_CHANGES[change]))
        done = reference.end()
    return [*parts, (text[done:], -1, [], 0, 0)]
