"""Replacing several files where there are no symbolic links, and finishing that after a kill.

The old and the new contents are on the disk before the journal is, and no file is touched before
that. So whoever finds a journal can go on to the end, or back to the start. Loading a grammar does.
"""

import contextlib
import json
import os
import shutil
import time
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import tfs.cache as cache
from tfs.errors import InputError, Location
from tfs.locks import BusyError, locked
from tfs.text.files import sync_folders, write_files

BACKUPS = "tfs-backups"
JOURNAL = ".journal"
_VERSION = 1
_FORWARD, _BACK = "forward.json", "back.json"
_PATIENCE_SECONDS = 5.0


class _Move(NamedTuple):
    """The digests of a file, whose contents wait under its number in `old` and `new`."""

    path: str
    old: str
    new: str


def replace_by_journal(
    root: Path, contents: Mapping[str, tuple[bytes, bytes]], backup: Path | None
) -> None:
    """The caller holds the lock, and has filled `old`, `new` and any `record` in the journal."""
    work = root / BACKUPS / JOURNAL
    moves = [
        _Move(Path(os.path.relpath(path, root)).as_posix(), *map(cache.digest, sides))
        for path, sides in contents.items()
    ]
    journal = {"version": _VERSION, "backup": backup and backup.name, "files": moves}
    write_files(work, {"partial.json": json.dumps(journal).encode()})
    (work / "partial.json").rename(work / _FORWARD)
    try:
        sync_folders(work)
        _put(root, moves, "new")
    except BaseException:
        (work / _FORWARD).rename(work / _BACK)
        raise


def settle_journal(root: Path) -> str:
    """The caller holds the lock. Gives the side that now stands, or "" if there was no journal."""
    work, side = root / BACKUPS / JOURNAL, ""
    for name in (name for name in (_FORWARD, _BACK) if (work / name).exists() and not side):
        moves, backup = _read(root, work / name)
        side = "old" if name == _BACK or _must_go_back(root, moves) else "new"
        if side == "old" and name == _FORWARD:
            (work / name).rename(work / (name := _BACK))
        _put(root, moves, side)
        if side == "new" and backup and (work / "record").is_dir():
            (work / "record").rename(work.parent / backup)
            sync_folders(work.parent)
        (work / name).unlink()
    shutil.rmtree(work, ignore_errors=True)
    return side


def recover(home: Path) -> None:
    """Settle any change that was cut short in the grammar that `home` is a part of."""
    real = Path(os.path.realpath(home))
    for root in (real, *real.parents):
        if os.path.isdir(os.path.join(root, BACKUPS, JOURNAL)):
            _recover(root)


def _recover(root: Path) -> None:
    work, deadline = root / BACKUPS / JOURNAL, time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            with locked(root, root / BACKUPS):
                side = settle_journal(root)
            break
        except (BusyError, OSError) as error:
            if not any((work / name).exists() for name in (_FORWARD, _BACK)):
                return  # no file has been touched
            if isinstance(error, OSError):
                message = f"a change here was cut short, and cannot be finished: {error.strerror}"
                raise InputError(message, Location(error.filename or str(root))) from None
            if time.monotonic() > deadline:
                raise
            time.sleep(0.05)
    with contextlib.suppress(OSError):
        work.parent.rmdir()
    if side:
        import logging

        outcome = "finished" if side == "new" else "undone"
        logging.getLogger("tfs").warning("%s: a change that was cut short is now %s", root, outcome)


def _must_go_back(root: Path, moves: list[_Move]) -> bool:
    """If the user has since edited a file that was yet to be replaced, and none that was."""
    work = root / BACKUPS / JOURNAL
    edited = [
        (work / "new" / str(number)).exists()
        for number, move in enumerate(moves)
        if _digest(root / move.path) not in (move.old, move.new)
    ]
    return bool(edited) and all(edited)


def _put(root: Path, moves: list[_Move], side: str) -> None:
    """A file that is on neither side has been edited, and stays as it is."""
    for number, move in enumerate(moves):
        path, waiting = root / move.path, root / BACKUPS / JOURNAL / side / str(number)
        wanted, other = (move.new, move.old) if side == "new" else (move.old, move.new)
        if _digest(path) == other and _digest(waiting) == wanted:
            os.replace(waiting, path)
            sync_folders(path.parent)


def _digest(path: Path) -> str:
    try:
        return cache.digest(path.read_bytes())
    except FileNotFoundError:
        return ""


def _read(root: Path, file: Path) -> tuple[list[_Move], str | None]:
    place = Location(str(file))
    try:
        journal = json.loads(file.read_bytes())
        if journal["version"] > _VERSION:
            raise InputError("a newer tfs was interrupted here; let that version finish", place)
        moves, backup = [_Move(*each) for each in journal["files"]], journal["backup"]
        paths = (Path(os.path.realpath(root / move.path)) for move in moves)
        real_root = os.path.realpath(root)
        if not all(path.is_relative_to(real_root) for path in paths):
            raise ValueError
        if backup is not None and not backup.isdecimal():
            raise ValueError
    except (ValueError, LookupError, TypeError, AttributeError):
        message = (
            "the record of an interrupted change is damaged; `old` beside it has the files as they"
            " were. Put those back, and delete this directory"
        )
        raise InputError(message, place) from None
    return moves, backup
