"""Comparing two existing profiles."""

import os
from collections.abc import Collection

from tfs.comparison.judge import Judge
from tfs.comparison.result import Comparison
from tfs.profiles import Profile, read_profile
from tfs.profiles.alignment import Alignment
from tfs.progress import track


def compare_profiles(
    before: str | os.PathLike[str],
    after: str | os.PathLike[str],
    *,
    compare: Collection[str] | None = None,
    common_items: bool = False,
    encoding: str | None = None,
) -> Comparison:
    """What differs between two profiles of the same items, whichever engines wrote them.

    `compare` is any of "readings", "trees" and "mrs"; by default, all that both profiles hold.
    """
    old, new = (open_gold(path, compare, encoding) for path in (before, after))
    judge = Judge(("before", "after"), (old, new), compare)
    alignment = Alignment(new.suite, old, lenient=common_items)
    note_unshared(judge.comparison, alignment)
    for (item, outcome), earlier in track(zip(new, alignment, strict=True), "Comparing", len(new)):
        judge.add(item, earlier, outcome)
    return judge.comparison


def open_gold(
    path: str | os.PathLike[str], compare: Collection[str] | None, encoding: str | None
) -> Profile:
    counts_only = compare is not None and set(compare) == {"readings"}
    return read_profile(path, encoding=encoding, counts_only=counts_only)


def note_unshared(comparison: Comparison, alignment: Alignment) -> None:
    for number, where in ((alignment.added, "not"), (alignment.dropped, "only")):
        if number:
            items = "1 item is" if number == 1 else f"{number:,} items are"
            comparison.notes.append(f"{items} {where} in {alignment.path}")
