"""Printing. At a terminal there is colour, and long lines break between words."""

import os
import re
import shutil
import sys
import textwrap

import click

from tfs.progress import terminal_in_use

_NARROWEST = 40
_COLOURS = {
    "red": r"\berror(?=:)|^(?:FAIL|Not proved equivalent|NOT UPDATED)\b|\bERROR\b|\b0 readings\b",
    "yellow": r"\bwarning(?=:)|^UNDECIDED|^(?:PASS|Proved) only for|\bundecided\b",
    "green": r"^(?:PASS|UPDATED|Proved equivalent)\b|(?<=^  )fix(?=:)",
    "cyan": r"`[^`\n]+`",
}
_PAINTED = "|".join(f"(?P<{colour}>{pattern})" for colour, pattern in _COLOURS.items())
# The lines of an excerpt or a tree mean something by their columns.
_LAID_OUT = r"^ *\d* \| |[├└│]"


def echo(message: object = "", *, err: bool = False) -> None:
    text, stream = str(message), sys.stderr if err else sys.stdout
    if stream.isatty():
        text = "\n".join(map(_broken, text.split("\n")))
        if not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb":
            text = re.sub(
                _PAINTED, lambda m: click.style(m[0], m.lastgroup), text, flags=re.MULTILINE
            )
    with terminal_in_use():
        click.echo(text, err=err)


def _broken(line: str) -> str:
    width = max(shutil.get_terminal_size().columns, _NARROWEST)
    if len(line) <= width or re.search(_LAID_OUT, line):
        return line
    indent = " " * min(len(line) - len(line.lstrip()) + 4, width // 2)
    return textwrap.fill(
        line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def write_utf8(text: str) -> None:
    """For output that is often another program's input."""
    with terminal_in_use():
        click.echo(text.encode(errors="replace"))
