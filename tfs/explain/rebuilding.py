"""Building a stored derivation again, with the grammar as it is now."""

from typing import NamedTuple

from tfs.compiler import Grammar, Structure
from tfs.errors import Location
from tfs.explain.attempts import Trials
from tfs.explain.model import Attempt
from tfs.explain.rules import Sign
from tfs.parser.setup import root_conditions
from tfs.semantics.derivations import Tree


class Obstacle(NamedTuple):
    """The first node that cannot be built. Without an `attempt`, `message` has the whole cause."""

    node: str
    message: str
    attempt: Attempt | None = None
    location: Location | None = None


class Rebuilder:
    """It unifies the rules and entries. It does not look at tokens or spellings."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._leaves: list[Tree] = []
        self.trials = Trials(grammar, self._words)
        self._roots = root_conditions(grammar)

    def rebuild(self, tree: Tree) -> Sign | Obstacle:
        self._leaves = [node for node in tree.walk() if not node.daughters]
        sign = self._build(tree)
        if isinstance(sign, Obstacle) or not self._roots:
            return sign
        conditions = {root: self.trials.condition(root) for root in self._roots}
        if any(isinstance(each.unify(sign.structure), Structure) for each in conditions.values()):
            return sign
        root = min(
            conditions, key=lambda root: self.trials.distance(conditions[root], [()], [sign])
        )
        return Obstacle(tree.name, "no root accepts it", self.trials.try_root(root, sign))

    def _build(self, tree: Tree) -> Sign | Obstacle:
        instance = self._grammar.instance_at_node(tree.name, has_daughters=bool(tree.daughters))
        if instance is None:
            kind = "rule" if tree.daughters else "entry"
            return Obstacle(tree.name, f"the grammar has no {kind} `{tree.name}`")
        if not tree.daughters:
            return Sign(instance, self._grammar.structure(instance), tree.start, tree.end)
        daughters = []
        for below in tree.daughters:
            if isinstance(daughter := self._build(below), Obstacle):
                return daughter
            daughters.append(daughter)
        rule, place = self.trials.rules[instance], self._grammar.definitions_of
        if len(rule.slots) != len(daughters):
            message = f"`{rule.name}` has {len(rule.slots)} daughters, and not {len(daughters)}"
            return Obstacle(tree.name, message, None, place(instance)[0].location)
        result = rule.apply([daughter.structure for daughter in daughters])
        if isinstance(result, Structure):
            return Sign(instance, result, tree.start, tree.end, daughters)
        return Obstacle(
            tree.name, f"`{rule.name}` does not apply", self.trials.try_rule(rule, daughters)
        )

    def _words(self, start: int, end: int) -> str:
        return " ".join(
            leaf.form for leaf in self._leaves if start <= leaf.start and leaf.end <= end
        )
