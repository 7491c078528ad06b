"""Laying the instances of two grammars over each other."""

from array import array

from tfs.compiler import Grammar, Instance, Structure
from tfs.compiler.image import unpack_names
from tfs.project.model import TRANSFER_ROLES
from tfs.proof.pairing import Discrepancy, Pairing
from tfs.tdl import code

# In these roles, each instance is tried after those that were defined before it.
_ORDERED_ROLES = (
    "token-mapping-rule",
    "lexical-filtering-rule",
    "post-generation-mapping-rule",
    "label",
    *TRANSFER_ROLES,
)


def pair_instances(pairing: Pairing) -> int:
    """Gives the number of instances that both grammars have."""
    a, b = pairing.a, pairing.b
    families = _Families(a, b)
    count = 0
    for role in a.image.roles:
        ours, theirs = _numbers_by_name(a, role), _numbers_by_name(b, role)
        for name, i in ours.items():
            if (j := theirs.get(name)) is None:
                x = a.instance(i)
                pairing.report("instance", f"only A has the {role} `{x.spelling}`", x, None)
                continue
            count += 1
            if role == "lex-rule" or not families.vouch_for(i, j):
                x, y = a.instance(i), b.instance(j)
                if _affix(a, x) != _affix(b, y):
                    pairing.report("instance", f"the affix patterns of `{x.spelling}` differ", x, y)
                if _overlay(pairing, x, y):
                    families.learn(i, j)
        for y in (b.instance(j) for name, j in theirs.items() if name not in ours):
            pairing.report("instance", f"only B has the {role} `{y.spelling}`", None, y)
        if role in _ORDERED_ROLES and ours.keys() == theirs.keys() and [*ours] != [*theirs]:
            message = f"the instances of the role {role} are in another order"
            pairing.differences.append(Discrepancy("instance", role, message))
    roots_a, roots_b = _roots_in_order(a), _roots_in_order(b)
    if roots_a != roots_b and sorted(roots_a) == sorted(roots_b):
        message = "the roots are defined in another order, and a derivation names the first to fit"
        pairing.differences.append(Discrepancy("instance", "roots", message))
    return count


def _roots_in_order(grammar: Grammar) -> list[str]:
    names = () if grammar.habits.tries_roots_as_listed else _numbers_by_name(grammar, "instance")
    return [name for name in names if name in grammar.settings.roots]


def _numbers_by_name(grammar: Grammar, role: str) -> dict[str, int]:
    spellings = grammar.instance_spellings
    return {spellings[number].lower(): number for number in grammar.numbers_of(role)}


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
        self._a, self._b = _Strings(a), _Strings(b)
        # By the models in both grammars: the slots that have had only one string so far.
        self._fixed: dict[tuple[int, int], dict[int, str]] = {}

    def vouch_for(self, i: int, j: int) -> bool:
        fixed = self._fixed.get((self._a.models[i], self._b.models[j]))
        if fixed is None or (strings := self._a.of(i)) != self._b.of(j):
            return False
        return not fixed or all(strings[slot] == text for slot, text in fixed.items())

    def learn(self, i: int, j: int) -> None:
        if (strings := self._a.of(i)) == self._b.of(j):
            family = self._a.models[i], self._b.models[j]
            known = self._fixed.get(family, dict(enumerate(strings)))
            self._fixed[family] = {n: text for n, text in known.items() if strings[n] == text}


class _Strings:
    """The distinct strings in each instance's own definition, in order of appearance."""

    def __init__(self, grammar: Grammar) -> None:
        image, first = grammar.image, len(grammar.hierarchy)
        self.models = array("I", image.models)
        texts = enumerate(unpack_names(image.literals), first)
        self._texts = {number << 3 | code.STRING: text for number, text in texts}
        linked, words = array("I", image.code), array("I", image.segments)
        self._programs = [array("I")] * len(self.models)
        for owner, start, end in zip(words[::3], words[1::3], words[2::3], strict=True):
            if owner >= first:
                self._programs[owner - first] = self._programs[owner - first] + linked[start:end]
        self._offsets: dict[int, list[int]] = {}  # by model

    def of(self, number: int) -> list[str]:
        program, texts = self._programs[number], self._texts
        if (offsets := self._offsets.get(self.models[number])) is None:
            offsets = [program.index(word) for word in dict.fromkeys(program) if word in texts]
            self._offsets[self.models[number]] = offsets
        return [texts[program[offset]] for offset in offsets]
