"""Comparisons as plain text."""

from collections import Counter
from collections.abc import Mapping, Sequence

from tfs.comparison.findings import Finding, Member, Variant, find_groups
from tfs.comparison.generation_views import generation_sections, summary_line, verdict_parts
from tfs.comparison.tally import ItemChange, Tally
from tfs.profiles.summary import abridged, coverage_lines, item_label, more_line, undecided_section
from tfs.text.wording import counted

_SHOWN_GROUPS = 10
_SHOWN_TITLES = 4
_SHOWN_VARIANTS = 3
_SHOWN_ITEMS = 3
_WIDTH = 160
_IN_PART = "with too many readings to list, compared only in part"


def comparison_text(comparison: Tally, everything: bool) -> str:
    sections = [
        overview(comparison),
        *detail_sections({"": comparison}, everything),
        [verdict(comparison)],
    ]
    return "\n\n".join("\n".join(section) for section in sections)


def overview(comparison: Tally) -> list[str]:
    return [
        *coverage_lines(comparison.labels, comparison.before, comparison.after),
        *([summary_line(comparison.generation)] if comparison.generation else []),
        *(f"note: {note}" for note in comparison.notes),
    ]


def verdict(comparison: Tally) -> str:
    compared = comparison.items - len(comparison.skipped)
    statuses = Counter(change.status for change in comparison.changes)
    parts = []
    if statuses:
        kinds = ", ".join(f"{number:,} {status}" for status, number in statuses.most_common())
        parts.append(f"{len(comparison.changes):,} of {counted(compared, 'item')} differ ({kinds})")
    if comparison.undecided:
        parts.append(f"{len(comparison.undecided):,} of {counted(compared, 'item')} undecided")
    partly = len(comparison.partly_compared)
    if comparison.parses_alike and compared > partly:
        aspects = _any_of(comparison.aspects)
        parts.append(f"{counted(compared - partly, 'item')}, no difference in {aspects}")
    elif not (parts or comparison.parses_alike):
        parts.append("no item could be compared")
    if partly:
        parts.append(f"{counted(partly, 'item')} {_IN_PART}")
    if comparison.skipped:
        parts.append(f"{len(comparison.skipped):,} skipped, having nothing to compare with")
    if generation := comparison.generation:
        parts += verdict_parts(generation)
        partly += generation.partial
    has_faults = statuses or (generation and generation.faults)
    word = "PASS" if comparison.passed else "FAIL" if has_faults else "UNDECIDED"
    return f"{qualified(word, comparison.not_understood, partly)}: {'; '.join(parts)}"


def qualified(word: str, not_understood: Sequence[object], partly_compared: int) -> str:
    if word == "PASS" and not_understood:
        return "PASS only for what tfs has understood"
    return "PASS in part" if word == "PASS" and partly_compared else word


def detail_sections(
    comparisons: Mapping[str, Tally], everything: bool, below: Mapping[str, list[str]] | None = None
) -> list[list[str]]:
    """The groups of differences, each with what is `below` its title; then undecided items."""
    findings = find_groups(comparisons)
    shown = abridged(findings, _SHOWN_GROUPS, everything)
    sections = [
        _finding(number, finding, everything)
        + (below or {}).get(" and ".join(finding.differences), [])
        for number, finding in enumerate(shown, 1)
    ]
    if hidden := len(findings) - len(shown):
        sections.append([f"... and {counted(hidden, 'smaller group')}"])
    tallies = {name: each.generation for name, each in comparisons.items() if each.generation}
    sections += generation_sections(tallies, everything)
    undecided = undecided_section({n: c.undecided for n, c in comparisons.items()}, everything)
    sampled = {name: each.partly_compared for name, each in comparisons.items()}
    return [*sections, *filter(None, (undecided_section(sampled, everything, _IN_PART), undecided))]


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
        lines += more_line(len(variants) - len(shown), "     ")
    if hidden := len(finding.differences) - len(titles):
        lines.append(f"   and {counted(hidden, 'more difference')}")
    members = abridged(finding.members, _SHOWN_ITEMS, everything)
    lines += [f"   {_member(member)}" for member in members]
    lines += more_line(len(finding.members) - len(members), "   ")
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
    return item_label(member.grammar, change.item) + counts


def _readings(change: ItemChange) -> str:
    text = "readings not counted" if change.after is None else counted(change.after, "reading")
    if change.before is not None:
        text = f"{change.before:,} -> {text}"
    return f"{text}; {change.error}" if change.error else text


def _clipped(line: str) -> str:
    return line if len(line) <= _WIDTH else line[: _WIDTH - 3] + "..."


def _any_of(words: Sequence[str]) -> str:
    *first, last = ("MRSs" if word == "mrs" else word for word in words)
    return f"{', '.join(first)} or {last}" if first else last
