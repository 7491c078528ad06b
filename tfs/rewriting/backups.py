"""What a clean leaves behind, so that it can be undone. docs/backups.md describes the format."""

import contextlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import tfs.cache as cache
from tfs.errors import InputError, Location
from tfs.project.journal import BACKUPS
from tfs.text import read_bytes
from tfs.text.files import write_files

SWITCH = ".switch"
VERSION = 1
_FORMAT = "tfs-backup"
_MANIFEST = "manifest.json"
_GIT_ATTRIBUTES = ".gitattributes"
_AS_THEY_ARE = b"* -text\n"


class Cut(NamedTuple):
    """A removed definition that starts at `at`. `type` is empty if only constraints went."""

    type: str
    at: int
    start: int
    end: int


class Rewrite(NamedTuple):
    """The definition at `at` lost constraints or parents, and now reads `text`."""

    at: int
    text: str


class FileRecord(NamedTuple):
    path: str  # from the grammar's directory
    copy: str  # the original, from the backup's directory
    digest: str  # of the original
    encoding: str
    cuts: list[Cut]
    rewrites: list[Rewrite]


class Backup(NamedTuple):
    folder: Path
    files: list[FileRecord]

    def original(self, record: FileRecord) -> bytes:
        """Version control may have changed the copy's line ends, and that is undone."""
        path = self.folder / record.copy
        plain = (data := read_bytes(path)).replace(b"\r\n", b"\n")
        for variant in (data, plain, plain.replace(b"\n", b"\r\n")):
            if cache.digest(variant) == record.digest:
                return variant
        raise InputError("this copy has changed since it was made", Location(str(path)))


def copy_name(path: str) -> str:
    """The suffix keeps engines and searches from taking a copy for part of the grammar."""
    return "/".join("__" if part == ".." else part for part in Path(path).parts) + ".orig"


def backup_contents(files: Iterable[tuple[FileRecord, bytes]]) -> dict[str, bytes]:
    """The files of a backup, from each changed file's record and original bytes."""
    contents = {}
    records = []
    for record, original in files:
        contents[record.copy] = original
        names = dict.fromkeys(cut.type for cut in record.cuts if cut.type)
        listing = "".join(f"{name}\n" for name in names)
        contents[record.copy.removesuffix(".orig") + ".removed"] = listing.encode()
        cuts, rewrites = ([item._asdict() for item in items] for items in record[-2:])
        records.append({**record._asdict(), "cuts": cuts, "rewrites": rewrites})
    if records:
        manifest = {"format": _FORMAT, "version": VERSION, "files": records}
        contents[_MANIFEST] = json.dumps(manifest, indent=1).encode() + b"\n"
    return contents


def tidy_backups(root: Path) -> None:
    """Keep git from changing the copies; or, if there are none left, remove their directory."""
    attributes = root / BACKUPS / _GIT_ATTRIBUTES
    with contextlib.suppress(OSError):
        if _numbered(root):
            write_files(attributes.parent, {attributes.name: _AS_THEY_ARE})
            return
        if attributes.exists() and attributes.read_bytes().split() == _AS_THEY_ARE.split():
            attributes.unlink()
        attributes.parent.rmdir()


def _numbered(root: Path) -> list[Path]:
    folder = root / BACKUPS
    found = folder.iterdir() if folder.is_dir() else ()
    return sorted((path for path in found if path.name.isdecimal()), key=lambda p: int(p.name))


def next_backup(root: Path) -> Path:
    last = max((int(path.name) for path in _numbered(root)), default=0)
    return root / BACKUPS / f"{last + 1:03}"


def read_backups(root: Path) -> list[Backup]:
    """The newest first."""
    return [_read(folder) for folder in reversed(_numbered(root))]


def _read(folder: Path) -> Backup:
    place = Location(str(folder / _MANIFEST))
    try:
        manifest = json.loads(read_bytes(folder / _MANIFEST))
        if manifest["format"] != _FORMAT:
            raise ValueError
        if manifest["version"] > VERSION:
            message = (
                f"this backup has version {manifest['version']} of the format, and this tfs reads"
                f" up to {VERSION}; upgrade tfs"
            )
            raise InputError(message, place)
        return Backup(folder, [_record(item) for item in manifest["files"]])
    except (ValueError, LookupError, TypeError, RecursionError):
        message = "this is not the manifest of a backup, or it is damaged"
        raise InputError(f"{message}; the .orig files beside it are plain copies", place) from None


def _record(item: dict[str, Any]) -> FileRecord:
    return FileRecord(
        str(item["path"]),
        copy_name(item["copy"].removesuffix(".orig").lstrip("/")),
        str(item["digest"]),
        str(item["encoding"]),
        [Cut(str(c["type"]), int(c["at"]), int(c["start"]), int(c["end"])) for c in item["cuts"]],
        [Rewrite(int(rewrite["at"]), str(rewrite["text"])) for rewrite in item["rewrites"]],
    )
