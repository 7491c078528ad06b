"""Local worker processes.

The standard library's pools give up on all their work when one process dies, and cannot say
what it was doing. Here each process has its own pipe and one task at a time.
"""

import contextlib
import multiprocessing
import signal
import sys
from collections import deque
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import cast

from tfs.regression.worker import Batch, RunAborted, Task, Worker


@dataclass
class _Ticket:
    task: Task
    done: bool = False
    batch: Batch | None = None


class LocalPool:
    def __init__(self, worker: Worker, size: int) -> None:
        if getattr(multiprocessing.current_process(), "_inheriting", False):
            raise SystemExit(
                1
            )  # a child that is importing an unguarded script; its parent explains
        self.size = size
        self._worker = worker
        # A forked child shares the grammar that its parent has loaded.
        self._forks = sys.platform == "linux"
        self._processes: dict[Connection, BaseProcess] = {}
        self._starting: set[Connection] = set()
        self._busy: dict[Connection, _Ticket] = {}
        self._queue: deque[_Ticket] = deque()

    def submit(self, task: Task, urgent: bool = False) -> _Ticket:
        ticket = _Ticket(task)
        self._queue.insert(0 if urgent else len(self._queue), ticket)
        self._advance(timeout=0)
        return ticket

    def result(self, ticket: _Ticket) -> Batch | None:
        self._advance(timeout=0)
        while not ticket.done:
            self._advance(timeout=None)
        return ticket.batch

    def close(self) -> None:
        for connection in list(self._processes):
            self._retire(connection)

    def _advance(self, timeout: float | None) -> None:
        if self._busy:
            for connection in cast(list[Connection], wait(list(self._busy), timeout)):
                if connection in self._starting:
                    self._greet(connection)
                    continue
                ticket = self._busy.pop(connection)
                ticket.done = True
                try:
                    ticket.batch = connection.recv()
                except (EOFError, OSError):
                    self._retire(connection)
        while self._queue and len(self._busy) < self.size:
            idle = next((c for c in self._processes if c not in self._busy), None) or self._start()
            ticket = self._busy[idle] = self._queue.popleft()
            with contextlib.suppress(OSError):  # a death shows when the pipe is next read
                idle.send(ticket.task)

    def _greet(self, connection: Connection) -> None:
        self._starting.remove(connection)
        try:
            connection.recv()
        except (EOFError, OSError):
            raise RunAborted(
                "a worker process could not start. On this system each one imports the main "
                'script, so a script that asks for jobs needs `if __name__ == "__main__":`'
            ) from None

    def _start(self) -> Connection:
        ours, theirs = multiprocessing.Pipe()
        inherited = [ours, *self._processes] if self._forks else []
        context = (
            multiprocessing.get_context("fork")
            if self._forks
            else multiprocessing.get_context("spawn")
        )
        process = context.Process(
            target=_serve, args=(self._worker, theirs, inherited), daemon=True
        )
        process.start()
        theirs.close()
        self._processes[ours] = process
        self._starting.update(() if self._forks else [ours])
        return ours

    def _retire(self, connection: Connection) -> None:
        process = self._processes.pop(connection)
        connection.close()
        process.kill()
        process.join()


def _serve(worker: Worker, connection: Connection, inherited: list[Connection]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C, and ends us
    for other in inherited:
        other.close()  # or we would never see the end of a parent that was killed
    sys.stderr = _NoTerminal(sys.stderr)
    with contextlib.suppress(EOFError, ConnectionError):
        if not inherited:
            connection.send(None)  # it was not forked, and has got through its imports
        while True:
            connection.send(worker.run(connection.recv()))


class _NoTerminal:
    """Standard error, on which a child must not draw progress bars over its parent's."""

    def __init__(self, stream: object) -> None:
        self._stream = stream

    def isatty(self) -> bool:
        return False

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)
