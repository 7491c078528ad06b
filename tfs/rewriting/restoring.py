"""Putting removed types back, with what they depend on."""

import os
from collections.abc import Iterable

from tfs.compiler import Grammar, compile_project
from tfs.compiler.names import did_you_mean
from tfs.errors import Diagnostic, GrammarError, InputError, Location
from tfs.memory import collection_paused
from tfs.project import load_project
from tfs.project.journal import BACKUPS
from tfs.rewriting.backups import read_backups
from tfs.rewriting.snapshot import PathLike, Snapshot, open_resolved
from tfs.rewriting.switch import discard, exclusive, replace_files
from tfs.rewriting.undoing import Restoration, Undo
from tfs.usage.analysis import Analysis
from tfs.usage.workspace import Workspace, first_error


@collection_paused()
def restore(
    grammar: PathLike,
    types: Iterable[str] = (),
    *,
    everything: bool = False,
    force: bool = False,
    encoding: str | None = None,
) -> Restoration:
    """Put back the named types, or `everything` that cleaning has removed, in place.

    If the grammar compiles now and then would not, this raises `GrammarError`, unless `force`.
    """
    names = [types.lower()] if isinstance(types, str) else [name.lower() for name in types]
    if bool(names) == everything:
        raise InputError("name the types to restore, or give --all" + ", but not both" * everything)
    loaded = _open_even_if_faulty(grammar, encoding)
    with exclusive(loaded.root):
        snapshot = Snapshot(Workspace(loaded))
        backups = read_backups(snapshot.root)
        if not backups:
            message = f"there is nothing to restore: no clean has left a backup in {BACKUPS}"
            raise InputError(message, Location(str(snapshot.root)))
        undo = Undo(snapshot, backups, None)
        if names:
            wanted, notices = _with_dependencies(names, snapshot, undo)
            undo = Undo(snapshot, backups, wanted, relinks=not wanted.isdisjoint(undo.links))
            undo.result.warnings += notices
        if changes := undo.changes():
            undo.result.warnings += _check(snapshot, changes, force)
            replace_files(snapshot, changes)
        for backup in undo.spent:
            discard(snapshot.real_root, backup.folder)
    return undo.result


def _open_even_if_faulty(path: PathLike, encoding: str | None) -> Grammar:
    """The usual reason to restore a type is that the grammar now names it."""
    try:
        return open_resolved(path, encoding)
    except GrammarError:
        entry = os.path.realpath(path) if os.path.isdir(path) else path
        return compile_project(load_project(entry, encoding), encoding=encoding)


def _with_dependencies(
    names: list[str], snapshot: Snapshot, full: Undo
) -> tuple[set[str], list[Diagnostic]]:
    """What a clean would keep, if everything were back and these types were in use."""
    available = set(full.result.restored_types)
    notices = []
    for name in names:
        if name in full.defined:
            message = f"`{name}` is defined already"
            notices.append(
                Diagnostic("not-restored", "note", message, Location(str(snapshot.root)))
            )
        elif name not in available:
            hints = [did_you_mean(name, available), *(w.message for w in full.result.warnings[:1])]
            message = "; ".join([f"no backup can restore a type `{name}`", *filter(None, hints)])
            raise InputError(message, Location(str(snapshot.root / BACKUPS)))
    workspace = snapshot.workspace
    with snapshot.scratch(full.changes()) as (_, reload):
        whole = compile_project(reload(workspace.main), encoding=workspace.encoding)
        analysis = Analysis(Workspace(whole), names)
    wanted = (available - analysis.dead) | (available & set(names))
    # What --empty took comes back whole or not at all, since its children's parents change with it.
    above = (
        whole.hierarchy.ancestors(name) for name in full.links & whole.hierarchy.numbers.keys()
    )
    links = available & full.links.union(*above)
    others = (wanted - links) | (links - analysis.empty)
    parts = (part for name in others for part in whole.definitions.types.get(name, ()))
    if links.isdisjoint(others.union(*(part.parents for part in parts))):
        return others, notices
    message = f"this needs a type that --empty took, so all {len(links):,} of those come back"
    place, fix = Location(str(snapshot.root)), "run `tfs clean --empty` again after your edit"
    return wanted | links, [*notices, Diagnostic("links-restored", "note", message, place, fix)]


def _check(snapshot: Snapshot, changes: dict[str, bytes], force: bool) -> list[Diagnostic]:
    workspace = snapshot.workspace
    with snapshot.scratch(changes) as (base, reload):
        fault = first_error(compile_project(reload(workspace.main)).diagnostics)
    if fault is None:
        return []

    def home(place: Location) -> Location:
        return place._replace(file=place.file.replace(str(base), str(snapshot.base)))

    fault = fault.relocated(home)
    if force or first_error(workspace.grammar.diagnostics):
        message = f"the grammar does not compile: {fault.message}"
        return [fault._replace(severity="warning", message=message)]
    message = f"nothing was restored, because the grammar would not compile: {fault.message}"
    raise GrammarError([fault._replace(message=message, fix="use --force, then mend it by hand")])
