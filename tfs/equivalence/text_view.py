"""Comparisons as plain text."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypeVar

from tfs.equivalence.comparison import Comparison, Coverage, ItemChange, Undecided
from tfs.equivalence.findings import Finding, Member, Variant, find_groups
from tfs.profiles import Item

_Entry = TypeVar("_Entry")
_SHOWN_GROUPS = 10
_SHOWN_TITLES = 4
_SHOWN_VARIANTS = 3
_SHOWN_ITEMS = 3
_SHOWN_UNDECIDED = 5
_WIDTH = 160


def comparison_text(comparison: Comparison, everything: bool) -> str:
    sections = [
        [
            *coverage_lines(comparison.labels, comparison.before, comparison.after),
            *(f"note: {note}" for note in comparison.notes),
        ],
        *detail_sections({"": comparison}, everything),
        [verdict(comparison)],
    ]
    return "\n\n".join("\n".join(section) for section in sections)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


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
                    f"{side.ambiguity:.2f} ({counted(side.readings, 'reading')})",
                ]
            )
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    rows = ["   ".join(row).rstrip() for row in zip(*padded, strict=True)]
    return rows if before is not None else rows[1:]


def verdict(comparison: Comparison) -> str:
    compared = comparison.items - len(comparison.skipped)
    statuses = Counter(change.status for change in comparison.changes)
    parts = []
    if statuses:
        kinds = ", ".join(f"{number:,} {status}" for status, number in statuses.most_common())
        parts.append(f"{len(comparison.changes):,} of {counted(compared, 'item')} differ ({kinds})")
    if comparison.undecided:
        parts.append(f"{len(comparison.undecided):,} of {counted(compared, 'item')} undecided")
    if comparison.passed:
        parts.append(f"{counted(compared, 'item')}, no difference in {_any_of(comparison.aspects)}")
    elif not parts:
        parts.append("no item could be compared")
    if comparison.skipped:
        parts.append(f"{len(comparison.skipped):,} skipped, having nothing to compare with")
    word = "PASS" if comparison.passed else "FAIL" if statuses else "UNDECIDED"
    return f"{word}: {'; '.join(parts)}"


def detail_sections(comparisons: Mapping[str, Comparison], everything: bool) -> list[list[str]]:
    """The groups of differences, and then the undecided items."""
    findings = find_groups(comparisons)
    shown = abridged(findings, _SHOWN_GROUPS, everything)
    sections = [_finding(number, finding, everything) for number, finding in enumerate(shown, 1)]
    if hidden := len(findings) - len(shown):
        sections.append([f"... and {counted(hidden, 'smaller group')}"])
    undecided = undecided_section({n: c.undecided for n, c in comparisons.items()}, everything)
    return [*sections, undecided] if undecided else sections


def undecided_section(by_grammar: Mapping[str, list[Undecided]], everything: bool) -> list[str]:
    lines = [
        f"  {_item(name, item)}: {reason}"
        for name, entries in by_grammar.items()
        for item, reason in entries
    ]
    shown = abridged(lines, _SHOWN_UNDECIDED, everything)
    heading = f"{counted(len(lines), 'item')} undecided:"
    return [heading, *shown, *_more(len(lines) - len(shown), "  ")] if lines else []


def change_lines(change: ItemChange) -> list[str]:
    """Everything about one item."""
    return [_readings(change), *map(str, change.differences)]


def _finding(number: int, finding: Finding, everything: bool) -> list[str]:
    size = counted(len(finding.members), "item")
    if (grammars := len({member.grammar for member in finding.members})) > 1:
        size += f" in {grammars:,} grammars"
    lines: list[str] = []
    titles = abridged(list(finding.differences), _SHOWN_TITLES, everything)
    for title in titles:
        lines.append(f"   and {title}" if lines else f"{number}. {size}: {title}")
        variants = [v for v in finding.differences[title] if v.difference.change]
        shown = abridged(variants, _SHOWN_VARIANTS, everything)
        lines += [f"     {_variant(v, len(finding.members), everything)}" for v in shown]
        lines += _more(len(variants) - len(shown), "     ")
    if hidden := len(finding.differences) - len(titles):
        lines.append(f"   and {counted(hidden, 'more difference')}")
    members = abridged(finding.members, _SHOWN_ITEMS, everything)
    lines += [f"   {_member(member)}" for member in members]
    lines += _more(len(finding.members) - len(members), "   ")
    return lines if everything else [_clipped(line) for line in lines]


def _variant(variant: Variant, group_size: int, everything: bool) -> str:
    text = variant.difference.change
    places = [place for place, _ in variant.places.most_common() if place]
    if shown := abridged(places, _SHOWN_VARIANTS, everything):
        text += f"  on {', '.join(shown)}" + (", ..." if len(shown) < len(places) else "")
    return text + (f"  ({counted(variant.items, 'item')})" if variant.items < group_size else "")


def _member(member: Member) -> str:
    change = member.change
    counts = "" if change.status == "changed" else f"  ({_readings(change)})"
    return _item(member.grammar, change.item) + counts


def _readings(change: ItemChange) -> str:
    text = "preferred reading" if change.after is None else counted(change.after, "reading")
    if change.before is not None:
        text = f"{change.before:,} -> {text}"
    return f"{text}; {change.error}" if change.error else text


def _item(grammar: str, item: Item) -> str:
    star = "*" if item.judgement == 0 and not item.text.startswith("*") else ""
    return f"{grammar} [{item.id}] {star}{' '.join(item.text.split())}".lstrip()


def _more(hidden: int, indent: str) -> list[str]:
    return [f"{indent}... and {hidden:,} more"] if hidden else []


def _clipped(line: str) -> str:
    return line if len(line) <= _WIDTH else line[: _WIDTH - 3] + "..."


def _any_of(words: Sequence[str]) -> str:
    *first, last = ("MRSs" if word == "mrs" else word for word in words)
    return f"{', '.join(first)} or {last}" if first else last
