"""Accounting for all that an engine reads. docs/verdicts.md says what each class means to users.

Each engine has a table of its keys, parameters and calls. Whatever is in no table is not
understood: it is carried along, must be the same on both sides of a proof, and limits a verdict.
"""

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from typing import NamedTuple

from tfs.errors import Diagnostic, Location
from tfs.project.habits import Habits

# With one of these, the engine may do something that tfs does not.
NOT_UNDERSTOOD = frozenset(
    {
        "not-understood",
        "misread-by-ace",
        "differs-from-engine",
        "unclear-script",
        "unsupported-tokeniser-rule",
        "bad-setting",
    }
)
# Here tfs does as the engine does, and so goes without something that the author wrote.
_LOSSES = frozenset(
    {
        "missing-file",
        "broken-entry-point",
        "unknown-directive",
        "unknown-status",
        "no-environment",
        "run-on-setting",
        "unfinished-setting",
        "malformed-setting",
        "quoted-file-name",
        "repeated-path",
    }
)
_SHOWN_OF_ONE_CODE = 5


class Treatment(Enum):
    MODELLED = "tfs does what the engine does"
    COMPARED = "it has no part in parsing, but is kept whole and must agree in a proof"
    NOT_APPLIED = "it can change analyses, and tfs says that it does not follow it"
    INERT = "it cannot change a result"


class Account(NamedTuple):
    treatment: Treatment
    reason: str = ""


def accounts(
    *,
    modelled: str,
    compared: Mapping[str, str],
    not_applied: Mapping[str, str],
    inert: Mapping[str, str],
) -> dict[str, Account]:
    """An engine's table. Names are separated by spaces, and listed under their reasons."""
    table: dict[str, Account] = {}
    for treatment, groups in zip(
        Treatment, ({"": modelled}, compared, not_applied, inert), strict=True
    ):
        for reason, names in groups.items():
            for name in names.split():
                if table.setdefault(name, account := Account(treatment, reason)) is not account:
                    raise ValueError(f"{name} is accounted for twice")
    return table


def not_understood(diagnostics: Iterable[Diagnostic], habits: Habits) -> list[Diagnostic]:
    """Those that a verdict does not cover. If the engine may refuse a grammar, none is whole."""
    return [
        found
        for found in diagnostics
        if found.code in NOT_UNDERSTOOD
        or (found.code not in _LOSSES and "refuse" in habits.reactions.get(found.code, ""))
    ]


def caveats(diagnostics: Iterable[Diagnostic], habits: Habits) -> list[Diagnostic]:
    """Those that every command passes on, and not `tfs check` alone."""
    return briefly(
        found
        for found in diagnostics
        if found.code in _LOSSES
        or habits.reactions.get(found.code) == "drops"
        or not_understood([found], habits)
    )


def briefly(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """The first few of each code. The last of them says how many more there are."""
    by_code: dict[str, list[Diagnostic]] = {}
    for found in dict.fromkeys(diagnostics):
        by_code.setdefault(found.code, []).append(found)
    shown = []
    for members in by_code.values():
        shown += members[:_SHOWN_OF_ONE_CODE]
        if more := len(members[_SHOWN_OF_ONE_CODE:]):
            note = (
                Location(shown[-1].location.file),
                f"{more} more like this; `tfs check --all` lists them",
            )
            shown[-1] = shown[-1]._replace(related=(*shown[-1].related, note))
    return shown


def limits_of_verdict(uncovered: Sequence[Diagnostic], subject: str) -> list[str]:
    """Lines to stand by a verdict."""
    lines = [f"  {found.location}: {found.message}" for found in uncovered[:_SHOWN_OF_ONE_CODE]]
    if more := len(uncovered[_SHOWN_OF_ONE_CODE:]):
        lines.append(f"  ... and {more:,} more; `tfs check --all` lists them")
    return [f"{subject} does not cover:", *lines] if lines else []
