"""The live types: the least set that holds its seeds and is closed under meet and constraint."""

from collections import deque
from collections.abc import Iterable
from functools import partial

from tfs.compiler import Grammar, Structure
from tfs.project.model import INSTANCE_ROLES, TRANSFER_ROLES
from tfs.usage.reasons import Reason

# Transfer rules play no part in building analyses, so the paper's figure leaves them out.
PARSING_ROLES = tuple(role for role in INSTANCE_ROLES if role not in TRANSFER_ROLES)


class LiveTypes:
    """Grows as seeds are added. `reasons` has the members by number, glb types among them."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.reasons: dict[int, Reason] = {}
        self._names = grammar.hierarchy.names
        self._unexpanded: deque[int] = deque()

    def add(self, reason: Reason) -> None:
        """Names that this grammar does not declare are ignored."""
        hierarchy = self.grammar.hierarchy
        if reason.type in hierarchy and not hierarchy.is_glb(reason.type):
            self._add(hierarchy.numbers[reason.type], reason)

    def add_instances(
        self, roles: Iterable[str], *, located: bool = True, infer_everywhere: bool = False
    ) -> None:
        """Without `located`, a grammar from the cache need not read its files."""
        grammar = self.grammar
        for role in roles:
            for instance in grammar.instances_of(role):
                if grammar.model_of(instance).number != instance.number:
                    continue
                structure = grammar.expand(instance, infer_everywhere=infer_everywhere)
                if not isinstance(structure, Structure):
                    continue
                for number in sorted(set(structure.raw.types()).difference(self.reasons)):
                    name = instance.spelling.partition(" ")[0]
                    reason = Reason(
                        self._names[number],
                        "instance",
                        f"occurs in the {role} `{name}`",
                        location=grammar.definitions_of(instance)[0].location if located else None,
                        instance=name,
                        holder=partial(grammar.expand, instance, infer_everywhere=infer_everywhere),
                    )
                    self._add(number, reason)

    def close(self) -> None:
        while self._unexpanded:
            while self._unexpanded:
                self._expand(self._unexpanded.popleft())
            self._add_meets(range(len(self._names)))

    def _add(self, number: int, reason: Reason) -> None:
        if number not in self.reasons:
            self.reasons[number] = reason
            self._unexpanded.append(number)

    def _expand(self, number: int) -> None:
        constraint = self.grammar.kernel.constraint(number)
        name = self._names[number]
        for value in sorted(set(constraint.types() if constraint else ()).difference(self.reasons)):
            reason = Reason(
                self._names[value],
                "constraint",
                f"occurs in the constraint of `{name}`",
                (self.reasons[number],),
                holder=partial(self.grammar.constraint, name),
            )
            self._add(value, reason)

    def _add_meets(self, candidates: Iterable[int]) -> None:
        """A type is a meet of live types if it is the meet of those nearest above its parents."""
        meet, reasons = self.grammar.kernel.meet, self.reasons
        nearest = [0] * len(self._names)
        parents = self.grammar.hierarchy.parent_numbers
        for number in candidates:
            if number in reasons:
                nearest[number] = number
                continue
            bound = 0
            for parent in parents[number]:
                other = nearest[parent]
                lower = meet(bound, other) if bound and other else bound or other
                if lower == number:
                    because = (*dict.fromkeys([*self._declared(bound), *self._declared(other)]),)
                    *firsts, last = (f"`{reason.type}`" for reason in because)
                    text = f"is the meet of {', '.join(firsts)} and {last}"
                    self._add(number, Reason(self._names[number], "meet", text, because))
                    bound = number
                    break
                bound = lower
            nearest[number] = bound

    def _declared(self, number: int) -> tuple[Reason, ...]:
        """Nobody wrote a glb type, so a reason names the types that meet in it."""
        reason = self.reasons[number]
        is_nameless = self.grammar.hierarchy.glb_flags[number] and reason.kind == "meet"
        return reason.because if is_nameless else (reason,)


class RequiredTypes(LiveTypes):
    """The live types and the introducers of their features, closed again.

    An introducer meets other types only while a node's type is inferred, on the way down to a type
    that stays. So a new meet is needed only if it lies above such a type.
    """

    def __init__(self, live: LiveTypes) -> None:
        super().__init__(live.grammar)
        self.reasons = dict(live.reasons)
        self._above: set[int] = set()
        self._introduced: dict[str, list[str]] = {}
        for feature, names in self.grammar.introducers.items():
            for name in names:
                self._introduced.setdefault(name, []).append(feature)

    def close(self) -> None:
        size = 0
        while size != len(self.reasons):
            size = len(self.reasons)
            for number in list(self.reasons):
                self._add_introducers(number)
            while self._unexpanded:
                self._expand(self._unexpanded.popleft())
            self._add_meets(sorted(self._above))

    def _add_introducers(self, start: int) -> None:
        """A type has just the features that it and its ancestors introduce."""
        pending = [start]
        while pending:
            number = pending.pop()
            if number in self._above:
                continue
            self._above.add(number)
            pending += self.grammar.hierarchy.parent_numbers[number]
            for feature in self._introduced.get(self._names[number], ()):
                text = f"introduces {feature}, a feature of `{self._names[start]}`"
                for name in self.grammar.introducers[feature]:
                    self.add(Reason(name, "introducer", text, (self.reasons[start],)))


def required_count(grammar: Grammar) -> int:
    """The paper's figure: the closure of the expanded instances, without pins."""
    live = LiveTypes(grammar)
    live.add_instances(PARSING_ROLES, located=False)
    live.close()
    return len(live.reasons)
