"""The example grammars and their test suite, for a user to try the commands on."""

import os
import shutil
from pathlib import Path

from tfs.errors import InputError, Location

# Where each part lies among our files, and what the copy is called.
_PARTS = {
    "grammars/example": "example",
    "grammars/figure2": "figure2",
    "testsuites/example.txt": "example.txt",
    "testsuites/example-gold": "example-gold",
}


def copy_example(directory: str | os.PathLike[str]) -> list[Path]:
    """Copy the examples into `directory` and list the copies. Nothing is ever overwritten."""
    home, destination = _home(), Path(directory)
    copies = {home / source: destination / name for source, name in _PARTS.items()}
    if destination.exists() and not destination.is_dir():
        raise InputError("not a directory", Location(str(destination)))
    for copy in copies.values():
        if os.path.lexists(copy):
            raise InputError("already exists; choose another directory", Location(str(copy)))
    for source, copy in copies.items():
        _copy(source, copy)
    return list(copies.values())


def _copy(source: Path, copy: Path) -> None:
    """Without permissions: the originals may be read-only, and the copies are for editing."""
    if source.is_dir():
        for inner in source.iterdir():
            _copy(inner, copy / inner.name)
    else:
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)


def _home() -> Path:
    package = Path(__file__).resolve().parent
    for home in (package.parent, package / "examples"):  # a checkout, or else an installed wheel
        if all((home / source).exists() for source in _PARTS):
            return home
    raise InputError("this installation of tfs lacks its examples", Location(str(package)))
