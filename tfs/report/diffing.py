"""How two hierarchies differ."""

import os
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from tfs.compiler import Alignment, Grammar, load_grammar
from tfs.compiler.as_written import written_parents, written_statements
from tfs.errors import InputError, Location, TfsError
from tfs.report.text_tables import aligned, listed
from tfs.usage.analysis import analyse, opened

_MOST_SHOWN = 25
_MOST_STATEMENTS = 8

_Given = Grammar | str | os.PathLike[str]


class Shape(NamedTuple):
    """Depths and parents are those of the declared types, without glb types."""

    declared_types: int
    glb_types: int
    max_depth: int
    mean_depth: float
    multiple_inheritance: int
    in_use: int
    required: int


class Change(NamedTuple):
    """`lost` and `gained` are parents, or for a changed type, constraints."""

    type: str
    location: Location
    lost: list[str]
    gained: list[str]


@dataclass(frozen=True)
class HierarchyDiff:
    """Public API: `differs`, `to_text` and `to_json`."""

    labels: tuple[str, str]
    shapes: tuple[Shape, Shape]
    added: list[Change]
    removed: list[Change]
    moved: list[Change]
    changed: list[Change]
    affected: list[str]  # the same as written, but not once expanded

    @property
    def differs(self) -> bool:
        return any(self._sections().values()) or bool(self.affected)

    def to_json(self) -> dict[str, Any]:
        def entry(change: Change) -> dict[str, Any]:
            file, line, _ = change.location
            name, _, lost, gained = change
            return {"type": name, "file": file, "line": line, "lost": lost, "gained": gained}

        a, b = (
            {"grammar": label, **shape._asdict()}
            for label, shape in zip(self.labels, self.shapes, strict=True)
        )
        sections = {name: list(map(entry, found)) for name, found in self._sections().items()}
        return {"differs": self.differs, "a": a, "b": b, **sections, "affected": self.affected}

    def to_text(self, *, everything: bool = False) -> str:
        most, most_statements = (None, None) if everything else (_MOST_SHOWN, _MOST_STATEMENTS)
        a, b = map(_figures, self.shapes)
        lines = [f"A: {self.labels[0]}", f"B: {self.labels[1]}", ""]
        lines += aligned([["", "A", "B"], *([name, a[name], b[name]] for name in a)])
        for kind, changes in self._sections().items():
            if changes:
                lines += ["", f"{kind.capitalize()} ({len(changes):,})"]
                for change in changes[:most]:
                    lines += _lines(kind, change, most_statements)
                if most and len(changes) > most:
                    lines.append(f"  and {len(changes) - most:,} more (--all lists them)")
        if self.affected:
            title = f"Changed only by what they inherit or contain ({len(self.affected):,})"
            lines += ["", title, f"  {listed(self.affected, most)}"]
        return "\n".join(lines if self.differs else [*lines, "", "No type differs."])

    def _sections(self) -> dict[str, list[Change]]:
        return {name: getattr(self, name) for name in ("added", "removed", "moved", "changed")}


def diff(
    a: _Given, b: _Given | None = None, *, against: str | None = None, encoding: str | None = None
) -> HierarchyDiff:
    """Compare the declared types of two grammars by name. Layout and comments do not count.

    In place of `b`, `against` names a git revision of `a`, which is then the earlier side.
    """
    if b is not None and against is None:
        return _compare(opened(a, encoding), opened(b, encoding))
    if b is None and against is not None:
        return _compare_with_revision(opened(a, encoding), against, encoding)
    raise InputError("give two grammars, or one and a revision")


def _compare_with_revision(now: Grammar, name: str, encoding: str | None) -> HierarchyDiff:
    from tfs.regression.revisions import Revision

    with tempfile.TemporaryDirectory(prefix="tfs-") as scratch:
        revision = Revision(name, Path(scratch))
        try:
            past = load_grammar(
                revision.counterpart(now.path, encoding), encoding=encoding, use_cache=False
            )
            result = _compare(past, now)
        except TfsError as error:
            raise InputError(revision.reword(str(error))) from None
    removed = [
        change._replace(
            location=change.location._replace(file=revision.reword(change.location.file))
        )
        for change in result.removed
    ]
    return replace(result, labels=(revision.reword(str(past.path)), str(now.path)), removed=removed)


def _compare(before: Grammar, after: Grammar) -> HierarchyDiff:
    old, new = before.definitions.types, after.definitions.types
    added = [
        Change(n, new[n][0].location, [], written_parents(after, n)) for n in new if n not in old
    ]
    removed = [
        Change(n, old[n][0].location, written_parents(before, n), []) for n in old if n not in new
    ]
    moved, changed, affected = [], [], []
    expansions = _Expansions(before, after)
    for name in (name for name in new if name in old):
        place = new[name][0].location
        move = _change(name, place, written_parents(before, name), written_parents(after, name))
        edit = None
        if [part.text for part in old[name]] != [part.text for part in new[name]]:
            edit = _change(
                name, place, written_statements(before, name), written_statements(after, name)
            )
        moved += [move] if move else []
        changed += [edit] if edit else []
        if not move and not edit and expansions.differ(name):
            affected.append(name)
    labels = str(before.path), str(after.path)
    shapes = _shape(before), _shape(after)
    return HierarchyDiff(labels, shapes, added, removed, moved, changed, affected)


def _change(name: str, place: Location, old: list[str], new: list[str]) -> Change | None:
    both = set(old) & set(new)
    lost, gained = ([each for each in side if each not in both] for side in (old, new))
    return Change(name, place, lost, gained) if lost or gained else None


class _Expansions:
    """Two glb types are the same value if they join the same types, of those that both have."""

    def __init__(self, a: Grammar, b: Grammar) -> None:
        self._a, self._b = a, b
        self._alignment = Alignment(a.vocabulary, b.vocabulary)
        self._verdicts: dict[tuple[str, str], bool] = {}

    def differ(self, name: str) -> bool:
        self._alignment.forget()
        pairs = self._alignment.add(self._a.constraint(name), self._b.constraint(name))
        return pairs is None or not all(map(self._is_same, pairs))

    def _is_same(self, pair: tuple[str, str]) -> bool:
        if pair not in self._verdicts:
            left, right = pair
            a, b = self._a.hierarchy, self._b.hierarchy
            if a.is_glb(left) and b.is_glb(right):
                ours = {name for name in a.ancestors(left) if not a.is_glb(name) and name in b}
                theirs = {name for name in b.ancestors(right) if not b.is_glb(name) and name in a}
                self._verdicts[pair] = ours == theirs
            else:
                self._verdicts[pair] = left == right or (left, right) == (a.top, b.top)
        return self._verdicts[pair]


def _shape(grammar: Grammar) -> Shape:
    hierarchy, analysis = grammar.hierarchy, analyse(grammar)
    depths = {hierarchy.top: 0}
    several = 0
    for name in hierarchy.names[1:]:
        if not hierarchy.is_glb(name):
            parents = written_parents(grammar, name)
            depths[name] = 1 + max(depths[parent] for parent in parents)
            several += len(parents) > 1
    mean = round(sum(depths.values()) / len(depths), 2)
    return Shape(
        len(depths),
        hierarchy.glb_count,
        max(depths.values()),
        mean,
        several,
        len(analysis.kept),
        analysis.required_count,
    )


def _figures(shape: Shape) -> dict[str, str]:
    def share(part: int, whole: int = shape.declared_types) -> str:
        return f"{part:,} ({part / whole:.1%})"

    return {
        "declared types": f"{shape.declared_types:,}",
        "glb types": f"{shape.glb_types:,}",
        "greatest depth": str(shape.max_depth),
        "mean depth": f"{shape.mean_depth:.2f}",
        "multiple inheritance": share(shape.multiple_inheritance),
        "in use": share(shape.in_use),
        "required": share(shape.required, shape.declared_types + shape.glb_types),
    }


def _lines(kind: str, change: Change, most: int | None) -> list[str]:
    name, (file, line, _), lost, gained = change
    place = f"({os.path.basename(file)}:{line})"
    if kind in ("added", "removed"):
        return [f"  {name} := {' & '.join(lost + gained)}  {place}"]
    edits = [f"- {each}" for each in lost] + [f"+ {each}" for each in gained]
    if most and len(edits) > most:
        edits[most:] = [f"and {len(edits) - most:,} more"]
    return [f"  {name}  {place}", *(f"    {edit}" for edit in edits)]
