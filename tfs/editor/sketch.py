"""What a half-written definition says so far, worked out with the last grammar that compiled."""

from collections.abc import Iterable

from tfs.compiler import Grammar, Structure
from tfs.tdl.occurrences import FeaturePath, Occurrence


class Sketch:
    """Whatever clashes or is unknown is left out. Tags pass on values, but share nothing."""

    def __init__(
        self, grammar: Grammar, owner: Occurrence, names: Iterable[Occurrence], *, is_type: bool
    ) -> None:
        self._grammar = grammar
        self.structure = grammar.constraint(grammar.hierarchy.top)
        own = [each for each in names if each.owner == owner]
        if owner.kind == "addendum" and is_type:
            self.add((), owner.name)
        elif owner.kind == "addendum":
            for instance in filter(grammar.is_sound, grammar.find_instances(owner.name)[:1]):
                self.structure = grammar.structure(instance)
        for each in sorted(own, key=lambda each: bool(each.path)):
            if each.kind == "type":
                self.add(each.path, each.name)
            elif each.kind == "feature":
                self.reach(each.path)
        tags = [each for each in own if each.kind == "tag" and self.reach(each.path)]
        for one in tags:
            for other in (other for other in tags if other.name == one.name and other != one):
                self._unify(one.path, self.structure.at(other.path))

    def add(self, path: FeaturePath, name: str) -> None:
        grammar = self._grammar
        if name in grammar.hierarchy and grammar.is_sound(name) and self.reach(path):
            self._unify(path, grammar.constraint(name))

    def reach(self, path: FeaturePath) -> bool:
        """Gives each node on the way the type that its feature implies."""
        if self.structure.type_at(path) is not None:
            return True
        for name in self._grammar.introducers.get(path[-1], ())[:1]:
            self.add(path[:-1], name)
        return self.structure.type_at(path) is not None

    def _unify(self, path: FeaturePath, other: Structure | None) -> None:
        if other and isinstance(unified := self.structure.unify(other, path), Structure):
            self.structure = unified
