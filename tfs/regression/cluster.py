"""Running tasks on a Dask cluster whose workers see none of our files."""

import functools
import os
import re
import tempfile
import threading
import uuid
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any, NamedTuple

from tfs.errors import Diagnostic, InputError, Location, TfsError
from tfs.project import load_project
from tfs.project.model import UNREAD
from tfs.regression.dask_link import Link
from tfs.regression.worker import Batch, ParserOptions, Task, Worker, as_failure, load_for_test
from tfs.version import __version__

_KEPT_SHIPMENTS = 4
# A reduction keeps what any entry point or setting of the grammar names.
_GRAMMAR_SUFFIXES = {".tdl", ".lsp", ".lisp", ".set", ".vpm", ".mtr", ".smi", ".rpp", ".tab"}


class _Shipment(NamedTuple):
    """A grammar's files by their absolute paths on the client, and how to parse with it."""

    id: str
    entry: str
    files: dict[str, bytes]
    needed: frozenset[str]  # digests of the files that loading must read
    options: ParserOptions


class Cluster:
    def __init__(self, address: str, options: ParserOptions) -> None:
        self._link = Link(address)
        self._options = options
        self._running: list[Any] = []
        self._shipment = functools.lru_cache(_KEPT_SHIPMENTS)(self._ship)
        self.size = self._link.size

    def submit(self, task: Task, urgent: bool = False) -> Any:
        path, encoding, reduction = task.source
        delivery = self._shipment(path, encoding, reduction is not None)
        if isinstance(delivery, TfsError):
            return task, Batch([], delivery)
        self._running = [future for future in self._running if not future.done()]
        if urgent:
            # A retry runs alone, so that a death during it can only be its own doing.
            for future in self._running:
                self._await(future)
        future = self._link.submit(
            _run_remotely, delivery.future(self._link), _Opaque(task), __version__
        )
        self._running.append(future)
        return task, future

    def result(self, ticket: Any) -> Batch | None:
        task, future = ticket
        batch = future if isinstance(future, Batch) else self._await(future)
        if batch and batch.failure:
            try:
                load_for_test(task.source)  # here, its faults come with their places
            except Exception as error:
                return Batch([], as_failure(error))
        return batch

    def _await(self, future: Any) -> Batch | None:
        parcel: _Opaque | None = self._link.result(future)
        return parcel.value if parcel else None

    def close(self) -> None:
        self._shipment.cache_clear()
        self._link.close()

    def _ship(self, path: str, encoding: str | None, whole: bool) -> "_Delivery | TfsError":
        try:
            project = load_project(path, encoding)
            paths = [file for file, digest in project.inputs.items() if digest]
            needed = frozenset(digest for digest in project.inputs.values() if digest)
            paths += map(Path, self._options.models.values())
            if whole:
                paths += _grammar_files(project.root)
            # All that counts of these is that they are there.
            unread = (file for file, digest in project.inputs.items() if digest == UNREAD)
            files = {str(file): b"" for file in unread if file.is_file()}
            files |= {str(file): file.read_bytes() for file in paths if file.is_file()}
        except Exception as error:
            return as_failure(error)
        entry = str(project.entry.path)
        return _Delivery(_Shipment(uuid.uuid4().hex, entry, files, needed, self._options))


class _Delivery:
    """A shipment as a task's result, which unlike scattered data outlives its worker."""

    def __init__(self, shipment: _Shipment) -> None:
        self._shipment = shipment
        self._future: Any = None

    def future(self, link: Link) -> Any:
        # Dask blames a death on every task that the worker held, this one included.
        if self._future is None or self._future.status in ("error", "cancelled"):
            self._future = link.submit(_unchanged, _Opaque(self._shipment))
        return self._future


class _Opaque:
    """Dask searches tuples and lists for tasks and keys; users' text must be neither."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _unchanged(parcel: _Opaque) -> _Opaque:
    return parcel


def _grammar_files(root: Path) -> list[Path]:
    found = []
    for folder, folders, names in os.walk(root):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in names:
            if Path(name).suffix.lower() in _GRAMMAR_SUFFIXES or "script" in name.lower():
                found.append(Path(folder, name))
    return found


class _Unpacked:
    """A shipment on a worker's disk, under its original paths so that `..` still works."""

    def __init__(self, shipment: _Shipment, parent: str) -> None:
        self._shipment = shipment
        self._directory = tempfile.TemporaryDirectory(prefix="tfs-", dir=parent)
        self._root = os.path.abspath(self._directory.name)
        models = {role: str(self._local(path)) for role, path in shipment.options.models.items()}
        self._worker = Worker(shipment.options._replace(models=models), Path(parent))
        for name, data in shipment.files.items():
            self._local(name).parent.mkdir(parents=True, exist_ok=True)
            self._local(name).write_bytes(data)

    def _local(self, name: str) -> Path:
        """The client's system may not be ours."""
        path = PurePosixPath(name) if name.startswith("/") else PureWindowsPath(name)
        return Path(self._root, *re.findall(r"[^\\/:?]+", path.drive), *path.parts[1:])

    def _original(self, text: str) -> str:
        for name in (
            sorted(self._shipment.files, key=len, reverse=True) if self._root in text else ()
        ):
            text = text.replace(str(self._local(name)), name)
        return text.replace(self._root, "")

    def _as_on_client(self, diagnostics: tuple[Diagnostic, ...]) -> tuple[Diagnostic, ...]:
        def moved(place: Location) -> Location:
            return place._replace(file=self._original(place.file))

        return tuple(found.relocated(moved) for found in diagnostics)

    def run(self, task: Task) -> Batch:
        source = task.source._replace(path=str(self._local(self._shipment.entry)))
        loaded = self._worker.prepare(source._replace(reduction=None))
        if isinstance(loaded, TfsError):
            return Batch([], TfsError(self._original(str(loaded))))
        # An engine passes over a missing include, so a file left behind could go unnoticed.
        if not self._shipment.needed <= set(loaded.grammar.inputs.values()):
            message = "a worker could not find all its files; are some named by absolute paths?"
            return Batch([], InputError(message, Location(self._shipment.entry)))
        batch = self._worker.run(task._replace(source=source))
        return batch._replace(
            failure=batch.failure and TfsError(self._original(str(batch.failure))),
            entry=self._shipment.entry,
            warnings=self._as_on_client(batch.warnings),
            not_understood=self._as_on_client(batch.not_understood),
        )


_unpacked: dict[str, _Unpacked] = {}
_one_at_a_time = threading.Lock()  # a parser serves one thread


def _run_remotely(parcel: _Opaque, task: _Opaque, version: str) -> _Opaque:
    from distributed import get_worker

    if version != __version__:
        raise TfsError(f"a worker has tfs {__version__}")
    shipment: _Shipment = parcel.value
    with _one_at_a_time:
        unpacked = _unpacked.pop(shipment.id, None)
        _unpacked[shipment.id] = unpacked or _Unpacked(shipment, get_worker().local_directory)
        if len(_unpacked) > _KEPT_SHIPMENTS:
            del _unpacked[next(iter(_unpacked))]
        return _Opaque(_unpacked[shipment.id].run(task.value))
