"""Progress bars on standard error, for work that turns out to be long."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

_Item = TypeVar("_Item")
_PATIENCE_SECONDS = 1.0
_showing = False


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
        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(escape(description), total=total, completed=done)
            for item in remaining:
                yield item
                bar.advance(task)
    finally:
        _showing = False
