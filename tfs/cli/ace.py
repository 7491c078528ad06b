"""`tfs-ace`. A client asks for its version twice before any work, so that imports little."""

import contextlib
import os
import sys

from tfs.cli import COULD_NOT_RUN, INTERRUPTED
from tfs.errors import InputError, TfsError, describe_failure
from tfs.memory import tune_for_a_command
from tfs.protocol.flags import ACE_VERSION, USAGE, read_flags
from tfs.version import __version__


def main() -> int:
    tune_for_a_command()
    try:
        return _run(sys.argv[1:])
    except BrokenPipeError:  # the reader has gone, and Python must not flush to it again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return INTERRUPTED
    except (TfsError, OSError, MemoryError) as error:
        if os.environ.get("TFS_TRACEBACK"):
            raise
        from tfs.images import outside_image

        _log(f"tfs-ace: {outside_image(describe_failure(error))}")
        return COULD_NOT_RUN


def _run(arguments: list[str]) -> int:
    flags = read_flags(arguments)
    if flags.version:
        print(f"ACE version {ACE_VERSION}\nThis is tfs {__version__}, which speaks that protocol.")
        return 0
    if flags.help:
        print(USAGE)
        return 0
    if not flags.grammar:
        raise InputError(f"-g is missing\n{USAGE}")
    from tfs.protocol.serving import run

    return run(flags, sys.stdin.buffer, sys.stdout.buffer, _log)


def _log(text: str) -> None:
    with contextlib.suppress(OSError):
        print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main())
