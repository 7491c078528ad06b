"""Renaming: edit, prove, and only then write."""

import contextlib
import os
import shutil
from itertools import count
from pathlib import Path
from typing import Literal

from tfs.compiler import Grammar
from tfs.errors import InputError, Location
from tfs.project.journal import BACKUPS
from tfs.project.sharing import Entry
from tfs.reduce.verification import prove_family
from tfs.renaming.consequences import consequences
from tfs.renaming.editing import Edits, edits_for
from tfs.renaming.expected import Expectation
from tfs.renaming.names import check_new_name, subject_of
from tfs.renaming.results import Renaming
from tfs.rewriting.backups import copy_name
from tfs.rewriting.output_directory import check_output, write_output
from tfs.rewriting.snapshot import Changes, PathLike, Snapshot, open_resolved
from tfs.rewriting.switch import exclusive, replace_files
from tfs.tdl import apply_edits
from tfs.text.files import write_files
from tfs.usage.workspace import Family, Workspace

Kind = Literal["type", "feature"]


def rename(
    grammar: Grammar | PathLike,
    old: str,
    new: str,
    *,
    kind: Kind | None = None,
    output: PathLike | None = None,
    in_place: bool = False,
    force: bool = False,
    encoding: str | None = None,
) -> Renaming:
    """Rename a type or a feature. If `old` is both and no `kind` is given, capitals mean a feature.

    The result is written only if it is proved equivalent up to the renaming; see `passed`. With
    neither `output` nor `in_place`, nothing is written.
    """
    if in_place and output is not None:
        raise InputError("choose either -o or --in-place")
    loaded = open_resolved(grammar, encoding)
    with exclusive(loaded.root) if in_place else contextlib.nullcontext():
        snapshot = Snapshot(Workspace(loaded))
        if output is not None:
            check_output(Path(output), snapshot, force=force)
        result, edits = plan_renaming(snapshot, old, new, kind, in_place=in_place)
        if result.passed and output is not None:
            write_output(Path(output), snapshot, _changes(edits), backup={})
            result.written = Path(output, snapshot.root.relative_to(snapshot.base))
        elif result.passed and in_place:
            result.backup = _replace(snapshot, _changes(edits))
            result.written = snapshot.root
    return result


def plan_renaming(
    snapshot: Snapshot, old: str, new: str, kind: Kind | None, *, in_place: bool
) -> tuple[Renaming, Edits]:
    workspace = snapshot.workspace
    subject = subject_of(workspace, old, kind)
    check_new_name(workspace, subject, new)
    edits = edits_for(snapshot, subject, new)
    for path in filter(snapshot.is_outside, edits if in_place else ()):
        message = f"this file has `{subject.name}`, and other grammars may share it; use -o"
        raise InputError(message, Location(path))
    changes, expectation = _changes(edits), Expectation(workspace.grammar, subject, new)
    proofs = []
    with snapshot.scratch(changes) as (base, reload):
        for family in workspace.sound_families():
            before = Family([Entry(expectation.of(each.project)) for each in family.members])
            after = Family([Entry(expectation.blind(reload(each))) for each in family.members])
            proofs.append(prove_family(before, after, base, changes))
    notices = workspace.notices("its files are edited without a proof")
    warnings = [*notices, *consequences(snapshot, subject, changes)]
    files = {path: len(found) for path, (_, found) in edits.items()}
    names = subject.kind, subject.name, subject.folded(new)
    return Renaming(*names, snapshot.real_root, files, proofs, warnings), edits


def _changes(edits: Edits) -> Changes:
    return {
        path: source.encode(apply_edits(source.text, found))
        for path, (source, found) in edits.items()
    }


def _replace(snapshot: Snapshot, changes: Changes) -> Path:
    """The copies are for the user alone: to undo a renaming, one renames back."""
    folders = (snapshot.root / BACKUPS / f"renamed-{number:03}" for number in count(1))
    folder = next(each for each in folders if not each.exists())
    names = {copy_name(os.path.relpath(path, snapshot.real_root)): path for path in changes}
    try:
        write_files(folder, {name: snapshot.contents[path] for name, path in names.items()})
        replace_files(snapshot, changes)
    except (InputError, OSError):
        shutil.rmtree(folder, ignore_errors=True)
        with contextlib.suppress(OSError):
            folder.parent.rmdir()
        raise
    return folder
