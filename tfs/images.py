"""A grammar in one file, which outlives its sources. docs/ace.md describes the format.

It holds the files as they were written, so that any later release can compile them in its own way.
"""

import json
import os
import re
import shutil
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import tfs.cache as cache
from tfs.compiler import Grammar, load_grammar
from tfs.compiler.image import image_from_sections, image_to_sections
from tfs.errors import InputError, Location
from tfs.memory import collection_paused
from tfs.project import EntryPoint, best_entry_point, load_project
from tfs.project.discovery import IMAGE_ROOT, name_in_image
from tfs.text import read_bytes

VERSION = 1
_FORMAT = "tfs-image"
_MANIFEST = "manifest.json"
_ACE_IMAGE = b"frozen grammar file"
_ZIP = b"PK\x03\x04"
_MOST_BYTES = 4 << 30
_AGAIN = "make it again with `tfs-ace -g CONFIG -G IMAGE`"
_ROOT_IN_CACHE = b"\0"  # JSON has none

PathLike = str | os.PathLike[str]


class _Manifest(NamedTuple):
    entry: str
    engine: str
    encoding: str | None
    files: dict[str, str]  # their digests


def write_image(grammar: PathLike, path: PathLike, *, encoding: str | None = None) -> Grammar:
    """Compile a grammar, and store it with all the files that it names. Gives what was stored."""
    found = best_entry_point(grammar)
    entry = found._replace(path=Path(os.path.realpath(found.path.parent), found.path.name))
    inputs = load_project(entry, encoding).inputs
    sources = [file for file, digest in inputs.items() if digest is not None and file.is_file()]
    target, place = Path(os.path.realpath(path)), Location(os.fspath(path))
    if target.suffix in (".tdl", ".mtr") or str(target) in map(os.path.realpath, sources):
        raise InputError("an image would overwrite a grammar's file; are -g and -G swapped?", place)
    if target.exists() and not target.is_file():
        raise InputError("this is not a plain file, so it cannot be an image", place)
    partial = target.with_name(f".{target.name}.{os.urandom(4).hex()}.partial")
    try:
        _pack(partial, entry, encoding, sources)
        stored = _checked(partial, entry, encoding, len(sources))
        partial.replace(target)
    except OSError as error:
        raise InputError(f"cannot write this image: {error.strerror}", place) from None
    finally:
        if partial.exists():
            partial.unlink()
    return stored


def load_image(path: PathLike) -> Grammar:
    """The grammar in an image. Its files are in a temporary directory for as long as it lives."""
    folder = Path(os.path.realpath(tempfile.mkdtemp(prefix="tfs-")))
    try:
        manifest = _unpack(Path(path), folder / IMAGE_ROOT)
        grammar = _compiled(manifest, folder / IMAGE_ROOT)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    weakref.finalize(grammar, _remove, folder, os.getpid())
    return grammar


def outside_image(message: str) -> str:
    """With the paths that files had when they were stored, and not those of their copies."""
    folder = re.escape(os.path.join(os.path.realpath(tempfile.gettempdir()), "tfs-"))
    return re.sub(rf"{folder}\w+.{IMAGE_ROOT}", "", message)


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:  # and not a forked worker
        shutil.rmtree(folder, ignore_errors=True)


def _pack(path: Path, entry: EntryPoint, encoding: str | None, sources: list[Path]) -> None:
    digests = {}
    with zipfile.ZipFile(path, "x", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for file in sources:
            name, data = name_in_image(file), read_bytes(file)
            archive.writestr(f"files/{name}", data)
            digests[name] = cache.digest(data)
        manifest = _Manifest(name_in_image(entry.path), entry.engine, encoding, digests)
        facts = {"format": _FORMAT, "version": VERSION, **manifest._asdict()}
        archive.writestr(_MANIFEST, json.dumps(facts, indent=1))


def _checked(path: Path, entry: EntryPoint, encoding: str | None, file_count: int) -> Grammar:
    """Faults are told of the user's own files, and not of their copies."""
    try:
        grammar = load_image(path)
    except Exception:
        load_grammar(entry, encoding=encoding)
        raise
    if sum(file.is_file() for file in grammar.inputs) != file_count:
        message = "no image can hold this grammar: it reaches a file by `..` after a symbolic link"
        raise InputError(message, Location(str(entry.path)))
    return grammar


@contextmanager
def _archive(path: Path) -> Iterator[zipfile.ZipFile]:
    place = Location(str(path))
    try:
        with open(path, "rb") as stream:
            start = stream.read(len(_ACE_IMAGE))
    except OSError as error:
        raise InputError(f"cannot read this image: {error.strerror}", place) from None
    if start == _ACE_IMAGE:
        raise InputError(f"this image was made by ACE, and tfs cannot read it; {_AGAIN}", place)
    if not start.startswith(_ZIP):
        raise InputError(f"this is not an image, or it is damaged; {_AGAIN}", place)
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (
        *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OverflowError),
        *(ValueError, LookupError, TypeError, AttributeError),
    ):
        raise InputError(f"this image is damaged; {_AGAIN}", place) from None
    except OSError as error:  # a bad offset, or a full disk
        message = f"this image is damaged, or cannot be unpacked: {error.strerror}"
        raise InputError(message, place) from None


def _unpack(path: Path, root: Path) -> _Manifest:
    with _archive(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
            raise ValueError
        facts = json.loads(archive.read(_MANIFEST))
        if facts["format"] != _FORMAT:
            raise ValueError
        if facts["version"] > VERSION:
            message = (
                f"this image is newer than this tfs: it has version {facts['version']} of the"
                f" format, and this tfs reads up to {VERSION}; upgrade tfs"
            )
            raise InputError(message, Location(str(path)))
        manifest = _Manifest(*(facts[key] for key in _Manifest._fields))
        if manifest.entry not in manifest.files or not isinstance(manifest.encoding, str | None):
            raise ValueError
        for name, digest in manifest.files.items():
            file, data = root / name, archive.read(f"files/{name}")
            leads_out = ".." in PurePosixPath(name).parts or ".." in file.parts
            if leads_out or not file.is_relative_to(root):
                raise ValueError
            if cache.digest(data) != digest:
                raise ValueError
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(data)
        return manifest._replace(engine=str(manifest.engine))


def _compiled(manifest: _Manifest, root: Path) -> Grammar:
    """It is cached by content, since each run unpacks the files to another place."""
    entry = EntryPoint(root / manifest.entry, manifest.engine)
    name = cache.key("image", json.dumps(manifest))
    written_root = json.dumps(str(root))[1:-1].encode()
    with collection_paused():
        if cached := cache.read(name):
            cached[:2] = (
                memoryview(bytes(each).replace(_ROOT_IN_CACHE, written_root)) for each in cached[:2]
            )
            return Grammar(image_from_sections(entry, cached))
    grammar = load_grammar(entry, encoding=manifest.encoding, use_cache=False)
    sections = image_to_sections(grammar.image)
    sections[:2] = (each.replace(written_root, _ROOT_IN_CACHE) for each in sections[:2])
    cache.write(name, sections)
    return grammar
