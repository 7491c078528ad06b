"""Keeping two runs of tfs from changing one directory, in a way that a killed run cannot block."""

import contextlib
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from tfs.errors import InputError, Location

_CLAIM = ".claim-"


class BusyError(InputError):
    """Another run has the lock."""


@contextlib.contextmanager
def locked(root: Path, claims: Path) -> Iterator[None]:
    """Where the system cannot lock a directory, each run leaves a file of its own in `claims`."""
    with contextlib.ExitStack() as stack:
        if not _lock_directory(root, stack):
            stack.enter_context(_claimed(root, claims))
        yield


def _lock_directory(root: Path, stack: contextlib.ExitStack) -> bool:
    if sys.platform == "win32":
        return False
    try:
        import fcntl

        handle = os.open(root, os.O_RDONLY)
        stack.callback(os.close, handle)
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise BusyError("another tfs is changing this grammar", Location(str(root))) from None
    except (ImportError, OSError):
        return False
    return True


@contextlib.contextmanager
def _claimed(root: Path, claims: Path) -> Iterator[None]:
    """Each run looks for rivals only once its own claim is there, so at most one finds none."""
    import socket

    host = re.sub(r"\W", "_", socket.gethostname())
    own = claims / f"{_CLAIM}{host}-{os.getpid()}-{os.urandom(4).hex()}"
    claims.mkdir(exist_ok=True)
    try:
        with open(own, "xb"):
            for rival in claims.glob(f"{_CLAIM}*"):
                if rival != own and not _withdraw(rival, host):
                    message = f"another tfs is changing this grammar; if none is, delete {rival}"
                    raise BusyError(message, Location(str(root)))
            yield
    finally:
        with contextlib.suppress(OSError):
            own.unlink()
            claims.rmdir()


def _withdraw(claim: Path, host: str) -> bool:
    """Removes a claim whose process has ended."""
    found = re.fullmatch(rf"{_CLAIM}{host}-(\d{{1,9}})-\w+", claim.name)
    if not found:
        return False
    if os.name != "nt":  # there a file cannot be deleted while its process has it open
        try:
            os.kill(int(found[1]), 0)
        except ProcessLookupError:
            pass
        except PermissionError:
            return False
        else:
            return False
    try:
        claim.unlink(missing_ok=True)
    except PermissionError:
        return False
    return True
