"""Make seeded slips in grammars, and report where tfs silently disagrees with ACE.

The grammars are the Matrix grammars of a corpus, or one of your own that has ace/config.tdl.

After each slip, ACE and tfs parse the grammar's suite. A disagreement is silent if `tfs check` has
no new warning or error. ACE then parses with both reductions. There, any change is silent if the
verdict was a plain "Proved equivalent". The exit status is 1 if there is a silent disagreement.
"""

import hashlib
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from enum import Enum
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

import click
from corpus_run import read_index
from running_ace import Ace
from slips import make_slip

from tfs.comparison import same_readings
from tfs.compiler import Grammar, load_grammar
from tfs.errors import TfsError
from tfs.lint import check
from tfs.parser import Limits, Parser
from tfs.profiles import Analysis, read_suite
from tfs.profiles.outcomes import parse_item
from tfs.project import load_project
from tfs.reduce import clean, compress

CONFIG = Path("ace/config.tdl")
SLIPS_OF_ONE_GRAMMAR = 25  # so that most files are read once for many slips
MOST_ITEMS = 12
ACE_SECONDS = 10
TFS_SECONDS = 30  # by the clock, where ACE's are CPU time


class NoResult(Enum):
    FAILS = "fails"
    LIMIT = "hits a limit"


Parses = list[list[Analysis]] | NoResult


class Source(NamedTuple):
    root: Path
    suite: Path


class Subject(NamedTuple):
    root: Path
    files: list[Path]
    texts: list[str]
    known: set[tuple[str, str]]  # what `tfs check` says of it as it is


class Trial:
    def __init__(self, ace: Path, subject: Subject, folder: Path) -> None:
        self._ace, self._subject, self._folder = ace, subject, folder
        self.root = folder / "grammar"
        shutil.copytree(subject.root, self.root, copy_function=shutil.copyfile)

    def outcome(self, try_refused: bool) -> str:
        try:
            grammar = load_grammar(self.root / CONFIG, use_cache=False)
        except TfsError:
            if try_refused and not isinstance(self._by_ace(self.root), NoResult):
                return "tfs reports an error, though ACE runs it"
            return "tfs reports an error"
        theirs = self._by_ace(self.root)
        ours = self._by_tfs(grammar)
        if isinstance(theirs, NoResult):
            return self._without_ace(grammar, theirs, ours)
        if (difference := self._difference(theirs, ours)) and not self._warns(grammar):
            return f"SILENT: {difference}"
        for reducer in (clean, compress):
            try:
                result = reducer(grammar, output=self._folder / reducer.__name__)
            except TfsError:
                return "tfs refuses to reduce it"
            if result.written is None:
                return "a reduction fails its proof, and is not written"
            if change := self._difference(theirs, self._by_ace(result.written)):
                if not result.proof.not_understood:
                    return f"SILENT: after {reducer.__name__}, {change}"
                return "a reduction changes ACE's analyses, and its verdict was qualified"
        return "the analyses differ, and tfs warns" if difference else "all agree"

    def _without_ace(self, grammar: Grammar, theirs: NoResult, ours: Parses) -> str:
        if self._warns(grammar):
            return f"ACE {theirs.value}, and tfs warns"
        if isinstance(ours, NoResult):
            return f"ACE {theirs.value}, and parsing with tfs {ours.value}"
        return f"SILENT: ACE {theirs.value}"

    def _warns(self, grammar: Grammar) -> bool:
        return not complaints(grammar) <= self._subject.known

    def _by_ace(self, root: Path) -> Parses:
        """Many slips are in dead types, and leave the same reduced grammar."""
        digest = hashlib.sha256(repr(self._subject.texts).encode())
        for file in self._subject.files:
            digest.update(hashlib.sha256((root / file).read_bytes()).digest())
        if (key := digest.digest()) not in _by_ace:
            _by_ace[key] = self._run_ace(root)
        return _by_ace[key]

    def _run_ace(self, root: Path) -> Parses:
        try:
            ace = Ace(self._ace, root / CONFIG, self._folder / f"{root.name}.dat", ACE_SECONDS)
            parses = ace.parse(self._subject.texts) if ace.compiled else []
        except subprocess.TimeoutExpired:
            return NoResult.LIMIT
        except ValueError:
            return NoResult.FAILS
        return parses if len(parses) == len(self._subject.texts) else NoResult.FAILS

    def _by_tfs(self, grammar: Grammar) -> Parses:
        try:
            parser = Parser(grammar, limits=Limits(seconds=TFS_SECONDS))
            outcomes = [parse_item(parser, text) for text in self._subject.texts]
        except TfsError:
            return NoResult.FAILS
        undecided = any(outcome.undecided for outcome in outcomes)
        return NoResult.LIMIT if undecided else [list(outcome.readings) for outcome in outcomes]

    def _difference(self, expected: list[list[Analysis]], found: Parses) -> str:
        if isinstance(found, NoResult):
            return f"ACE parses the suite, and the other run {found.value}"
        for text, old, new in zip(self._subject.texts, expected, found, strict=True):
            try:
                if not same_readings(old, new):
                    return f"{text!r} has {len(old)} readings in ACE, and then {len(new)}"
            except TfsError:
                if sorted(r.mrs for r in old) != sorted(r.mrs for r in new):
                    return f"{text!r} has an MRS that cannot be read"
        return ""


_by_ace: dict[bytes, Parses] = {}


def complaints(grammar: Grammar) -> set[tuple[str, str]]:
    return {(d.code, d.message) for d in check(grammar).diagnostics if d.severity != "note"}


@lru_cache(maxsize=1)
def subject_of(source: Source) -> Subject:
    _by_ace.clear()
    root = source.root.absolute()
    files = [
        path.relative_to(root) for path in load_project(root / CONFIG).inputs if path.is_file()
    ]
    items = sorted(read_suite(source.suite), key=lambda item: -item.judgement)
    texts = [item.text.strip() for item in items if item.text.strip()][:MOST_ITEMS]
    return Subject(root, sorted(files), texts, complaints(load_grammar(root / CONFIG)))


def run_seed(
    sources: list[Source],
    only: tuple[str, ...],
    ace: Path,
    try_refused: bool,
    keep: Path | None,
    seed: int,
) -> tuple[str, str]:
    """The outcome, and the slip."""
    subject = subject_of(random.Random(seed // SLIPS_OF_ONE_GRAMMAR).choice(sources))
    files = [file for file in subject.files if any(map(file.match, only))]
    if not files:
        raise click.UsageError(f"--only matches no file that ACE reads in {subject.root}")
    slip = make_slip(random.Random(seed), subject.root, files)
    with tempfile.TemporaryDirectory(prefix="tfs-slip-") as folder:
        trial = Trial(ace, subject, Path(folder))
        (trial.root / slip.file).write_bytes(slip.text.encode(errors="surrogateescape"))
        try:
            outcome = trial.outcome(try_refused)
        except Exception as error:
            outcome = f"SILENT: tfs crashed with {error!r}"
        if keep and outcome.startswith("SILENT"):
            shutil.copytree(
                folder,
                keep / str(seed),
                symlinks=True,
                ignore=shutil.ignore_patterns("*.dat"),
                dirs_exist_ok=True,
            )
    return outcome, f"seed {seed}, {subject.root.name}/{slip}"


@click.command(help=__doc__)
@click.option("--corpus", type=click.Path(exists=True, path_type=Path))
@click.option(
    "--grammar",
    type=click.Path(exists=True, path_type=Path),
    nargs=2,
    metavar="FOLDER SUITE",
    help="Use this grammar, not a corpus.",
)
@click.option(
    "--only", multiple=True, default=["*"], metavar="GLOB", help="Slip only in such files."
)
@click.option("--ace", required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--first-seed", default=0, help="Each seed makes one slip.")
@click.option("--slips", default=400, type=click.IntRange(1), help="How many seeds to run.")
@click.option("--try-refused", is_flag=True, help="Also run ACE on the grammars that tfs refuses.")
@click.option("--keep", type=click.Path(path_type=Path), help="Save silent cases in this folder.")
@click.option("-v", "--verbose", is_flag=True, help="Print every slip with its outcome.")
@click.option("-j", "--jobs", default=1, type=click.IntRange(1))
def main(
    corpus: Path | None,
    grammar: tuple[Path, Path] | None,
    only: tuple[str, ...],
    ace: Path,
    first_seed: int,
    slips: int,
    try_refused: bool,
    keep: Path | None,
    verbose: bool,
    jobs: int,
) -> None:
    os.environ["TFS_NO_CACHE"] = "1"
    if grammar and not corpus:
        sources = [Source(*grammar)]
    elif corpus and not grammar:
        names = [row["name"] for row in read_index(corpus / "matrix.tsv")]
        sources = [Source(corpus / "matrix" / name, corpus / "gold" / name) for name in names]
    else:
        raise click.UsageError("give either --corpus or --grammar")
    run = partial(run_seed, sources, only, ace.absolute(), try_refused, keep)
    counts: Counter[str] = Counter()
    with ProcessPoolExecutor(jobs) as pool:
        seeds = range(first_seed, first_seed + slips)
        for outcome, slip in pool.map(run, seeds, chunksize=SLIPS_OF_ONE_GRAMMAR):
            is_silent = outcome.startswith("SILENT")
            counts["silent disagreements" if is_silent else outcome] += 1
            if is_silent or verbose:
                click.echo(f"{outcome}\t{slip}".encode(errors="replace"))
    for outcome, count in counts.most_common():
        click.echo(f"{count:6,}  {outcome}")
    sys.exit(1 if counts["silent disagreements"] else 0)


if __name__ == "__main__":
    main()
