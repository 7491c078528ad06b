"""Spreading items over workers, and getting their outcomes back in order whatever dies."""

import contextlib
import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, Protocol, TypeVar

from tfs.errors import InputError, TfsError
from tfs.profiles import Item, Outcome
from tfs.profiles.strings import Paraphrases
from tfs.regression.worker import Batch, Task, Worker

_Label = TypeVar("_Label")
# Enough tasks in hand that one slow task does not idle the others, few enough to bound memory.
_TASKS_AHEAD_PER_WORKER = 32
_BATCHES_PER_WORKER = 32
_MAX_BATCH = 64
_WHOLE_GRAMMAR_BATCH = 512
_ATTEMPTS = 2
WORKER_DIED = "the worker process died each time it tried this item"


class _Backend(Protocol):
    size: int

    def submit(self, task: Task, urgent: bool = False) -> Any: ...
    def result(self, ticket: Any) -> Batch | None:
        """None if the worker died."""

    def close(self) -> None: ...


class _ThisProcess:
    size = 1

    def __init__(self, worker: Worker) -> None:
        self._worker = worker

    def submit(self, task: Task, urgent: bool = False) -> Task:
        return task

    def result(self, ticket: Task) -> Batch:
        return self._worker.run(ticket)

    def close(self) -> None:
        pass


class Runner:
    def __init__(self, backend: _Backend) -> None:
        self._backend = backend

    def batches(self, items: Iterable[Item], total: int, grammars: int = 1) -> Iterator[list[Item]]:
        """With many grammars, most go to one worker whole, so that each is compiled once."""
        workers = self._backend.size
        size = max(1, min(_MAX_BATCH, total // (workers * _BATCHES_PER_WORKER)))
        if grammars >= 2 * workers:
            size = _WHOLE_GRAMMAR_BATCH
        remaining = iter(items)
        while batch := list(islice(remaining, size)):
            yield batch

    def run(
        self, requests: Iterable[tuple[_Label, Sequence[Task]]]
    ) -> Iterator[tuple[_Label, list[Batch]]]:
        """For each label, in order, the batches of its tasks."""
        backend = self._backend
        ahead = 0 if isinstance(backend, _ThisProcess) else backend.size * _TASKS_AHEAD_PER_WORKER
        pending: deque[tuple[_Label, list[tuple[Task, Any]]]] = deque()

        def oldest() -> tuple[_Label, list[Batch]]:
            label, tickets = pending.popleft()
            return label, [backend.result(ticket) or self._rescue(task) for task, ticket in tickets]

        for label, tasks in requests:
            pending.append((label, [(task, backend.submit(task)) for task in tasks]))
            if len(pending) > ahead:
                yield oldest()
        while pending:
            yield oldest()

    def _rescue(self, task: Task) -> Batch:
        """After a death, try the grammar alone and then each item alone, to find what killed it."""
        rescued = self._attempt(task._replace(texts=[], preferred=()))
        if rescued is None:
            return Batch([], TfsError(f"{task.source.path}: the worker died loading this grammar"))
        for at, text in enumerate(task.texts):
            if rescued.failure:
                break
            batch = self._attempt(
                task._replace(texts=[text], preferred=task.preferred[at : at + 1])
            )
            batch = batch or Batch([Outcome(total=None, undecided=WORKER_DIED)])
            rescued = rescued._replace(
                outcomes=rescued.outcomes + batch.outcomes,
                failure=batch.failure,
                warnings=rescued.warnings + batch.warnings,
                not_understood=rescued.not_understood + batch.not_understood,
                bad_mrss=[*rescued.bad_mrss, *(batch.bad_mrss or [()])],
                paraphrases=[
                    *rescued.paraphrases,
                    *(batch.paraphrases or [Paraphrases(undecided=WORKER_DIED)]),
                ],
                obstacles=[*rescued.obstacles, *(batch.obstacles or [None])],
            )
        return rescued

    def _attempt(self, task: Task) -> Batch | None:
        for _ in range(_ATTEMPTS):
            if batch := self._backend.result(self._backend.submit(task, urgent=True)):
                return batch
        return None


@contextlib.contextmanager
def open_runner(worker: Worker, jobs: int, scheduler: str | None) -> Iterator[Runner]:
    """`jobs` of 0 means one for each processor."""
    if jobs < 0:
        raise InputError("the number of jobs cannot be negative")
    if scheduler is not None and jobs != 1:
        raise InputError("give --jobs or --scheduler, not both")
    backend: _Backend
    if scheduler is not None:
        from tfs.regression.cluster import Cluster

        backend = Cluster(scheduler, worker.options)
    elif jobs == 1:
        backend = _ThisProcess(worker)
    else:
        from tfs.regression.pool import LocalPool

        backend = LocalPool(worker, jobs or _processors())
    with contextlib.closing(backend):
        yield Runner(backend)


def _processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
