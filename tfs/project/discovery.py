"""Finding the files that an engine would be started on."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from tfs.errors import InputError, Location

ENGINE_DIRECTORIES = ("ace", "lkb", "pet")
IMAGE_ROOT = "tfs-image-root"  # a directory that stands for the root of an image's files

_SEARCH_DEPTH = 4
_SNIFFED_BYTES = 1 << 18
_SKIPPED_DIRECTORIES = {"tsdb", "CVS", "__pycache__", "node_modules"}
_USUAL_NAMES = ("config.tdl", "script")
_ENGINE_ORDER = {"ace": 0, "lkb": 1, "pet": 2}

# ACE cannot compile a grammar without these.
_VITAL_FILE = re.compile(
    rb"(?im)^[ \t]*+(grammar-top|preprocessor|variable-property-mapping)\s*:=\s*"
    rb'"?([^"\n]{1,500}?)"?[ \t]?\.[ \t]*(?:;|$)'
)
_CONFIG = re.compile(rb"(?im)^[ \t]*+(?:grammar-top\s*:=|:begin[ \t]+:config)")
_SETTING = re.compile(rb"(?im)^[ \t]*+(?:orth-path|parsing-roots|semantics-path)\s*:=")
_INCLUDE = re.compile(rb'(?im)^[ \t]*+:?include[ \t]*"([^"\n\0]{1,500})"')
_ENVIRONMENT = re.compile(rb"(?im)^[ \t]*+:?begin[ \t]+:")
_SCRIPT = re.compile(rb"(?im)^[^;\n]*\([\w:]*read-tdl-type-files?-aux")
_TYPE_ENVIRONMENT = re.compile(rb"(?im)^[ \t]*+:?begin[ \t]+:type")
_INSTANCE_ENVIRONMENT = re.compile(rb"(?im)^[ \t]*+:?begin[ \t]+:instance")


class EntryPoint(NamedTuple):
    """`engine` is "ace" (a config), "lkb" (a script) or "pet" (a top file, or any other TDL)."""

    path: Path
    engine: str

    @property
    def home(self) -> Path:
        """The grammar's directory, as far as the entry's own place tells."""
        folder = self.path.parent
        return folder.parent if folder.name.lower() in ENGINE_DIRECTORIES else folder


def best_entry_point(path: str | os.PathLike[str]) -> EntryPoint:
    """The first of `find_entry_points`, without a search in the usual case.

    A directory that only holds several grammars has no best one.
    """
    path = absolute(path)
    usual = path / "ace" / "config.tdl"
    if os.path.isfile(usual) and not _is_stale(usual, _head(usual)):
        return EntryPoint(usual, "ace")
    entries = find_entry_points(path)
    homes = sorted({entry.home for entry in entries})
    if any(not home.is_relative_to(entries[0].home) for home in homes):
        names = ", ".join(os.path.relpath(home, path) for home in homes[:5])
        more = ", ..." if len(homes) > 5 else ""
        message = f"there are {len(homes)} grammars here ({names}{more}); name one of them"
        raise InputError(message, Location(str(path)))
    return entries[0]


def find_entry_points(path: str | os.PathLike[str]) -> list[EntryPoint]:
    """All the entry points in a directory, best first; or the one that a file is.

    Nearer ones come first, then ACE configs, LKB scripts and PET top files. Raises if none.
    """
    path = absolute(path)
    place = Location(str(path))
    if os.path.isfile(path):
        return [EntryPoint(path, _engine_of_named_file(path))]
    if not os.path.isdir(path):
        exists = os.path.exists(path)
        raise InputError("this is not a grammar" if exists else "no such file or directory", place)

    ranked = []
    for file in _candidates(path):
        head = _head(file)
        if engine := _engine_of_found_file(file, head):
            entry = EntryPoint(file, engine)
            ranked.append((_rank(entry, head), entry))
    if ranked:
        return [entry for _, entry in sorted(ranked)]
    lone = [file for file in _candidates(path, _SEARCH_DEPTH) if file.suffix.lower() == ".tdl"]
    if len(lone) == 1:
        return [EntryPoint(lone[0], "pet")]
    raise InputError(
        "no grammar found here: there is no ACE config (ace/config.tdl), LKB script (lkb/script) "
        "or top file with `:begin :type.`; name the entry file",
        place,
    )


def absolute(path: str | os.PathLike[str]) -> Path:
    """An absolute path without `..`, which keeps symbolic links unless they change its meaning."""
    tidy = os.path.abspath(path)
    if ".." in os.fspath(path) and (real := os.path.realpath(path)) != os.path.realpath(tidy):
        return Path(real)
    return Path(tidy)


def beside(file: str | Path, name: str) -> Path:
    """The file that `name` means when it is written in `file`. No name leads out of an image."""
    if os.path.isabs(name) and IMAGE_ROOT in (parts := Path(file).parts):
        return absolute(Path(*parts[: parts.index(IMAGE_ROOT) + 1], name_in_image(Path(name))))
    return absolute(os.path.join(os.path.dirname(file), name))


def name_in_image(path: Path) -> str:
    """An absolute path as a relative one, on any system."""
    return "/".join(filter(None, (re.sub(r"\W", "", path.drive), *path.parts[1:])))


def children_of(folder: Path) -> list[os.DirEntry[str]]:
    """What a directory holds, by name, less hidden files and directories with no grammar files."""
    try:
        children = [child for child in os.scandir(folder) if not child.name.startswith((".", "#"))]
    except OSError:
        return []
    wanted = (child for child in children if child.name not in _SKIPPED_DIRECTORIES)
    return sorted(wanted, key=lambda child: child.name)


def _candidates(folder: Path, depth: int = 0) -> Iterator[Path]:
    for child in children_of(folder):
        name = child.name.lower()
        if os.path.isdir(child):
            if depth < _SEARCH_DEPTH and (name in ENGINE_DIRECTORIES or not child.is_symlink()):
                yield from _candidates(Path(child), depth + 1)
        elif name.endswith(("~", ".bak", ".orig", ".old", ".swp")) or not os.path.isfile(child):
            continue
        elif name.endswith(".tdl") or "script" in name:
            yield Path(child)


def _head(path: Path) -> bytes:
    """The start of a file, with its ASCII readable whatever the encoding."""
    try:
        with open(path, "rb") as stream:
            head = stream.read(_SNIFFED_BYTES)
    except OSError:
        return b""
    return head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").replace(b"\r", b"\n")


def _engine_of_named_file(path: Path) -> str:
    head = _head(path)
    suffix = path.suffix.lower()
    if _CONFIG.search(head) or _SETTING.search(head) or path.name.lower() == "config.tdl":
        return "ace"
    if _includes_config(path, head):
        return "ace"
    if suffix != ".tdl" and (_SCRIPT.search(head) or "script" in path.name.lower()):
        return "lkb"
    if suffix in (".tdl", ".mtr") or _TYPE_ENVIRONMENT.search(head):
        return "pet"
    if re.search(rb"(?im)^[ \t]*+\((?:lkb-load-lisp|load)\b", head):
        return "lkb"
    message = "this is not an ACE config, an LKB script or a TDL file"
    raise InputError(message, Location(str(path)))


def _engine_of_found_file(path: Path, head: bytes) -> str:
    if path.suffix.lower() != ".tdl":
        is_usual = path.name == "script" and path.parent.name == "lkb"
        return "lkb" if is_usual or _SCRIPT.search(head) else ""
    folded = head.lower()
    if (b"grammar-top" in folded or b":config" in folded) and _CONFIG.search(head):
        return "ace"
    if (path.parent.name, path.name) == ("ace", "config.tdl") or _includes_config(path, head):
        return "ace"
    if path.name == "pet.tdl" and any(path.parent.glob("*-pet.tdl")):
        return ""  # the Matrix leaves its template, which lacks the language's types, beside it
    if b":instance" in folded and _INSTANCE_ENVIRONMENT.search(head):
        return "pet" if _TYPE_ENVIRONMENT.search(head) else ""
    return ""


def _includes_config(path: Path, head: bytes, depth: int = 0) -> bool:
    """Whether a file is a variant of a configuration, made by including that."""
    if depth > _SEARCH_DEPTH or b"include" not in head.lower() or _ENVIRONMENT.search(head):
        return False
    for name in map(os.fsdecode, _INCLUDE.findall(head)):
        other = path.parent / (name if ".tdl" in name else f"{name}.tdl")
        text = _head(other) if os.path.isfile(other) else b""
        if _CONFIG.search(text) or _includes_config(other, text, depth + 1):
            return True
    return False


def _is_stale(config: Path, head: bytes) -> bool:
    """Whether a config is left from another layout. One missing file is just a fault in it."""
    names = dict(_VITAL_FILE.findall(head)).values()
    return sum(not os.path.isfile(config.parent / os.fsdecode(name)) for name in names) > 1


def _rank(entry: EntryPoint, head: bytes) -> tuple[object, ...]:
    path = entry.path
    is_stale = entry.engine == "ace" and _is_stale(path, head)
    is_usual = path.name in _USUAL_NAMES
    if entry.engine == "pet":
        is_usual = os.path.isfile(path.parent / "pet" / f"{path.stem}.set")
    return len(entry.home.parts), is_stale, _ENGINE_ORDER[entry.engine], not is_usual, str(path)
