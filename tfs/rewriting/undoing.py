"""Working back through a grammar's backups, in memory."""

import os
from collections.abc import Set
from dataclasses import dataclass, field
from typing import Any

from tfs.errors import Diagnostic, InputError, Location, Severity
from tfs.project.sharing import real_path
from tfs.rewriting.backups import Backup, FileRecord, Rewrite
from tfs.rewriting.reinsertion import has_copy_of, reinsert, undo_rewrites
from tfs.rewriting.snapshot import Snapshot
from tfs.tdl import Definition, TdlFile, parse_tdl, read_tdl
from tfs.text.wording import counted, wrapped


@dataclass
class Restoration:
    """`restored` has the types by file. `definitions` counts those that got constraints back.

    `left_out` has the types that were asked for, but whose file the grammar no longer loads.
    """

    restored: dict[str, list[str]] = field(default_factory=dict)
    definitions: int = 0
    warnings: list[Diagnostic] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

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
        lines.append(f"{summary}.")
        if self.left_out:
            lines.append(f"Not restored: {counted(len(self.left_out), 'type')}.")
        return "\n".join(lines)

    def to_json(self) -> dict[str, Any]:
        warnings = [warning.to_json() for warning in self.warnings]
        return {**vars(self), "restored_types": self.restored_types, "warnings": warnings}


class Undo:
    """`wanted=None` means everything. If not, parent lists come back only if it `relinks`."""

    def __init__(
        self,
        snapshot: Snapshot,
        backups: list[Backup],
        wanted: Set[str] | None,
        *,
        relinks: bool = False,
    ) -> None:
        self.result = Restoration()
        self.spent: list[Backup] = []  # those whose files all have their original bytes again
        self._snapshot = snapshot
        self._wanted = wanted
        self._relinks = relinks
        self.links: set[str] = set()  # removed types that were parents of one that stayed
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
        name = record.path
        if real not in self._files:
            if not (real := self._renamed(backup, record)):
                self._leave_out(backup, record)
                return False
            name = self._snapshot.workspace.name(self._files[real].path)
            message = f"this is taken to be the file that was {record.path}"
            self._warn(message, Location(str(self._files[real].path)), "note")
        current = self._current[real]
        original = _read_original(backup, record, current)
        definitions = {definition.start: definition for definition in original.definitions}
        lost = {each: _lost_parents(definitions[each.at], each) for each in record.rewrites}
        self.links.update(*lost.values())
        rewrites = [
            r for r in record.rewrites if self._wanted is None or (self._relinks and lost[r])
        ]
        if rewrites:
            text, edited = undo_rewrites(original, current, rewrites)
            missed = {old.start for old in edited}
            self.result.definitions += sum(not lost[r] and r.at not in missed for r in rewrites)
            for old in edited:
                message = f"`{old.spelling}` has been edited, so what it lost is not put back"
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
            self.result.restored.setdefault(name, []).extend(names)
        return self._contents[real] == backup.original(record)

    def _renamed(self, backup: Backup, record: FileRecord) -> str:
        """The file that now has most of the definitions which the clean left in this one."""
        try:
            data = backup.original(record)
        except InputError:
            return ""
        original = read_tdl(backup.folder / record.copy, record.encoding, data=data)
        gone = {cut.at for cut in record.cuts}
        stayed = {(d.name, d.is_addendum) for d in original.definitions if d.start not in gone}
        heirs = [
            real
            for real, file in self._current.items()
            if 2 * sum((d.name, d.is_addendum) in stayed for d in file.definitions) > len(stayed)
        ]
        return heirs[0] if len(heirs) == 1 else ""

    def _leave_out(self, backup: Backup, record: FileRecord) -> None:
        names = [cut.type for cut in record.cuts if cut.type and cut.type not in self._present]
        names = [name for name in names if self._wanted is None or name in self._wanted]
        if names or self._wanted is None:
            message = f"the grammar no longer loads {record.path}, so nothing goes back into it"
            self._warn(message, Location(str(backup.folder / record.copy)))
            self.result.left_out = list(dict.fromkeys(self.result.left_out + names))

    def _update(self, real: str, text: str, original: TdlFile) -> TdlFile:
        file, old = self._files[real], original.source
        source = file.source
        # Some encodings can spell a character in two ways, and only the copy knows which it was.
        if (text, source.mark, source.encoding) == (old.text, old.mark, old.encoding):
            source = old
        self._contents[real] = source.encode(text)
        self._current[real] = parse_tdl(text, file.path, **_dialect(file))
        return self._current[real]

    def _warn(self, message: str, place: Location, severity: Severity = "warning") -> None:
        code = "not-restored" if severity == "warning" else "renamed-file"
        self.result.warnings.append(Diagnostic(code, severity, message, place))


def _lost_parents(original: Definition, rewrite: Rewrite) -> set[str]:
    rewritten = parse_tdl(rewrite.text, as_ace=original.file.as_ace).definitions
    return set(original.parents).difference(*(each.parents for each in rewritten))


def _dialect(file: TdlFile) -> dict[str, bool]:
    is_config = any(directive.kind == "setting" for directive in file.directives)
    return {"is_config": is_config, "as_ace": file.as_ace}


def _read_original(backup: Backup, record: FileRecord, current: TdlFile) -> TdlFile:
    path, data = backup.folder / record.copy, backup.original(record)
    original = read_tdl(path, record.encoding, data=data, **_dialect(current))
    starts = {definition.start for definition in original.definitions}
    size = len(original.source.text)
    fits = all(0 <= cut.start <= cut.at < cut.end <= size for cut in record.cuts)
    changed = [cut.at for cut in record.cuts] + [rewrite.at for rewrite in record.rewrites]
    if not (fits and starts.issuperset(changed)):
        raise InputError("the manifest does not fit this copy", Location(str(original.path)))
    return original
