"""Check sizes, parses and the reductions against a corpus, and print the figures.

The corpus has matrix.tsv, real.tsv and real-gold.tsv, and the folders matrix, real and gold.
The exit status is 1 if anything disagrees.
"""

import csv
import filecmp
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import click
from running_ace import Ace

from tfs.comparison import Comparison, compare_on_suite, same_readings
from tfs.compiler import Grammar, load_grammar
from tfs.errors import GrammarError, TfsError
from tfs.profiles import read_suite
from tfs.profiles.outcomes import Analysis
from tfs.reduce import Reduction, clean, compress
from tfs.regression import run_tests
from tfs.rewriting.restoring import restore
from tfs.usage import analyse, info

# Types more than the corpus's simple reductions leave. Compress also keeps what a generator takes.
ALLOWED_EXCESS = {"clean": 10, "compress": 30}
BURGER = {"required": 3325, "defined": 5280, "least_removed": 500}
CORE_FILES = ("matrix.tdl", "head-types.tdl")
GENERATED_ITEMS = 5
REDUCERS: dict[str, Callable[..., Reduction]] = {
    "clean": clean,
    "empty": partial(clean, empty=True),
    "compress": compress,
}
LEAST_EMPTY_TYPES = 450  # in a Matrix grammar


@dataclass
class Case:
    name: str
    entry: Path
    golds: list[Path] = field(default_factory=list)
    suite: Path | None = None  # for a grammar without gold
    expected: dict[str, str] | None = None  # its row of matrix.tsv
    reduce: bool = True
    ace: Path | None = None


@dataclass
class Findings:
    name: str
    counts: Counter[str] = field(default_factory=Counter)
    excess: dict[str, int] = field(default_factory=dict)
    row: list[object] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    disagreements: list[str] = field(default_factory=list)

    def check(self, title: str, holds: bool, detail: object = "") -> None:
        self.tally(title, int(holds), 1, detail)

    def tally(self, title: str, good: int, total: int, detail: object = "") -> None:
        self.counts[f"+{title}"] += good
        self.counts[title] += total
        if good != total:
            self.disagreements.append(f"{self.name}: not so: {title}. {detail}")


def examine(case: Case) -> Findings:
    found = Findings(case.name)
    try:
        grammar = load_grammar(case.entry)
    except GrammarError as error:
        # Which real grammars have faults is for real_grammars.py to judge.
        (found.disagreements if case.golds else found.notes).append(
            f"{case.name} does not compile: {error.diagnostics[0].message}"
        )
        return found
    try:
        check_sizes(case, grammar, found)
        for gold in case.golds:
            tally_items(found, "items give the gold", against_gold(case.entry, gold))
        if case.reduce:
            with tempfile.TemporaryDirectory(prefix="tfs-corpus-") as folder:
                check_reductions(case, grammar, Path(folder), found)
    except TfsError as error:
        found.disagreements.append(f"{case.name}: {error}")
    return found


def check_sizes(case: Case, grammar: Grammar, found: Findings) -> None:
    sizes = info(grammar)
    if case.expected:
        ours = [sizes.declared_types, sizes.glb_types, sizes.required_types]
        theirs = [int(case.expected[column]) for column in ("declared", "glb", "required")]
        found.check("grammars have the expected sizes", ours == theirs, f"{ours}, not {theirs}")
    elif case.name == "burger":
        ours = [sizes.required_types, sizes.defined_types]
        theirs = [BURGER["required"], BURGER["defined"]]
        found.check("BURGER has the paper's sizes", ours == theirs, ours)


def against_gold(entry: Path, gold: Path) -> Comparison:
    comparison = run_tests(entry, gold=gold).results[0].comparison
    assert comparison is not None  # a single grammar's faults are raised
    return comparison


def tally_items(found: Findings, title: str, comparison: Comparison) -> None:
    bad = len(comparison.changes) + len(comparison.undecided)
    found.tally(title, comparison.items - bad, comparison.items, bad and comparison.to_text())


def check_reductions(case: Case, grammar: Grammar, folder: Path, found: Findings) -> None:
    results: dict[str, Reduction] = {}
    reduced: dict[str, Grammar] = {}
    for name, reducer in REDUCERS.items():
        result = results[name] = reducer(grammar, output=folder / name)
        found.check(f"{name}: grammars are proved", result.passed, result.proof.to_text())
        if result.written is None:
            return
        left_out = (w for w in result.warnings if w.code == "entry-point-left-out")
        found.notes += [str(warning).partition("\n")[0] for warning in left_out]
        entry = result.written / grammar.path.relative_to(grammar.root)
        reduced[name] = load_grammar(entry)
        for gold in case.golds:
            tally_items(found, f"{name}: items give the gold", against_gold(entry, gold))
        if case.suite:
            # An old profile declares no encoding, but has that of its grammar.
            encodings = (file.source.encoding for file in grammar.project.files)
            legacy = next((encoding for encoding in encodings if encoding != "utf-8"), None)
            comparison = compare_on_suite(grammar, reduced[name], case.suite, encoding=legacy)
            decided = comparison.items - len(comparison.undecided)
            title = f"{name}: decided items without gold keep their analyses"
            found.tally(title, decided - len(comparison.changes), decided, comparison.to_text())
            if comparison.undecided:
                found.notes.append(f"{case.name}: {len(comparison.undecided)} items hit a limit")
        if case.expected and name in ALLOWED_EXCESS:
            excess = reduced[name].hierarchy.declared_count - int(case.expected[name])
            found.excess[name] = excess
            title = f"{name}: grammars are within {ALLOWED_EXCESS[name]} types of the index"
            found.check(title, excess <= ALLOWED_EXCESS[name], excess)

    if case.expected:
        more = len(results["empty"].removed_types) - len(results["clean"].removed_types)
        found.excess["empty"] = more
        title = f"empty: grammars lose at least {LEAST_EMPTY_TYPES} more types"
        found.check(title, more >= LEAST_EMPTY_TYPES, more)
    again = analyse(reduced["clean"]).dead
    found.check("grammars lose nothing to a second clean", not again, again)
    needed = set(reduced["compress"].definitions.types) - {*results["compress"].declared_glb_types}
    lost = needed - reduced["clean"].definitions.types.keys()
    found.check("cleaned grammars have every type of the compressed one", not lost, lost)
    if not case.expected:
        found.row = table_row(case.name, results["clean"], results["compress"])
    if case.name == "burger":
        removed = len(results["clean"].removed_types)
        found.check("BURGER loses enough types", removed >= BURGER["least_removed"], removed)
    if case.ace:
        configs = {"original": grammar.path} | {name: g.path for name, g in reduced.items()}
        check_with_ace(case, case.ace, configs, folder, found)
    if results["empty"].removed_types:
        check_restoring(grammar, folder / "empty", found)


def check_restoring(grammar: Grammar, folder: Path, found: Findings) -> None:
    restore(folder / grammar.path.relative_to(grammar.root), everything=True)
    names = [file.path.relative_to(grammar.root) for file in grammar.project.files]
    _, *differing = filecmp.cmpfiles(grammar.root, folder, names, shallow=False)
    found.check("empty: grammars are restored to the byte", not any(differing), differing)


def table_row(name: str, cleaned: Reduction, compressed: Reduction) -> list[object]:
    core = {
        t
        for file in cleaned.removed
        if Path(file).name in CORE_FILES
        for t in cleaned.removed[file]
    }
    total = len(cleaned.removed_types)
    sizes = [compressed.required_types, compressed.defined_types]
    rate = f"{compressed.reduction_rate:.1%}"
    return [name, len(core), total - len(core), total, *sizes, rate, compressed.remaining_types]


def check_with_ace(
    case: Case, binary: Path, configs: dict[str, Path], folder: Path, found: Findings
) -> None:
    original, *others = (
        Ace(binary, path, folder / f"{name}.dat") for name, path in configs.items()
    )
    found.check("ACE compiles the original", original.compiled)
    texts = [item.text.strip() for gold in case.golds for item in read_suite(gold)]
    before = original.parse(texts)
    found.check("ACE answers for every item", len(before) == len(texts))
    found.counts["readings by ACE"] += sum(map(len, before))
    strings = dict(generated(original, before, found)) if case.expected else {}
    found.counts["strings generated by ACE"] += sum(map(len, strings.values()))
    for name, ace in zip(list(configs)[1:], others, strict=True):
        found.check(f"{name}: ACE compiles the result", ace.compiled)
        same = sum(map(same_readings, before, ace.parse(texts)))
        found.tally(f"{name}: items keep ACE's analyses", same, len(texts))
        for mrs, expected in strings.items():
            holds = ace.generate(mrs) == expected
            found.check(f"{name}: MRSs keep the strings that ACE generates", holds, mrs)


def generated(
    ace: Ace, parses: list[list[Analysis]], found: Findings
) -> Iterator[tuple[str, list[str]]]:
    for readings in list(filter(None, parses))[:GENERATED_ITEMS]:
        try:
            yield readings[0].mrs, ace.generate(readings[0].mrs)
        except (subprocess.TimeoutExpired, MemoryError):
            found.notes.append(f"{found.name}: ACE hit a limit in generating from the original")
            return


def read_index(path: Path) -> list[dict[str, str]]:
    with open(path, encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))


def spread(items: list[Case], count: int | None) -> list[Case]:
    """A fixed sample, evenly spaced."""
    if count is None or count >= len(items):
        return items
    return [items[number * len(items) // count] for number in range(count)]


def matrix_cases(corpus: Path) -> list[Case]:
    return [
        Case(name, corpus / "matrix" / name, [corpus / "gold" / name], expected=row)
        for row in read_index(corpus / "matrix.tsv")
        if (name := row["name"])
    ]


def real_cases(corpus: Path, *, reduce: bool) -> Iterator[Case]:
    golds = read_index(corpus / "real-gold.tsv")
    for row in read_index(corpus / "real.tsv"):
        name = row["name"]
        case = Case(name, corpus / "real" / row["entry_point"], reduce=reduce)
        case.golds = [corpus / "gold" / gold["name"] for gold in golds if gold["grammar"] == name]
        if row["undefined_types"] != "none":  # let the directory lead to an entry that compiles
            case.entry = corpus / "real" / name
        own_profile = row["gold_profiles(items/with_results)"].partition(" (")[0]
        home = corpus / "real" / name.partition("/")[0]
        skeletons = sorted(table.parent for table in home.glob("tsdb/skeletons/*/item"))
        suites = (corpus / "gold" / f"{name}.txt", home / own_profile, *skeletons)
        case.suite = None if case.golds else next(filter(Path.exists, suites), None)
        if case.golds or reduce:
            yield case


def print_figures(title: str, results: list[Findings]) -> None:
    counts: Counter[str] = Counter()
    for found in results:
        counts.update(found.counts)
    click.echo(f"{title}: {len(results)}")
    for name, total in counts.items():
        if not name.startswith("+"):
            share = f"{counts[f'+{name}']:,} of " if f"+{name}" in counts else ""
            click.echo(f"  {name}: {share}{total:,}")
    for name in ("clean", "compress"):
        if excess := [found.excess[name] for found in results if name in found.excess]:
            click.echo(f"  {name}: types beyond the index: {min(excess):+} to {max(excess):+}")
    if more := [found.excess["empty"] for found in results if "empty" in found.excess]:
        click.echo(f"  empty: types removed beyond a plain clean: {min(more)} to {max(more)}")
    if rows := [found.row for found in results if found.row]:
        columns = "Grammar,Core,Own,Removed,Required,Defined,Rate,Compressed".split(",")  # noqa: SIM905
        for row in ([], columns, ["---", *["--:"] * 7], *rows):
            click.echo(f"| {' | '.join(map(str, row))} |" if row else "")
    for found in results:
        for note in dict.fromkeys(found.notes):
            click.echo(f"  note: {note}")


@click.command(help=__doc__)
@click.option("--corpus", required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--sample", type=click.IntRange(0), metavar="N", help="Only N Matrix grammars.")
@click.option(
    "--real",
    type=click.Choice(["none", "gold", "all"]),
    default="none",
    help="Real grammars: parse their gold, or do that and reduce them all.",
)
@click.option("--ace", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--ace-sample", default=40, metavar="N", help="Run ACE on N of the Matrix grammars.")
@click.option("-j", "--jobs", type=click.IntRange(1), default=1)
@click.argument("names", nargs=-1)
def main(
    corpus: Path,
    sample: int | None,
    real: str,
    ace: Path | None,
    ace_sample: int,
    jobs: int,
    names: tuple[str, ...],
) -> None:
    corpus = corpus.resolve()
    matrix = spread(matrix_cases(corpus), sample)
    others = [] if real == "none" else list(real_cases(corpus, reduce=real == "all"))
    if names:
        matrix, others = ([c for c in cases if c.name in names] for cases in (matrix, others))
    if not matrix + others:
        raise click.UsageError("no grammar is selected")
    for case in (*spread(matrix, ace_sample), *(case for case in others if case.golds)):
        case.ace = ace and ace.resolve()

    disagreements = []
    with ProcessPoolExecutor(jobs) as pool:
        run = partial(pool.map if jobs > 1 else map, examine)
        for title, cases, pending in [
            ("Real grammars", others, run(others)),
            ("Matrix grammars", matrix, run(matrix)),
        ]:
            results = []
            try:
                for found in pending:
                    results.append(found)
                    disagreements += found.disagreements
                    progress = f"[{len(results)}/{len(cases)}] {found.name}"
                    click.echo("\n".join([progress, *found.disagreements]), err=True)
            finally:  # an interrupted run still shows what it has
                if results:
                    print_figures(title, results)
    click.echo(f"Disagreements: {len(disagreements)}")
    sys.exit(1 if disagreements else 0)


if __name__ == "__main__":
    main()
