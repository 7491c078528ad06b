"""Compare numbers of readings with those that the LKB recorded in grammars' own profiles.

Prints each item that differs, with the rules and entries that only one side used, and fails if
fewer than 99% agree. Items on which the LKB gave up are counted apart.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from tfs.compiler import load_grammar
from tfs.parser import Parser
from tfs.profiles import read_profile
from tfs.profiles.outcomes import HasAnalysis, parse_item

REQUIRED_SHARE = 0.99


def grammars(real: Path) -> Iterator[tuple[Path, Path]]:
    """Each script, with the directory of the profiles that were made from it."""
    for script in sorted(real.glob("gmmt-2007/*/lkb/script")):
        yield script, real / "gmmt-2007/tsdb/home" / script.parents[1].name
    for name in ("567-chadian-arabic", "567-english"):
        yield real / name / "lkb/script", real / name / "tsdb/home"


def names_in(readings: Iterable[HasAnalysis]) -> set[str]:
    derivations = " ".join(reading.derivation for reading in readings).lower()
    return set(re.findall(r'\(\d+ "?([^\s"]+)', derivations))


def compare(parser: Parser, profile: Path, label: str) -> Counter[str]:
    counts: Counter[str] = Counter()
    for item, theirs in read_profile(profile):
        if theirs.total is None or theirs.undecided:
            counts["undecided by the LKB"] += 1
            continue
        ours = parse_item(parser, item.text)
        counts["agree" if ours.total == theirs.total else "differ"] += 1
        if ours.total != theirs.total:
            our_names, their_names = names_in(ours.readings), names_in(theirs.readings)
            click.echo(f"{label} {item.id}: {item.text}")
            for side, outcome, only in (
                ("LKB", theirs, their_names - our_names),
                ("tfs", ours, our_names - their_names),
            ):
                note = outcome.undecided or outcome.error or " ".join(sorted(only))
                click.echo(f"  {side} {outcome.total} {note}")
    return counts


@click.command(help=__doc__)
@click.option("--corpus", required=True, type=click.Path(exists=True, path_type=Path))
def main(corpus: Path) -> None:
    real = corpus / "real"
    total: Counter[str] = Counter()
    for script, home in grammars(real):
        parser = Parser(load_grammar(script))
        for profile in sorted({table.parent for table in home.rglob("parse*")}):
            label = f"{script.parents[1].name}/{profile.name}"
            counts = compare(parser, profile, label)
            click.echo(f"== {label}: {dict(counts)}")
            total += counts
    share = total["agree"] / max(1, total["agree"] + total["differ"])
    click.echo(f"{dict(total)}: {share:.2%} agree")
    sys.exit(0 if share >= REQUIRED_SHARE else 1)


if __name__ == "__main__":
    main()
