"""Replacing several files at one instant.

Renaming them one by one would leave a broken mixture if the process died in between. So each file
first becomes a link to its own old content, by way of one shared link, `current`. One rename turns
`current` from the old contents to the new. Then the links become plain files again. At every
moment, any program that reads the grammar sees all the old files or all the new ones.
Where there are no links, `project.journal` takes over.
"""

import contextlib
import json
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from tfs.errors import InputError, Location
from tfs.locks import locked
from tfs.project.journal import BACKUPS, JOURNAL, replace_by_journal, settle_journal
from tfs.rewriting.backups import SWITCH, next_backup, tidy_backups
from tfs.rewriting.snapshot import Changes, Snapshot, changed_meanwhile
from tfs.text import read_bytes
from tfs.text.files import sync_folders, write_files

_VERSION = 1


@contextlib.contextmanager
def exclusive(root: Path) -> Iterator[None]:
    """Keep other runs of tfs from writing here, and tidy up after one that was killed."""
    with locked(root, root / BACKUPS):
        _settle(root)
        yield


def replace_files(
    snapshot: Snapshot, changes: Changes, backup: Mapping[str, bytes] | None = None
) -> Path | None:
    """Call this within `exclusive`. Gives the new backup, which exists only if the change does."""
    root = snapshot.real_root
    recorded = next_backup(snapshot.root) if backup else None
    for path in changes:
        if not os.access(path, os.W_OK):
            raise InputError("this file is read-only; nothing was changed", Location(path))
    try:
        has_links = _start_links(_work(root))
        work = _work(root) if has_links else root / BACKUPS / JOURNAL
        write_files(work / "record", backup or {})
        for number, (path, data) in enumerate(changes.items()):
            write_files(work, {f"old/{number}": snapshot.contents[path], f"new/{number}": data})
            shutil.copystat(path, work / f"old/{number}")
            shutil.copymode(path, work / f"new/{number}")
        sync_folders(work / "old", work / "new", work, work.parent, root)
        for path, data in snapshot.contents.items():
            if read_bytes(Path(path)) != data:
                raise changed_meanwhile(path)
        if has_links:
            _replace_by_links(root, list(map(Path, changes)))
        else:
            sides = {path: (snapshot.contents[path], data) for path, data in changes.items()}
            replace_by_journal(root, sides, recorded)
    except OSError as error:
        place = error.filename2 if str(error.filename2) in changes else snapshot.root
        raise InputError(f"nothing was changed: {error.strerror}", Location(str(place))) from None
    finally:
        _settle(root)
    return recorded


def _start_links(work: Path) -> bool:
    """Windows has links only for some users, and cannot rename one over another."""
    if sys.platform == "win32":
        return False
    work.mkdir(parents=True)
    try:
        os.symlink("old", work / "first")
    except (OSError, NotImplementedError, AttributeError):
        work.rmdir()
        return False
    return True


def _replace_by_links(root: Path, paths: list[Path]) -> None:
    work = _work(root)
    journal = {"version": _VERSION, "files": [os.path.relpath(path, root) for path in paths]}
    write_files(work, {"journal.json": json.dumps(journal).encode()})
    (work / "first").rename(work / "current")
    sync_folders(work)
    for number, path in enumerate(paths):
        _point(path, _link_text(work, number, path), work)
    sync_folders(*{path.parent for path in paths})
    _point(work / "current", "new", work)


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


def _settle(root: Path) -> None:
    """Make plain files of whichever side is showing. This takes no space, and can be repeated."""
    work = _work(root)
    current = work / "current"
    if current.is_symlink():
        sync_folders(work)
        for number, path in enumerate(_journal(root, work)):
            if path.is_symlink() and os.readlink(path) == _link_text(work, number, path):
                os.replace(current / str(number), path)
                sync_folders(path.parent)
        if os.readlink(current) == "new" and (work / "record").is_dir():
            (work / "record").rename(next_backup(root))
            sync_folders(work.parent)
        current.unlink()
    shutil.rmtree(work, ignore_errors=True)
    settle_journal(root)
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
