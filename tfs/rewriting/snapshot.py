"""The files that a grammar's entry points read, and copies of them with changes made."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from pathlib import Path

import tfs.cache as cache
from tfs.compiler import Grammar
from tfs.errors import InputError, Location
from tfs.project import EntryPoint, Project, load_project
from tfs.project.journal import BACKUPS
from tfs.project.model import UNREAD
from tfs.project.sharing import Entry
from tfs.text import read_bytes
from tfs.usage.analysis import opened
from tfs.usage.workspace import Workspace

PathLike = str | os.PathLike[str]
Changes = Mapping[str, bytes]  # new contents, by real path
Reloader = Callable[[Entry], Project]


class Snapshot:
    """`base` is the grammar's directory; or, if it loads files from outside, one that has all."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.root = workspace.root
        self.contents: dict[str, bytes] = {}  # by real path
        self.paths: list[Path] = []
        digests = {
            path: digest
            for entry in workspace.entries
            for path, digest in entry.project.inputs.items()
            if digest
        }
        for path, digest in digests.items():
            data = self.contents[os.path.realpath(path)] = read_bytes(path)
            if cache.digest(data) != digest:
                raise changed_meanwhile(path)
            self.paths.append(path)
        # The engine needs these too, though tfs has not read them.
        inputs = (known for entry in workspace.entries for known in entry.project.inputs.items())
        unread = {path: None for path, digest in inputs if digest == UNREAD and path not in digests}
        self.paths += filter(os.path.isfile, unread)
        self.base = Path(os.path.commonpath([self.root, *self.paths]))
        # Files that are loaded by an absolute name, so that a copy would still load the original.
        self.anchored = self._find_anchored()
        if self.anchored:
            movable = (path for path in self.paths if os.path.realpath(path) not in self.anchored)
            self.base = Path(os.path.commonpath([self.root, *movable]))
            self.paths = [path for path in self.paths if path.is_relative_to(self.base)]

    @cached_property
    def real_root(self) -> Path:
        return Path(os.path.realpath(self.root))

    def is_outside(self, real: str) -> bool:
        return not Path(real).is_relative_to(self.real_root)

    @contextlib.contextmanager
    def scratch(self, changes: Changes) -> Iterator[tuple[Path, Reloader]]:
        """A temporary copy of `base`, and a function that reads an entry point from it."""
        with tempfile.TemporaryDirectory(prefix="tfs-") as folder:
            copy = Copy(self, Path(os.path.realpath(folder), "grammar"), changes)
            for path in self.paths:
                copy.put(path)

            def reload(entry: Entry) -> Project:
                point = EntryPoint(copy.moved(entry.path), entry.project.entry.engine)
                return load_project(point, self.workspace.encoding)

            yield copy.base, reload

    def _find_anchored(self) -> set[str]:
        entries = self.workspace.entries
        names = (
            (directive.name if directive.kind == "include" else directive.value).strip('"')
            for entry in entries
            for file in entry.project.files
            for directive in file.directives
        )
        if self.base == self.root and not any(map(os.path.isabs, names)):
            return set()
        with self.scratch({}) as (base, reload):
            paths = (path for entry in entries for path in reload(entry).inputs)
            return {os.path.realpath(path) for path in paths if not path.is_relative_to(base)}


class Copy:
    """Every write goes to a new file in a directory that this class made, never through a link."""

    def __init__(self, snapshot: Snapshot, base: Path, changes: Changes) -> None:
        self.base = base
        self._snapshot = snapshot
        self._changes = changes
        self._real_base = Path(os.path.realpath(snapshot.base))
        self._written: dict[str, Path] = {}
        base.mkdir()

    def moved(self, path: Path) -> Path:
        return self.base / path.relative_to(self._snapshot.base)

    def put(self, path: Path) -> None:
        """Copy a file or make a directory. Links within the grammar stay links."""
        here = self._snapshot.base
        parts = path.relative_to(here).parts
        for depth, part in enumerate(parts, 1):
            here /= part
            there = self.moved(here)
            if target := self._inner_target(here):
                self._link(there, self.moved(target))
                self.put(target.joinpath(*parts[depth:]))
                return
            if here.is_dir():
                there.mkdir(exist_ok=True)
            elif here.is_file() and not os.path.lexists(there):
                self._put_file(here, there)

    def put_tree(self, folder: Path, skip: Callable[[Path], bool]) -> None:
        """Links that lead out of the grammar are followed only to files, or to what it loads."""
        self.put(folder)
        for child in sorted(folder.iterdir()):
            if skip(child):
                continue
            if not child.is_dir() or self._inner_target(child):
                self.put(child)
            elif not child.is_symlink():
                self.put_tree(child, skip)
            elif not any(path.is_relative_to(child) for path in self._snapshot.paths):
                os.symlink(os.path.realpath(child), self.moved(child))
            elif not self._snapshot.real_root.is_relative_to(os.path.realpath(child)):
                self.put_tree(child, skip)

    def _inner_target(self, path: Path) -> Path | None:
        if not (path.is_symlink() and os.path.exists(path)):
            return None
        real = Path(os.path.realpath(path))
        if not real.is_relative_to(self._real_base) or BACKUPS in real.parts:
            return None
        return self._snapshot.base / real.relative_to(self._real_base)

    def _link(self, there: Path, target: Path) -> None:
        if not os.path.lexists(there):
            os.symlink(os.path.relpath(target, there.parent), there)

    def _put_file(self, here: Path, there: Path) -> None:
        real = os.path.realpath(here)
        if real in self._written:
            self._link(there, self._written[real])
            return
        self._written[real] = there
        data = self._changes.get(real, self._snapshot.contents.get(real))
        if data is None:
            shutil.copy2(here, there)
        else:
            there.write_bytes(data)
            shutil.copymode(here, there)


def open_resolved(grammar: Grammar | PathLike, encoding: str | None) -> Grammar:
    """If the directory is a link, `..` in its includes starts from where the link leads."""
    if not isinstance(grammar, Grammar) and os.path.isdir(grammar):
        grammar = os.path.realpath(grammar)
    return opened(grammar, encoding)


def changed_meanwhile(path: str | Path) -> InputError:
    message = "this file changed while tfs was at work; nothing was written, so just run it again"
    return InputError(message, Location(str(path)))
