"""Ill-formed MRSs among a suite's readings, in groups with one cause."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from tfs.profiles import Item
from tfs.profiles.summary import abridged, item_json, item_label, more_line
from tfs.semantics.wellformedness import KINDS
from tfs.text.wording import counted

if TYPE_CHECKING:
    from tfs.explain.semantics import BlamedFault

_SHOWN_GROUPS = 5
_KEPT_ITEMS = 50


@dataclass
class BadMrss:
    """Items with one kind of fault at one rule. `items` has the first few, each with its fault."""

    size: int = 0
    items: list[tuple[Item, str]] = field(default_factory=list)


Groups = dict[tuple[str, str], BadMrss]  # by kind and rule


def add_faults(groups: Groups, item: Item, faults: "Sequence[BlamedFault]") -> None:
    for fault in faults:
        group = groups.setdefault((fault.kind, fault.rule), BadMrss())
        group.size += 1
        group.items += [(item, fault.message)] if len(group.items) < _KEPT_ITEMS else []


def bad_mrs_section(groups: Mapping[tuple[str, str], BadMrss], everything: bool) -> list[str]:
    ranked = sorted(groups.items(), key=lambda pair: -pair[1].size)
    lines = []
    for (kind, rule), group in (shown := abridged(ranked, _SHOWN_GROUPS, everything)):
        at = f", at `{rule}`" if rule else ""
        lines.append(f"warning: bad MRS in {counted(group.size, 'item')}: {KINDS[kind]}{at}")
        for item, message in abridged(group.items, 1, everything):
            lines.append(f"  {item_label('', item)}: {message}")
    return lines + more_line(len(ranked) - len(shown), "")


def bad_mrs_json(groups: Mapping[tuple[str, str], BadMrss]) -> list[dict[str, Any]]:
    return [
        {
            "kind": kind,
            "rule": rule,
            "size": group.size,
            "items": [{**item_json(item), "message": message} for item, message in group.items],
        }
        for (kind, rule), group in groups.items()
    ]
