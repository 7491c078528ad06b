"""Processes that do the slow work. The kernel lets no other thread run, so threads would not do."""

import asyncio
import multiprocessing
import os
import signal
import traceback
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection
from typing import Any

from tfs.errors import TfsError


class WorkerError(TfsError):
    """The process ended, or met a fault of ours."""


class Worker:
    """Calls the methods of an `Analyst`, one at a time."""

    def __init__(self, units: str, encoding: str | None, *, can_wait: bool = False) -> None:
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        self._process = context.Process(
            target=_serve, args=(theirs, units, encoding, can_wait), daemon=True
        )
        self._process.start()
        theirs.close()
        self._thread = ThreadPoolExecutor(1)
        self.has_compiled = False

    @property
    def is_alive(self) -> bool:
        return self._process.is_alive()

    async def ask(self, method: str, *arguments: object) -> Any:
        if not self.is_alive:
            raise WorkerError("a worker process has ended")
        self.has_compiled |= method == "compile"
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self._thread, self._call, method, arguments)

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self._thread.shutdown(wait=False)

    def _call(self, method: str, arguments: tuple[object, ...]) -> Any:
        try:
            self._connection.send((method, arguments))
            result, error = self._connection.recv()
        except (EOFError, OSError):
            raise WorkerError("a worker process has ended") from None
        if error:
            raise error
        return result


def _serve(connection: Connection, units: str, encoding: str | None, can_wait: bool) -> None:
    if can_wait and hasattr(os, "nice"):
        os.nice(10)
    os.dup2(2, 1)  # standard output is the editor's
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    from tfs.editor.analyst import Analyst

    analyst = Analyst(units, encoding)
    while True:
        try:
            method, arguments = connection.recv()
        except (EOFError, OSError):
            os._exit(0)
        answer: tuple[object, TfsError | None]
        try:
            answer = getattr(analyst, method)(*arguments), None
        except TfsError as error:
            answer = None, TfsError(str(error))
        except Exception as error:
            traceback.print_exc()
            answer = None, WorkerError(f"tfs failed: {type(error).__name__}: {error}")
        try:
            connection.send(answer)
        except OSError:
            os._exit(0)
