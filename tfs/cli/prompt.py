"""Sentences typed at a terminal, for a grammar that is being edited meanwhile."""

import contextlib
from collections.abc import Callable
from pathlib import Path

import platformdirs

from tfs.cli.terminal import echo
from tfs.errors import TfsError
from tfs.progress import terminal_in_use

_HISTORY_LINES = 1000


def run_prompt(answer: Callable[[str], object]) -> None:
    """No fault in a sentence or in the grammar ends it."""
    history = Path(platformdirs.user_state_dir("tfs"), "history")
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(ImportError, OSError):
            import readline

            readline.set_history_length(_HISTORY_LINES)
            history.parent.mkdir(parents=True, exist_ok=True)
            history.touch()
            readline.read_history_file(history)
            stack.enter_context(contextlib.suppress(OSError))
            stack.callback(readline.write_history_file, history)
        echo("Type a sentence. Edits to the grammar count at once. Ctrl-D ends.", err=True)
        while True:
            try:
                with terminal_in_use():
                    sentence = input("tfs> ")
                if sentence.strip():
                    answer(sentence)
            except KeyboardInterrupt:
                echo(err=True)
            except EOFError:
                echo(err=True)
                return
            except TfsError as error:
                echo(error, err=True)
