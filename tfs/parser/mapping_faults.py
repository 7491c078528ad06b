"""Chart-mapping rules that compile, but at which ACE stops once they apply."""

import re
from collections.abc import Iterator

from tfs.compiler import Grammar, Instance, Node
from tfs.errors import Diagnostic, InputError, Location
from tfs.kernel import native
from tfs.parser.mapping import REFERENCE, Slots, path_of, position_text, positions
from tfs.text.patterns import compile_pattern

_BRACES = re.compile(r"\$\{[^}]*\}?")
_Fault = tuple[str, str]  # a message and its fix


def mapping_faults(grammar: Grammar) -> Iterator[Diagnostic]:
    roles = ["lexical-filtering-rule", "post-generation-mapping-rule"]
    for role in ["token-mapping-rule"] * bool(grammar.settings.token_paths) + roles:
        for rule in filter(grammar.is_sound, grammar.instances_of(role)):
            if fault := next(_Rule(grammar, rule).faults(), None):
                message = f"ACE stops when `{rule.spelling}` applies: {fault[0]}"
                place = grammar.definitions_of(rule)[0].location
                yield Diagnostic("differs-from-engine", "warning", message, place, fault[1])


class _Rule:
    def __init__(self, grammar: Grammar, rule: Instance) -> None:
        self._grammar, self._role = grammar, rule.role
        self._structure = structure = grammar.structure(rule)
        self._slots = slots = Slots(grammar, structure)
        nodes = [node for path in slots.paths if (node := structure.root.at(path))]
        self._matched, self._outputs = nodes[: slots.matched], nodes[slots.matched :]

    def faults(self) -> Iterator[_Fault]:
        if self._structure.type_at(path := self._grammar.settings.mapping_position) is None:
            yield f"it has no {'.'.join(path)}", "see `lattice-mapping-position-path`"
        if not self._matched:
            yield "it has no input and no context", ""
        yield from self._of_positions()
        for number, output in enumerate(self._outputs, 1):
            for _, node in output.walk():
                yield from filter(None, map(self._of_reference, _BRACES.findall(node.string or "")))
            if self._role == "token-mapping-rule":
                yield from self._of_form(f"O{number}", output)

    def _of_positions(self) -> Iterator[_Fault]:
        text, slots = position_text(self._grammar, self._structure), self._slots
        try:
            relations = list(positions(text, slots.numbers))
        except ValueError:
            return  # the parser will refuse to start, and say why
        starts, ends = set(), set()
        for relation, left, right in relations:
            if min(left, right) < 0:
                if relation != native.Relation.adjacent or max(left, right) >= slots.matched:
                    yield "`^` and `$` can only stand by an input or a context, with `<`", ""
            elif relation == native.Relation.adjacent:
                ends.add(left)
                starts.add(right)
            elif relation == native.Relation.covers:
                if min(left, right) >= slots.matched:
                    yield "`@` relates two outputs", "relate each to an input or a context"
                starts |= {left, right}
                ends |= {left, right}
        for name, number in slots.numbers.items():
            if number >= slots.matched and number not in starts & ends:
                yield f"its position `{text}` does not place {name}", f"add `{name}@I1` or the like"

    def _of_reference(self, text: str) -> _Fault | None:
        if not (reference := REFERENCE.fullmatch(text)):
            return f"`{text}` cannot be read", "write it like `${I1:+FORM:1}`"
        if (number := self._slots.numbers.get(reference[2])) is None:
            return None  # the parser will refuse to start, and say why
        node = self._matched[number].at(path_of(reference))
        if node is None or node.string is not None or not node.type.startswith("^"):
            return f"`{text}` names a place that has no pattern", "match it with `^(.*)$`"
        groups = self._groups(node.type[1:-1])
        if groups is not None and int(reference[4]) > groups:
            return f"`{text}` asks for group {reference[4]} of `{node.type}`", ""
        return None

    def _groups(self, pattern: str) -> int | None:
        grammar = self._grammar
        place, boost = Location(str(grammar.path)), grammar.habits.uses_boost_patterns
        try:
            return compile_pattern(pattern, place, boost=boost, for_ascii=True).groups
        except InputError:
            return None

    def _of_form(self, name: str, output: Node) -> Iterator[_Fault]:
        paths = self._grammar.settings.token_paths
        form = output.at(paths.form) if paths else None
        if not (paths and form) or form.string is not None:
            return
        if not any(node is form for each in self._matched for _, node in each.walk()):
            path = ".".join(paths.form)
            yield f"{name} has no string at {path}", f"give it one, or an input's {path}"
