"""Putting removed types back, with what they depend on."""

import os
from collections.abc import Iterable, Set
from dataclasses import dataclass, field
from typing import Any

from tfs.compiler import Grammar, compile_project
from tfs.compiler.names import did_you_mean
from tfs.errors import Diagnostic, GrammarError, InputError, Location
from tfs.memory import collection_paused
from tfs.project import load_project
from tfs.project.sharing import real_path
from tfs.rewriting.backups import BACKUPS, Backup, FileRecord, read_backups
from tfs.rewriting.reinsertion import has_copy_of, reinsert, undo_rewrites
from tfs.rewriting.snapshot import PathLike, Snapshot, open_resolved
from tfs.rewriting.switch import discard, exclusive, replace_files
from tfs.tdl import TdlFile, parse_tdl, read_tdl
from tfs.text import read_bytes
from tfs.text.wording import counted, wrapped
from tfs.usage.analysis import Analysis
from tfs.usage.workspace import Workspace, first_error


@dataclass
class Restoration:
    """`restored` has the types by file. `definitions` counts those that got constraints back."""

    restored: dict[str, list[str]] = field(default_factory=dict)
    definitions: int = 0
    warnings: list[Diagnostic] = field(default_factory=list)

    @property
    def restored_types(self) -> list[str]:
        return list(dict.fromkeys(name for names in self.restored.values() for name in names))

    def to_text(self) -> str:
        lines = []
        for file, names in self.restored.items():
            lines += [f"{file}: {counted(len(names), 'type')}", *wrapped(names, 4)]
        summary = f"Restored {counted(len(self.restored_types), 'type')}"
        if self.definitions:
            summary += f", and the constraints of {counted(self.definitions, 'definition')}"
        return "\n".join([*lines, f"{summary}."])

    def to_json(self) -> dict[str, Any]:
        warnings = [warning.to_json() for warning in self.warnings]
        return {**vars(self), "restored_types": self.restored_types, "warnings": warnings}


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
        raise InputError("name the types to restore, or give --all, but not both")
    loaded = _open_even_if_faulty(grammar, encoding)
    with exclusive(loaded.root):
        snapshot = Snapshot(Workspace(loaded))
        backups = read_backups(snapshot.root)
        if not backups:
            message = f"there is nothing to restore: no clean has left a backup in {BACKUPS}"
            raise InputError(message, Location(str(snapshot.root)))
        undo = _Undo(snapshot, backups, None)
        if names:
            wanted, notices = _with_dependencies(names, snapshot, undo)
            undo = _Undo(snapshot, backups, wanted)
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


class _Undo:
    """Works back through the backups, in memory. `wanted=None` means everything."""

    def __init__(self, snapshot: Snapshot, backups: list[Backup], wanted: Set[str] | None) -> None:
        self.result = Restoration()
        self.spent: list[Backup] = []  # those whose files all have their original bytes again
        self._snapshot = snapshot
        self._wanted = wanted
        entries = snapshot.workspace.entries
        self._files = {real_path(file): file for entry in entries for file in entry.project.files}
        self._current = dict(self._files)
        self._contents = dict(snapshot.contents)
        self.defined = {name for entry in entries for name in entry.definitions.types}
        self._present = set(self.defined)
        for backup in backups:
            outcomes = [self._undo_file(backup, record) for record in backup.files]
            self._present.update(self.result.restored_types)
            if all(outcomes):
                self.spent.append(backup)

    def changes(self) -> dict[str, bytes]:
        unchanged = self._snapshot.contents
        return {real: data for real, data in self._contents.items() if data != unchanged[real]}

    def _undo_file(self, backup: Backup, record: FileRecord) -> bool:
        """Whether the file is as it was before that clean."""
        path = self._snapshot.root / record.path
        real = os.path.realpath(path)
        if real not in self._files:
            if self._wanted is None or any(cut.type in self._wanted for cut in record.cuts):
                message = f"the grammar no longer loads {record.path}, so nothing goes back into it"
                self._warn(message, Location(str(backup.folder / record.copy)))
            return False
        current = self._current[real]
        original = _read_original(backup, record, current)
        definitions = {definition.start: definition for definition in original.definitions}
        if self._wanted is None and record.rewrites:
            text, edited = undo_rewrites(original, current, record.rewrites)
            self.result.definitions += len(record.rewrites) - len(edited)
            for old in edited:
                message = f"`{old.spelling}` has been edited, so its constraints are not put back"
                self._warn(message, old.location)
            current = self._update(real, text, original)
        absent = [
            cut
            for cut in record.cuts
            if (
                cut.type not in self._present
                if cut.type
                else not has_copy_of(current, definitions[cut.at])
            )
        ]
        chosen = [cut for cut in absent if self._wanted is None or cut.type in self._wanted]
        if chosen:
            self._update(real, reinsert(original, current, absent, set(chosen)), original)
        self.result.definitions += sum(not cut.type for cut in chosen)
        if names := list(dict.fromkeys(cut.type for cut in chosen if cut.type)):
            self.result.restored.setdefault(record.path, []).extend(names)
        return self._contents[real] == read_bytes(original.path)

    def _update(self, real: str, text: str, original: TdlFile) -> TdlFile:
        file, old = self._files[real], original.source
        source = file.source
        # Some encodings can spell a character in two ways, and only the copy knows which it was.
        if (text, source.mark, source.encoding) == (old.text, old.mark, old.encoding):
            source = old
        self._contents[real] = source.encode(text)
        self._current[real] = parse_tdl(text, file.path, **_dialect(file))
        return self._current[real]

    def _warn(self, message: str, place: Location) -> None:
        self.result.warnings.append(Diagnostic("not-restored", "warning", message, place))


def _dialect(file: TdlFile) -> dict[str, bool]:
    is_config = any(directive.kind == "setting" for directive in file.directives)
    return {"is_config": is_config, "as_ace": file.as_ace}


def _read_original(backup: Backup, record: FileRecord, current: TdlFile) -> TdlFile:
    original = read_tdl(backup.original(record), record.encoding, **_dialect(current))
    starts = {definition.start for definition in original.definitions}
    size = len(original.source.text)
    fits = all(0 <= cut.start <= cut.at < cut.end <= size for cut in record.cuts)
    changed = [cut.at for cut in record.cuts] + [rewrite.at for rewrite in record.rewrites]
    if not (fits and starts.issuperset(changed)):
        raise InputError("the manifest does not fit this copy", Location(str(original.path)))
    return original


def _with_dependencies(
    names: list[str], snapshot: Snapshot, full: _Undo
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
    return (available - analysis.dead) | (available & set(names)), notices


def _check(snapshot: Snapshot, changes: dict[str, bytes], force: bool) -> list[Diagnostic]:
    workspace = snapshot.workspace
    with snapshot.scratch(changes) as (base, reload):
        fault = first_error(compile_project(reload(workspace.main)).diagnostics)
    if fault is None:
        return []

    def home(place: Location) -> Location:
        return place._replace(file=place.file.replace(str(base), str(snapshot.base)))

    related = tuple((home(place), note) for place, note in fault.related)
    fault = fault._replace(location=home(fault.location), related=related)
    if force or first_error(workspace.grammar.diagnostics):
        message = f"the grammar does not compile: {fault.message}"
        return [fault._replace(severity="warning", message=message)]
    message = f"nothing was restored, because the grammar would not compile: {fault.message}"
    raise GrammarError([fault._replace(message=message, fix="use --force, then mend it by hand")])
