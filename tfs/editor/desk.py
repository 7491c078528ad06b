"""The open files, the grammars that they belong to, and the marks that the editor has been sent."""

import asyncio
import os
from collections.abc import Callable

from tfs.editor.buffers import Buffer, Buffers
from tfs.editor.model import Mark
from tfs.editor.session import Session
from tfs.editor.workers import Worker
from tfs.errors import TfsError


class Desk:
    def __init__(
        self,
        buffers: Buffers,
        send: Callable[[str, list[Mark]], None],
        complain: Callable[[str], None],
    ) -> None:
        self.buffers = buffers
        self.sessions: list[Session] = []
        self._send = send
        self._complain = complain
        self._owners: dict[str, asyncio.Future[Session | None]] = {}  # of the open files
        self._sent: dict[str, tuple[Buffer | None, list[Mark]]] = {}
        self._finding = asyncio.Lock()

    def open(self, path: str, buffer: Buffer) -> None:
        self.buffers.open[path] = buffer
        if buffer.text != self.buffers.saved(path).text:
            self.touch(path)
        self._owners[path] = asyncio.ensure_future(self._find(path))

    def change(self, path: str, buffer: Buffer) -> None:
        self.buffers.open[path] = buffer
        self.touch(path)

    def close(self, path: str) -> None:
        buffer = self.buffers.open.pop(path, None)
        self._owners.pop(path, None)
        if buffer and buffer.text != self.buffers.saved(path).text:
            self.touch(path)
        self._close_idle()

    def touch(self, path: str, *, is_saved: bool = False) -> None:
        """A saved file may be one that no entry point reads, such as tfs.toml."""
        for session in self.sessions:
            is_near = is_saved and path.startswith(f"{session.entry.home}{os.sep}")
            if session.reads(path) or is_near or not session.files:
                session.touch(is_saved=is_saved)

    async def session_of(self, path: str) -> Session | None:
        """A file need not be open, if a grammar that is open reads it."""
        if path in self._owners:
            return await asyncio.shield(self._owners[path])
        for session in await self.all_sessions():
            await session.outline()
        return self._reader_of(path)

    async def all_sessions(self) -> list[Session]:
        for owner in list(self._owners.values()):
            await asyncio.shield(owner)
        return list(self.sessions)

    def marks_of(self, path: str) -> list[Mark]:
        """Only while they fit the text."""
        buffer, marks = self._sent.get(path, (None, []))
        return marks if buffer is self.buffers.open.get(path) else []

    def shut(self) -> None:
        for session in self.sessions:
            session.close()
        self.sessions = []

    def _reader_of(self, path: str) -> Session | None:
        return next((each for each in self.sessions if path in each.files), None)

    async def _find(self, path: str) -> Session | None:
        async with self._finding:
            for session in self.sessions:
                await session.outline()
            found = self._reader_of(path) or await self._start(path)
        asyncio.get_running_loop().call_soon(self._close_idle)
        return found

    async def _start(self, path: str) -> Session | None:
        worker = Worker(self.buffers.units, self.buffers.encoding)
        try:
            entry = await worker.ask("entry_of", path)
        except TfsError as error:
            self._complain(str(error))
            entry = None
        session = next((each for each in self.sessions if each.entry == entry), None)
        if entry is None or session:
            worker.stop()
        else:
            session = Session(entry, self.buffers, worker, self._publish, self._complain)
            self.sessions.append(session)
        if session:
            session.own_files.add(path)
        return session

    def _close_idle(self) -> None:
        if all(owner.done() for owner in self._owners.values()):
            wanted = [owner.result() for owner in self._owners.values()]
            for session in [each for each in self.sessions if each not in wanted]:
                session.close()
                self.sessions.remove(session)
            self._publish()

    def _publish(self) -> None:
        """A file that two grammars share has the marks of both, once each is up to date."""
        marked = (path for session in self.sessions for path in session.marks)
        for path in {*marked, *self._sent, *self.buffers.open}:
            readers = [each for each in self.sessions if each.reads(path) or path in each.marks]
            if any(each.marked != each.generation for each in readers):
                continue
            marks = list(dict.fromkeys(mark for each in readers for mark in each.marks_in(path)))
            state = self.buffers.open.get(path), marks
            if (readers or path in self._sent) and self._sent.get(path, (None, [])) != state:
                self._send(path, marks)
                self._sent[path] = state
            if not readers:
                self._sent.pop(path, None)
