"""Deciding item by item whether analyses agree, and keeping only what a report needs."""

import functools
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, TypeVar, cast

from tfs.comparison.bags import unmatched
from tfs.comparison.difference import ABSENT, Difference
from tfs.comparison.notation import ASPECTS, Reading, Standard, harmonise
from tfs.comparison.pairing import pair_readings, reading_differences
from tfs.comparison.result import Comparison
from tfs.comparison.tally import ItemChange, Status
from tfs.comparison.tree_diff import tree_differences
from tfs.errors import InputError, Location
from tfs.profiles import Analysis, Item, Outcome, Profile
from tfs.profiles.suites import GRAMMATICAL, UNGRAMMATICAL
from tfs.profiles.summary import Coverage, Undecided
from tfs.semantics.derivations import names_in

if TYPE_CHECKING:
    from tfs.comparison.forests import Samples

_Value = TypeVar("_Value")
_LONGEST_SUBJECT = 40
_MOST_EXPECTED = 1000
_NEIGHBOURS = 50  # how many surviving readings are searched for one like a lost or gained one


_first_equal = functools.lru_cache(maxsize=4096)(lambda value: value)


def _shared(value: _Value) -> _Value:
    """One change tends to show in many items; they can all hold the same objects."""
    return cast(_Value, _first_equal(value))


class Judge:
    """Builds a `Comparison`. A side is a profile, or None for a grammar that tfs is running."""

    def __init__(
        self,
        labels: tuple[str, str],
        sides: tuple[Profile | None, Profile | None] = (None, None),
        aspects: Iterable[str] | None = None,
    ) -> None:
        profiles = [side for side in sides if side is not None]
        self.comparison = Comparison(labels, (), before=Coverage())
        self.expected: dict[Item, Outcome] = {}  # for the first items that differ
        self.comparison.aspects = self._available(profiles, aspects)
        self._standard = Standard.between(
            [profile.engine for profile in profiles],
            self.comparison.aspects,
            (sides[0].result_file if sides[0] else "", sides[1].result_file if sides[1] else ""),
        )
        for profile in profiles:
            if profile.treebanked:
                self.comparison.notes.append(
                    f"{profile.path} is a treebank: only its preferred readings are looked for"
                )
            elif profile.best:
                self.comparison.notes.append(
                    f"{profile.path} has only the best {profile.best:,} of an item's readings, so"
                    " further ones are not compared"
                )
        if sides[0] and (sides[0].treebanked or sides[0].best):
            self.comparison.before = None

    def _available(self, profiles: list[Profile], wanted: Iterable[str] | None) -> tuple[str, ...]:
        aspects = list(ASPECTS if wanted is None else dict.fromkeys(wanted))
        if not aspects or not set(aspects) <= set(ASPECTS):
            raise InputError(f"what to compare must be among {', '.join(ASPECTS)}")
        for profile in profiles:
            if not profile.has_results:
                continue
            for aspect, held, noun in (
                ("trees", profile.has_trees, "derivations"),
                ("mrs", profile.has_mrs, "MRSs"),
            ):
                if held or aspect not in aspects:
                    continue
                if wanted is not None:
                    raise InputError(f"holds no {noun} to compare", Location(profile.result_file))
                aspects.remove(aspect)
                self.comparison.notes.append(f"{profile.path} holds no {noun}")
        return tuple(aspects)

    @property
    def crosses_families(self) -> bool:
        return self._standard.other_family

    def allow_unstated(self, values: frozenset[tuple[str, str]]) -> None:
        """Name the (property, value) pairs that say nothing, so that an engine may omit them."""
        self._standard = self._standard._replace(vacuous=values)

    def add_from_grammars(
        self, item: Item, before: Outcome, after: Outcome, sample: "Callable[[], Samples | None]"
    ) -> None:
        """`sample` is called if there are too many readings to compare them all."""
        sides = (before, after)
        is_open = any(side.undecided and not side.is_crowded for side in sides)
        if is_open or not any(side.is_crowded for side in sides) or not (samples := sample()):
            return self.add(item, before, after)
        self._count(item, *(side._replace(undecided="") for side in sides))
        comparison = self.comparison
        if change := self._change(item, samples.before, samples.after):
            comparison.changes.append(change._replace(before=before.total, after=after.total))
        else:
            comparison.partly_compared.append(Undecided(item, samples.description))

    def _count(self, item: Item, before: Outcome, after: Outcome) -> None:
        self.comparison.count(item, after)
        if self.comparison.before is not None:
            self.comparison.before.count(item, before)

    def add(
        self, item: Item, before: Outcome, after: Outcome, obstacle: Difference | None = None
    ) -> None:
        """An `obstacle` kept a preferred reading from being rebuilt."""
        comparison = self.comparison
        self._count(item, before, after._replace(undecided="") if obstacle else after)
        if _says_nothing(before) or _says_nothing(after):
            comparison.skipped.append(comparison.items - 1)
        elif obstacle and after.undecided:
            uses = _common_names([reading.derivation for reading in before.readings])
            comparison.changes.append(ItemChange(item, "lost", None, None, (obstacle,), uses))
        elif before.undecided or after.undecided:
            sides = zip(comparison.labels, (before, after), strict=True)
            reasons = {side.undecided: label for label, side in sides if side.undecided}
            if before.undecided == after.undecided:
                reasons[after.undecided] = "both"
            reason = "; ".join(f"{label}: {message}" for message, label in reasons.items())
            comparison.undecided.append(Undecided(item, reason))
        elif before.total != 0 or after.total != 0:
            change = self._change(item, before, after)
            surviving = before if change and change.status == "gained" else after
            comparison.note_unaffected(_all_names(surviving.readings), passes=not change)
            if change:
                if obstacle:
                    change = change._replace(differences=(obstacle, *change.differences))
                comparison.changes.append(change)
                if len(self.expected) < _MOST_EXPECTED and len(before.readings) <= _NEIGHBOURS:
                    self.expected[item] = before

    def accepts(self, item: Item, outcome: Outcome) -> bool:
        """For one of the `expected`."""
        return not outcome.undecided and self._change(item, self.expected[item], outcome) is None

    def _change(self, item: Item, before: Outcome, after: Outcome) -> ItemChange | None:
        differences: list[Difference] = []
        lost: list[Reading] = []
        gained: list[Reading] = []
        if (self._standard.trees or self._standard.mrs) and not self._all_found(before, after):
            old, new = unmatched(before.readings, after.readings, self._standard)
            changed, lost, gained = pair_readings(old, new)
            for pair in changed:
                differences += reading_differences(*pair, self._standard)
            # A side that holds only some of its readings cannot show that one is missing.
            lost = lost if after.total == len(after.readings) else []
            gained = gained if before.total == len(before.readings) else []
        status: Status = "lost" if lost else "gained" if gained else "changed"
        if lost or gained:
            differences.append(self._whole_reading(status, (lost or gained)[0], before, after))
        elif growth := _growth(before, after):
            status = "gained" if growth > 0 else "lost"
            differences.append(Difference("count", "more" if growth > 0 else "fewer"))
        if not differences:
            return None
        distinct = {difference[:4]: difference for difference in reversed(differences)}
        return ItemChange(
            item,
            status,
            before.total,
            after.total,
            _shared(tuple(reversed(distinct.values()))),
            _common_names([reading.derivation for reading in lost or gained]),
            after.error,
        )

    def _all_found(self, before: Outcome, after: Outcome) -> bool:
        """A treebank's reading is usually among the few of ours that use the same rules."""
        if before.total is not None or not self._standard.trees:
            return False
        wanted = [names_in(reading.derivation) for reading in before.readings]
        likely = [reading for reading in after.readings if names_in(reading.derivation) in wanted]
        return not unmatched(before.readings, likely, self._standard).before

    def _whole_reading(
        self, status: Status, reading: Reading, before: Outcome, after: Outcome
    ) -> Difference:
        """A lost or gained reading, told by how it differs from the nearest one that stays."""
        side, others = (1, after) if status == "lost" else (0, before)
        neighbours = [Reading(r, self._standard, side) for r in others.readings[:_NEIGHBOURS]]
        if not neighbours and status == "lost" and after.error:
            return Difference("blocked", after.error.partition(":")[0][:_LONGEST_SUBJECT])
        if not neighbours:
            return Difference(status, "")
        harmonise([reading], neighbours, self._standard)
        ((_, nearest),) = pair_readings([reading], neighbours).changed
        if nearest.tree and reading.tree:
            found = tree_differences(nearest.tree, reading.tree, self._standard)
        else:
            found = reading_differences(nearest, reading, self._standard)
        if (first := next(found, None)) is None:
            return Difference(status, "", after="a duplicate of another reading")
        if first.kind not in ("rule", "subtree"):
            contrast = f"differing in {first._replace(place='')}"
        elif first.after == ABSENT:
            contrast = f"without {first.before}"
        else:
            contrast = f"with {first.after}" + (f" for {first.before}" * (first.before != ABSENT))
        return Difference(status, "", "", f"like another reading, but {contrast}", first.place)


class JudgementCheck:
    """Builds a `Comparison` of outcomes with the suite's own grammaticality judgements."""

    def __init__(self, label: str) -> None:
        self.comparison = Comparison(("judgements", label), ("judgements",))

    def accepts(self, item: Item, outcome: Outcome) -> bool:
        return not outcome.undecided and (outcome.total != 0) == (item.judgement == GRAMMATICAL)

    def add(self, item: Item, outcome: Outcome) -> None:
        comparison = self.comparison
        comparison.count(item, outcome)
        if item.judgement not in (GRAMMATICAL, UNGRAMMATICAL):
            comparison.skipped.append(comparison.items - 1)
        elif outcome.undecided:
            comparison.undecided.append(Undecided(item, outcome.undecided))
        elif item.judgement == UNGRAMMATICAL:
            if outcome.total != 0:
                uses = _common_names([reading.derivation for reading in outcome.readings])
                found = _shared((Difference("overgenerated", ""),))
                change = ItemChange(item, "overgenerated", None, outcome.total, found, uses)
                comparison.changes.append(change)
        elif outcome.total != 0:
            comparison.note_unaffected(_all_names(outcome.readings), passes=True)
        else:
            found = _shared((Difference("unparsed", outcome.error),))
            comparison.changes.append(ItemChange(item, "unparsed", None, 0, found))


def _says_nothing(outcome: Outcome) -> bool:
    return outcome.total is None and not outcome.readings and not outcome.undecided


def _growth(before: Outcome, after: Outcome) -> int:
    """The change in the number of readings, as far as it is known."""
    if before.total is not None and after.total is not None:
        return after.total - before.total
    return -1 if after.total == 0 else 1 if before.total == 0 else 0


def _all_names(readings: Sequence[Analysis]) -> set[str]:
    return names_in(" ".join([reading.derivation for reading in readings]))


def _common_names(derivations: list[str]) -> frozenset[str]:
    if not derivations:
        return _shared(frozenset())
    return _shared(frozenset(set.intersection(*map(names_in, derivations))))
