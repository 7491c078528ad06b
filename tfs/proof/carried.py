"""What the engine reads and tfs does not run. All that can be asked of it is to be the same."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from tfs.errors import Diagnostic, InputError, Location
from tfs.project import Settings
from tfs.project.accounting import NOT_UNDERSTOOD
from tfs.project.settings import Carried
from tfs.proof.pairing import Discrepancy
from tfs.text import read_bytes

_LONGEST_SHOWN = 60


def compare_carried(a: Settings, b: Settings) -> list[Discrepancy]:
    found = []
    for subject, ours, theirs in _by_subject(a, b):
        values = [[each.value for each in side] for side in (ours, theirs)]
        if not (ours and theirs):
            message = f"only {'A' if ours else 'B'} has {subject}"
        elif values[0] == values[1]:
            continue
        elif max(len(" ".join(side)) for side in values) > _LONGEST_SHOWN:
            message = f"{subject} differs"
        else:
            message = f"{subject} is `{' '.join(values[0])}` in A, but `{' '.join(values[1])}` in B"
        found.append(Discrepancy("setting", subject, message))
    return found


def compare_carried_files(a: Settings, b: Settings) -> Iterator[Discrepancy]:
    for subject, *sides in _by_subject(a, b):
        ours, theirs = ([path for each in side for path in each.files] for side in sides)
        if all(sides) and len(ours) != len(theirs):
            message = f"{subject} leads to {len(ours)} files in A, but {len(theirs)} in B"
            yield Discrepancy("setting", subject, message)
            continue
        for x, y in zip(ours, theirs, strict=False):
            if _content(x) != _content(y):
                message = f"{os.path.basename(x)}, which {subject} names, differs"
                yield Discrepancy("setting", subject, message, (Location(x), Location(y)))


def only_in(uncovered: Sequence[Diagnostic], other: Sequence[Diagnostic]) -> list[Diagnostic]:
    """The points on which tfs cannot vouch for one grammar, and which the other does not have."""
    known = set(map(_identity, other))
    fresh = {_identity(found): found for found in reversed(uncovered)}
    return [found for key, found in reversed(fresh.items()) if key not in known]


def _identity(found: Diagnostic) -> tuple[str, str]:
    """An engine refuses a grammar for one fault as for many."""
    return found.code, found.message if found.code in NOT_UNDERSTOOD else ""


def _by_subject(a: Settings, b: Settings) -> Iterator[tuple[str, list[Carried], list[Carried]]]:
    sides: dict[str, tuple[list[Carried], list[Carried]]] = {}
    for number, settings in enumerate((a, b)):
        for each in settings.carried:
            sides.setdefault(each.subject, ([], []))[number].append(each)
    return ((subject, *members) for subject, members in sides.items())


def _content(path: str) -> bytes | None:
    try:
        return read_bytes(Path(path)).replace(b"\r\n", b"\n")
    except InputError:
        return None
