"""Figures on a run of a suite, and the wording that all reports on one share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from tfs.profiles.outcomes import Outcome
from tfs.profiles.suites import GRAMMATICAL, UNGRAMMATICAL, Item
from tfs.text.wording import counted

_Entry = TypeVar("_Entry")
_SHOWN_UNDECIDED = 5
_SHOWN_PHENOMENA = 12


@dataclass
class Coverage:
    """Counts over the items that were decided."""

    grammatical: int = 0
    covered: int = 0
    ungrammatical: int = 0
    overgenerated: int = 0
    parsed: int = 0
    readings: int = 0
    uncounted: int = 0  # items that are parsed, though not all of their readings were sought

    @property
    def ambiguity(self) -> float:
        """Readings for each item that has any, and whose readings were counted."""
        return self.readings / max(self.parsed - self.uncounted, 1)

    @property
    def failures(self) -> int:
        return self.grammatical - self.covered + self.overgenerated

    def count(self, item: Item, outcome: Outcome) -> None:
        if outcome.total is None and (outcome.undecided or not outcome.readings):
            return
        parsed = outcome.total != 0
        self.parsed += parsed
        self.readings += outcome.total or 0
        self.uncounted += outcome.total is None
        if item.judgement == GRAMMATICAL:
            self.grammatical += 1
            self.covered += parsed
        elif item.judgement == UNGRAMMATICAL:
            self.ungrammatical += 1
            self.overgenerated += parsed

    def __add__(self, other: "Coverage") -> "Coverage":
        return Coverage(
            *(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "ambiguity": round(self.ambiguity, 4)}


class Undecided(NamedTuple):
    item: Item
    reason: str


def abridged(entries: Sequence[_Entry], limit: int, everything: bool) -> Sequence[_Entry]:
    return entries if everything else entries[:limit]


def coverage_lines(labels: tuple[str, str], before: Coverage | None, after: Coverage) -> list[str]:
    def share(part: int, whole: int) -> str:
        return f"{part:,}/{whole:,} ({part / whole:.1%})" if whole else "-"

    columns = [["", "coverage", "overgeneration", "ambiguity"]]
    for label, side in zip(labels, (before, after), strict=True):
        if side is not None:
            columns.append(
                [
                    label,
                    share(side.covered, side.grammatical),
                    share(side.overgenerated, side.ungrammatical),
                    _ambiguity(side),
                ]
            )
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    rows = ["   ".join(row).rstrip() for row in zip(*padded, strict=True)]
    return rows if before is not None else rows[1:]


def _ambiguity(side: Coverage) -> str:
    if side.uncounted and side.uncounted == side.parsed:
        return "not counted"
    others = f"; {counted(side.uncounted, 'item')} not counted" if side.uncounted else ""
    return f"{side.ambiguity:.2f} ({counted(side.readings, 'reading')}{others})"


def count_phenomena(tallies: dict[str, Coverage], item: Item, outcome: Outcome) -> None:
    for name in item.phenomena:
        tallies.setdefault(name, Coverage()).count(item, outcome)


def phenomena_section(tallies: Mapping[str, Coverage], everything: bool) -> list[str]:
    """Those with the most failures come first."""
    ranked = sorted(tallies.items(), key=lambda pair: (-pair[1].failures, pair[0]))
    shown = abridged(ranked, _SHOWN_PHENOMENA, everything)
    rows = [("phenomenon", "coverage", "overgeneration")] + [
        (name, f"{c.covered:,}/{c.grammatical:,}", f"{c.overgenerated:,}/{c.ungrammatical:,}")
        for name, c in shown
    ]
    width = max(len(name) for name, *_ in rows)
    lines = [f"{name:{width}}  {good:>9}  {bad:>14}" for name, good, bad in rows]
    return [*lines, *more_line(len(ranked) - len(shown), "")] if ranked else []


def unknown_words_section(items: Sequence[Undecided], everything: bool) -> list[str]:
    lines = [f"  {item_label('', item)}: {reason}" for item, reason in items]
    shown = abridged(lines, _SHOWN_UNDECIDED, everything)
    heading = f"note: {counted(len(lines), 'starred item')} never got past an unknown word:"
    return [heading, *shown, *more_line(len(lines) - len(shown), "  ")] if lines else []


def undecided_section(
    by_grammar: Mapping[str, list[Undecided]], everything: bool, state: str = "undecided"
) -> list[str]:
    lines = [
        f"  {item_label(name, item)}: {reason}"
        for name, entries in by_grammar.items()
        for item, reason in entries
    ]
    shown = abridged(lines, _SHOWN_UNDECIDED, everything)
    heading = f"{counted(len(lines), 'item')} {state}:"
    return [heading, *shown, *more_line(len(lines) - len(shown), "  ")] if lines else []


def item_label(grammar: str, item: Item) -> str:
    star = "*" if item.judgement == 0 and not item.text.startswith("*") else ""
    return f"{grammar} [{item.id}] {star}{' '.join(item.text.split())}".lstrip()


def more_line(hidden: int, indent: str) -> list[str]:
    return [f"{indent}... and {hidden:,} more"] if hidden else []


def undecided_json(entries: list[Undecided]) -> list[dict[str, Any]]:
    return [{**item_json(item), "reason": reason} for item, reason in entries]


def item_json(item: Item) -> dict[str, Any]:
    return {"id": item.id, "input": item.text, "judgement": item.judgement}
