"""Model files: JSON Lines, with a header that names and checksums each of the other lines."""

import base64
import codecs
import contextlib
import json
import os
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tfs.errors import InputError, Location
from tfs.tagging.arrays import Array, Floats, Ints


class Format(NamedTuple):
    name: str
    version: int
    command: str  # which writes it


TAGGER = Format("tfs-tagger", 1, "tfs tag train")


def check_target(path: Path, kind: Format = TAGGER) -> None:
    """Refuse, before a long run, a place that cannot take a model or that holds something else."""
    place = Location(str(path))
    if path.is_dir():
        raise InputError("this is a directory; name a file for the model", place)
    if not path.parent.is_dir():
        raise InputError("cannot write the model: its directory does not exist", place)
    if path.is_file():
        with open(path, "rb") as stream:
            start = stream.read(64)
        if start and kind.name.encode() not in start:
            raise InputError("this file is not a model, so it will not be overwritten", place)


def write_fields(
    path: str | os.PathLike[str], fields: Mapping[str, Any], kind: Format = TAGGER
) -> None:
    """Write a model. A file that was there stays until the new one is whole."""
    lines = {name: json.dumps(value, default=_pack).encode() for name, value in fields.items()}
    checksums = {name: zlib.crc32(line) for name, line in lines.items()}
    header = json.dumps({"format": kind.name, "version": kind.version, "lines": checksums}).encode()
    content = b"\n".join([header, *lines.values(), b""])
    target = Path(path)
    partial = target.parent / f"{target.name}.{os.urandom(4).hex()}.partial"
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(content)  # a device or a pipe must not be replaced
        else:
            partial.write_bytes(content)
            partial.replace(target)
    except OSError as error:
        raise InputError(f"cannot write the model: {error.strerror}", Location(str(path))) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def _pack(array: Array) -> dict[str, Any]:
    little = array.astype(array.dtype.newbyteorder("<"))
    data = base64.b64encode(little.tobytes()).decode()
    return {"type": array.dtype.name, "shape": array.shape, "base64": data}


class Fields:
    """The lines of a model file. Each accessor checks a value, and blames its line."""

    def __init__(self, path: str | os.PathLike[str], kind: Format = TAGGER) -> None:
        self._kind = kind
        self.file = os.fspath(path)
        try:
            lines = Path(path).read_bytes().removeprefix(codecs.BOM_UTF8).splitlines()
        except OSError as error:
            message = f"cannot read the model: {error.strerror}"
            raise InputError(message, Location(self.file)) from None
        checksums = self._header(lines[0] if lines else b"")
        self._lines = {name: number for number, name in enumerate(checksums, 2)}
        self._values: dict[str, Any] = {}
        for name, number in self._lines.items():
            if number > len(lines):
                raise self.damaged(name, "is missing, as the file ends early")
            if zlib.crc32(lines[number - 1]) != checksums[name]:
                raise self.damaged(name, "does not match its checksum")
            self._values[name] = _parse(lines[number - 1])

    def _header(self, line: bytes) -> dict[str, Any]:
        header = _parse(line)
        place = Location(self.file, 1)
        if not isinstance(header, dict) or header.get("format") != self._kind.name:
            raise InputError(
                f"this is not a model from `{self._kind.command}`, or it is damaged", place
            )
        version, checksums = header.get("version"), header.get("lines")
        if isinstance(version, int) and version > self._kind.version:
            raise InputError(
                f"the model has format version {version}, and this tfs reads up to "
                f"{self._kind.version}; upgrade tfs",
                place,
            )
        if version != self._kind.version or not isinstance(checksums, dict):
            raise InputError("damaged model: the header is not valid", place)
        return checksums

    def damaged(self, name: str, problem: str) -> InputError:
        place = Location(self.file, self._lines.get(name, 1))
        return InputError(f"damaged model: {name!r} {problem}; train or copy it again", place)

    def require(self, name: str, condition: bool) -> None:
        if not condition:
            raise self.damaged(name, "is not valid" if name in self._lines else "is missing")

    def choice(self, name: str, options: tuple[str, ...]) -> str:
        self.require(name, self._values.get(name) in options)
        return str(self._values[name])

    def number(self, name: str, low: float, high: float) -> float:
        value = self._values.get(name)
        self.require(name, isinstance(value, int | float) and low <= value <= high)
        return float(self._values[name])

    def strings(self, name: str) -> list[str]:
        value = self._values.get(name)
        self.require(name, isinstance(value, list) and all(type(item) is str for item in value))
        return list(self._values[name])

    def rows(self, name: str, *kinds: type) -> list[list[Any]]:
        """A table whose columns have these types."""
        value = self._values.get(name)
        self.require(
            name,
            isinstance(value, list)
            and all(type(row) is list and tuple(map(type, row)) == kinds for row in value),
        )
        return list(self._values[name])

    def array(self, name: str, kind: str, *shape: int | None) -> Array:
        """A finite array of this kind and shape, where None allows any length."""
        try:
            packed = self._values[name]
            stored = np.frombuffer(
                base64.b64decode(packed["base64"]), np.dtype(kind).newbyteorder("<")
            )
            array = stored.astype(kind).reshape(packed["shape"])
            wanted = zip(shape, array.shape, strict=True)
            fits = packed["type"] == kind and all(size in (None, actual) for size, actual in wanted)
        except (KeyError, TypeError, ValueError):
            fits = False
        self.require(name, fits and bool(np.isfinite(array).all()))
        return array

    def indices(self, name: str, *bounds: int, low: int = 0) -> Ints:
        """A table with a row for each bound, which its values stay below."""
        array = self.array(name, "int32", len(bounds), None)
        self.require(name, bool(np.all((array >= low) & (array < np.array(bounds)[:, None]))))
        return array

    def counts(self, name: str, length: int) -> Floats:
        array = self.array(name, "float32", length)
        self.require(name, bool(np.all((array >= 0) & (array < 2.0**40))))
        return array


def _parse(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None
