"""Signs of life on standard error, for work that turns out to be long."""

import contextlib
import os
import signal
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

_Item = TypeVar("_Item")
_PATIENCE_SECONDS = 1.0
_FIRST_BEAT_SECONDS = 0.5
_BEAT_SECONDS = 0.25
_showing = False
_quiet_since: float | None = None  # None while no heartbeat is wanted
_has_beat = False


@contextlib.contextmanager
def heartbeat() -> Iterator[None]:
    """On a terminal, show that work goes on. A signal does it: the kernel lets no thread run."""
    is_main = threading.current_thread() is threading.main_thread()
    if sys.platform == "win32" or not (is_main and sys.stderr.isatty()):
        yield
        return
    global _quiet_since
    _quiet_since = time.monotonic()
    previous = signal.signal(signal.SIGALRM, _beat)
    signal.setitimer(signal.ITIMER_REAL, _BEAT_SECONDS, _BEAT_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
        _erase()
        _quiet_since = None


@contextlib.contextmanager
def terminal_in_use() -> Iterator[None]:
    """For printing, or waiting for the user."""
    global _quiet_since
    was_beating, _quiet_since = _quiet_since is not None, None
    _erase()
    try:
        yield
    finally:
        _quiet_since = time.monotonic() if was_beating else None


def _beat(*_: object) -> None:
    global _has_beat
    if (
        _quiet_since is not None
        and (seconds := time.monotonic() - _quiet_since) > _FIRST_BEAT_SECONDS
    ):
        _has_beat = True
        with contextlib.suppress(OSError):
            os.write(sys.stderr.fileno(), f"\rworking, {seconds:.0f} s (Ctrl-C stops)".encode())


def _erase() -> None:
    global _has_beat
    if _has_beat:
        _has_beat = False
        os.write(sys.stderr.fileno(), b"\r" + b" " * 36 + b"\r")


def track(items: Iterable[_Item], description: str, total: int | None = None) -> Iterator[_Item]:
    """Yield `items`. A bar appears only on a terminal, after a second, and one at a time."""
    global _showing
    remaining = iter(items)
    if not sys.stderr.isatty():
        yield from remaining
        return
    started = time.monotonic()
    done = 0
    for item in remaining:
        yield item
        done += 1
        if not _showing and time.monotonic() - started > _PATIENCE_SECONDS:
            break
    else:
        return

    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    _showing = True
    try:
        with (
            terminal_in_use(),
            Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar,
        ):
            task = bar.add_task(escape(description), total=total, completed=done)
            for item in remaining:
                yield item
                bar.advance(task)
    finally:
        _showing = False
