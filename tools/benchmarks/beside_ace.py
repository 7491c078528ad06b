"""Time tfs and ACE in turn on the same work, check that they agree, and print the ratios.

Times are CPU seconds of whole commands. By default, all PARTS are run. The exit status is 1 if the
two programs disagree on an analysis.
"""

import itertools
import json
import shutil
import statistics
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click
from measuring import Bench, Cost, alternate, header, row, total

from tfs.semantics.canonical import canonical_form
from tfs.semantics.mrs import read_mrs

ERG = "real/erg-2025/ace/config.tdl"
SUITES = {
    "erg-2025-csli": ERG,
    "zhong-2018": "real/zhong-2018/cmn/zhs/ace/config.tdl",
    "porgram": "real/porgram/ace/my-config.tdl",
    **{name: f"matrix/{name}/ace/config.tdl" for name in ("wh-dev-rus", "wh-apn", "Sahaptin")},
}
SENTENCE = "Abrams showed Browne the office."


class Comparison:
    def __init__(self, bench: Bench, corpus: Path, repeats: int, every: int) -> None:
        self.bench, self.corpus, self.repeats, self.every = bench, corpus, repeats, every
        self.disagreements = 0

    def side_by_side(
        self, work: str, ours: Callable[[], Cost], theirs: Callable[[], Cost]
    ) -> float:
        return ratio_row(work, *alternate(self.repeats, ours, theirs))

    def uncached(self, run: Callable[..., Cost], *arguments: object) -> Cost:
        self.bench.empty_cache()
        return run(*arguments)

    def parse(self) -> None:
        bench, ratios = self.bench, []
        for name, config in SUITES.items():
            entry, suite = self.corpus / config, self.corpus / "gold" / name
            bench.tfs_compile(entry)
            bench.ace_compile(entry)
            runs = partial(bench.tfs_parse, entry, suite), partial(bench.ace_parse, suite)
            ratios.append(self.side_by_side(f"All readings: {name}", *runs))
            self.disagreements += bench.disagreements()
        row("Geometric mean of these", "", "", f"{statistics.geometric_mean(ratios):.2f}", "")

    def best(self) -> None:
        """Ties make the best readings differ, so it is for ranking_run.py to compare them."""
        bench, entry, data = self.bench, self.corpus / ERG, self.corpus / "ranking/erg-redwoods"
        model, suite = data / "baseline.mem", bench.scratch / "long.txt"
        sentences = (data / "long-all.txt").read_text("utf-8").splitlines()[:: self.every]
        suite.write_text("\n".join(sentences), "utf-8")
        bench.tfs_compile(entry)
        bench.ace_compile(entry)
        self.side_by_side(
            f"Best reading: {len(sentences)} long ERG sentences",
            partial(bench.tfs_parse, entry, suite, "-n", 1, "--model", model),
            partial(bench.ace_parse, suite, "-1", f"--maxent={model}"),
        )

    def generate(self) -> None:
        self._on_mrss("generate", ERG, "generation/erg-2025-mrs", str, "-e")

    def transfer(self) -> None:
        entry = "real/jaen/jaen/ace/config-core.tdl"
        self._on_mrss("transfer", entry, "transfer/jaen-core", _canonical)

    def _on_mrss(
        self, command: str, config: str, items: str, key: Callable[[str], object], *flags: str
    ) -> None:
        bench, entry, file = self.bench, self.corpus / config, self.bench.scratch / "items.mrs"
        records = (self.corpus / f"{items}.jsonl").read_text("utf-8").splitlines()
        file.write_text("".join(f"{json.loads(line)['mrs']}\n" for line in records), "utf-8")
        bench.tfs_compile(entry)
        bench.ace_compile(entry)
        self.side_by_side(
            f"{command.title()}: {Path(items).name}, {len(records)} MRSs",
            partial(bench.tfs, command, entry, file, check=False),  # some items have no string
            partial(bench.ace_on_file, *flags, file),
        )
        ours, theirs = (Counter(map(key, lines)) for lines in bench.last_outputs())
        self.disagreements += (ours - theirs).total() + (theirs - ours).total()

    def cold(self) -> None:
        for name in ("zhong-2018", "porgram"):
            entry = self.corpus / SUITES[name]
            ours = partial(self.uncached, self.bench.tfs_compile, entry)
            title = f"Compile {name}, empty cache"
            self.side_by_side(title, ours, partial(self.bench.ace_compile, entry))

    def matrix(self) -> None:
        """Both programs are checked against the gold. ACE's time leaves that check out."""
        bench, gold, costs = self.bench, self.corpus / "gold", []
        ours = self.uncached(bench.tfs, "test", self.corpus / "matrix", "--gold", gold)
        grammars = sorted((self.corpus / "matrix").iterdir())
        for grammar in grammars:
            costs += [
                bench.ace_compile(grammar / "ace/config.tdl"),
                bench.ace_parse(gold / grammar.name),
            ]
            self.disagreements += bench.disagreements(gold / grammar.name)
        ratio_row(
            f"Compile and test {len(grammars)} Matrix grammars, empty cache", ours, total(costs)
        )

    def compile(self) -> None:
        bench, copy = self.bench, self.bench.scratch / "erg"
        shutil.copytree((self.corpus / ERG).parents[1], copy, copy_function=shutil.copyfile)
        entry = copy / "ace/config.tdl"
        ace = partial(bench.ace_compile, entry)
        self.side_by_side(
            "Compile the ERG, empty cache", partial(self.uncached, bench.tfs_compile, entry), ace
        )
        serial = itertools.count()

        def after_edit(file: str, text: str) -> Cost:
            with open(copy / file, "a", encoding="utf-8") as stream:
                stream.write(f"\n{text.format(next(serial))}\n")
            return bench.tfs_compile(entry)

        for what, file, text in (
            (
                "changing a type's constraint",
                "lextypes.tdl",
                "n_-_c_le :+ [ SYNSEM.OPT bool ]. ; {}",
            ),
            ("adding a type", "lextypes.tdl", "added{}_le := n_-_c_le."),
            ("adding an entry", "lexicon.tdl", 'added{0} := n_-_c_le & [ ORTH < "added{0}" > ].'),
        ):
            self.side_by_side(f"Compile the ERG after {what}", partial(after_edit, file, text), ace)
        self.alone(
            "Compile BURGER, empty cache",
            self.uncached,
            bench.tfs_compile,
            self.corpus / "real/burger",
        )

    def clean(self) -> None:
        bench, entry = self.bench, self.corpus / ERG
        options = ("-o", bench.scratch / "cleaned", "--force")
        ours = partial(self.uncached, bench.tfs, "clean", entry.parents[1], *options)
        title = "Clean the ERG with proof, empty cache (ACE: compile)"
        self.side_by_side(title, ours, partial(bench.ace_compile, entry))
        german = self.corpus / "matrix/German"
        self.alone(
            "Clean a Matrix grammar with proof, empty cache",
            self.uncached,
            bench.tfs,
            "clean",
            german,
            *options,
        )

    def start(self) -> None:
        self.bench.tfs_compile(self.corpus / ERG)
        self.alone("`tfs --help`", self.bench.tfs, "--help", repeats=9)
        self.alone(
            "One ERG sentence, warm cache",
            self.bench.tfs,
            "parse",
            self.corpus / ERG,
            SENTENCE,
            repeats=9,
        )

    def jobs(self) -> None:
        name = "erg-2025-csli"
        work = (self.bench.tfs_parse, self.corpus / SUITES[name], self.corpus / "gold" / name)
        self.bench.tfs_compile(work[1])
        one, two = alternate(self.repeats, *(partial(*work, "--jobs", n) for n in (1, 2)))
        walls = f"{two.wall:.1f} s against {one.wall:.1f} s elapsed"
        row(f"`--jobs 2` on {name}", walls, "", f"{one.wall / two.wall:.2f} times as fast", "")

    def alone(
        self, work: str, run: Callable[..., Cost], *arguments: object, repeats: int = 0
    ) -> None:
        row(work, *alternate(repeats or self.repeats, partial(run, *arguments)), "", "", "")


def ratio_row(work: str, ours: Cost, theirs: Cost) -> float:
    ratio = ours.cpu / theirs.cpu
    row(work, ours, theirs, f"{ratio:.2f}", f"{ours.megabytes / theirs.megabytes:.2f}")
    return ratio


def _canonical(mrs: str) -> object:
    return canonical_form(read_mrs(mrs))


PARTS = (
    "parse",
    "best",
    "generate",
    "transfer",
    "matrix",
    "compile",
    "cold",
    "clean",
    "start",
    "jobs",
)


@click.command(help=__doc__)
@click.option("--corpus", required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--ace", required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--repeats", default=3, type=click.IntRange(1), help="Take the median of this many.")
@click.option("--every", default=1, type=click.IntRange(1), help="Time each Nth long sentence.")
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
def main(corpus: Path, ace: Path, repeats: int, every: int, parts: tuple[str, ...]) -> None:
    with tempfile.TemporaryDirectory(prefix="tfs-benchmark-") as scratch:
        bench = Bench(Path(scratch), ace)
        # Every module gets its bytecode before anything is timed.
        for command in (("clean",), ("test", "--gold", corpus.resolve() / "gold/German")):
            bench.tfs(*command, corpus.resolve() / "matrix/German")
        comparison = Comparison(bench, corpus.resolve(), repeats, every)
        header("Work", "tfs", "ACE", "Time ratio", "Memory ratio")
        for part in parts or PARTS:
            getattr(comparison, part)()
    click.echo(f"\nItems on which the programs disagree: {comparison.disagreements}")
    sys.exit(1 if comparison.disagreements else 0)


if __name__ == "__main__":
    main()
