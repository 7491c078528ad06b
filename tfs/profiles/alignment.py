"""Finding each item of a suite in a profile."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence

from tfs.errors import InputError
from tfs.profiles.outcomes import Outcome
from tfs.profiles.reader import Profile
from tfs.profiles.suites import Item, Suite

ABSENT = Outcome(total=None)


class Alignment:
    """Iterating yields the profile's outcome for each item of the suite, in the suite's order.

    Items are the same if their text is; ids only tell apart items of equal text. Unless
    `lenient`, an item that only one side has is an error.
    """

    def __init__(self, suite: Suite, profile: Profile, *, lenient: bool = False) -> None:
        self.path = profile.path
        self._suite = suite
        self._profile = profile
        self._reordered: list[Outcome] | None = None
        self.added = self.dropped = 0
        # For each item of the suite, its position in the profile.
        self.partners: Sequence[int | None] = range(len(suite))
        if suite is not profile.suite and not _same_order(suite, profile.suite):
            self._reordered = self._reorder(suite, lenient)

    def __iter__(self) -> Iterator[Outcome]:
        if self._reordered is not None:
            return iter(self._reordered)
        return (outcome for _, outcome in self._profile)

    def _reorder(self, suite: Suite, lenient: bool) -> list[Outcome]:
        waiting = defaultdict(list)
        for position, (item, outcome) in enumerate(self._profile):
            waiting[_plain(item)].append((item, outcome, position))
        outcomes = []
        partners: list[int | None] = []
        for item in suite:
            if records := waiting.get(_plain(item)):
                index = next((i for i, (old, *_) in enumerate(records) if old.id == item.id), 0)
                _, outcome, position = records.pop(index)
                outcomes.append(outcome)
                partners.append(position)
            elif lenient:
                self.added += 1
                outcomes.append(ABSENT)
                partners.append(None)
            else:
                raise _unmatched(item, self._profile.suite)
        spare = [item for records in waiting.values() for item, *_ in records]
        if spare and not lenient:
            raise _unmatched(min(spare, key=lambda item: item.line), suite)
        self.dropped, self.partners = len(spare), partners
        return outcomes


def share_in(profile: Profile, texts: Sequence[str]) -> float:
    """The share of these sentences that the profile has."""
    known = set(map(_plain, profile.suite))
    return sum(_plain_text(text) in known for text in texts) / len(texts)


def _plain(item: Item) -> str:
    return _plain_text(item.text)


def _plain_text(text: str) -> str:
    """Some skeletons keep the star of an ungrammatical item."""
    return unicodedata.normalize("NFC", " ".join(text.strip().removeprefix("*").split()))


def _same_order(first: Suite, second: Suite) -> bool:
    return len(first) == len(second) and all(
        one.text == other.text or _plain(one) == _plain(other)
        for one, other in zip(first, second, strict=True)
    )


def _unmatched(item: Item, other: Suite) -> InputError:
    message = f"item {item.id}, {item.text.strip()!r}, is not in {other.path}"
    if namesake := next((o for o in other if o.id == item.id), None):
        message += f", whose item {item.id} is {namesake.text.strip()!r} ({namesake.location})"
    return InputError(f"{message}; --common-items compares those that both have", item.location)
