"""Compile every entry point in a corpus's real.tsv, and print the results as a Markdown table.

Fails if a count of types differs from the expected one, or if an entry point has errors and the
index lists no fault for it.
"""

import csv
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import click

from tfs.compiler import load_grammar
from tfs.errors import Diagnostic, GrammarError

# Grammars that are refused for a reason that the index has no column for; the docs give it.
FURTHER_FAULTS = ("lkb-mrscomp", "pet-tokmap")


def first_error(diagnostics: Sequence[Diagnostic], folder: Path) -> str:
    errors = [item for item in diagnostics if item.severity == "error"]
    file, line, _ = errors[0].location
    more = f" (and {len(errors) - 1} more)" if len(errors) > 1 else ""
    return f"`{errors[0].code}` at {os.path.relpath(file, folder)}:{line}{more}"


def check(corpus: Path, row: dict[str, str], column: str) -> tuple[list[str], bool]:
    """One row of the table, and whether it is as the index expects."""
    expected = row["all_types"] if column == "entry_point" else "-"
    try:
        grammar = load_grammar(corpus / "real" / row[column])
    except GrammarError as error:
        outcome = first_error(error.diagnostics, corpus / "real" / row["name"])
        is_known = row["undefined_types"] != "none" or row["name"] in FURTHER_FAULTS
        return [row[column], "", expected, "", "", outcome], is_known
    types = str(len(grammar.hierarchy.names))
    entries = len(grammar.numbers_of("lex-entry"))
    rules = len(grammar.numbers_of("rule")) + len(grammar.numbers_of("lex-rule"))
    cells = [row[column], types, expected, str(entries), str(rules), "compiles"]
    return cells, expected in ("-", types)


@click.command(help=__doc__)
@click.option("--corpus", required=True, type=click.Path(exists=True, path_type=Path))
@click.argument("names", nargs=-1)
def main(corpus: Path, names: tuple[str, ...]) -> None:
    with open(corpus / "real.tsv", encoding="utf-8") as index:
        rows = list(csv.DictReader(index, delimiter="\t", quoting=csv.QUOTE_NONE))
    click.echo("| Entry point | Types | Expected | Entries | Rules | Result |")
    click.echo("|---|--:|--:|--:|--:|---|")
    surprises = []
    for row in rows:
        for column in ("entry_point", "other_entry"):
            if row[column] != "-" and (not names or row["name"] in names):
                cells, is_expected = check(corpus, row, column)
                click.echo(f"| {' | '.join(cells)} |")
                surprises += [] if is_expected else [row[column]]
    if surprises:
        sys.exit(f"not as expected: {', '.join(surprises)}")


if __name__ == "__main__":
    main()
