"""A connection to a Dask scheduler, on which every failure is one line and comes soon."""

import contextlib
import logging
import pkgutil
import time
import warnings
from collections.abc import Callable, Iterator
from importlib.metadata import version
from typing import Any

from tfs.errors import TfsError
from tfs.regression.worker import RunAborted
from tfs.version import __version__

_CONNECT_SECONDS = 10
_POLL_SECONDS = 2
# How long to wait with no worker running. A batch system may take a while to start the first.
_FIRST_WORKER_SECONDS = 120
_STALLED_SECONDS = 20
_LOGGERS = ("distributed", "tornado", "asyncio")


class Link:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise TfsError("--scheduler needs Dask: pip install 'tfs-workbench[cluster]'") from None
        self._address = address
        self._checked: set[str] = set()
        self._closing = contextlib.ExitStack()
        with contextlib.ExitStack() as stack:
            stack.enter_context(_quiet())
            try:
                self._client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError) as error:
                raise TfsError(f"cannot reach a Dask scheduler at {address}: {error}") from None
            except Exception as error:
                raise self._failure(error) from None
            stack.callback(self._disconnect)
            with self._one_line():
                self._check("the scheduler", _or_error(self._client.run_on_scheduler))
                self.size = max(1, len(self._workers()))
            self._closing = stack.pop_all()

    def submit(self, function: Callable[..., Any], *arguments: object) -> Any:
        with self._one_line():
            return self._client.submit(function, *arguments, pure=False)

    def result(self, future: Any) -> Any:
        """None if its worker died."""
        from distributed import KilledWorker

        last_running = time.monotonic()
        with self._one_line():
            while True:
                try:
                    return future.result(timeout=_POLL_SECONDS)
                except KilledWorker:
                    return None
                except TimeoutError:
                    states = self._workers().values()
                if "running" in states:
                    last_running = time.monotonic()
                patience = _STALLED_SECONDS if self._checked else _FIRST_WORKER_SECONDS
                if time.monotonic() - last_running > patience:
                    fault = (
                        "only workers that have paused for lack of memory"
                        if "paused" in states
                        else "no workers"
                    )
                    raise RunAborted(f"the Dask cluster at {self._address} has {fault}")

    def close(self) -> None:
        self._closing.close()

    def _disconnect(self) -> None:
        with contextlib.suppress(Exception):  # the scheduler may be gone
            self._client.close(timeout=_POLL_SECONDS)

    def _workers(self) -> dict[str, str]:
        """Their states. One without tfs would not survive a task, so each is asked first."""
        if self._client.status != "running":
            raise ConnectionError
        states: dict[str, str] = self._client.run_on_scheduler(_states)
        if new := sorted(states.keys() - self._checked):
            answers = self._client.run(*_ASK_VERSION, workers=new, on_error="return")
            for worker, answer in answers.items():
                if not isinstance(answer, OSError):  # it has just gone
                    self._check(f"the worker {worker}", answer)
            self._checked.update(new)
        return states

    def _check(self, who: str, answer: object) -> None:
        if answer != __version__:
            has = (
                f"has tfs {answer}" if isinstance(answer, str) else f"cannot import tfs ({answer})"
            )
            raise RunAborted(
                f"in the Dask cluster at {self._address}, {who} {has}; it needs tfs {__version__}"
            )

    @contextlib.contextmanager
    def _one_line(self) -> Iterator[None]:
        try:
            yield
        except RunAborted:
            raise
        except Exception as error:
            is_lost = isinstance(error, ConnectionError) or "connection-lost" in str(error)
            if is_lost or "CommClosed" in repr(error) or self._client.status != "running":
                raise RunAborted(f"lost the Dask scheduler at {self._address}") from None
            raise self._failure(error) from None

    def _failure(self, error: Exception) -> RunAborted:
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        return RunAborted(
            f"the Dask cluster at {self._address} failed ({cause}); does it have this version of"
            f" Dask, {version('distributed')}?"
        )


# This needs only the standard library on the other side.
_ASK_VERSION = (pkgutil.resolve_name, "tfs:__version__")


def _or_error(run: Callable[..., object]) -> object:
    try:
        return run(*_ASK_VERSION)
    except (ImportError, AttributeError) as error:
        return error


def _states(dask_scheduler: Any) -> dict[str, str]:
    return {address: worker.status.name for address, worker in dask_scheduler.workers.items()}


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs pages about a failure that we put in one line."""
    names = [name for name in logging.root.manager.loggerDict if name.startswith(_LOGGERS)]
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    try:
        for logger in levels:
            logger.setLevel(logging.CRITICAL + 1)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="distributed")
            warnings.filterwarnings("ignore", "Sending large graph")
            yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
