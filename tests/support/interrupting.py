"""Stopping a change in place at each of its steps."""

import os
import shutil
import signal
import sys

import pytest

from tfs.errors import InputError

STEPS = {"open", "os.mkdir", "os.symlink", "os.rename", "os.remove", "os.rmdir", "os.chmod"}


def interrupted(step, action, fault):
    """Run `action` in a child process, with `fault` at a step of writing. Gives its exit status."""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    left = step

    def count(event, arguments):
        nonlocal left
        frame = sys._getframe()
        while frame and frame.f_code.co_name not in ("replace_files", "discard", "_recover"):
            frame = frame.f_back
        if frame and event in STEPS and (left := left - 1) == -1:
            fault(event, arguments)

    status = 3
    try:
        sys.addaudithook(lambda event, arguments: event in STEPS and count(event, arguments))
        os.fsync = lambda handle: None  # it makes no difference unless the machine stops
        action()
        status = 0 if left >= 0 else 4
    except (InputError, OSError):
        status = 2
    finally:
        os._exit(status)


def kill(*_):
    os.kill(os.getpid(), signal.SIGKILL)


def fresh_copies(folder):
    for step in range(200):
        yield step, shutil.copytree(folder, folder.with_name(f"copy{step}"))
    pytest.fail("the steps never end")
