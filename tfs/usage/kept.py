"""What cleaning keeps: the live types, and all that their definitions need to mean the same."""

from collections import deque
from functools import partial

from bitarray import bitarray

from tfs.compiler import Grammar
from tfs.tdl import Definition
from tfs.usage.live import LiveTypes
from tfs.usage.pins import Names, Use
from tfs.usage.reasons import Reason


class KeptTypes:
    """`reasons` is by name, since one definition may serve the hierarchies of several entries."""

    def __init__(self, grammars: list[Grammar], definitions: dict[str, list[Definition]]) -> None:
        self.reasons: dict[str, Reason] = {}
        # Those that are needed for themselves, and not only as links between others.
        self.anchors: set[str] = set()
        self._grammars = grammars
        self._makers: list[Reason] = []  # of glb types; any other reason is plainer
        self._definitions = definitions  # addenda and shadowed ones too
        self._pending: deque[Reason] = deque()
        # In each grammar, the types whose place in the hierarchy has been secured.
        self._secured: dict[Grammar, set[int]] = {grammar: set() for grammar in grammars}
        self._declared = {
            grammar: ~bitarray([*grammar.hierarchy.glb_flags]) for grammar in grammars
        }

    def add(self, reason: Reason) -> None:
        if reason.type not in self.reasons and reason.type in self._definitions:
            self.reasons[reason.type] = reason
            self._pending.append(reason)

    def add_live(self, live: LiveTypes) -> None:
        is_glb = live.grammar.hierarchy.glb_flags
        for number, reason in sorted(live.reasons.items(), key=lambda item: is_glb[item[0]]):
            self._secure(live.grammar, number, reason)

    def add_names(self, names: Names) -> None:
        for grammar in self._grammars:
            for reason in names.reasons(grammar):
                self.add(reason)

    def close(self) -> None:
        """Parents come first, as they are the plainest reason."""
        while self._pending or self._makers:
            if not self._pending:
                makers, self._makers = self._makers, []
                for reason in makers:
                    self.add(reason)
            batch = []
            while self._pending:
                batch.append(reason := self._pending.popleft())
                for part in self._definitions[reason.type]:
                    for parent in part.parents:
                        text = f"is a supertype of `{reason.type}`"
                        self.add(Reason(parent, "supertype", text, (reason,), part.location))
            names = Names()
            for reason in batch:
                for part in self._definitions[reason.type]:
                    by = f"the definition of `{reason.type}`"
                    names.add_definition(part, Use(by, part.location, "mention", (reason,)))
            self.add_names(names)
            for reason in batch:
                for grammar in self._grammars:
                    self._secure_constraint(grammar, reason)

    def _secure_constraint(self, grammar: Grammar, reason: Reason) -> None:
        """A definition's values may meet in a type that it does not name."""
        hierarchy = grammar.hierarchy
        if reason.type not in grammar.definitions.types:
            return
        constraint = grammar.kernel.constraint(own := hierarchy.numbers[reason.type])
        values = set(constraint.types() if constraint else ()) - self._secured[grammar]
        for number in sorted(values - {own}):
            text = f"occurs in the constraint of `{reason.type}`"
            holder = partial(grammar.constraint, reason.type)
            value = Reason(hierarchy.names[number], "constraint", text, (reason,), holder=holder)
            self._secure(grammar, number, value)

    def _secure(self, grammar: Grammar, number: int, reason: Reason) -> None:
        """With fewer subtypes, a glb type would collapse into one or gain ancestors."""
        hierarchy = grammar.hierarchy
        if number in self._secured[grammar]:
            return
        self._secured[grammar].add(number)
        if not hierarchy.glb_flags[number]:
            self.add(reason)
            self.anchors.add(reason.type)
            return
        text = f"is one of the subtypes that make up the glb type `{reason.type}`"
        below = hierarchy.matrix[number] & self._declared[grammar]
        while (first := below.find(1)) >= 0:
            self._makers.append(Reason(hierarchy.names[first], "subtype", text, (reason,)))
            self.anchors.add(hierarchy.names[first])
            below &= ~hierarchy.matrix[first]
