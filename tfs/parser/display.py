"""Parse results as text and as JSON."""

import re
from collections.abc import Iterator
from typing import Any

from tfs.errors import InputError
from tfs.parser.results import ParseResult, Tree
from tfs.semantics.formats import in_format

_MRS_PART = re.compile(r'"(?:[^"\\]|\\.)*"\S*|\S+')
_SHOWN_IF_UNDECIDED = 3
_MRS_LINE_STARTS = ("INDEX:", "RELS:", "HCONS:", "ICONS:")


def shown_of(result: ParseResult, most: int | None) -> int:
    """How many readings the text has."""
    most = most or (_SHOWN_IF_UNDECIDED if result.undecided else len(result.readings))
    return min(most, len(result.readings))


def result_to_text(
    sentence: str,
    result: ParseResult,
    most: int | None = None,
    mrs_format: str | None = "",
    scope: str = "",
) -> str:
    """An empty `mrs_format` means the MRS as it is, and None no MRS. `scope` follows the count."""
    count = len(result.readings)
    readings = f"{count} reading{'' if count == 1 else 's'}"
    if result.undecided:
        lines = [f"{sentence}: undecided, with {readings} so far; {result.undecided}"]
    else:
        lines = [f"{sentence}: {readings}{scope}" + (f"; {result.error}" if result.error else "")]
    shown = result.readings[: shown_of(result, most)]
    for number, reading in enumerate(shown, 1):
        score = f", score {reading.score:.3f}" if reading.is_scored else ""
        lines += ["", f"Reading {number} ({reading.root}{score})"]
        lines += tree_lines(reading.tree) if reading.tree else [reading.derivation]
        if reading.mrs and mrs_format is not None:
            lines.append(formatted_mrs(reading.mrs, mrs_format))
    if len(shown) < count:
        option = "--all" if most else "--json"
        lines += ["", f"The other {count - len(shown):,} are left out; {option} has them."]
    return "\n".join(lines)


def result_to_json(
    sentence: str, result: ParseResult, mrs_format: str | None = ""
) -> dict[str, Any]:
    readings: list[dict[str, Any]] = [
        {**reading._asdict(), "tree": reading.tree and tree_to_json(reading.tree)}
        | ({"score": reading.score} if reading.is_scored else {})
        for reading in result.readings
    ]
    for reading in readings if mrs_format != "" else ():
        reading["mrs"] = formatted_mrs(reading["mrs"], mrs_format) if mrs_format else ""
    return {"sentence": sentence, **result._asdict(), "readings": readings}


def formatted_mrs(mrs: str, name: str) -> str:
    try:
        return in_format(mrs, name) if name else _indented_mrs(mrs)
    except InputError as error:
        return f"{_indented_mrs(mrs)}\n({error})"


def tree_to_json(tree: Tree) -> dict[str, Any]:
    return {**tree._asdict(), "daughters": [tree_to_json(below) for below in tree.daughters]}


def tree_lines(tree: Tree, lead: str = "", indent: str = "") -> Iterator[str]:
    parts = (
        tree.label,
        f"({tree.name})" if tree.label else tree.name,
        tree.form and f'"{tree.form}"',
    )
    yield lead + " ".join(filter(None, parts))
    for number, daughter in enumerate(tree.daughters, 1):
        branch, below = ("└─ ", "   ") if number == len(tree.daughters) else ("├─ ", "│  ")
        yield from tree_lines(daughter, indent + branch, indent + below)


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
