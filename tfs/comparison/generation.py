"""What generating from a suite's readings shows: round trips, and strings gained and lost."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tfs.profiles.strings import GeneratedString, Paraphrases
from tfs.profiles.suites import GRAMMATICAL, UNGRAMMATICAL, Item
from tfs.profiles.summary import Undecided

Kind = Literal["not back", "starred", "gained", "lost"]


class StringFault(NamedTuple):
    """`text` is the string, and `item` the one from whose MRS it comes or should come."""

    kind: Kind
    item: Item
    text: str
    cause: str = ""
    uses: tuple[str, ...] = ()


class StringGroup(NamedTuple):
    kind: Kind
    cause: str
    members: list[StringFault]


@dataclass
class GenerationTally:
    """If there is an earlier side to compare with, only differences from it fail."""

    compares: bool
    items: int = 0  # with readings to generate from
    strings: int = 0
    grammatical: int = 0
    came_back: int = 0
    partial: int = 0  # items with more readings than were tried
    undecided: list[Undecided] = field(default_factory=list)
    _faults: list[StringFault] = field(default_factory=list, repr=False)
    _sources: dict[str, StringFault] = field(default_factory=dict, repr=False)  # by their forms
    _starred: set[str] = field(default_factory=set, repr=False)
    _uses: Counter[str] = field(default_factory=Counter, repr=False)  # in the strings that stay

    def add(self, item: Item, now: Paraphrases, before: Paraphrases | None = None) -> None:
        if reason := now.undecided or (before and before.undecided):
            self.undecided.append(Undecided(item, f"in generation, {reason}"))
            return
        self.items += bool(now.is_parsed)
        self.strings += len(now.strings)
        self.partial += now.is_partial
        self._judge(item, now)
        if before is None:
            self._uses.update(name for each in now.strings for name in each.uses)
        else:
            self._compare(item, before, now)

    def _judge(self, item: Item, now: Paraphrases) -> None:
        if item.judgement == UNGRAMMATICAL:
            self._starred.add(now.form)
            return
        for each in now.strings:
            self._sources.setdefault(
                each.form, StringFault("starred", item, each.text, "", each.uses)
            )
        if item.judgement == GRAMMATICAL and now.is_parsed:
            self.grammatical += 1
            if any(each.form == now.form for each in now.strings):
                self.came_back += 1
            elif not (self.compares or now.is_partial):
                self._faults.append(StringFault("not back", item, item.text, now.loss))

    def _compare(self, item: Item, before: Paraphrases, now: Paraphrases) -> None:
        sides: tuple[tuple[Kind, Paraphrases, Paraphrases], ...] = (
            ("lost", before, now),
            ("gained", now, before),
        )
        for kind, having, lacking in sides:
            cause = ""
            if not lacking.is_parsed:
                cause = (
                    "as the item no longer parses" if kind == "lost" else "as the item now parses"
                )
            extra = _surplus(having.strings, lacking.strings)
            self._faults += (StringFault(kind, item, each.text, cause, each.uses) for each in extra)
        staying = Counter(now.strings) - Counter(_surplus(now.strings, before.strings))
        self._uses.update(name for each in staying.elements() for name in each.uses)

    @property
    def starred(self) -> list[StringFault]:
        """The suite's ungrammatical items that come out of other items' MRSs."""
        return [fault for form, fault in self._sources.items() if form in self._starred]

    @property
    def faults(self) -> list[StringFault]:
        return self._faults if self.compares else self._faults + self.starred

    @property
    def passed(self) -> bool:
        return not self.faults and not self.undecided

    def groups(self) -> list[StringGroup]:
        """The largest first."""
        named: dict[tuple[Kind, str], list[StringFault]] = {}
        for fault in self.faults:
            named.setdefault((fault.kind, fault.cause), []).append(fault)
        groups = []
        for (kind, cause), members in named.items():
            groups += [StringGroup(kind, cause, members)] if cause else self._by_use(kind, members)
        return sorted(groups, key=lambda group: -len(group.members))

    def _by_use(self, kind: Kind, faults: list[StringFault]) -> list[StringGroup]:
        """A rule or entry is to blame if many of these strings have it, and few of the others."""
        groups = []
        while counts := Counter(name for fault in faults for name in fault.uses):
            name = max(
                sorted(counts),
                key=lambda each: counts[each] ** 2 / (counts[each] + self._uses[each]),
            )
            groups.append(
                StringGroup(kind, f"with `{name}`", [f for f in faults if name in f.uses])
            )
            faults = [fault for fault in faults if name not in fault.uses]
        return [*groups, StringGroup(kind, "", faults)] if faults else groups


def _surplus(
    ours: tuple[GeneratedString, ...], theirs: tuple[GeneratedString, ...]
) -> list[GeneratedString]:
    """Of a string that we have more often, the derivations that they lack go first."""
    excess = Counter(each.text for each in ours) - Counter(each.text for each in theirs)
    shared = {each[:2] for each in theirs}
    found = []
    for each in sorted(ours, key=lambda each: each[:2] in shared):
        if excess[each.text]:
            excess[each.text] -= 1
            found.append(each)
    return found
