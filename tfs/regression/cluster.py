"""Running tasks on a Dask cluster whose workers see none of our files."""

import functools
import os
import tempfile
import threading
import time
import uuid
import warnings
from pathlib import Path
from typing import Any, NamedTuple

from tfs.compiler import load_grammar
from tfs.errors import InputError, Location, TfsError
from tfs.project import load_project
from tfs.regression.worker import Batch, ParserOptions, RunAborted, Task, Worker, as_failure
from tfs.version import __version__

_CONNECT_SECONDS = 10
_NO_WORKER_SECONDS = 120
_POLL_SECONDS = 5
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
        try:
            from distributed import Client
        except ImportError:
            raise TfsError("--scheduler needs Dask: pip install 'tfs-workbench[cluster]'") from None
        try:
            self._client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise TfsError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._address = address
        self._options = options
        self._running: list[Any] = []
        self._entries: dict[str, str] = {}
        self._shipment = functools.lru_cache(_KEPT_SHIPMENTS)(self._ship)
        self.size = max(1, len(self._client.nthreads()))

    def submit(self, task: Task, urgent: bool = False) -> Any:
        path, encoding, reduction = task.source
        path = self._entries.get(path, path)
        delivery = self._shipment(path, encoding, reduction is not None)
        if isinstance(delivery, TfsError):
            return task, path, Batch([], delivery)
        self._running = [future for future in self._running if not future.done()]
        if urgent:
            # A retry runs alone, so that a death during it can only be its own doing.
            for future in self._running:
                self._await(future)
        future = self._client.submit(
            _run_remotely, delivery.future(self._client), _Opaque(task), __version__, pure=False
        )
        self._running.append(future)
        return task, path, future

    def result(self, ticket: Any) -> Batch | None:
        task, shipped, future = ticket
        batch = future if isinstance(future, Batch) else self._await(future)
        if batch and batch.failure and os.path.isdir(shipped):
            # A directory's best entry point may be stale; loading it here finds one that is not.
            try:
                grammar = load_grammar(shipped, encoding=task.source.encoding)
            except Exception as error:
                return Batch([], as_failure(error))
            self._entries[shipped] = str(grammar.path)
            return self.result(self.submit(task, urgent=True))
        return batch

    def _await(self, future: Any) -> Batch | None:
        from distributed import KilledWorker

        last_seen = time.monotonic()
        while True:
            try:
                batch: Batch = future.result(timeout=_POLL_SECONDS).value
                return batch
            except KilledWorker:
                return None
            except TimeoutError:
                if self._client.status != "running":
                    raise RunAborted(f"lost the Dask scheduler at {self._address}") from None
                if self._client.nthreads():
                    last_seen = time.monotonic()
                elif time.monotonic() - last_seen > _NO_WORKER_SECONDS:
                    raise RunAborted(
                        f"the Dask cluster at {self._address} has no workers"
                    ) from None
            except Exception as error:
                raise RunAborted(
                    f"the Dask cluster at {self._address} failed: {type(error).__name__}: {error}"
                    f" (its scheduler and workers need tfs {__version__} installed)"
                ) from error

    def close(self) -> None:
        self._shipment.cache_clear()
        self._client.close()

    def _ship(self, path: str, encoding: str | None, whole: bool) -> "_Delivery | TfsError":
        try:
            project = load_project(path, encoding)
            paths = [file for file, digest in project.inputs.items() if digest]
            needed = frozenset(digest for digest in project.inputs.values() if digest)
            paths += map(Path, self._options.models.values())
            if whole:
                paths += _grammar_files(project.root)
            files = {str(file): file.read_bytes() for file in paths if file.is_file()}
        except Exception as error:
            return as_failure(error)
        entry = str(project.entry.path)
        return _Delivery(_Shipment(uuid.uuid4().hex, entry, files, needed, self._options))


class _Delivery:
    """A shipment as a task's result, which unlike scattered data outlives its worker."""

    def __init__(self, shipment: _Shipment) -> None:
        self._shipment = shipment
        self._future: Any = None

    def future(self, client: Any) -> Any:
        # Dask blames a death on every task that the worker held, this one included.
        if self._future is None or self._future.status in ("error", "cancelled"):
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._future = client.submit(_unchanged, _Opaque(self._shipment), pure=False)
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
        return Path(self._root, *Path(name).parts[1:])

    def _original(self, text: str) -> str:
        return text.replace(self._root, "")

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
            warnings=tuple(
                w._replace(location=w.location._replace(file=self._original(w.location.file)))
                for w in batch.warnings
            ),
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
