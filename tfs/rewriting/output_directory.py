"""Writing a reduced grammar to a directory of its own."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Collection, Mapping
from pathlib import Path

from tfs.errors import InputError, Location
from tfs.project.journal import BACKUPS, JOURNAL
from tfs.rewriting.backups import SWITCH, next_backup, tidy_backups
from tfs.rewriting.snapshot import Changes, Copy, Snapshot
from tfs.text.files import write_files

_PARTIAL = ".tfs-partial-"
_NOT_COPIED = {".git", ".hg", ".svn", "CVS", SWITCH, JOURNAL}


def check_output(output: Path, snapshot: Snapshot, *, force: bool) -> None:
    place = Location(str(output))
    real = Path(os.path.realpath(output))
    own = [
        snapshot.real_root,
        *(Path(os.path.realpath(path)) for path in snapshot.paths),
        *map(Path, snapshot.contents),
    ]
    if any(path.is_relative_to(real) for path in own):
        message = "this directory holds the grammar, or files that it loads; choose another"
        raise InputError(message, place)
    if os.path.lexists(output) and not output.is_dir():
        raise InputError("this is not a directory", place)
    names = os.listdir(output) if output.is_dir() else []
    if not force and any(not name.startswith(_PARTIAL) for name in names):
        raise InputError("this directory is not empty; use --force to write into it", place)


def write_output(
    output: Path,
    snapshot: Snapshot,
    changes: Changes,
    *,
    backup: Mapping[str, bytes] | None,
    omit: Collection[Path] = (),
) -> Path | None:
    """Gives the new backup. With `backup=None` the earlier ones are not copied either.

    The copy is finished before any of it is moved into place.
    """
    real_output = Path(os.path.realpath(output))
    made = [path for path in (real_output, *real_output.parents) if not path.exists()]

    def skip(path: Path) -> bool:
        return (
            path.name in _NOT_COPIED
            or path in omit
            or (backup is None and path.name == BACKUPS)
            or Path(os.path.realpath(path)).is_relative_to(real_output)
        )

    try:
        real_output.mkdir(parents=True, exist_ok=True)
        for abandoned in real_output.glob(f"{_PARTIAL}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=_PARTIAL, dir=real_output) as folder:
            copy = Copy(snapshot, Path(folder, "grammar"), changes)
            copy.put_tree(snapshot.root, skip)
            for path in snapshot.paths:
                if path not in omit:
                    copy.put(path)
            root = copy.moved(snapshot.root)
            recorded = None
            if backup:
                if (root / BACKUPS).is_symlink():
                    (root / BACKUPS).unlink()
                write_files(recorded := next_backup(root), backup)
                tidy_backups(root)
            _refuse_leftovers(real_output, snapshot, copy, omit)
            stale = real_output / root.relative_to(copy.base) / BACKUPS
            if stale.is_dir() and Path(os.path.realpath(stale)) == stale:
                stale.rename(Path(folder, "stale"))  # they belong to the files being replaced
            _move_into(copy.base, real_output)
            return recorded and output / recorded.relative_to(copy.base)
    except BaseException:
        for path in made:
            with contextlib.suppress(OSError):
                path.rmdir()
        raise


def _refuse_leftovers(output: Path, snapshot: Snapshot, copy: Copy, omit: Collection[Path]) -> None:
    """What --force leaves in the directory must not change the grammar that was proved."""
    inputs = (entry.project.inputs for entry in snapshot.workspace.entries)
    absent = [path for known in inputs for path, digest in known.items() if digest is None]
    for path in (*absent, *omit):
        if path.is_relative_to(snapshot.base):
            leftover = output / path.relative_to(snapshot.base)
            if leftover.exists():
                message = "the new grammar would load this file, which is not its own; remove it"
                raise InputError(message, Location(str(leftover)))
    for folder, folders, files in os.walk(copy.base):
        for name in (*files, *folders):
            new = Path(folder, name)
            old = output / new.relative_to(copy.base)
            is_plain = old.exists() and Path(os.path.realpath(old)) == old
            if is_plain and _is_plain_directory(new) != old.is_dir():
                kind = "directory" if old.is_dir() else "file"
                raise InputError(f"this {kind} is in the way", Location(str(old)))


def _is_plain_directory(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _move_into(source: Path, target: Path) -> None:
    for new in sorted(source.iterdir()):
        old = target / new.name
        if _is_plain_directory(new) and _is_plain_directory(old):
            _move_into(new, old)
            continue
        if old.is_symlink():
            old.unlink()
        new.replace(old)
