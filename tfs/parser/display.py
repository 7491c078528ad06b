"""Parse results as text and as JSON."""

import re
from collections.abc import Iterator
from typing import Any

from tfs.parser.results import ParseResult, Tree

_MRS_PART = re.compile(r'"(?:[^"\\]|\\.)*"\S*|\S+')
_SHOWN_IF_UNDECIDED = 3
_MRS_LINE_STARTS = ("INDEX:", "RELS:", "HCONS:", "ICONS:")


def result_to_text(sentence: str, result: ParseResult) -> str:
    count = len(result.readings)
    readings = f"{count} reading{'' if count == 1 else 's'}"
    if result.undecided:
        lines = [f"{sentence}: undecided, with {readings} so far; {result.undecided}"]
    else:
        lines = [f"{sentence}: {readings}" + (f"; {result.error}" if result.error else "")]
    shown = result.readings[:_SHOWN_IF_UNDECIDED] if result.undecided else result.readings
    for number, reading in enumerate(shown, 1):
        lines += ["", f"Reading {number} ({reading.root})"]
        lines += _tree_lines(reading.tree, "", "") if reading.tree else [reading.derivation]
        if reading.mrs:
            lines.append(_indented_mrs(reading.mrs))
    if len(shown) < count:
        lines += ["", f"The other {count - len(shown):,} are left out; --json has them."]
    return "\n".join(lines)


def result_to_json(sentence: str, result: ParseResult) -> dict[str, Any]:
    readings = [
        {**reading._asdict(), "tree": reading.tree and _tree_to_json(reading.tree)}
        for reading in result.readings
    ]
    return {"sentence": sentence, **result._asdict(), "readings": readings}


def _tree_to_json(tree: Tree) -> dict[str, Any]:
    return {**tree._asdict(), "daughters": [_tree_to_json(below) for below in tree.daughters]}


def _tree_lines(tree: Tree, lead: str, indent: str) -> Iterator[str]:
    parts = (
        tree.label,
        f"({tree.name})" if tree.label else tree.name,
        tree.form and f'"{tree.form}"',
    )
    yield lead + " ".join(filter(None, parts))
    for number, daughter in enumerate(tree.daughters, 1):
        branch, below = ("└─ ", "   ") if number == len(tree.daughters) else ("├─ ", "│  ")
        yield from _tree_lines(daughter, indent + branch, indent + below)


def _indented_mrs(mrs: str) -> str:
    """Still SimpleMRS, with one predication on a line."""
    text, previous, depth = "", "", 0
    for part in _MRS_PART.findall(mrs):
        if depth == 1 and part in _MRS_LINE_STARTS:
            text += "\n "
        elif depth == 1 and (previous, part) == ("]", "["):
            text += "\n" + " " * len("  RELS: <")
        depth += (part == "[") - (part == "]")
        text += f" {part}" if text else part
        previous = part
    return text
