"""What generating from a suite showed, as text and as JSON."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from tfs.comparison.generation import GenerationTally, StringFault, StringGroup
from tfs.profiles.summary import (
    abridged,
    item_json,
    item_label,
    more_line,
    undecided_json,
    undecided_section,
)
from tfs.text.wording import counted

_SHOWN_GROUPS = 10
_SHOWN_STRINGS = 3
_TITLES = {
    "not back": ("item", "not back from generation"),
    "starred": ("starred item", "generated"),
    "gained": ("string", "gained"),
    "lost": ("string", "lost"),
}


def summary_line(tally: GenerationTally) -> str:
    line = (
        f"Generation: {counted(tally.strings, 'string')} from {counted(tally.items, 'item')};"
        f" {tally.came_back:,} of {counted(tally.grammatical, 'grammatical item')} back;"
        f" {counted(len(tally.starred), 'starred item')} out"
    )
    partial = f"; for {counted(tally.partial, 'item')}, only some readings were tried"
    return line + partial * bool(tally.partial)


def verdict_parts(tally: GenerationTally) -> list[str]:
    kinds = Counter(fault.kind for fault in tally.faults)
    parts = [_title(kind, count) for kind, count in kinds.items()]
    if tally.undecided:
        parts.append(f"{counted(len(tally.undecided), 'item')} undecided in generation")
    if parts:
        return parts
    if tally.compares:
        return [f"no difference in {counted(tally.strings, 'generated string')}"]
    return [f"{counted(tally.came_back, 'item')} back from generation, and no starred item"]


def generation_sections(
    tallies: Mapping[str, GenerationTally], everything: bool
) -> list[list[str]]:
    groups = [(name, group) for name, tally in tallies.items() for group in tally.groups()]
    shown = abridged(groups, _SHOWN_GROUPS, everything)
    sections = [_group(name, group, everything) for name, group in shown]
    if hidden := len(groups) - len(shown):
        sections.append([f"... and {counted(hidden, 'smaller group')} of strings"])
    undecided = undecided_section(
        {name: each.undecided for name, each in tallies.items()}, everything
    )
    return [*sections, *filter(None, [undecided])]


def fault_text(fault: StringFault) -> str:
    return f'{_TITLES[fault.kind][1]}: "{fault.text}"' + f", {fault.cause}" * bool(fault.cause)


def _title(kind: str, count: int) -> str:
    noun, what = _TITLES[kind]
    return f"{counted(count, noun)} {what}"


def _group(grammar: str, group: StringGroup, everything: bool) -> list[str]:
    joint = ": " if group.kind == "not back" else ", "
    shown = abridged(group.members, _SHOWN_STRINGS, everything)
    return [
        _title(group.kind, len(group.members)) + f"{joint}{group.cause}" * bool(group.cause),
        *(
            "   "
            + f'"{fault.text}", from ' * (group.kind != "not back")
            + item_label(grammar, fault.item)
            for fault in shown
        ),
        *more_line(len(group.members) - len(shown), "   "),
    ]


def generation_json(tally: GenerationTally) -> dict[str, Any]:
    def member(fault: StringFault) -> dict[str, Any]:
        return {**item_json(fault.item), "string": fault.text}

    return {
        "passed": tally.passed,
        **{
            key: getattr(tally, key)
            for key in ("items", "strings", "grammatical", "came_back", "partial")
        },
        "starred": list(map(member, tally.starred)),
        "groups": [
            {"kind": kind, "cause": cause, "strings": list(map(member, members))}
            for kind, cause, members in tally.groups()
        ],
        "undecided": undecided_json(tally.undecided),
    }
