"""Keeping Python's garbage collector and its recursion limit out of the way."""

import atexit
import contextlib
import gc
import sys
from collections.abc import Iterator


@contextlib.contextmanager
def collection_paused() -> Iterator[None]:
    """For work that makes many objects and no garbage: scanning them would only waste time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def tune_for_a_command() -> None:
    """Commands build many long-lived objects; the default threshold rescans them far too often."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)  # nor need they be collected on the way out


@contextlib.contextmanager
def deep_recursion(frames: int) -> Iterator[None]:
    """For walking structures whose depth has a limit of its own."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, frames))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
