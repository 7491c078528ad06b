"""Laying the instances of two grammars over each other."""

from array import array
from collections.abc import Sequence

from tfs.compiler import Grammar, Instance, Structure
from tfs.compiler.image import unpack_names
from tfs.equivalence.proof_pairing import Discrepancy, Pairing
from tfs.tdl import code

# In these roles, each instance is tried after those that were defined before it.
_ORDERED_ROLES = (
    "token-mapping-rule",
    "lexical-filtering-rule",
    "post-generation-mapping-rule",
    "label",
    "idiom-rule",
    "transfer-rule",
)


def pair_instances(pairing: Pairing) -> int:
    """Gives the number of instances that both grammars have."""
    a, b = pairing.a, pairing.b
    families = _Families(a, b)
    count = 0
    for role in a.image.roles:
        ours, theirs = ({item.name: item for item in side.instances_of(role)} for side in (a, b))
        for name, x in ours.items():
            if (y := theirs.get(name)) is None:
                pairing.report("instance", f"only A has the {role} `{x.spelling}`", x, None)
                continue
            count += 1
            if _affix(a, x) != _affix(b, y):
                pairing.report("instance", f"the affix patterns of `{x.spelling}` differ", x, y)
            if not families.vouch_for(x, y) and _overlay(pairing, x, y):
                families.learn(x, y)
        for name, y in theirs.items():
            if name not in ours:
                pairing.report("instance", f"only B has the {role} `{y.spelling}`", None, y)
        if role in _ORDERED_ROLES and ours.keys() == theirs.keys() and [*ours] != [*theirs]:
            message = f"the instances of the role {role} are in another order"
            pairing.differences.append(Discrepancy("instance", role, message))
    return count


def _affix(grammar: Grammar, instance: Instance) -> object:
    affix = grammar.affix(instance)
    return affix and (affix[0], [tuple(pair) for pair in affix[1]])


def _overlay(pairing: Pairing, x: Instance, y: Instance) -> bool:
    left, right = pairing.a.expand(x), pairing.b.expand(y)
    if isinstance(left, Structure) and isinstance(right, Structure):
        return pairing.overlay(x, y, left, right)
    # A grammar may load with a transfer rule that does not expand. It then has no effect.
    if isinstance(left, Structure) or isinstance(right, Structure):
        side = "A" if isinstance(left, Structure) else "B"
        pairing.report("instance", f"the {x.role} `{x.spelling}` expands only in {side}", x, y)
    return False


class _Families:
    """Spares the expansion of entries that differ from checked ones only in their strings.

    Once two checked members of a family had different strings in a slot, that slot fills the same
    places in both grammars. It may then hold any string, as long as both agree on it.
    """

    def __init__(self, a: Grammar, b: Grammar) -> None:
        self._a, self._b = a, b
        self._strings = _Strings(a), _Strings(b)
        self._known: dict[tuple[int, int], list[str | None]] = {}  # None: any string

    def vouch_for(self, x: Instance, y: Instance) -> bool:
        known = self._known.get(self._family(x, y))
        if known is None or (strings := self._shared_strings(x, y)) is None:
            return False
        return all(seen in (None, text) for seen, text in zip(known, strings, strict=True))

    def learn(self, x: Instance, y: Instance) -> None:
        if (strings := self._shared_strings(x, y)) is not None:
            known = self._known.setdefault(self._family(x, y), list(strings))
            known[:] = (
                old if old == new else None for old, new in zip(known, strings, strict=True)
            )

    def _family(self, x: Instance, y: Instance) -> tuple[int, int]:
        return self._a.model_of(x).number, self._b.model_of(y).number

    def _shared_strings(self, x: Instance, y: Instance) -> list[str] | None:
        ours = self._strings[0].of(x)
        return ours if ours == self._strings[1].of(y) else None


class _Strings:
    """The distinct strings in each instance's own definition, in order of appearance."""

    def __init__(self, grammar: Grammar) -> None:
        image = grammar.image
        self._first = len(grammar.hierarchy)
        self._texts = unpack_names(image.literals)
        self._code = array("I", image.code)
        self._segments: dict[int, list[Sequence[int]]] = {}
        words = array("I", image.segments)
        for owner, *span in zip(words[::3], words[1::3], words[2::3], strict=True):
            self._segments.setdefault(owner - self._first, []).append(span)

    def of(self, instance: Instance) -> list[str]:
        words = [
            word
            for start, end in self._segments.get(instance.number, ())
            for word in self._code[start:end]
            if word & 7 == code.STRING
        ]
        return [self._texts[(word >> 3) - self._first] for word in dict.fromkeys(words)]
