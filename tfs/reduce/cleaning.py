"""Spring cleaning: dead types go, and every other byte stays."""

import contextlib
import os
from collections.abc import Iterable, Set
from pathlib import Path
from typing import TYPE_CHECKING

from tfs.compiler import Grammar
from tfs.errors import Diagnostic, InputError, Location
from tfs.memory import collection_paused
from tfs.project.sharing import by_file, real_path
from tfs.reduce.reparenting import without_empty_types
from tfs.reduce.results import Reduction
from tfs.reduce.summary import summarise
from tfs.reduce.verification import open_for_reduction, open_suite, verify
from tfs.rewriting.backups import Cut, FileRecord, Rewrite, backup_contents, copy_name
from tfs.rewriting.output_directory import check_output, write_output
from tfs.rewriting.snapshot import PathLike, Snapshot
from tfs.rewriting.switch import exclusive, replace_files
from tfs.tdl import Definition, apply_edits, removal_spans
from tfs.usage.analysis import Analysis
from tfs.usage.workspace import Workspace

if TYPE_CHECKING:
    from tfs.parser import Limits
    from tfs.reduce.trimming import Trimmed


@collection_paused()
def clean(
    grammar: Grammar | PathLike,
    *,
    output: PathLike | None = None,
    in_place: bool = False,
    keep: Iterable[str] = (),
    keep_files: Iterable[PathLike] = (),
    constraints: bool = False,
    empty: bool = False,
    testsuite: PathLike | None = None,
    force: bool = False,
    encoding: str | None = None,
    limits: "Limits | None" = None,
    generate: bool = False,
) -> Reduction:
    """Remove dead types, and with `constraints` redundant constraints too.

    With `empty`, types that only link others in the hierarchy go as well.

    The result is written only if it is proved equivalent and passes the suite; see `passed`.
    With `generate`, the strings generated from the suite's readings are compared too.
    With neither `output` nor `in_place`, nothing is written.
    """
    if in_place and output is not None:
        raise InputError("choose either -o or --in-place")
    loaded = open_for_reduction(grammar, encoding)
    suite = open_suite(testsuite, loaded, encoding, generate)
    with exclusive(loaded.root) if in_place else contextlib.nullcontext():
        snapshot = Snapshot(workspace := Workspace(loaded))
        if output is not None:
            check_output(Path(output), snapshot, force=force)
        frozen, notices = _frozen_files(snapshot, keep_files, in_place)
        analysis = Analysis(workspace, keep, frozen)
        links, parents = without_empty_types(analysis) if empty else (set(), {})
        trimmed = {}
        if constraints or empty:
            from tfs.reduce.trimming import needless_constraints, trim

            trimmed = trim(needless_constraints(analysis, frozen) if constraints else {}, parents)
        changes, records = _edit(analysis, analysis.dead | links, trimmed)
        proofs = verify(snapshot, changes, suite, limits, generate)

        result = summarise("clean", analysis, analysis.dead | links, proofs)
        result.remaining_types -= len(links)
        result.empty_types = sorted(links)
        result.more_with_empty = 0 if empty else len(analysis.empty)
        result.warnings += notices
        for file, members in by_file(trimmed).values():
            if total := sum(trimmed[part].constraints for part in members):
                result.removed_constraints[workspace.name(file.path)] = total
        backup = backup_contents((records[path], snapshot.contents[path]) for path in changes)
        if result.passed and output is not None:
            result.backup = write_output(Path(output), snapshot, changes, backup=backup)
            result.written = Path(output, snapshot.root.relative_to(snapshot.base))
        elif result.passed and in_place:
            result.backup = replace_files(snapshot, changes, backup) if changes else None
            result.written = snapshot.root
    return result


def _frozen_files(
    snapshot: Snapshot, keep_files: Iterable[PathLike], in_place: bool
) -> tuple[dict[str, str], list[Diagnostic]]:
    """The files that must not change, each with the cause, and notices of those not asked for."""
    workspace = snapshot.workspace
    units = [unit for entry in workspace.entries for unit in entry.project.units]
    files = {real_path(unit.file): unit.file.path for unit in units}
    type_files = {real_path(unit.file) for unit in units if unit.role == "type"}
    names = [keep_files] if isinstance(keep_files, str | os.PathLike) else keep_files
    frozen = {
        real: "stands in a file that --keep-file names"
        for name in names
        for real in _files_named(name, files, workspace.root)
    }
    notices = []
    for real, path in files.items():
        if real in snapshot.anchored:
            cause = "is loaded by an absolute name"
        elif in_place and snapshot.is_outside(real):
            cause = "lies outside the grammar's directory, where others may rely on it"
        else:
            continue
        if real in type_files and real not in frozen:
            message = f"this file {cause}, so it is left as it is"
            notices.append(Diagnostic("file-left-alone", "warning", message, Location(str(path))))
        frozen.setdefault(real, f"stands in a file that {cause}")
    return frozen, notices


def _files_named(name: PathLike, files: dict[str, Path], root: Path) -> list[str]:
    """A name may start from the grammar's directory or the current one, or be a bare file name."""
    found = [real for real in map(os.path.realpath, (root / name, name)) if real in files]
    found = found or [real for real, path in files.items() if os.fspath(name) == path.name]
    if not found:
        raise InputError(f"the grammar loads no definitions from {name}", Location(str(root)))
    return found


def _edit(
    analysis: Analysis, gone: Set[str], trimmed: "dict[Definition, Trimmed]"
) -> tuple[dict[str, bytes], dict[str, FileRecord]]:
    dead = [part for name in sorted(gone) for part in analysis.definitions[name]]
    changes, records = {}, {}
    for real, (file, members) in by_file([*dead, *trimmed]).items():
        rewritten = [part for part in members if part in trimmed and trimmed[part].text]
        removed = [part for part in members if part not in trimmed or not trimmed[part].text]
        cuts = [
            Cut("" if part in trimmed else part.name, part.start, *span)
            for part, span in zip(removed, removal_spans(removed), strict=True)
        ]
        edits = [(cut.start, cut.end, "") for cut in cuts]
        edits += [(part.start, part.end, trimmed[part].text) for part in rewritten]
        source = file.source
        changes[real] = source.encode(apply_edits(source.text, edits))
        name = Path(analysis.workspace.name(file.path)).as_posix()
        rewrites = [Rewrite(part.start, trimmed[part].text) for part in rewritten]
        records[real] = FileRecord(
            name, copy_name(name), source.digest, source.encoding, cuts, rewrites
        )
    return changes, records
