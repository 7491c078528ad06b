"""A bounded store of derived data in the user's cache directory.

Keys cover the content that an entry came from and the code that made it. An entry that is
missing, damaged or unwritable only costs time.
"""

import contextlib
import functools
import hashlib
import mmap
import os
import sys
import time
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

_MAGIC = b"tfs cache 1\n"
_ALIGNMENT = 8
_DEFAULT_MEGABYTES = 1024
_ABANDONED_SECONDS = 3600
# The layers whose code decides what an entry holds.
_PRODUCERS = ("text", "tdl", "project", "hierarchy", "kernel", "compiler", "ranking")

_written_since_trim: dict[Path, int] = {}


def directory() -> Path | None:
    """Where entries live: `TFS_CACHE_DIR` or the platform's place. `TFS_NO_CACHE` turns it off."""
    if os.environ.get("TFS_NO_CACHE"):
        return None
    if chosen := os.environ.get("TFS_CACHE_DIR"):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("tfs")


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def key(kind: str, *parts: str) -> str:
    """The name of the entry of this `kind` that derives from `parts`."""
    text = "\0".join((_code_version(), *parts))
    return f"{kind}-{digest(text.encode(errors='surrogatepass'))[:40]}.tfs"


def read(name: str) -> list[memoryview] | None:
    """An entry's sections, mapped into memory, or None if it is absent or damaged."""
    folder = directory()
    if folder is None:
        return None
    try:
        with open(folder / name, "rb") as stream:
            data = memoryview(mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ))
    except (OSError, ValueError):
        return None
    header = _header(name)
    body = data[len(header) + _ALIGNMENT :]
    if data[: len(header) + _ALIGNMENT] != header + _number(zlib.crc32(body)):
        return None
    with contextlib.suppress(OSError):
        os.utime(folder / name)  # eviction goes by last use
    sections = []
    while body:
        size = int.from_bytes(body[:_ALIGNMENT], "little")
        sections.append(body[_ALIGNMENT : _ALIGNMENT + size])
        body = body[_ALIGNMENT + size + -size % _ALIGNMENT :]
    return sections


def write(name: str, sections: Sequence[bytes | memoryview]) -> None:
    """Store an entry. Concurrent readers see the old one or the new one, whole."""
    folder = directory()
    if folder is None:
        return
    chunks: list[bytes | memoryview] = []
    for section in sections:
        chunks += [_number(len(section)), section, bytes(-len(section) % _ALIGNMENT)]
    checksum = 0
    for chunk in chunks:
        checksum = zlib.crc32(chunk, checksum)
    partial = folder / f"{name}.{os.urandom(6).hex()}.partial"
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        with open(partial, "xb") as stream:
            stream.writelines([_header(name), _number(checksum), *chunks])
        partial.replace(folder / name)
        _trim(folder, sum(map(len, chunks)))
    except OSError:
        pass
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def _number(value: int) -> bytes:
    return value.to_bytes(_ALIGNMENT, "little")


def _header(name: str) -> bytes:
    header = _MAGIC + name.encode()
    return header + bytes(-len(header) % _ALIGNMENT)


def _trim(folder: Path, added: int) -> None:
    """Drop the least recently used entries once the folder outgrows its bound."""
    setting = os.environ.get("TFS_CACHE_MEGABYTES", "")
    bound = (int(setting) if setting.isdecimal() else _DEFAULT_MEGABYTES) << 20
    # Listing the folder after every small write would make a long run quadratic.
    slack = bound // 16
    _written_since_trim[folder] = _written_since_trim.get(folder, slack) + added
    if _written_since_trim[folder] < slack:
        return
    _written_since_trim[folder] = 0
    entries = []
    for entry in os.scandir(folder):
        with contextlib.suppress(OSError):
            status = entry.stat()
            if entry.name.endswith(".tfs"):
                entries.append((status.st_mtime, status.st_size, entry.path))
            elif (
                entry.name.endswith(".partial")
                and ".tfs." in entry.name
                and time.time() - status.st_mtime > _ABANDONED_SECONDS
            ):
                os.unlink(entry.path)
    total = 0
    for _, size, path in sorted(entries, reverse=True):
        total += size
        if total > bound - slack:
            with contextlib.suppress(OSError):
                os.unlink(path)


@functools.cache
def _code_version() -> str:
    """Changes with the code itself, so that neither an upgrade nor an edit sees old entries."""
    stamps = [sys.version, sys.byteorder]
    for root in sys.modules["tfs"].__path__:
        for layer in _PRODUCERS:
            stamps += _stamps(os.path.join(root, layer), layer)
    return digest("\n".join(sorted(stamps)).encode())


def _stamps(folder: str, name: str) -> Iterator[str]:
    with contextlib.suppress(OSError):
        for entry in os.scandir(folder):
            if entry.is_file():
                status = entry.stat()
                yield f"{name}/{entry.name} {status.st_size} {status.st_mtime_ns}"
            elif entry.name != "__pycache__":
                yield from _stamps(entry.path, f"{name}/{entry.name}")
