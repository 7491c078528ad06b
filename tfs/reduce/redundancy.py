"""Stated constraints whose removal changes no expanded structure."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise

from tfs.compiler import Grammar, Structure
from tfs.errors import Diagnostic, Location
from tfs.memory import collection_paused
from tfs.progress import track
from tfs.reduce.uninherited import Arc, GapFinder, Nodes
from tfs.tdl import Constraint, Definition, String, Tag, TypeName, flatten
from tfs.usage.pins import REWRITTEN_ROLES

Stated = tuple[Definition, Constraint]
# What one constraint says, as far as it bears on a node: its type, an arc to it, or a tag on one.
_Claim = tuple[int, tuple[object, ...]]
_READ_ODDLY = ("repeated-path", "misread-by-ace")


@collection_paused()
def redundant_constraints(grammar: Grammar) -> list[Diagnostic]:
    """One note for each. All of them can go together: of two that repeat each other, one stays.

    Types, entries and rules are searched. Definitions that do not expand are passed over.
    """
    notes = []
    for group in find_redundant(grammar):
        definition, first = group[0]
        places = [".".join(constraint.path) for _, constraint in group]
        if isinstance(first.term, Tag):
            subject = f"the tag `#{first.term.name}` at {' and '.join(places)}"
        else:
            written = definition.file.source.excerpt(first.term.start, first.term.end)
            subject = f"`{places[0]} {written}`"
        message = f"{subject} adds nothing to `{definition.spelling}`"
        fix = "remove it, or run `tfs clean --constraints`"
        notes.append(Diagnostic("redundant-constraint", "note", message, first.location, fix))
    return sorted(notes, key=lambda note: note.location)


def find_redundant(grammar: Grammar) -> Iterator[list[Stated]]:
    """A group is one value, or occurrences of one tag."""
    finder = GapFinder(grammar)
    hierarchy, types = grammar.hierarchy, grammar.definitions.types
    # The engine reads these in its own way, and might read what is left of them in another.
    doubts = [found.location for found in grammar.diagnostics if found.code in _READ_ODDLY]

    def is_searchable(parts: list[Definition]) -> bool:
        is_odd = any(_contains(part, place) for place in doubts for part in parts)
        return not is_odd and any(map(_has_features, parts))

    for name, parts in track(types.items(), "Searching types", len(types)):
        number = hierarchy.numbers[name]
        if is_searchable(parts) and grammar.is_sound(name):
            nodes = finder.constraint(number)
            search = _Search(grammar, finder, nodes, hierarchy.parent_numbers[number], parts)
            yield from search.run()

    faultless = set()  # models in which nothing is redundant, and so in none of their family
    instances = [instance for role in REWRITTEN_ROLES for instance in grammar.instances_of(role)]
    for instance in track(instances, "Searching instances", len(instances)):
        model = grammar.model_of(instance)
        parts = grammar.definitions_of(instance)
        if model in faultless or not is_searchable(parts):
            continue
        structure = grammar.expand(instance)
        if not isinstance(structure, Structure):
            continue
        nodes = structure.raw.nodes()
        parents = [hierarchy.numbers.get(name, 0) for part in parts for name in part.parents]
        # Otherwise the root's type is inferred from features, which must then stay.
        if reduce(grammar.kernel.meet, parents, 0) == nodes[0][0]:
            # Engines index an entry by the spelling that it states itself.
            spelling = grammar.settings.orth_path if instance.role.endswith("entry") else ()
            groups = list(_Search(grammar, finder, nodes, [nodes[0][0]], parts).run(spelling))
            yield from groups
            if not groups and instance == model:
                faultless.add(model)


def _contains(definition: Definition, place: Location) -> bool:
    if place.file != str(definition.file.path) or place.line < definition.line:
        return False
    return place.line <= definition.file.source.location(definition.end - 1).line


def _has_features(definition: Definition) -> bool:
    return "[" in definition.file.source.text[definition.start : definition.end]


class _Search:
    """Takes constraints away one by one, as long as every node still gets all that it had."""

    def __init__(
        self,
        grammar: Grammar,
        finder: GapFinder,
        nodes: Nodes,
        parents: Sequence[int],
        parts: list[Definition],
    ) -> None:
        self._grammar = grammar
        self._nodes = nodes
        self._gaps = {gap.node: gap for gap in finder.gaps(nodes, parents)}
        self._stated = [
            (part, constraint)
            for part in parts
            for constraint in flatten(part, grammar.settings)
            if constraint.path
        ]
        self._claims = [list(self._claims_of(*stated)) for stated in self._stated]
        self._standing: dict[int, Counter[tuple[object, ...]]] = {}
        self._count(range(len(self._stated)), +1)

    def run(self, spared: tuple[str, ...] = ()) -> Iterator[list[Stated]]:
        tags: dict[tuple[Definition, str], list[int]] = {}
        for index, (part, constraint) in reversed(list(enumerate(self._stated))):
            term = constraint.term
            if isinstance(term, Tag) and not constraint.is_implied:
                tags.setdefault((part, term.name), []).insert(0, index)
            elif spared and constraint.path[: len(spared)] == spared:
                continue
            elif _is_written_value(part, constraint) and self._take([index]):
                yield [self._stated[index]]
        for indices in tags.values():
            if self._take(indices):
                yield [self._stated[index] for index in indices]
                continue
            for index in reversed(indices if len(indices) > 2 else []):
                if self._take([index]):
                    yield [self._stated[index]]

    def _take(self, indices: list[int]) -> bool:
        self._count(indices, -1)
        if all(map(self._is_whole, {node for i in indices for node, _ in self._claims[i]})):
            return True
        self._count(indices, +1)
        return False

    def _count(self, indices: Sequence[int], change: int) -> None:
        for index in indices:
            for node, claim in self._claims[index]:
                self._standing.setdefault(node, Counter())[claim] += change

    def _claims_of(self, part: Definition, constraint: Constraint) -> Iterator[_Claim]:
        grammar, term = self._grammar, constraint.term
        numbers = grammar.hierarchy.numbers
        node, arc = 0, (0, 0)
        for name, feature in zip(
            constraint.path, grammar.path_numbers(constraint.path), strict=True
        ):
            introducers = grammar.introducers.get(name, ())
            if node and len(introducers) == 1:
                yield node, ("type", numbers[introducers[0]])
            elif node:  # engines differ on what such a feature implies, so leave its node alone
                yield node, ("doubt",)
            arc = node, feature
            node = dict(self._nodes[node][1])[feature]
            yield node, ("arc", arc)
        if isinstance(term, Tag):
            yield node, ("tag", (part, term.name), arc)
        elif isinstance(term, TypeName):
            yield node, ("type", numbers.get(term.name, 0))
        elif isinstance(term, String):
            yield node, ("type", self._nodes[node][0])

    def _is_whole(self, node: int) -> bool:
        gap = self._gaps[node]
        if ("doubt",) in self._standing[node]:
            return False
        kind, is_reached = gap.given, not gap.is_new
        tagged: dict[object, list[int]] = {}
        for claim, count in self._standing[node].items():
            match claim if count else None:
                case ("type", int(stated)):
                    kind = self._grammar.kernel.meet(kind, stated)
                case ("arc", _):
                    is_reached = True
                case ("tag", tag, arc):
                    tagged.setdefault(tag, []).append(_group_of(arc, gap.groups))
        labels = list(range(len(gap.groups)))
        for groups in tagged.values():
            for a, b in pairwise(groups):
                labels = [labels[a] if label == labels[b] else label for label in labels]
        return is_reached and kind == self._nodes[node][0] and len(set(labels)) == 1


def _group_of(arc: object, groups: list[list[Arc]]) -> int:
    return next(number for number, arcs in enumerate(groups) if arc in arcs)


def _is_written_value(part: Definition, constraint: Constraint) -> bool:
    """A type, a string or an empty list. The cells of other lists hold their items in place."""
    term = constraint.term
    if not constraint.is_implied:
        return isinstance(term, TypeName | String)
    return "".join(part.file.source.text[term.start : term.end].split()) in ("<>", "<...>")
