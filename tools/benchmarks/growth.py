"""How compiling grows with a grammar's size, and what compression buys, in tfs and in ACE.

Times are CPU seconds of whole commands. The exit status is 1 if the two programs disagree on an
analysis.
"""

import re
import shutil
import sys
import tempfile
from dataclasses import fields, is_dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import click
from beside_ace import SUITES
from measuring import Bench, Cost, alternate, header, row

from tfs import load_grammar
from tfs.tdl import String, format_definition

BASE = "matrix/German"
BASE_ENTRIES = 20_000
COMPRESSED = {
    "erg-2025-mrs": SUITES["erg-2025-csli"],
    **{n: SUITES[n] for n in ("porgram", "wh-dev-rus")},
}


def copy_of(source: Path, target: Path) -> Path:
    shutil.copytree(source, target, copy_function=shutil.copyfile)
    return target / "ace/config.tdl"


def with_more_types(source: Path, target: Path, times: int) -> Path:
    """Adds renamed copies of the hierarchy, so that glb types and constraints grow in step."""
    entry = copy_of(source, target)
    grammar = load_grammar(entry, use_cache=False)
    settings = grammar.settings
    shared = {settings.list_type, settings.cons_type, settings.null_type, settings.diff_list_type}
    shared |= {settings.string_type}
    shared |= {above for name in shared for above in grammar.hierarchy.ancestors(name)}
    list_features = {settings.first_feature, settings.rest_feature, "LIST", "LAST"}
    shared |= {grammar.introducers[feature][0] for feature in list_features}
    shared |= list_features
    copies = [
        format_definition(
            f"{name}_{n}", renamed(part.body, f"_{n}", shared), is_addendum=part.is_addendum
        )
        for n in range(1, times)
        for name, parts in grammar.definitions.types.items()
        for part in parts
        if name not in shared
    ]
    (target / "copies.tdl").write_text("\n".join(copies) + "\n", "utf-8")
    with open(entry, "a", encoding="utf-8") as stream:
        stream.write('\n:begin :type.\n:include "../copies".\n:end :type.\n')
    return entry


def renamed(term: Any, suffix: str, shared: set[str]) -> Any:
    """A syntax tree with a suffix on its types and features."""
    if isinstance(term, tuple):
        return tuple(renamed(member, suffix, shared) for member in term)
    if isinstance(term, str):
        return term if term in shared else term + suffix
    if not is_dataclass(term) or isinstance(term, String):
        return term
    return replace(
        term, **{f.name: renamed(getattr(term, f.name), suffix, shared) for f in fields(term)}
    )


def with_more_entries(source: Path, target: Path, count: int) -> Path:
    entry = copy_of(source, target)
    grammar = load_grammar(entry, use_cache=False)
    models = [parts[0] for parts in grammar.definitions.by_role["lex-entry"].values()]
    with open(models[0].file.path, "a", encoding="utf-8") as stream:
        for number in range(count):
            model = models[number % len(models)]
            body = re.sub(r'"([^"]*)"', rf'"\g<1>{number}"', model.text[len(model.spelling) :])
            stream.write(f"\nentry{number}{body}\n")
    return entry


def cold_compile(bench: Bench, entry: Path) -> Cost:
    bench.empty_cache()
    return bench.tfs_compile(entry)


def change(before: Cost, after: Cost) -> str:
    factors = (
        f"×{after.cpu / before.cpu:.2f} time, ×{after.megabytes / before.megabytes:.2f} memory"
    )
    return f"{before} → {after} ({factors})"


def growth(bench: Bench, corpus: Path, repeats: int) -> None:
    header("Compile, empty cache", "tfs", "ACE")
    for name, grow, size in (
        ("types", with_more_types, 1),
        ("entries", with_more_entries, BASE_ENTRIES),
    ):
        entries = [grow(corpus / BASE, bench.scratch / f"{name}{n}", n) for n in (size, 10 * size)]
        grammars = [load_grammar(entry, use_cache=False) for entry in entries]
        small, large = (
            len(g.hierarchy if name == "types" else g.numbers_of("lex-entry")) for g in grammars
        )
        ours = alternate(repeats, *(partial(cold_compile, bench, entry) for entry in entries))
        theirs = alternate(1, *(partial(bench.ace_compile, entry) for entry in entries))
        row(f"{small:,} → {large:,} {name}", change(*ours), change(*theirs))


def compression(bench: Bench, corpus: Path, repeats: int) -> int:
    header("Original → compressed", "tfs", "ACE")
    disagreements = 0
    for name, config in COMPRESSED.items():
        original, suite, output = corpus / config, corpus / "gold" / name, bench.scratch / name
        bench.tfs("compress", original, "-o", output)
        compiles, parses = [], []
        for entry in (original, output / original.relative_to(original.parents[1])):
            compiles.append(
                alternate(
                    repeats, partial(cold_compile, bench, entry), partial(bench.ace_compile, entry)
                )
            )
            parses.append(
                alternate(
                    repeats, partial(bench.tfs_parse, entry, suite), partial(bench.ace_parse, suite)
                )
            )
            disagreements += bench.disagreements()
        row(f"Compile {original.parents[1].name}", *map(change, *compiles))
        row(f"Parse {name}", *map(change, *parses))
    return disagreements


@click.command(help=__doc__)
@click.option("--corpus", required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--ace", required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--repeats", default=3, type=click.IntRange(1), help="Take the median of this many.")
def main(corpus: Path, ace: Path, repeats: int) -> None:
    with tempfile.TemporaryDirectory(prefix="tfs-benchmark-") as scratch:
        bench = Bench(Path(scratch), ace)
        bench.tfs_compile(corpus.resolve() / BASE)  # makes the bytecode
        growth(bench, corpus.resolve(), repeats)
        disagreements = compression(bench, corpus.resolve(), repeats)
    click.echo(f"\nItems on which the programs disagree: {disagreements}")
    sys.exit(1 if disagreements else 0)


if __name__ == "__main__":
    main()
