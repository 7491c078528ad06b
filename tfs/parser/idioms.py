"""The idiom test: transfer rules must account for every idiomatic predicate of a reading."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from tfs.compiler import Grammar, Node, Structure
from tfs.errors import Location
from tfs.kernel import native
from tfs.parser.patterns import compile_pattern
from tfs.semantics.semi import read_semi

_IDIOMATIC = re.compile(r"[_-]i(_rel\"?)?$")
_REMEMBERED = 20_000

_Bindings = dict[Node, Node]  # from a rule's variables to a reading's


class _Rule(NamedTuple):
    inputs: list[Node]
    patterns: list[Node]  # the inputs, then the contexts
    constraints: list[Node]
    filters: list[Node]
    outputs: list[Node]
    is_optional: bool


class IdiomTest:
    """Matches predicates, variable sorts, shared arguments and handle constraints."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._settings = grammar.settings
        self._rules = [
            self._rule(grammar.structure(instance).root)
            for instance in grammar.instances_of("idiom-rule")
        ]
        self._no_roles = {self._settings.predicate_feature, *self._settings.deleted_roles}
        self._semi = read_semi(grammar)
        self._sorts: dict[str, str] = {}
        patterns = [list(map(self._predicate, rule.patterns)) for rule in self._rules]
        self._needs = [{node.type for node in nodes} for nodes in patterns]
        self._wanted = {node.type: node for nodes in patterns for node in nodes}
        self._supplies: dict[str, set[str]] = {}
        self._outputs = [self._predicate(node) for rule in self._rules for node in rule.outputs]
        self._hopeless: dict[frozenset[str], bool] = {}
        self._bridges: set[tuple[Node | None, Node | None]] = set()

    def passes(self, sign: Structure) -> bool:
        if self._lacks_a_part(sign):
            return False
        semantics = sign.at(self._settings.semantics_path)
        if semantics is None:
            return True
        predications = self._members(semantics.root, self._settings.rels_path)
        constraints = self._members(semantics.root, self._settings.hcons_path)
        # The two handles of a qeq may stand for one variable of a rule.
        ends = (self._settings.high_feature, self._settings.low_feature)
        self._bridges = {
            (link.features.get(a), link.features.get(b))
            for link in constraints
            for a, b in (ends, ends[::-1])
        }
        return self._can_clear(predications, constraints, 0, len(predications) + len(self._rules))

    def _lacks_a_part(self, sign: Structure) -> bool:
        """Whether the predicates alone rule it out. Thousands of readings may share them."""
        settings, vocabulary = self._settings, self._grammar.vocabulary
        cell = vocabulary.path_numbers((*settings.semantics_path, *settings.rels_path))
        *to_predicate, rest = vocabulary.path_numbers(
            (settings.first_feature, settings.predicate_feature, settings.rest_feature)
        )
        numbers = set()
        while (number := sign.raw.type_at(cell + to_predicate)) != native.NONE:
            numbers.add(number)
            cell.append(rest)
        if sign.raw.type_at(cell + to_predicate[:1]) != native.NONE:
            return False  # a predication without a predicate matches anything
        predicates = list(map(vocabulary.node, numbers))
        key = frozenset(each.type for each in predicates)
        if key not in self._hopeless:
            if len(self._hopeless) > _REMEMBERED:
                self._hopeless.clear()
            supplied = set().union(*map(self._supplied_by, [*predicates, *self._outputs]))
            usable = set().union(*(needs for needs in self._needs if needs <= supplied))
            self._hopeless[key] = any(
                _IDIOMATIC.search(each.type) and usable.isdisjoint(self._supplied_by(each))
                for each in predicates
            )
        return self._hopeless[key]

    def _members(self, semantics: Node | None, path: tuple[str, ...]) -> list[Node]:
        cell = semantics.at(path) if semantics else None
        first, rest = self._settings.first_feature, self._settings.rest_feature
        return list(cell.elements(first, rest)) if cell else []

    def _rule(self, root: Node) -> _Rule:
        def members(part: str, path: tuple[str, ...] = self._settings.rels_path) -> list[Node]:
            return self._members(root.features.get(part), path)

        hcons = self._settings.hcons_path
        optional = root.at(("FLAGS", "OPTIONAL"))
        return _Rule(
            members("INPUT"),
            members("INPUT") + members("CONTEXT"),
            members("INPUT", hcons) + members("CONTEXT", hcons),
            members("FILTER"),
            members("OUTPUT"),
            optional is not None and optional.type == "+",
        )

    def _can_clear(
        self, found: list[Node], constraints: list[Node], first: int, steps: int
    ) -> bool:
        """Whether the rules from `first` on, applied in order, can leave nothing idiomatic."""
        if not any(_IDIOMATIC.search(self._predicate(node).type) for node in found):
            return True
        supplied = set().union(*(self._supplied_by(self._predicate(node)) for node in found))
        for number in range(first, len(self._rules) if steps else 0):
            if not self._needs[number] <= supplied:
                continue
            rule, has_applied = self._rules[number], False
            for bindings, used in self._matches(rule.patterns, found, {}, []):
                if not rule.inputs or not self._holds(rule, bindings, used, found, constraints):
                    continue
                has_applied = True
                left = [node for node in found if node not in used[: len(rule.inputs)]]
                if self._can_clear(left + rule.outputs, constraints, number, steps - 1):
                    return True
            if has_applied and not rule.is_optional:
                return False
        return False

    def _supplied_by(self, predicate: Node) -> set[str]:
        """The predicates of the rules' patterns that this one matches."""
        if predicate.type not in self._supplies:
            if len(self._supplies) > _REMEMBERED:
                self._supplies.clear()
            self._supplies[predicate.type] = {
                name
                for name, wanted in self._wanted.items()
                if self._predicates_agree(wanted, predicate)
            }
        return self._supplies[predicate.type]

    def _holds(
        self,
        rule: _Rule,
        bindings: _Bindings,
        used: list[Node],
        found: list[Node],
        constraints: list[Node],
    ) -> bool:
        for complete, _ in self._matches(rule.constraints, constraints, bindings, []):
            if not rule.filters or not any(self._matches(rule.filters, found, complete, used)):
                return True
        return False

    def _matches(
        self, patterns: list[Node], found: list[Node], bindings: _Bindings, used: list[Node]
    ) -> Iterator[tuple[_Bindings, list[Node]]]:
        if not patterns:
            yield bindings, used
            return
        for node in found:
            if node not in used and (more := self._bind(patterns[0], node, bindings)) is not None:
                yield from self._matches(patterns[1:], found, more, [*used, node])

    def _predicate(self, node: Node) -> Node:
        return node.features.get(self._settings.predicate_feature) or Node(
            self._grammar.hierarchy.top, None
        )

    def _bind(self, pattern: Node, node: Node, bindings: _Bindings) -> _Bindings | None:
        if not self._predicates_agree(self._predicate(pattern), self._predicate(node)):
            return None
        bindings = dict(bindings)
        for role, wanted in pattern.features.items():
            value = node.features.get(role)
            if role in self._no_roles or value is None:
                continue
            earlier = bindings.setdefault(wanted, value)
            if not (earlier is value or (earlier, value) in self._bridges):
                return None
            if not self._compatible(self._sort(wanted), self._sort(value)):
                return None
        return bindings

    def _predicates_agree(self, wanted: Node, found: Node) -> bool:
        if wanted.string is not None and wanted.string.startswith("~"):
            pattern = compile_pattern(wanted.string[1:], Location(str(self._grammar.path)))
            return bool(pattern.search(found.string or found.type))
        if not self._compatible(wanted.type, found.type):
            return False
        if self._semi is None or wanted.type in (self._grammar.hierarchy.top, "predsort"):
            return True
        # ACE also asks the SEM-I, which may lack a meet that the types have.
        names = ((n.string or n.type).lower().removesuffix("_rel") for n in (wanted, found))
        return self._semi.predicates.compatible(*names)

    def _compatible(self, a: str, b: str) -> bool:
        hierarchy, string = self._grammar.hierarchy, self._settings.string_type
        if a in hierarchy and b in hierarchy:
            return self._grammar.meet(a, b) is not None
        general = a if a in hierarchy else b
        return a == b or (general in hierarchy and self._grammar.meet(general, string) == string)

    def _sort(self, node: Node) -> str:
        """A variable's type, generalised by a round trip through the VPM, as in transfer."""
        name, hierarchy, vpm = node.type, self._grammar.hierarchy, self._settings.vpm
        if name not in self._sorts:
            rules = vpm.sorts if vpm and name in hierarchy else ()
            known = [rule for rule in rules if rule.left[0] in hierarchy]
            outward = (
                rule.right
                for rule in known
                if rule.operator != "<<" and self._grammar.meet(rule.left[0], name) == name
            )
            external = next(outward, None)
            inward = (
                r.left[0] for r in known if r.right == external and r.operator not in (">>", "=>")
            )
            self._sorts[name] = next(inward, name)
        return self._sorts[name]
