"""The few things in which two similar MRSs differ.

Predications are paired greedily, the surest first, and variables follow by vote. The pairing
may not be the best possible one, but whatever it leaves unexplained is reported.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator

from tfs.comparison.difference import ABSENT, Difference
from tfs.semantics.mrs import Constraint, Mrs, Predication

_VOTES = {"ARG0": 4, "LBL": 3}
_OTHER_VOTES = 2


def mrs_differences(before: Mrs, after: Mrs) -> list[Difference]:
    return list(_Alignment(before, after).differences())


class _Side:
    def __init__(self, mrs: Mrs) -> None:
        self.mrs = mrs
        self.unpaired = dict(enumerate(mrs.predications))
        self._uses: dict[str, list[tuple[str, Predication]]] = defaultdict(list)
        for predication in mrs.predications:
            for role, value in predication.roles.items():
                if value in mrs.sorts:
                    self._uses[value].append((role, predication))
        self.company = {
            variable: {(role, p.predicate, p.roles.get("CARG")) for role, p in uses}
            for variable, uses in self._uses.items()
        }

    def describe(self, value: str, apart_from: Predication | None = None) -> str:
        """A variable by what it stands for, since its name means nothing."""
        if value not in self.mrs.sorts:
            return value
        uses = [use for use in self._uses.get(value, ()) if use[1] is not apart_from]
        if uses:
            role, owner = min(uses, key=lambda u: (-_votes(*u), u[0], u[1].predicate))
            return f"{role} of {_name(owner)}"
        if self.mrs.hook.get("TOP") == value:
            return "TOP"
        for high, relation, low in self.mrs.hcons:
            if high == value and low in self._uses and low != value:
                return f"{relation} {self.describe(low)}"
        return f"unbound {self.mrs.sorts[value]}"


def _votes(role: str, predication: Predication) -> int:
    is_quantifier = "RSTR" in predication.roles
    return _OTHER_VOTES if is_quantifier and role == "ARG0" else _VOTES.get(role, _OTHER_VOTES)


def _name(predication: Predication) -> str:
    return predication.predicate.strip('"')


class _Alignment:
    def __init__(self, before: Mrs, after: Mrs) -> None:
        self.old, self.new = _Side(before), _Side(after)
        self.pairs: list[tuple[Predication, Predication]] = []
        self.votes: Counter[tuple[str, str]] = Counter()
        for name, value in before.hook.items():
            self._vote(value, after.hook.get(name), 1)
        self._pair_predications(same_predicate=True)
        self._pair_predications(same_predicate=False)
        self.partner = self._pair_variables()

    def _vote(self, old: str, new: str | None, weight: int) -> None:
        if old in self.old.mrs.sorts and new in self.new.mrs.sorts:
            self.votes[old, new] += weight

    def _pair_predications(self, same_predicate: bool) -> None:
        olds, news = self.old.unpaired, self.new.unpaired
        candidates = {
            (i, j): self._resemblance(old, new)
            for i, old in olds.items()
            for j, new in news.items()
            if (old.predicate == new.predicate) == same_predicate
        }
        rivals = Counter((side, pair[side]) for pair in candidates for side in (0, 1))
        affected_by = defaultdict(list)
        for i, j in candidates:
            for role, value in olds[i].roles.items():
                affected_by[value, news[j].roles.get(role)].append((i, j))

        def doubt(i: int, j: int) -> tuple[int, ...]:
            alone = same_predicate and rivals[0, i] == rivals[1, j] == 1
            return -alone, -self._agreement(olds[i], news[j]), -candidates[i, j], abs(i - j), i, j

        queue = sorted(doubt(*pair) for pair in candidates)
        while queue:
            i, j = heapq.heappop(queue)[-2:]
            # Unlike predicates are one predication renamed only if they stand in the same place.
            if i in olds and j in news and (same_predicate or self._renamed(olds[i], news[j])):
                old, new = olds.pop(i), news.pop(j)
                self.pairs.append((old, new))
                for role, value in old.roles.items():
                    self._vote(value, new.roles.get(role), _votes(role, old))
                    for pair in affected_by.pop((value, new.roles.get(role)), ()):
                        if pair[0] in olds and pair[1] in news:
                            heapq.heappush(queue, doubt(*pair))

    def _renamed(self, old: Predication, new: Predication) -> bool:
        if ("RSTR" in old.roles) != ("RSTR" in new.roles):
            return False
        return old.roles.keys() == new.roles.keys() or self._agreement(old, new) > 1

    def _agreement(self, old: Predication, new: Predication) -> int:
        """How many arguments are already known to correspond, or are equal constants."""
        total = 1 if old.span and old.span == new.span else 0
        for role, value in old.roles.items():
            other = new.roles.get(role, "")
            if (value, other) in self.votes:
                total += 1
            elif value == other and value not in self.old.mrs.sorts:
                total += 3
        return total

    def _resemblance(self, old: Predication, new: Predication) -> int:
        total = 0
        for role, value in old.roles.items():
            other = new.roles.get(role, "")
            if value in self.old.company and other in self.new.company:
                total -= 2 * len(self.old.company[value] ^ self.new.company[other])
                total -= self.old.mrs.properties.get(value) != self.new.mrs.properties.get(other)
        return total

    def _pair_variables(self) -> dict[str, str]:
        # Constraints settle ties, and place the variables that no predication mentions.
        old, new = self.old.mrs, self.new.mrs
        constraints = [(old.hcons, new.hcons), (old.icons or [], new.icons or [])]
        known = set(self.votes)
        placed = {one for one, _ in known}
        for old_list, new_list in constraints:
            for left, relation, right in old_list:
                for other_left, other_relation, other_right in new_list:
                    ends = (left, other_left), (right, other_right)
                    if ends[0] in known or ends[1] in known:
                        for end in ends:
                            self._vote(*end, 1 if relation == other_relation else 0)
                    elif relation == other_relation and placed.isdisjoint((left, right)):
                        for end in ends:
                            self._vote(*end, 0)
        partner: dict[str, str] = {}
        taken = set()
        for (one, other), _ in self.votes.most_common():
            if one not in partner and other not in taken:
                partner[one] = other
                taken.add(other)
        return partner

    def _corresponds(self, old: str, new: str) -> bool:
        if old in self.old.mrs.sorts:
            return self.partner.get(old) == new
        return old == new and new not in self.new.mrs.sorts

    def differences(self) -> Iterator[Difference]:
        old, new = self.old.mrs, self.new.mrs
        for one, other in self.pairs:
            if one.predicate != other.predicate:
                yield Difference("predicate", _name(one), one.predicate, other.predicate)
            if one.span != other.span:
                yield Difference("span", "", one.span or ABSENT, other.span or ABSENT, _name(other))
            for role, before, after in self._arguments(one.roles, other.roles, one, other):
                yield Difference("argument", role, before, after, _name(other))
        for predication in self.old.unpaired.values():
            yield Difference("predication", _name(predication), "present", ABSENT)
        for predication in self.new.unpaired.values():
            yield Difference("predication", _name(predication), ABSENT, "present")
        for role, before, after in self._arguments(old.hook, new.hook):
            yield Difference("hook", role, before, after)
        yield from self._constraints("hcons", old.hcons, new.hcons)
        yield from self._constraints("icons", old.icons or [], new.icons or [])
        yield from self._variables()

    def _arguments(
        self,
        old: dict[str, str],
        new: dict[str, str],
        old_owner: Predication | None = None,
        new_owner: Predication | None = None,
    ) -> Iterator[tuple[str, str, str]]:
        for role in old | new:
            one, other = old.get(role, ABSENT), new.get(role, ABSENT)
            if not self._corresponds(one, other):
                before = self.old.describe(one, old_owner)
                after = self.new.describe(other, new_owner)
                yield role, before, f"another {after}" if before == after else after

    def _constraints(
        self, kind: str, old: list[Constraint], new: list[Constraint]
    ) -> Iterator[Difference]:
        def show(side: _Side, constraint: Constraint) -> str:
            left, relation, right = constraint
            return f"{side.describe(left)} {relation} {side.describe(right)}"

        def likeness(one: Constraint, other: Constraint) -> tuple[int, bool]:
            left = self._corresponds(one[0], other[0])
            right = self._corresponds(one[2], other[2])
            return left + (one[1] == other[1]) + right, left

        gained = list(new)
        lost = []
        for constraint in old:
            same = next((other for other in gained if likeness(constraint, other)[0] == 3), None)
            if same is None:
                lost.append(constraint)
            else:
                gained.remove(same)
        for constraint in lost:
            nearest = max(gained, key=lambda other: likeness(constraint, other), default=None)
            if nearest is not None and likeness(constraint, nearest)[0] == 2:
                gained.remove(nearest)
                yield self._moved(kind, constraint, nearest)
            else:
                yield Difference(kind, constraint[1], show(self.old, constraint), ABSENT)
        for constraint in gained:
            yield Difference(kind, constraint[1], ABSENT, show(self.new, constraint))

    def _moved(self, kind: str, old: Constraint, new: Constraint) -> Difference:
        """Of a constraint that differs in one of its three parts, that part; the rest is place."""
        before = [self.old.describe(old[0]), old[1], self.old.describe(old[2])]
        after = [self.new.describe(new[0]), new[1], self.new.describe(new[2])]
        part = next(n for n in range(3) if not self._corresponds(old[n], new[n]))
        changed = "another " * (before[part] == after[part]) + after[part]
        after[part] = "_"
        return Difference(kind, old[1], before[part], changed, " ".join(after))

    def _variables(self) -> Iterator[Difference]:
        old, new = self.old.mrs, self.new.mrs
        for one, other in self.partner.items():
            before, after = old.properties.get(one, {}), new.properties.get(other, {})
            if old.sorts[one] == new.sorts[other] and before == after:
                continue
            place = self.new.describe(other).removeprefix("ARG0 of ")
            if old.sorts[one] != new.sorts[other]:
                yield Difference("sort", "", old.sorts[one], new.sorts[other], place)
            for name in before | after:
                if before.get(name) != after.get(name):
                    values = before.get(name, ABSENT), after.get(name, ABSENT)
                    yield Difference("property", name, *values, place)
