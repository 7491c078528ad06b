"""Trying a rule or a root on some signs: how near it comes, and what stops it."""

from collections.abc import Callable, Sequence
from itertools import chain

from tfs.compiler import Clash, Grammar, Instance, Node, Structure
from tfs.compiler.provenance import Part, Provenance, describe_value, meet_of_values
from tfs.compiler.structure import FeaturePath
from tfs.explain.model import Attempt, Constituent, Source, Value
from tfs.explain.rules import Rule, Rules, Sign

_HOPELESS = 60.0


class Trials:
    """`words` gives the text between two vertices."""

    def __init__(self, grammar: Grammar, words: Callable[[int, int], str]) -> None:
        self.grammar = grammar
        self.rules = Rules(grammar)
        self.words = words
        self._provenance = Provenance(grammar)
        self._meets: dict[tuple[str, str], str | None] = {}

    def constituent(self, signs: Sequence[Sign]) -> Constituent:
        """Of signs with one span."""
        start, end = signs[0].start, signs[0].end
        names = tuple(dict.fromkeys(sign.instance.spelling for sign in reversed(signs)))
        return Constituent(start, end, self.words(start, end), names)

    def try_rule(self, rule: Rule, signs: Sequence[Sign]) -> Attempt:
        result = rule.apply([sign.structure for sign in signs])
        return self._attempt(rule.instance, dict(zip(rule.slots, signs, strict=True)), result)

    def try_root(self, root: Instance | str, sign: Sign) -> Attempt:
        result = self.condition(root).unify(sign.structure)
        return self._attempt(root, {(): sign}, result)._replace(is_root=True)

    def condition(self, root: Instance | str) -> Structure:
        grammar = self.grammar
        return grammar.constraint(root) if isinstance(root, str) else grammar.structure(root)

    def distance(
        self, whole: Structure, slots: Sequence[FeaturePath], signs: Sequence[Sign]
    ) -> float:
        """How far from unifying they are. A clash of two plain values, as in agreement, counts 1.

        Clashes between values with features, such as parts of speech or lists, count for more.
        """
        merged: dict[Node, Node] = {}
        types: dict[Node, str] = {}
        arcs: dict[Node, dict[str, Node]] = {}
        pending = [
            (node, sign.structure.root)
            for slot, sign in zip(slots, signs, strict=True)
            if (node := whole.root.at(slot))
        ]
        total = 0.0
        while pending and total < _HOPELESS:
            a, b = pending.pop()
            while a in merged:
                a = merged[a]
            while b in merged:
                b = merged[b]
            if a is b:
                continue
            merged[b] = a
            ours, theirs = arcs.get(a, a.features), arcs.get(b, b.features)
            if (meet := self._meet(types.get(a, a.type), types.get(b, b.type))) is None:
                total += 4 if ours or theirs else 1
                continue
            types[a] = meet
            if theirs:
                pending += ((ours[key], value) for key, value in theirs.items() if key in ours)
                arcs[a] = theirs | ours
        return total

    def _meet(self, a: str, b: str) -> str | None:
        if (a, b) not in self._meets:
            self._meets[a, b] = meet_of_values(self.grammar, a, b)
        return self._meets[a, b]

    def _attempt(
        self, subject: Instance | str, slots: dict[FeaturePath, Sign], result: Structure | Clash
    ) -> Attempt:
        name = subject if isinstance(subject, str) else subject.spelling
        daughters = tuple(self.constituent([sign]) for sign in slots.values())
        if isinstance(result, Structure):
            return Attempt(name, daughters, "unifies", 0, (), ())
        if not result.left:
            return Attempt(name, daughters, "cycle", 0, (), ())
        signs: dict[Part, Sign] = {}
        whole = Part(subject, None, {at: self.rules.part(s, signs) for at, s in slots.items()})
        values = []
        for value in (result.left, result.right):
            sources = []
            for origin in self._provenance.origins_of(value, whole, result.path):
                sign = signs.get(origin.part)
                owner = sign.instance.spelling if sign else name
                text = self.words(sign.start, sign.end) if sign else ""
                links = tuple(dict.fromkeys(origin.links))
                sources.append(Source(owner, text, origin.describe(), origin.location, links))
            values.append(Value(describe_value(self.grammar, value), tuple(sources)))
        numbered = chain(enumerate(slots, 1), [(0, ())])
        number, slot = next((n, at) for n, at in numbered if result.path[: len(at)] == at)
        return Attempt(name, daughters, "clash", number, result.path[len(slot) :], tuple(values))
