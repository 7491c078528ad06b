"""Removed types that are named in TDL files which nothing loads."""

import os
import re
from collections.abc import Iterator, Set
from pathlib import Path

from tfs.errors import Diagnostic, InputError, Location
from tfs.project.journal import BACKUPS
from tfs.tdl import TdlFile, read_tdl
from tfs.text import read_text
from tfs.usage.pins import Names
from tfs.usage.workspace import Workspace

_WORD = re.compile(r"""[^\s!"#$&'(),./:;<=>\[\]^]+""")
_SEARCH_DEPTH = 4
_SHOWN = 5


def unloaded_warnings(workspace: Workspace, removed: Set[str]) -> list[Diagnostic]:
    """One warning for each such file."""
    loaded = {os.path.realpath(path) for path in workspace.loaded_by_any}
    warnings = []
    for path in _tdl_files(workspace.root, 0):
        if os.path.realpath(path) in loaded:
            continue
        file = _read_if_suspect(path, removed, workspace.encoding)
        if file is None:
            continue
        names = Names()
        names.add_instances(file.definitions, "", "")
        uses = {name: use.location for name, use in names.types.items() if name in removed}
        for definition in file.definitions:
            if not definition.is_addendum:
                uses.pop(definition.name, None)  # an old copy of a file has its own
            elif definition.name in removed:
                uses.setdefault(definition.name, definition.location)
        if uses:
            first = next(iter(uses))
            listed = ", ".join(f"`{name}`" for name in list(uses)[:_SHOWN])
            more = f" and {len(uses) - _SHOWN} more" if len(uses) > _SHOWN else ""
            warnings.append(
                Diagnostic(
                    "named-in-unloaded-file",
                    "warning",
                    f"nothing loads this file, and it names types that go: {listed}{more}",
                    uses[first] or Location(str(path)),
                    f"if the file is still of use, give `--keep {first}`"
                    + (", and so on" if len(uses) > 1 else ""),
                )
            )
    return warnings


def _read_if_suspect(path: Path, removed: Set[str], encoding: str | None) -> TdlFile | None:
    """Looking at a file's words is far quicker than parsing it."""
    for guess in (encoding, "latin-1"):  # a stray byte must not hide a file's names
        try:
            words = _WORD.findall(re.sub(";.*", "", read_text(path, guess).lf_text.lower()))
            return None if removed.isdisjoint(words) else read_tdl(path, guess)
        except InputError:
            continue
    return None


def _tdl_files(folder: Path, depth: int) -> Iterator[Path]:
    try:
        children = sorted(folder.iterdir())
    except OSError:
        return
    for child in children:
        if child.name.startswith(".") or child.name in (BACKUPS, "tsdb"):
            continue
        if child.suffix.lower() in (".tdl", ".mtr") and os.path.isfile(child):
            yield child
        elif depth < _SEARCH_DEPTH and os.path.isdir(child) and not child.is_symlink():
            yield from _tdl_files(child, depth + 1)
