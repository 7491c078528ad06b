"""One grammar while it is edited.

One worker has the last good state, and only answers questions. A second compiles the buffers, and
then the two change places. A third reviews: it runs the slow checks, and is stopped when they are
out of date.
"""

import asyncio
import time
from collections.abc import Callable
from typing import Any

from tfs.editor.buffers import Buffers
from tfs.editor.model import Compiled, Mark, Marks, Outline, Renamed, Review
from tfs.editor.workers import Worker, WorkerError
from tfs.errors import TfsError
from tfs.project import EntryPoint

_PAUSE_SECONDS = 0.05  # within a burst of keys
_IDLE_SECONDS = 0.2  # before a review
_WORTH_A_RESTART_SECONDS = 1.5


class Session:
    """`publish` is called whenever `marks` are those of the buffers as they now are."""

    def __init__(
        self,
        entry: EntryPoint,
        buffers: Buffers,
        worker: Worker,
        publish: Callable[[], None],
        complain: Callable[[str], None],
    ) -> None:
        self.entry = entry
        self.files: set[str] = set()  # whose change matters
        self.own_files: set[str] = set()  # that were opened as its own, loaded or not
        self.marks: Marks = {}
        self.statuses: dict[str, str] = {}
        self.generation = 0  # counts changes
        self.marked = self.reviewed = -1  # the generations of the marks and of the statuses
        self._buffers = buffers
        self._publish = publish
        self._complain = complain
        self._workers = {"compiling": worker}
        self._good = self._last = Compiled({})
        self._is_saved = False
        self._ready = asyncio.Event()
        self._changed, self._compiled = asyncio.Event(), asyncio.Event()
        self._review_started: float | None = None
        self._tasks = [asyncio.ensure_future(loop()) for loop in (self._compile, self._review)]
        self.touch()

    def touch(self, *, is_saved: bool = False) -> None:
        self.generation += 1
        self._is_saved = is_saved
        self._changed.set()
        self._compiled.clear()

    def reads(self, path: str) -> bool:
        return path in self.files or path in self.own_files

    def marks_in(self, path: str) -> list[Mark]:
        if path in self.own_files and path not in self.files and self.reviewed == self.generation:
            message = (
                f"no entry point of {self.entry.home.name} loads this file, so it is not checked"
            )
            return [Mark("not-loaded", "note", message, ((0, 0), (0, 0)))]
        return self.marks.get(path, [])

    async def outline(self) -> Outline | None:
        await self._ready.wait()
        return self._good.outline

    async def ask(self, method: str, *arguments: object) -> Any:
        """Of the last good state."""
        await self._ready.wait()
        if (worker := self._workers.get("answering")) and not worker.is_alive:
            self._good = Compiled({})
            self.touch()
        return await self._worker("answering").ask(method, *arguments)

    async def rename(self, kind: str, old: str, new: str) -> Renamed:
        generation, worker = self.generation, Worker(self._buffers.units, self._buffers.encoding)
        try:
            renamed: Renamed = await worker.ask("rename", self.entry, self._texts(), kind, old, new)
        finally:
            worker.stop()
        if generation != self.generation:
            raise TfsError("the grammar changed while the renaming was checked; try again")
        return renamed

    def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        for worker in self._workers.values():
            worker.stop()
        self._ready.set()

    def _worker(self, job: str) -> Worker:
        if job not in self._workers or not self._workers[job].is_alive:
            self._workers[job] = Worker(
                self._buffers.units, self._buffers.encoding, can_wait=job == "reviewing"
            )
        return self._workers[job]

    def _texts(self) -> dict[str, str]:
        return {path: buffer.text for path, buffer in self._buffers.open.items()}

    async def _compile(self) -> None:
        while True:
            await self._changed.wait()
            await asyncio.sleep(_PAUSE_SECONDS)
            self._changed.clear()
            self._stop_long_review()
            generation, worker = self.generation, self._worker("compiling")
            try:
                compiled: Compiled = await worker.ask("compile", self.entry, self._texts())
                if outline := compiled.outline:
                    self.files |= {*outline.roles, *outline.other_files}
                if self._is_better(compiled):  # first, so that answers agree with the marks
                    await self._adopt(compiled, worker)
                self._ready.set()
                if generation == self.generation:
                    self._show_early(compiled)
                    self._compiled.set()
                await self._prepare_next()
            except TfsError as error:
                self._complain(f"{self.entry.path}: {error}")
            self._ready.set()

    def _is_better(self, compiled: Compiled) -> bool:
        """A state with more errors is a passing one, unless it was saved and can be read."""
        is_meant = self._is_saved and not compiled.has_syntax_error
        is_no_worse = not self._good.outline or compiled.errors <= self._good.errors
        return bool(compiled.outline) and (is_no_worse or is_meant)

    async def _adopt(self, compiled: Compiled, worker: Worker) -> None:
        await worker.ask("prepare")
        self._good = compiled
        self._workers["compiling"] = self._worker("answering")
        self._workers["answering"] = worker

    async def _prepare_next(self) -> None:
        spare = self._worker("compiling")
        if not (spare.has_compiled or self._changed.is_set()):  # it has every file still to read
            await spare.ask("compile", self.entry, self._texts())
        await spare.ask("tidy")

    def _show_early(self, compiled: Compiled) -> None:
        """If compiling has no news, the marks wait for the review, so that they do not flicker."""
        if self.marked < 0 or compiled.errors or _gist(compiled.marks) != _gist(self._last.marks):
            self._show(compiled.marks)
        self._last = compiled

    def _show(self, marks: Marks) -> None:
        self.marks, self.marked = marks, self.generation
        self._publish()

    def _stop_long_review(self) -> None:
        started = self._review_started
        if started is not None and time.monotonic() - started > _WORTH_A_RESTART_SECONDS:
            self._workers["reviewing"].stop()

    async def _review(self) -> None:
        while True:
            await self._compiled.wait()
            generation = self.generation
            await asyncio.sleep(_IDLE_SECONDS)
            if generation != self.generation:
                continue
            self._compiled.clear()
            worker, self._review_started = self._worker("reviewing"), time.monotonic()
            try:
                review: Review = await worker.ask("review", self.entry, self._texts())
                self._review_started = None
                if generation == self.generation:
                    self.files.update(review.files)
                    if review.statuses:
                        self.statuses, self.reviewed = review.statuses, generation
                    self._show(review.marks)
                await worker.ask("tidy")
            except TfsError as error:
                if generation == self.generation or not isinstance(error, WorkerError):
                    self._complain(f"{self.entry.path} is not fully checked: {error}")
            self._review_started = None


def _gist(marks: Marks) -> set[tuple[str, str]]:
    return {(path, mark.message) for path, own in marks.items() for mark in own}
