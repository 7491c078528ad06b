"""A one-to-one pairing of two grammars' types, and the check that it respects meets."""

from collections import deque
from typing import Any, NamedTuple

from tfs.compiler import Alignment, Grammar, Instance, Node, Structure
from tfs.errors import Location
from tfs.hierarchy import Hierarchy

_Owner = Instance | str
_MOST_MEETS = 20  # one missing type upsets many meets


class Discrepancy(NamedTuple):
    """A point at which grammars A and B part.

    `kind` is "setting", "instance", "type", "constraint" or "meet". `places` are definitions.
    """

    kind: str
    subject: str
    message: str
    places: tuple[Location, ...] = ()

    def __str__(self) -> str:
        return self.message + "".join(f"\n    {place}" for place in self.places)

    def to_json(self) -> dict[str, Any]:
        places = [{"file": place.file, "line": place.line} for place in self.places]
        return {**self._asdict(), "places": places}


class Pairing:
    def __init__(self, a: Grammar, b: Grammar) -> None:
        self.a, self.b = a, b
        self.differences: list[Discrepancy] = []
        self._alignment = Alignment(a.vocabulary, b.vocabulary)
        self.pairs: dict[str, str] = {}
        self._backward: dict[str, str] = {}
        # The pairs that did not come from meets. All others are meets of these.
        self._generators: list[tuple[str, str]] = []
        self._unchecked: deque[tuple[str, str]] = deque()
        self.join(a.hierarchy.top, b.hierarchy.top)

    def __len__(self) -> int:
        return len(self.pairs)

    def join(self, x: str, y: str, *, is_meet: bool = False) -> bool:
        """Pair two types, unless their names or earlier pairs forbid it."""
        if x in self.pairs or y in self._backward:
            return self.pairs.get(x) == y
        if x != y and not (_is_anonymous(self.a, x) and _is_anonymous(self.b, y)):
            return False
        self.pairs[x], self._backward[y] = y, x
        self._unchecked.append((x, y))
        if not is_meet:
            self._generators.append((x, y))
        return True

    def report(self, kind: str, message: str, x: _Owner | None, y: _Owner | None) -> None:
        owners = [(self.a, x), (self.b, y)]
        places = tuple(
            part.location
            for grammar, owner in owners
            if owner is not None
            for part in grammar.definitions_of(owner)[:1]
        )
        subject = x if x is not None else y
        name = subject.spelling if isinstance(subject, Instance) else str(subject)
        self.differences.append(Discrepancy(kind, name, message, places))

    def overlay(self, x: _Owner, y: _Owner, left: Structure, right: Structure) -> bool:
        """Pair the types of two structures. If they do not correspond, report where."""
        pairs = self._alignment.add(left, right)
        if pairs is not None and all([self.join(*pair) for pair in pairs]):  # noqa: C419
            return True
        where = self._parting(left.root, right.root)
        if isinstance(x, Instance):
            self.report("instance", f"the {x.role} `{x.spelling}` differs: {where}", x, y)
        else:
            subject = describe(self.a, x)
            self.report("constraint", f"the constraint of {subject} differs: {where}", x, y)
        return False

    def complete(self) -> None:
        """Add constraints and meets in turn, until nothing is new or the grammars part."""
        closed = 0
        while True:
            while self._unchecked:
                x, y = self._unchecked.popleft()
                self.overlay(x, y, self.a.constraint(x), self.b.constraint(y))
            if self.differences or closed == len(self._generators):
                return
            closed = len(self._generators)
            self._pair_meets()

    def _pair_meets(self) -> None:
        """Code each type by the generators above it; the first type with a code is their meet.

        So all meets and all failures agree exactly if both hierarchies have the same codes.
        """
        xs, ys = zip(*self._generators, strict=True)
        meets_a, meets_b = (
            _meets_by_code(self.a.hierarchy, xs),
            _meets_by_code(self.b.hierarchy, ys),
        )
        suspects = [
            code
            for code, x in meets_a.items()
            if code not in meets_b or not self.join(x, meets_b[code], is_meet=True)
        ]
        suspects += [code for code in meets_b if code not in meets_a]
        for code in suspects[: 10 * _MOST_MEETS]:
            self._report_meet(code)
            if len(self.differences) >= _MOST_MEETS:
                return
        if suspects and not self.differences:
            self.differences.append(Discrepancy("meet", "", "the live types have other meets"))

    def _report_meet(self, code: int) -> None:
        """Take the meet of a code's generators step by step, up to the step that goes wrong."""
        a, b = self.a, self.b
        members = [pair for bit, pair in enumerate(self._generators) if code >> bit & 1]
        x, y = a.hierarchy.top, b.hierarchy.top
        for next_x, next_y in sorted(members, key=lambda pair: a.hierarchy.numbers[pair[0]]):
            meet_x, meet_y = a.meet(x, next_x), b.meet(y, next_y)
            if meet_x and meet_y and self.pairs.get(meet_x) == meet_y:
                x, y = meet_x, meet_y
                continue
            outcomes = (
                f"meet in {describe(grammar, meet)}" if meet else "do not unify"
                for grammar, meet in ((a, meet_x), (b, meet_y))
            )
            message = f"{describe(a, x)} and {describe(a, next_x)} "
            message += "{} in A, but {} in B".format(*outcomes)
            if meet_x == meet_y:
                message += "; it has other supertypes there"
            if all(message != known.message for known in self.differences):
                self.report("meet", message, meet_x, meet_y)
            return

    def _parting(self, left: Node, right: Node) -> str:
        """The shortest path at which two structures differ, in words."""
        paths: dict[Node, str] = {}
        partners: dict[Node, Node] = {}
        queue = [("", left, right)]
        for path, x, y in queue:
            at = path or "the root"
            if partners.get(x) is y:
                continue
            for node, side, other in ((x, "A", "B"), (y, "B", "A")):
                if node in paths:
                    return f"{paths[node]} and {at} are shared in {side}, but not in {other}"
            partners[x], paths[x], paths[y] = y, at, at
            is_literal = x.type not in self.a.hierarchy or y.type not in self.b.hierarchy
            if not (x.type == y.type if is_literal else self.join(x.type, y.type)):
                names = describe(self.a, x.type), describe(self.b, y.type)
                return f"{at} is {names[0]} in A, but {names[1]} in B"
            for feature in sorted(x.features.keys() | y.features.keys()):
                below = f"{path}.{feature}" if path else feature
                if feature not in x.features or feature not in y.features:
                    return f"only {'A' if feature in x.features else 'B'} has {below}"
                queue.append((below, x.features[feature], y.features[feature]))
        raise AssertionError("structures that do not align differ somewhere")


def describe(grammar: Grammar, name: str) -> str:
    """A type's name; for a glb type, whose number means nothing, what lies just below it."""
    if name in grammar.hierarchy and grammar.hierarchy.is_glb(name):
        below = grammar.hierarchy.declared_subtypes(name)
        more = ", ..." if len(below) > 4 else ""
        return f"the glb type above {', '.join(f'`{other}`' for other in below[:4])}{more}"
    return f"`{name}`"


def is_anonymous_name(name: str) -> bool:
    """Compression declares glb types, under names that start like the compiler's."""
    return name.startswith("glb")


def _is_anonymous(grammar: Grammar, name: str) -> bool:
    return is_anonymous_name(name) or grammar.hierarchy.is_glb(name)


def _meets_by_code(hierarchy: Hierarchy, generators: tuple[str, ...]) -> dict[int, str]:
    codes = [0] * len(hierarchy)
    for bit, name in enumerate(generators):
        codes[hierarchy.numbers[name]] = 1 << bit
    for number, parents in enumerate(hierarchy.parent_numbers):
        for parent in parents:
            codes[number] |= codes[parent]
    firsts: dict[int, str] = {}
    for code, name in zip(codes, hierarchy.names, strict=True):
        firsts.setdefault(code, name)
    return firsts
