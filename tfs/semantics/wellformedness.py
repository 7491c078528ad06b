"""What is wrong with an MRS.

PyDelphin's tests say only yes or no, and decoding for them costs more than parsing does. These
agree with them on connectedness and on ARG0, and name the predications at fault.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tfs.semantics.mrs import Mrs, Predication
from tfs.semantics.semi import Semi

KINDS = {
    "no-top": "TOP leads to no predication",
    "disconnected": "it is not connected",
    "no-arg0": "a predication has no ARG0",
    "shared-arg0": "predications share an ARG0",
    "dangling-hcons": "a handle constraint dangles",
    "dangling-icons": "an individual constraint dangles",
    "unscopable": "it cannot be scoped",
    "not-in-semi": "it is not in line with the SEM-I",
}


class Fault(NamedTuple):
    kind: str
    message: str
    predicates: tuple[str, ...] = ()


def mrs_faults(mrs: Mrs, semi: Semi | None = None) -> list[Fault]:
    """At most one of each kind."""
    checks = (_top(mrs), _connectedness(mrs), _intrinsic(mrs), _constraints(mrs), _scope(mrs))
    found: dict[str, Fault] = {}
    for check in (*checks, _against(semi, mrs) if semi else ()):
        for fault in check:
            found.setdefault(fault.kind, fault)
    return list(found.values())


def _fault(kind: str, message: str, *culprits: Predication) -> Fault:
    names = tuple(each.predicate.strip('"') for each in culprits)
    return Fault(kind, message.format(*names), names)


def _is_quantifier(predication: Predication) -> bool:
    return "RSTR" in predication.roles


def _labels(mrs: Mrs) -> set[str]:
    return {each.roles["LBL"] for each in mrs.predications if "LBL" in each.roles}


def _top(mrs: Mrs) -> Iterator[Fault]:
    top = mrs.hook.get("TOP")
    reached = {top, *(low for high, _, low in mrs.hcons if high == top)}
    if top and reached.isdisjoint(_labels(mrs)):
        yield Fault("no-top", KINDS["no-top"])


def _connectedness(mrs: Mrs) -> Iterator[Fault]:
    """An argument joins two predications only if it is the label or the ARG0 of one."""
    predications = mrs.predications
    lows = {high: low for high, _, low in mrs.hcons}
    anchors = {each.roles.get(role) for each in predications for role in ("LBL", "ARG0")}
    values = [anchors & {lows.get(v, v) for v in each.roles.values()} for each in predications]
    reached, rest = set(values[0]) if values else set(), list(range(1, len(values)))
    while joined := [n for n in rest if not reached.isdisjoint(values[n])]:
        reached.update(*(values[n] for n in joined))
        rest = [n for n in rest if n not in joined]
    if rest:
        yield _fault(
            "disconnected", "nothing connects {} with {}", predications[rest[0]], predications[0]
        )


def _intrinsic(mrs: Mrs) -> Iterator[Fault]:
    owners: dict[str, Predication] = {}
    for each in mrs.predications:
        if "ARG0" not in each.roles:
            yield _fault("no-arg0", "{} has no ARG0", each)
        elif (
            not _is_quantifier(each)
            and (other := owners.setdefault(each.roles["ARG0"], each)) is not each
        ):
            yield _fault("shared-arg0", "{} and {} have the same ARG0", other, each)


def _constraints(mrs: Mrs) -> Iterator[Fault]:
    labels, top = _labels(mrs), mrs.hook.get("TOP")
    users = {v: p for p in mrs.predications for role, v in p.roles.items() if role != "LBL"}
    for high, relation, low in mrs.hcons:
        if high != top and high not in users:
            below = [each for each in mrs.predications if each.roles.get("LBL") == low][:1]
            message = f"no argument is the upper handle of a {relation}" + " above {}" * len(below)
            yield _fault("dangling-hcons", message, *below)
        elif high != top and low not in labels:
            message = f"an argument of {{}} is {relation} a handle that labels nothing"
            yield _fault("dangling-hcons", message, users[high])
    for left, relation, right in mrs.icons or ():
        if not {left, right} <= {*users, *mrs.hook.values()}:
            yield Fault(
                "dangling-icons", f"`{relation}` relates a variable that no predication has"
            )


def _scope(mrs: Mrs) -> Iterator[Fault]:
    """These each rule out every scoping. Finding none is no proof that there is one."""
    labels = _labels(mrs)
    lows = {high: low for high, _, low in mrs.hcons}
    quantifiers = list(filter(_is_quantifier, mrs.predications))
    binders: dict[str | None, Predication] = {}
    for each in quantifiers:
        if (other := binders.setdefault(each.roles.get("ARG0"), each)) is not each:
            yield _fault("unscopable", "{} and {} bind the same variable", other, each)
        if each.roles["RSTR"] not in lows and each.roles["RSTR"] not in labels:
            yield _fault("unscopable", "nothing is in the restriction of {}", each)
    below: dict[str, set[str]] = {}
    selectors: dict[str, Predication] = {}
    for each in mrs.predications:
        variable = each.roles.get("ARG0", "")
        if quantifiers and mrs.sorts.get(variable) == "x" and variable not in binders:
            yield _fault("unscopable", "no quantifier binds the variable of {}", each)
        for label in labels & {lows.get(v, v) for role, v in each.roles.items() if role != "LBL"}:
            below.setdefault(each.roles.get("LBL", ""), set()).add(label)
            if (other := selectors.setdefault(label, each)) is not each:
                yield _fault(
                    "unscopable", "{} and {} take the same label as an argument", other, each
                )
    for label in _on_cycles(below):
        yield _fault("unscopable", "{} is within its own scope", selectors[label])
    if any(count > 1 for count in Counter(high for high, *_ in set(mrs.hcons)).values()):
        yield Fault("unscopable", "one handle is constrained twice")


def _on_cycles(below: dict[str, set[str]]) -> Iterable[str]:
    remaining = set(below)
    while ends := {label for label in remaining if remaining.isdisjoint(below[label])}:
        remaining -= ends
    return sorted(remaining & {label for each in remaining for label in below[each]})


def _against(semi: Semi, mrs: Mrs) -> Iterator[Fault]:
    for each in mrs.predications:
        name = each.predicate.strip('"').lower().removesuffix("_rel")
        roles, frames = each.roles.keys() - {"LBL", "CARG"}, semi.predicates.frames(name)
        if name not in semi.predicates:
            if not name.endswith("_unknown"):  # generic entries make these up
                yield _fault("not-in-semi", "the SEM-I lacks {}", each)
        elif frames and not any(roles <= frame for frame in frames):
            nearest = min(frames, key=lambda frame: len(roles - frame))
            extra = ", ".join(sorted(roles - nearest))
            yield _fault("not-in-semi", f"no frame of {{}} in the SEM-I has {extra}", each)
    for properties in mrs.properties.values() if semi.values.lines else ():
        for feature, value in properties.items():
            if value not in semi.values:
                yield Fault("not-in-semi", f"the SEM-I lacks the value `{value}` of {feature}")
