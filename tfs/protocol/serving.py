"""One run: compile an image, or answer items until the input ends."""

import contextlib
import dataclasses
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import BinaryIO, Protocol

from tfs.compiler import Grammar, load_grammar
from tfs.compiler.names import did_you_mean
from tfs.errors import Diagnostic, InputError, TfsError
from tfs.images import load_image, outside_image, write_image
from tfs.parser.setup import root_conditions
from tfs.protocol.answers import Answer, written
from tfs.protocol.flags import Flags
from tfs.protocol.notation import one_line, pairs
from tfs.protocol.requests import requests
from tfs.semantics.streams import MrsItem
from tfs.text import read_bytes
from tfs.version import __version__

NOTHING_SUCCEEDED = 255
_PAST = {"parse": "parsed", "generate": "generated", "transfer": "transferred"}
_GRAMMAR_VERSION = re.compile(rb'(?im)^[^;\n]*\*grammar-version\*\s+"([^"]*)"')

Say = Callable[[str], None]


class Worker(Protocol):
    task: str

    @property
    def warnings(self) -> Sequence[Diagnostic]: ...
    def answer(self, text: str, /) -> Answer: ...
    def refusal(self, text: str, error: str, /) -> Answer: ...


def run(flags: Flags, source: BinaryIO, output: BinaryIO, log: Say) -> int:
    """Gives the exit status. `log` gets what goes to standard error."""

    def say(text: str) -> None:
        log(outside_image(text))

    grammar = _open(flags, say)
    if flags.image and not flags.input_file:
        return 0
    worker = _worker(_with_roots(grammar, flags.roots), flags)
    for found in worker.warnings:
        say(f"WARNING: {found.location}: {found.message}")
    with contextlib.ExitStack() as stack:
        if flags.input_file not in ("", "-"):
            source = stack.enter_context(open(flags.input_file, "rb"))
        if flags.notes:
            _send(output, f"NOTE: tsdb run: {_run_note(grammar)}\n")
        items = requests(
            source,
            worker.task,
            lambda line: say(f"NOTE: no MRS on line {line}"),
            has_client=flags.notes,
        )
        return _serve(worker, items, flags, output, say)


def _open(flags: Flags, say: Say) -> Grammar:
    if flags.image:
        grammar = write_image(flags.grammar, flags.image)
        for found in grammar.caveats:
            say(str(found))
        say(f"NOTE: wrote {flags.image}")
        return grammar
    is_source = flags.grammar.endswith(".tdl") or os.path.isdir(flags.grammar)
    grammar = load_grammar(flags.grammar) if is_source else load_image(flags.grammar)
    for found in grammar.caveats if is_source else grammar.not_understood:
        say(f"WARNING: {found.location}: {found.message}")
    return grammar


def _with_roots(grammar: Grammar, given: str) -> Grammar:
    if names := tuple(given.lower().split()):
        for name in names:
            if not root_conditions(grammar, [name]):
                advice = did_you_mean(
                    name, [each.name for each in grammar.instances_of("instance")]
                )
                raise InputError(f"-r: there is no root `{name}`" + f"; {advice}" * bool(advice))
        settings = dataclasses.replace(grammar.settings, roots=names, generation_roots=names)
        grammar.settings = grammar.image.settings = settings
    return grammar


def _worker(grammar: Grammar, flags: Flags) -> Worker:
    if not (flags.generates or grammar.settings.is_transfer):
        from tfs.protocol.parsing import Parsing

        return Parsing(grammar, flags)
    from tfs.protocol.meanings import Generating, Transferring

    return (Generating if flags.generates else Transferring)(grammar, flags)


def _serve(
    worker: Worker, items: Iterable[MrsItem], flags: Flags, output: BinaryIO, say: Say
) -> int:
    count = successes = undecided = 0
    for item in items:
        started, used = time.monotonic(), time.process_time()
        answer = _answer(worker, item)
        cpu = round(1000 * (time.process_time() - used))
        times = {"total": cpu, "treal": round(1000 * (time.monotonic() - started)), "tcpu": cpu}
        if answer.trouble and item.text.strip():
            kind = "WARNING: undecided" if answer.undecided else "NOTE: no result"
            say(f"{kind} for line {item.line}: {answer.trouble}")
        _send(output, written(answer, worker.task, flags, times))
        count += 1
        successes += bool(answer.count)
        undecided += bool(answer.undecided)
    note = f"NOTE: {_PAST[worker.task]} {successes} / {count} sentences"
    say(note + f", {undecided} undecided" * bool(undecided))
    return NOTHING_SUCCEEDED if count and not successes else 0


def _answer(worker: Worker, item: MrsItem) -> Answer:
    if item.error:
        return worker.refusal(item.text, item.error)
    try:
        return worker.answer(item.text)
    except TfsError as error:
        return worker.refusal(item.text, outside_image(str(error)))
    except Exception as error:  # the client is waiting, and has more items
        if os.environ.get("TFS_TRACEBACK"):
            raise
        answer = worker.refusal(item.text, "")
        answer.undecided = f"tfs failed on this item: {type(error).__name__}: {error}"
        return answer


def _send(output: BinaryIO, text: str) -> None:
    output.write(text.encode(errors="replace"))
    output.flush()


def _run_note(grammar: Grammar) -> str:
    files = (file for file in grammar.inputs if file.suffix == ".lsp" and file.is_file())
    versions = (_GRAMMAR_VERSION.search(read_bytes(file)) for file in files)
    version = next((found[1].decode(errors="replace") for found in versions if found), "unknown")
    return pairs(
        {
            "application": f"tfs {__version__}",
            "platform": f"tfs {__version__}, Python {sys.version.split()[0]}",
            "grammar": one_line(version),
            "avms": len(grammar.hierarchy),
            "lexicon": len(grammar.numbers_of("lex-entry")),
            "lrules": len(grammar.numbers_of("lex-rule")),
            "rules": len(grammar.numbers_of("rule")),
        }
    )
