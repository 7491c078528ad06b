"""Putting a new profile in the place of an old one, all at once."""

import contextlib
import gzip
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from tfs.profiles.schema import STANDARD

_AT_FDCWD = -100
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux, RENAME_SWAP on macOS
_OWN_FILES = {
    "relations",
    "run.partial",
    *STANDARD,
    *(f"{table}.gz" for table in STANDARD),
}


@contextlib.contextmanager
def staging(destination: Path) -> Iterator[Path]:
    """An empty directory on the same file system, which is gone afterwards."""
    destination = destination.resolve()
    staged = destination.with_name(f".{destination.name}.{os.urandom(4).hex()}.new")
    staged.mkdir(parents=True)
    try:
        yield staged
    finally:
        shutil.rmtree(staged, ignore_errors=True)


def install(staged: Path, destination: Path) -> None:
    """Make `staged` the profile at `destination`, keeping its compression and its other files."""
    destination = destination.resolve()
    if destination.exists():
        _inherit(staged, destination)
    for path in staged.iterdir():
        if path.name in _OWN_FILES and path.stat().st_size:
            with open(path, "r+b") as stream:
                os.fsync(stream.fileno())
    if not destination.exists():
        staged.rename(destination)
    elif not _exchange(staged, destination):
        retired = staged.with_suffix(".old")
        destination.rename(retired)
        try:
            staged.rename(destination)
        except BaseException:
            retired.rename(destination)
            raise
        retired.rename(staged)


def tables_in(directory: Path) -> list[Path]:
    """The files that writing a profile here would replace."""
    return sorted(path for path in directory.iterdir() if path.name in _OWN_FILES)


def remove_tables(directory: Path) -> None:
    for path in tables_in(directory):
        path.unlink()


def _inherit(staged: Path, old: Path) -> None:
    shutil.copymode(old, staged)
    for path in old.iterdir():
        if path.name not in _OWN_FILES:
            if path.is_dir() and not path.is_symlink():
                shutil.copytree(path, staged / path.name, symlinks=True)
            else:
                shutil.copy2(path, staged / path.name, follow_symlinks=False)
        elif path.suffix == ".gz" and not (old / path.stem).exists():
            plain = staged / path.stem
            with (
                open(plain, "rb") as source,
                gzip.GzipFile(staged / path.name, "wb", mtime=0) as to,
            ):
                shutil.copyfileobj(source, to)
            plain.unlink()


def _exchange(first: Path, second: Path) -> bool:
    """Swap two directories in one system call, where the system has one."""
    import ctypes

    one, other = os.fsencode(first), os.fsencode(second)
    with contextlib.suppress(AttributeError, OSError, TypeError):
        library = ctypes.CDLL(None)
        if sys.platform == "darwin":
            return bool(library.renamex_np(one, other, _EXCHANGE) == 0)
        return bool(library.renameat2(_AT_FDCWD, one, _AT_FDCWD, other, _EXCHANGE) == 0)
    return False
