"""Why one type stays, or why it can go."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from tfs.compiler import Grammar
from tfs.errors import Diagnostic, Location
from tfs.usage.analysis import DEAD, GENERALISATION, REQUIRED, Analysis, analyse, no_such_type
from tfs.usage.pins import Names, Use
from tfs.usage.reasons import Reason

_SHOWN = 8
VERDICTS = {
    REQUIRED: "is required: both clean and compress keep it",
    GENERALISATION: "is a generalisation only: clean keeps it, and compress drops it",
    DEAD: "is dead: both clean and compress remove it",
}


class Step(NamedTuple):
    depth: int  # grows where the chain forks
    reason: Reason
    path: str


@dataclass
class Explanation:
    """A type that stays has a `chain`. For a dead one, `named_by` has the types that use it."""

    type: str
    status: str
    location: Location | None
    chain: list[Step]
    named_by: list[str]
    between: tuple[list[str], list[str]] | None  # a glb type's declared neighbours, above and below
    warnings: list[Diagnostic]
    root: str

    def to_text(self) -> str:
        verdict = next(text for status, text in VERDICTS.items() if status == self.status)
        lines = [f"`{self.type}`{self._place(self.location)} {verdict}."]
        if self.between:
            above, below = map(_listed, self.between)
            lines.append(f"It is a glb type, below {above} and above {below}.")
        for depth, reason, path in self.chain:
            where = (f", at {path}" if path else "") + self._place(reason.location)
            lines.append(f"{'  ' * (depth + 1)}`{reason.type}` {reason.text}{where}")
        if self.status == DEAD:
            lines += [
                "  It occurs in no expanded instance, and no setting names it.",
                "  It is not the meet of any live types, and has no subtype that stays.",
                f"  Only dead types name it: {_listed(self.named_by)}."
                if self.named_by
                else "  No definition names it.",
            ]
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        return {
            "type": self.type,
            "status": self.status,
            "file": self.location and self.location.file,
            "line": self.location and self.location.line,
            "chain": [{**reason.to_json(), "path": path} for _, reason, path in self.chain],
            "named_by": self.named_by,
            "between": self.between and dict(zip(("above", "below"), self.between, strict=True)),
            "warnings": [warning.to_json() for warning in self.warnings],
        }

    def _place(self, place: Location | None) -> str:
        return f" ({place._replace(file=os.path.relpath(place.file, self.root))})" if place else ""


def why(
    grammar: Grammar | str | os.PathLike[str],
    name: str,
    *,
    keep: Iterable[str] = (),
    encoding: str | None = None,
) -> Explanation:
    """A type's status, with a chain of reasons back to an instance or a setting."""
    analysis, name = analyse(grammar, keep=keep, encoding=encoding), name.lower()
    if name not in analysis.grammar.hierarchy and name not in analysis.definitions:
        raise no_such_type(name, analysis.definitions, analysis.grammar)
    return explain_type(analysis, name, {} if analysis.reason(name) else dead_users(analysis))


def explain_type(analysis: Analysis, name: str, users: Mapping[str, list[str]]) -> Explanation:
    hierarchy, reason = analysis.grammar.hierarchy, analysis.reason(name)
    parts = analysis.grammar.definitions_of(name) or analysis.definitions.get(name, [])
    is_glb = name in hierarchy and hierarchy.is_glb(name)
    return Explanation(
        name,
        analysis.status(name),
        parts[0].location if parts else None,
        [Step(depth, step, step.path()) for depth, step in reason.chain()] if reason else [],
        [] if reason else users.get(name, []),
        (hierarchy.declared_supertypes(name), hierarchy.declared_subtypes(name))
        if is_glb
        else None,
        analysis.warnings,
        str(analysis.workspace.root),
    )


def dead_users(analysis: Analysis) -> dict[str, list[str]]:
    """For each type, the other dead types that name it."""
    users: dict[str, list[str]] = {}
    for other in sorted(analysis.dead):
        names = Names()
        for part in analysis.definitions[other]:
            names.add_definition(part, Use(other, None))
        for name in names.types.keys() - {other}:
            users.setdefault(name, []).append(other)
    return users


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _SHOWN} more" if len(names) > _SHOWN else ""
    return ", ".join(f"`{name}`" for name in names[:_SHOWN]) + more
