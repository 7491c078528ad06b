"""Names that something outside the TDL relies on, so that a reduction must keep them."""

import os
import re
from collections.abc import Container, Iterable, Iterator
from functools import lru_cache
from pathlib import Path

from tfs.errors import InputError, Location
from tfs.project.discovery import EntryPoint, beside, children_of
from tfs.project.habits import Habits
from tfs.project.settings import Settings
from tfs.text import decode, read_bytes

# Names in the engines' own source.
BUILT_IN_TYPES = "string qeq leq geq + predsort relation sign u i p h e x +copy+"
BUILT_IN_FEATURES = """
    args first rest list last key-arg ltop index xarg lbl pred cfrom cto harg larg instloc
    meta-prefix meta-suffix +jump
"""

# Other engines' settings count too: a grammar should stay whole for all of them.
_SCANNED_SUFFIXES = (".lsp", ".lisp", ".set", ".vpm", "script")
_DEFINITION_SUFFIXES = (".tdl", ".mtr", ".rev")  # the last is a dump of a lexical database
_SCAN_DEPTH = 3
_STRING_OR_WORD = re.compile(r'"((?:[^"\\]|\\.)*+)"|;.*|(#\|)|(\|#)|([^\s()\'`,";|#]+)')
_NAME = re.compile(r"""[^\s()'`,";.:$\[\]<>=&|!]+""")
_SEMI_INCLUDE = re.compile(rb'include:[ \t]*"?([^;"\r\n\0]+)')
_SEMI_NAME = re.compile(r"[^\s,.:;\[\]{}<&]+")


class Mentions:
    """Gathers cheaply while loading; the files are scanned only if someone asks."""

    def __init__(self, entry: EntryPoint, habits: Habits, encoding: str | None) -> None:
        self._entry = entry
        self._habits = habits
        self._encoding = encoding
        self._values: list[tuple[str, Location]] = []
        self._files: list[Path] = []
        self._semis: list[Path] = []
        self._may_load_any = False

    def add(self, text: str, place: Location) -> None:
        self._values.append((text, place))

    def add_file(self, path: Path) -> None:
        self._files.append(path)

    def add_semi(self, path: Path) -> None:
        self._semis.append(path)

    def add_all_definitions(self) -> None:
        """The entry point may load any file of definitions that lies about."""
        self._may_load_any = True

    def collect(
        self, root: Path, settings: Settings, loaded: Container[Path]
    ) -> dict[str, Location]:
        found: dict[str, Location] = {}
        for text, place in self._values:
            _note(found, _NAME.findall(text), place)
        strays = _files(root, _DEFINITION_SUFFIXES) if self._may_load_any else ()
        unread = (path for path in strays if path not in loaded)
        for path in dict.fromkeys([*self._files, *_files(root, _SCANNED_SUFFIXES), *unread]):
            found = _scan_settings(path, _content(path), self._encoding) | found
        for path in semi_files(self._semis):
            found = _scan_semi(path, _content(path), self._encoding) | found
        engine = Location(str(self._entry.path))
        _note(found, (BUILT_IN_TYPES + BUILT_IN_FEATURES).split(), engine)
        _note(found, _names_in(settings), engine)
        _note(found, self._habits.built_in_names.split(), engine)
        return found


def semi_files(firsts: Iterable[Path]) -> list[Path]:
    """The files of SEM-Is, with all that they include."""
    pending = list(firsts)
    found: dict[str, Path] = {}
    for path in pending:
        if found.setdefault(os.path.realpath(path), path) is path:
            names = _SEMI_INCLUDE.findall(_content(path))
            pending += (beside(path, os.fsdecode(name.strip())) for name in names)
    return list(found.values())


def _content(path: Path) -> bytes:
    try:
        return read_bytes(path)
    except InputError:
        return b""


def _lines(path: Path, content: bytes, encoding: str | None) -> list[str]:
    for fallback in (encoding, "latin-1"):  # a stray byte must not hide a file's names
        try:
            return decode(content, path, fallback).lines()
        except InputError:
            continue
    return []


def _note(found: dict[str, Location], names: Iterable[str], place: Location) -> None:
    for name in names:
        found.setdefault(name.lower(), place)


# A grammar's entry points share most of these files, so the scans are kept.
@lru_cache(maxsize=128)
def _scan_settings(path: Path, content: bytes, encoding: str | None) -> dict[str, Location]:
    """Symbols and strings outside comments, in Lisp, PET settings or a VPM."""
    found: dict[str, Location] = {}
    lines = _lines(path, content, encoding)
    text = "\n".join(lines)
    has_blocks = 0 < text.count("#|") == text.count("|#")
    depth = 0
    for number, line in enumerate(lines, 1):
        for string, opens, closes, word in _STRING_OR_WORD.findall(line):
            if has_blocks and (opens or closes):
                depth = max(0, depth + (1 if opens else -1))
            elif depth == 0:
                _note(found, _NAME.findall(string or word), Location(str(path), number))
        if depth and "|#" in line.partition(";")[2]:
            depth -= 1  # `;` means nothing inside a block comment
    return found


@lru_cache(maxsize=16)
def _scan_semi(path: Path, content: bytes, encoding: str | None) -> dict[str, Location]:
    found: dict[str, Location] = {}
    in_predicates = True  # an older SEM-I has nothing else
    for number, line in enumerate(_lines(path, content, encoding), 1):
        line = line.partition(";")[0].replace('"', "").strip()
        if line.startswith("include:"):
            continue
        if line.endswith(":") and len(line.split()) == 1:
            in_predicates = line == "predicates:"
        elif line:
            names = _SEMI_NAME.findall(line)
            if in_predicates:
                names += [f"{name}_rel" for name in _SEMI_NAME.findall(line.split(":")[0])]
            _note(found, names, Location(str(path), number))
    return found


def _files(folder: Path, endings: tuple[str, ...], depth: int = 0) -> Iterator[Path]:
    for child in children_of(folder):
        if os.path.isdir(child) and not (depth and child.is_symlink()):
            if depth < _SCAN_DEPTH:
                yield from _files(Path(child), endings, depth + 1)
        elif child.name.lower().endswith(endings):
            yield Path(child)


def _names_in(settings: Settings) -> Iterator[str]:
    """The names that settings have by default, which no file need spell out."""
    for name, value in vars(settings).items():
        if name.endswith(("_type", "_feature")) or (
            name.startswith("icons") and settings.icons_path
        ):
            yield from [value] if isinstance(value, str) else value
        elif name.endswith("_path") or name.startswith(("mapping_", "recursive_")):
            yield from value
    yield from (name for name, _ in settings.variable_sorts)
    if settings.token_paths:
        yield settings.token_paths.token_type
