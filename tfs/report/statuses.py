"""What the analysis of a grammar says, in the form that a report's scripts read."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from tfs.hierarchy import close
from tfs.report.subjects import Subjects
from tfs.report.text_tables import listed
from tfs.usage.analysis import DEAD, GENERALISATION, REQUIRED, Analysis
from tfs.usage.pins import Names, Use
from tfs.usage.reasons import Reason

_STATUS_KEYS = {REQUIRED: "required", GENERALISATION: "generalisation", DEAD: "dead"}
_MOST_NAMED = 6


class Step(NamedTuple):
    """One step of a reason. `because` has numbers of steps; the other numbers are subjects'."""

    type: int | None
    text: str
    because: list[int]
    place: str = ""
    instance: int | None = None
    holder: int | None = None  # whose structure the type occurs in


def sizes(analysis: Analysis) -> list[dict[str, Any]]:
    hierarchy, definitions = analysis.grammar.hierarchy, analysis.grammar.definitions.types
    cleaned = close(
        {
            name: [parent for part in definitions.get(name, ()) for parent in part.parents]
            or ([] if name == hierarchy.top else [hierarchy.top])
            for name in hierarchy.names
            if name in analysis.kept
        }
    )
    assert cleaned  # part of a hierarchy that has no cycle
    return [
        {"label": "As written", "declared": hierarchy.declared_count, "glb": hierarchy.glb_count},
        {"label": "After clean", "declared": cleaned.declared_count, "glb": cleaned.glb_count},
        {"label": "After compress", "declared": len(analysis.required), "glb": 0},
    ]


def status_columns(analysis: Analysis) -> dict[str, Any]:
    """Here "required" has the paper's sense, as in `tfs info`. The rest that compress keeps is
    pinned.
    """
    keys = [*_STATUS_KEYS.values(), "pinned"]

    def key(name: str) -> str:
        is_pinned = name in analysis.required and not analysis.is_live_by_instances(name)
        return "pinned" if is_pinned else _STATUS_KEYS[analysis.status(name)]

    statuses = [keys.index(key(name)) for name in analysis.grammar.hierarchy.names]
    return {"statusNames": keys, "statuses": statuses}


def reason_steps(analysis: Analysis, subjects: Subjects) -> list[Step]:
    """Each type's reason at the type's own number, then any other steps that those rest on."""
    hierarchy = analysis.grammar.hierarchy
    reasons = [analysis.reason(name) for name in hierarchy.names]
    positions = {reason: n for n, reason in enumerate(reasons) if reason}
    dead_users = _dead_users(analysis)

    def position_of(reason: Reason) -> int:
        if reason not in positions:
            positions[reason] = len(reasons)
            reasons.append(reason)
        return positions[reason]

    steps = []
    for n, reason in enumerate(reasons):  # the list grows meanwhile
        if reason is None:
            name = hierarchy.names[n]
            steps.append(Step(n, _why_dead(analysis, name, dead_users.get(name, [])), []))
            continue
        instance = subjects.defined_at(reason.location) if reason.instance else None
        holder = instance if reason.kind == "instance" else None
        if reason.kind == "constraint":
            holder = hierarchy.numbers.get(reason.because[0].type)
        text = f"`{reason.type}` {reason.text}"
        because = list(map(position_of, reason.because))
        place = subjects.place(reason.location)
        steps.append(
            Step(hierarchy.numbers.get(reason.type), text, because, place, instance, holder)
        )
    return steps


def _dead_users(analysis: Analysis) -> dict[str, list[str]]:
    users: dict[str, list[str]] = {}
    for name in sorted(analysis.dead):
        named = Names()
        for part in analysis.definitions[name]:
            named.add_definition(part, Use(name, None))
        for other in named.types.keys() - {name}:
            users.setdefault(other, []).append(name)
    return users


def _why_dead(analysis: Analysis, name: str, users: list[str]) -> str:
    def quoted(names: Iterable[str]) -> str:
        return listed([f"`{other}`" for other in names], _MOST_NAMED)

    hierarchy = analysis.grammar.hierarchy
    if hierarchy.is_glb(name):
        return (
            f"`{name}` is the compiler's meet of {quoted(hierarchy.declared_supertypes(name))}."
            " No analysis can reach it, and it has no definition to remove"
        )
    start = f"`{name}` occurs in no instance and is not a meet of types that do"
    if users:
        return f"{start}. Only dead types name it: {quoted(users)}"
    return f"{start}. No definition or setting names it"
