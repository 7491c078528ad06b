"""Make seeded slips in grammars, and report where tfs silently disagrees with ACE.

The grammars are the Matrix grammars of a corpus, or one of your own that has ace/config.tdl.

After each slip, ACE and tfs parse the grammar's suite. A disagreement is silent if `tfs check` has
no new warning or error. A change in ACE's results is silent if the slip, or one of the reductions
after it, gets a plain "Proved equivalent". The exit status is 1 if anything is silent.
"""

import os
import random
import shutil
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

import click
from corpus_run import read_index
from slips import make_slip
from trial import Subject, Trial

from tfs.errors import TfsError

SLIPS_OF_ONE_GRAMMAR = 25  # so that most files are read once for many slips


class Plan(NamedTuple):
    sources: list[tuple[Path, Path]]  # each grammar with its suite
    only: tuple[str, ...]
    ace: Path
    generate: bool
    try_refused: bool
    keep: Path | None


subject_of = lru_cache(maxsize=1)(Subject)


def run_seed(plan: Plan, seed: int) -> tuple[str, str]:
    """The outcome, and the slip."""
    root, suite = random.Random(seed // SLIPS_OF_ONE_GRAMMAR).choice(plan.sources)
    subject = subject_of(plan.ace, root, suite, plan.generate)
    files = [file for file in subject.files if any(map(file.match, plan.only))]
    if not files:
        raise click.UsageError(f"--only matches no file that ACE reads in {root}")
    slip = make_slip(random.Random(seed), subject.root, files)
    with tempfile.TemporaryDirectory(prefix="tfs-slip-") as folder:
        trial = Trial(subject, Path(folder))
        (trial.root / slip.file).write_bytes(slip.text.encode(errors="surrogateescape"))
        try:
            outcome = trial.outcome(plan.try_refused)
        except Exception as error:
            outcome = f"SILENT: tfs crashed with {error!r}"
        if plan.keep and outcome.startswith("SILENT"):
            shutil.copytree(
                folder,
                plan.keep / str(seed),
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
@click.option("--generate", is_flag=True, help="Also generate from an MRS of each item.")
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
    generate: bool,
    try_refused: bool,
    keep: Path | None,
    verbose: bool,
    jobs: int,
) -> None:
    os.environ["TFS_NO_CACHE"] = "1"
    if grammar and not corpus:
        try:
            Subject(ace, *grammar, generate)
        except TfsError as error:
            raise click.ClickException(str(error)) from None
        sources = [grammar]
    elif corpus and not grammar:
        names = [row["name"] for row in read_index(corpus / "matrix.tsv")]
        sources = [(corpus / "matrix" / name, corpus / "gold" / name) for name in names]
    else:
        raise click.UsageError("give either --corpus or --grammar")
    run = partial(run_seed, Plan(sources, only, ace.absolute(), generate, try_refused, keep))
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
