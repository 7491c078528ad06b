"""Options and output that several commands share."""

import functools
import json
import os
import re
import sys
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

import click

from tfs.cli.terminal import echo
from tfs.progress import terminal_in_use

if TYPE_CHECKING:
    from tfs.compiler import Grammar

_Command = TypeVar("_Command", bound=Callable[..., Any])
_LARGEST = 1 << 40

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
grammar_options = click.option(
    "--encoding", metavar="NAME", help="For files that declare no encoding and are not UTF-8."
)


def limit_options(command: _Command) -> _Command:
    """Adds the --max-... options, and passes them on as `limits`."""
    from tfs.limits import Limits

    meanings = {
        "edges": "Most edges for one item.",
        "readings": "Most readings for one item.",
        "seconds": "Most time for one item.",
        "megabytes": "Most memory for one item.",
    }

    @functools.wraps(command)
    def with_limits(*args: Any, **options: Any) -> Any:
        limits = Limits(**{name: options.pop(f"max_{name}") for name in meanings})
        return command(*args, limits=limits, **options)

    for name, meaning in reversed(meanings.items()):
        kind = (
            click.FloatRange(0, min_open=True) if name == "seconds" else click.IntRange(1, _LARGEST)
        )
        default = getattr(Limits(), name)
        click.option(
            f"--max-{name}",
            type=kind,
            metavar="N",
            default=default,
            help=f"{meaning} [default: {default:.0f}]",
        )(with_limits)
    return cast(_Command, with_limits)


def suite_options(command: _Command) -> _Command:
    """Adds the options that settle a suite's layout, and passes them on with its path."""
    meanings = {
        "input": "The suite's column, or line of each glossed item, to parse.",
        "judgement": "The suite's column of judgements, or `none`.",
        "sheet": "The suite's sheet in a workbook.",
    }

    @functools.wraps(command)
    def with_layout(*args: Any, **options: Any) -> Any:
        choices = {name: options.pop(name) for name in meanings}
        key = "suite" if "suite" in options else "testsuite"
        if any(choices.values()):
            from tfs.profiles import SuiteFile

            if options[key] is None:
                raise click.UsageError("--input, --judgement and --sheet need --testsuite")
            options[key] = SuiteFile(options[key], **choices)
        return command(*args, **options)

    for name, meaning in reversed(meanings.items()):
        click.option(f"--{name}", metavar="NAME", help=meaning)(with_layout)
    return cast(_Command, with_layout)


def tagger_options(command: _Command) -> _Command:
    """Adds `tagger` and `supertagger`, the paths of model files."""
    model = click.Path(dir_okay=False)
    for name, meaning in (
        ("--supertagger", "Prune unlikely lexical entries with this model."),
        ("--tagger", "Give token mapping parts of speech from this model."),
    ):
        command = click.option(name, type=model, metavar="MODEL", help=meaning)(command)
    return command


def ranking_options(command: _Command) -> _Command:
    """Adds `best`, and `model`, the path of a file."""
    best = click.option(
        "-n",
        "best",
        type=click.IntRange(1, _LARGEST),
        metavar="N",
        help="Only the N best results.",
    )
    model = click.option(
        "--model",
        type=click.Path(dir_okay=False),
        metavar="FILE",
        help="Rank with this .mem file, and not the one that the entry point names.",
    )
    return best(model(command))


def yy_options(command: _Command) -> _Command:
    for name, meaning in (
        ("--yy-rules", "Like --yy, and apply just the spelling rules that a token names."),
        ("--yy", "The input is tokens in the YY format."),
    ):
        command = click.option(name, is_flag=True, help=meaning)(command)
    return command


def open_grammar(path: str | os.PathLike[str], encoding: str | None) -> "Grammar":
    """Load a grammar, and say which entry point a directory led to."""
    from tfs.compiler import load_grammar

    grammar = load_grammar(path, encoding=encoding)
    for found in grammar.caveats:
        echo(found, err=True)
    if os.path.isdir(path):
        echo(f"Using {os.path.join(path, os.path.relpath(grammar.path, path))}", err=True)
    return grammar


def type_names(context: click.Context, _: click.Parameter, start: str) -> list[str]:
    """For the shell to complete, from the grammar that the command line has named."""
    from tfs.compiler import load_grammar
    from tfs.errors import TfsError

    try:
        hierarchy = load_grammar(context.params["grammar"]).hierarchy
    except TfsError:
        return []
    return [
        name for name in hierarchy.names if name.startswith(start) and not hierarchy.is_glb(name)
    ]


def print_json(data: object) -> None:
    with terminal_in_use():
        click.echo(json.dumps(data, indent=2, ensure_ascii=False))


def input_lines(encoding: str | None) -> Iterator[str]:
    """The lines of standard input that are not blank, each as soon as it is there."""
    return filter(str.strip, lines_of(None, encoding))


def lines_of(path: str | None, encoding: str | None) -> Iterator[str]:
    """All those of a file, or of standard input if there is none."""
    from tfs.text import decode, read_text

    if path not in (None, "-"):
        yield from read_text(Path(str(path)), encoding).lines()
        return

    stream = sys.stdin.buffer

    def read() -> bytes:
        with terminal_in_use():
            return stream.readline()

    first = read()
    # In UTF-16 a line does not end at a byte, so such input is decoded whole.
    is_wide = b"\0" in first or first.startswith((b"\xff\xfe", b"\xfe\xff"))
    for chunk in [first + stream.read()] if is_wide else chain([first], iter(read, b"")):
        *ended, rest = re.split(r"\r\n?|\n", decode(chunk, Path("<stdin>"), encoding).text)
        yield from [*ended, rest] if rest else ended


def use_one_blas_thread() -> None:
    """Call before NumPy loads. Our vectors are too short for threads, which would only spin."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
