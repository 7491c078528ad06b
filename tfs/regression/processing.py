"""Parsing a test suite into a profile."""

import contextlib
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import Any

import tfs.cache as cache
from tfs.compiler import Grammar, load_grammar
from tfs.errors import Diagnostic, InputError, Location, TfsError
from tfs.parser import Limits
from tfs.parser.caveats import input_caveats
from tfs.parser.engine_faults import engine_faults
from tfs.profiles import Item, Outcome, Suite, read_suite
from tfs.profiles.outcomes import share_known
from tfs.profiles.replace import remove_tables, tables_in
from tfs.profiles.summary import (
    Coverage,
    Undecided,
    coverage_lines,
    undecided_json,
    undecided_section,
)
from tfs.profiles.writer import ProfileWriter, RunInfo, unfinished_run
from tfs.progress import track
from tfs.project.accounting import briefly
from tfs.regression.runner import Runner, open_runner
from tfs.regression.worker import ModelReader, ParserOptions, Source, Task, Worker
from tfs.text.wording import counted
from tfs.version import __version__

_LOCK = ".lock"


@dataclass
class Processed:
    """`resumed` counts the items that an interrupted run had already done."""

    profile: Path
    items: int
    resumed: int = 0
    coverage: Coverage = field(default_factory=Coverage)
    undecided: list[Undecided] = field(default_factory=list)
    warnings: list[Diagnostic] = field(default_factory=list)

    def to_text(self) -> str:
        resumed = f" ({self.resumed:,} kept from an interrupted run)" if self.resumed else ""
        lines = [f"{self.profile}: {counted(self.items, 'item')}{resumed}"]
        lines += coverage_lines(("", ""), None, self.coverage)
        return "\n".join(lines + undecided_section({"": self.undecided}, everything=False))

    def to_json(self) -> dict[str, Any]:
        return {
            "profile": str(self.profile),
            "items": self.items,
            "resumed": self.resumed,
            **self.coverage.to_json(),
            "undecided": undecided_json(self.undecided),
            "warnings": [warning.to_json() for warning in self.warnings],
        }


def process_suite(
    grammar: Grammar | str | os.PathLike[str],
    suite: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    force: bool = False,
    encoding: str | None = None,
    limits: Limits | None = None,
    tagger: str | os.PathLike[str] | None = None,
    supertagger: str | os.PathLike[str] | None = None,
    best: int | None = None,
    model: str | os.PathLike[str] | None = None,
    yy: bool = False,
    yy_rules: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    read_model: ModelReader | None = None,
) -> Processed:
    """Write every reading of every item, or the `best` few, to the profile `output`.

    An unfinished profile of the same grammar, suite and options is resumed. Any other is replaced
    only with `force`. `tagger`, `supertagger` and `model` are model files.
    """
    if not isinstance(grammar, Grammar):
        grammar = load_grammar(grammar, encoding=encoding)
    items = read_suite(suite, encoding=encoding, fit=partial(share_known, grammar))
    options = ParserOptions.of(
        limits, read_model, tagger=tagger, supertagger=supertagger, model=model
    )
    options = options._replace(yy=yy, yy_rules=yy_rules, best=best, ranks_all=True)
    source = Source(str(grammar.path), encoding)
    worker = Worker(options)
    if isinstance(loaded := worker.prepare(source, grammar), TfsError):
        raise loaded
    result = Processed(Path(output), len(items), warnings=grammar.caveats + items.warnings)
    result.warnings += loaded.parser.warnings
    result.warnings += briefly(engine_faults(grammar))
    result.warnings += input_caveats(grammar, (i.text for i in items), yy=yy, yy_rules=yy_rules)

    def count(item: Item, outcome: Outcome) -> None:
        result.coverage.count(item, outcome)
        if outcome.undecided:
            result.undecided.append(Undecided(item, outcome.undecided))

    run = RunInfo(grammar.root.name, _fingerprint(grammar, options), best)
    with (
        open_runner(worker, jobs, scheduler) as runner,
        _claimed(result.profile),
        ProfileWriter(result.profile, items, run) as writer,
    ):
        if not force and writer.can_resume():
            for outcome, item in zip(writer.resume(), items, strict=False):
                count(item, outcome)
                result.resumed += 1
        else:
            _make_room(result.profile, items, force)
            writer.begin()
        remaining = len(items) - result.resumed
        for record in track(
            _parsed(runner, source, items, result.resumed, writer), "Parsing", remaining
        ):
            count(*record)
        writer.finish()
    return result


def _parsed(
    runner: Runner, source: Source, suite: Suite, start: int, writer: ProfileWriter
) -> Iterator[tuple[Item, Outcome]]:
    batches = runner.batches(islice(suite, start, None), len(suite) - start)
    requests = ((items, [Task(source, [item.text for item in items])]) for items in batches)
    for items, (batch,) in runner.run(requests):
        if batch.failure:
            raise batch.failure
        for item, outcome in zip(items, batch.outcomes, strict=True):
            writer.add(item, outcome)
            yield item, outcome
        writer.flush()


def _fingerprint(grammar: Grammar, options: ParserOptions) -> str:
    parts = [__version__, repr(options.limits), *(d or "" for d in grammar.inputs.values())]
    parts += [name for name in ("yy", "yy_rules") if getattr(options, name)]
    parts += [f"-n {options.best}"] if options.best else []
    for role, path in options.models.items():
        parts += [role, cache.digest(Path(path).read_bytes())]
    return " ".join(parts)


def _make_room(directory: Path, suite: Suite, force: bool) -> None:
    place = Location(str(directory))
    tables = tables_in(directory)
    if directory.samefile(suite.path) or any(table.samefile(suite.path) for table in tables):
        raise InputError(
            "the profile would overwrite its own test suite; use another directory, or"
            " `tfs test --update`",
            place,
        )
    if unfinished_run(directory):
        parses = directory / "parse"
        if not force and parses.exists() and parses.stat().st_size:
            raise InputError(
                "this unfinished profile is of another grammar, suite or options; --force starts"
                " again",
                place,
            )
    elif not force and any(path.name != _LOCK for path in directory.iterdir()):
        raise InputError("the directory is not empty; --force replaces the profile in it", place)
    elif tables and not (directory / "relations").exists():
        raise InputError(
            f"this is not a profile, and its file {tables[0].name} would be lost", place
        )
    remove_tables(directory)


@contextlib.contextmanager
def _claimed(directory: Path) -> Iterator[None]:
    """A second run would take a live profile for an interrupted one, and both would append."""
    if directory.exists() and not directory.is_dir():
        raise InputError("this is a file, and a profile is a directory", Location(str(directory)))
    directory.mkdir(parents=True, exist_ok=True)
    if find_spec("fcntl") is None:
        yield
        return
    import fcntl

    with open(directory / _LOCK, "ab") as lock:
        try:
            fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError("another run is writing here", Location(str(directory))) from None
        except OSError:
            pass  # a file system without locks
        try:
            yield
        finally:
            (directory / _LOCK).unlink(missing_ok=True)
