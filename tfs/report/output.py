"""Writing a report's file."""

import os
from collections.abc import Iterable
from pathlib import Path

from tfs.errors import InputError, Location


def check_destination(path: Path, suffixes: Iterable[str]) -> None:
    """Fail before the work is done. The suffix keeps a slip from overwriting a grammar's file."""
    place = Location(str(path))
    if path.is_dir():
        raise InputError("this is a directory; name the file to write", place)
    if path.suffix.lower() not in (suffixes := list(suffixes)):
        raise InputError(f"the file's name must end in {' or '.join(suffixes)}", place)


def write_whole(path: Path, text: str, encoding: str = "utf-8") -> None:
    """An earlier file stays as it was unless all of the new one can be written."""
    partial = path.with_name(f".{os.urandom(6).hex()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(text.encode(encoding, "replace"))
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write the file: {error.strerror}", Location(str(path))) from None
