"""Explanations and descriptions as text and as JSON."""

import os
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from tfs.compiler.provenance import Origin
from tfs.errors import Location
from tfs.explain.description import Description, Row
from tfs.explain.model import Attempt, Constituent, ParseExplanation, WordProblem

if TYPE_CHECKING:
    from tfs.explain.no_string import GenerationExplanation

_NAMES_SHOWN = 3
_RELATIVES_SHOWN = 30
_ORIGIN_COLUMN = 52
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def short_place(place: Location) -> str:
    """Relative to the working directory, if it lies there."""
    folder = os.path.join(os.getcwd(), "")
    return str(place._replace(file=place.file.removeprefix(folder)))


def printable(text: str) -> str:
    """A grammar's text must not be able to steer the terminal."""
    return _CONTROL.sub("\ufffd", text)


def to_json(value: Any) -> Any:
    """Records become objects, and other tuples arrays."""
    if isinstance(value, Origin):
        return {key: to_json(item) for key, item in value._asdict().items() if key != "part"}
    if hasattr(value, "_asdict"):
        return {key: to_json(item) for key, item in value._asdict().items()}
    return [to_json(item) for item in value] if isinstance(value, list | tuple) else value


def explanation_to_text(found: ParseExplanation, *, links: bool = False) -> str:
    """With `links`, the tags that carried each value are listed."""
    lines = [] if found.cause == "parsed" else [f"Why not: {found.summary} [{found.cause}]"]
    lines += found.hints
    for problem in found.words:
        lines += ["", *word_lines(problem, links)]
    if found.constituents:
        lines += ["", "Largest constituents:"]
        lines += (
            f"  {_span(piece)}: {_listed(piece.names, _NAMES_SHOWN)}"
            for piece in found.constituents
        )
    if found.attempts:
        lines += ["", "Nearest attempts:"]
        for attempt in found.attempts:
            lines += attempt_lines(attempt, links)
    return printable("\n".join(lines).strip("\n"))


def no_string_to_text(found: "GenerationExplanation") -> str:
    lines = [f"Why not: {found.summary} [{found.cause}]"]
    for reason in found.reasons:
        place = f" ({short_place(reason.location)})" if reason.location else ""
        lines.append(f"  {reason.message}{place}")
        if reason.tdl:
            lines += ["  This rule would trigger it:", textwrap.indent(reason.tdl, "    ")]
    return printable("\n".join(lines))


def word_lines(problem: WordProblem, links: bool = False) -> Iterator[str]:
    place = f" ({short_place(problem.location)})" if problem.location else ""
    yield f"{_span(problem.word)}: {problem.message}{place} [{problem.cause}]"
    for near in problem.near_forms:
        yield f'  `{near.rule}` does apply, and gives "{near.form}" ({short_place(near.location)})'
    for attempt in problem.attempts:
        yield from attempt_lines(attempt, links)


def attempt_lines(attempt: Attempt, links: bool = False) -> Iterator[str]:
    daughters = " + ".join(f"{_span(each)} ({each.names[0]})" for each in attempt.daughters)
    yield f"  {'the root ' if attempt.is_root else ''}`{attempt.name}` on {daughters}"
    if attempt.outcome != "clash":
        yield "    unifies" if attempt.outcome == "unifies" else "    makes a value contain itself"
        return
    where = ".".join(attempt.path) or "the top"
    if attempt.daughter and not attempt.is_root:
        where += f" of daughter {attempt.daughter}"
    yield f"    fails at {where}: " + " against ".join(f"`{v.name}`" for v in attempt.values)
    for value in attempt.values:
        for number, source in enumerate(value.sources):
            if not number or source[:2] != value.sources[number - 1][:2]:
                text = f' "{source.text}"' if source.text else ""
                yield f"    `{value.name}` is from `{source.instance}`{text}"
            yield f"      {short_place(source.location)}: {source.statement}"
            for link in source.links if links else ():
                place = short_place(link.location)
                yield f"      {place}: linked by `{link.tag}` in `{link.owner}`"


def _span(piece: Constituent) -> str:
    return f'{piece.start}-{piece.end} "{piece.text}"'


def description_to_text(found: Description) -> str:
    places = ", ".join(map(short_place, found.locations))
    lines = [f"{found.name} ({found.kind})" + (places and f"  {places}")]
    if found.docstring:
        lines.append(textwrap.indent(found.docstring.strip(), "  "))
    relatives = {"parents": found.parents, "children": found.children, "instances": found.instances}
    lines += (
        f"{title}: {_listed(names, _RELATIVES_SHOWN)}"
        for title, names in relatives.items()
        if names
    )
    if found.kind == "feature":
        lines += (
            f"introduced by {row.origins[0].owner}, with the value {row.value}"
            for row in found.rows
        )
        return printable("\n".join(lines))
    lines.append("")
    for row in found.rows:
        lines += _row_lines(row, found.path)
    if not found.rows:
        lines.append("It has a fault, or depends on a type that has one: `tfs check` says which.")
    return printable("\n".join(lines))


def _row_lines(row: Row, start: Sequence[str]) -> Iterator[str]:
    depth = len(row.path) - len(start)
    words = (
        row.path[-1] if depth else ".".join(start),
        f"#{row.tag}" if row.tag else "",
        "" if row.is_repeat else row.value,
        "[ ... ]" if row.is_cut else "",
    )
    text = "  " * depth + " ".join(filter(None, words))
    notes = []
    for origin in row.origins:
        value = f"{origin.value} " if origin.value != row.value else ""
        cause = f", by using {origin.feature}" if origin.feature else ""
        place = origin.location._replace(file=os.path.basename(origin.location.file))
        notes.append(f"{value}from {origin.owner} ({place}){cause}")
    yield f"{text:<{_ORIGIN_COLUMN}} ; {'; '.join(notes)}" if notes else text
    # The value that was asked about gets its whole story.
    for link in (link for origin in row.origins for link in origin.links) if not depth else ():
        place = link.location._replace(file=os.path.basename(link.location.file))
        yield f"{'':<{_ORIGIN_COLUMN}} ; linked by {link.tag} in {link.owner} ({place})"


def _listed(names: Sequence[str], most: int) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
