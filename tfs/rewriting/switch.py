"""Replacing several files at one instant.

Renaming them one by one would leave a broken mixture if the process died in between. So each file
first becomes a link to its own old content, by way of one shared link, `current`. One rename turns
`current` from the old contents to the new. Then the links become plain files again. At every
moment, any program that reads the grammar sees all the old files or all the new ones.
"""

import contextlib
import json
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from tfs.errors import InputError, Location
from tfs.rewriting.backups import BACKUPS, SWITCH, next_backup, tidy_backups, write_files
from tfs.rewriting.snapshot import Changes, Snapshot, changed_meanwhile
from tfs.text import read_bytes

_VERSION = 1


@contextlib.contextmanager
def exclusive(root: Path) -> Iterator[None]:
    """Keep other runs of tfs from writing here, and tidy up after one that was killed."""
    if sys.platform == "win32":
        raise InputError("changing a grammar in place needs POSIX symbolic links; use -o")
    import fcntl

    handle = os.open(root, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError("another tfs is changing this grammar", Location(str(root))) from None
        except OSError:
            pass  # some network file systems cannot lock a directory
        _settle(root)
        yield
    finally:
        os.close(handle)


def replace_files(
    snapshot: Snapshot, changes: Changes, backup: Mapping[str, bytes] | None = None
) -> Path | None:
    """Call this within `exclusive`. Gives the new backup, which exists only if the change does."""
    root = snapshot.real_root
    work = _work(root)
    recorded = next_backup(snapshot.root) if backup else None
    for path in changes:
        if not os.access(path, os.W_OK):
            raise InputError("this file is read-only; nothing was changed", Location(path))
    try:
        write_files(work / "record", backup or {})
        for number, (path, data) in enumerate(changes.items()):
            write_files(work, {f"old/{number}": snapshot.contents[path], f"new/{number}": data})
            shutil.copystat(path, work / f"old/{number}")
            shutil.copymode(path, work / f"new/{number}")
        journal = {"version": _VERSION, "files": [os.path.relpath(path, root) for path in changes]}
        write_files(work, {"journal.json": json.dumps(journal).encode()})
        os.symlink("old", work / "current")
        _sync(work / "old", work / "new", work, work.parent, root)
        for path, data in snapshot.contents.items():
            if read_bytes(Path(path)) != data:
                raise changed_meanwhile(path)
        for number, path in enumerate(changes):
            _point(Path(path), _link_text(work, number, Path(path)), work)
        _sync(*{Path(path).parent for path in changes})
        _point(work / "current", "new", work)
    except OSError as error:
        message = f"nothing was changed: {error.strerror}"
        raise InputError(message, Location(str(snapshot.root))) from None
    finally:
        _settle(root)
    return recorded


def discard(root: Path, backup: Path) -> None:
    """Delete a backup, without ever leaving half of one."""
    backup.rename(_work(root))
    _settle(root)


def _work(root: Path) -> Path:
    return Path(os.path.realpath(root / BACKUPS), SWITCH)


def _link_text(work: Path, number: int, path: Path) -> str:
    return os.path.relpath(work / "current" / str(number), os.path.realpath(path.parent))


def _point(path: Path, target: str, work: Path) -> None:
    os.symlink(target, work / "link")
    os.replace(work / "link", path)


def _sync(*folders: Path) -> None:
    for folder in folders:
        handle = os.open(folder, os.O_RDONLY)
        with contextlib.suppress(OSError):  # not every file system can
            os.fsync(handle)
        os.close(handle)


def _settle(root: Path) -> None:
    """Make plain files of whichever side is showing. This takes no space, and can be repeated."""
    work = _work(root)
    current = work / "current"
    if current.is_symlink():
        _sync(work)
        for number, path in enumerate(_journal(root, work)):
            if path.is_symlink() and os.readlink(path) == _link_text(work, number, path):
                os.replace(current / str(number), path)
                _sync(path.parent)
        if os.readlink(current) == "new" and (work / "record").is_dir():
            (work / "record").rename(next_backup(root))
            _sync(work.parent)
        current.unlink()
    shutil.rmtree(work, ignore_errors=True)
    tidy_backups(root)


def _journal(root: Path, work: Path) -> list[Path]:
    place = Location(str(work / "journal.json"))
    try:
        journal = json.loads(read_bytes(work / "journal.json"))
        if journal["version"] > _VERSION:
            raise InputError("a newer tfs was interrupted here; let that version finish", place)
        return [root / name for name in journal["files"]]
    except (ValueError, LookupError, TypeError):
        raise InputError("the record of an interrupted change is damaged", place) from None
