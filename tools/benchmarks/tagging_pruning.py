"""Parse a suite's items with and without a supertagger, and print what pruning gains and loses.

Each item is parsed both ways in turn, so that a busy machine slows both alike. Exits with 1 if an
item loses all its readings.
"""

import time
from collections import Counter
from pathlib import Path

import click
from delphin import derivation

from tfs.compiler import load_grammar
from tfs.parser import Parser
from tfs.profiles import read_profile, read_suite
from tfs.tagging import load_model

EXISTING = click.Path(exists=True, path_type=Path)


def outline(text: str) -> str:
    """A derivation's rules and entries, without its root, scores and tokens."""

    def bracket(node: derivation.UDFNode) -> str:
        below = [bracket(each) for each in node.daughters if isinstance(each, derivation.UDFNode)]
        return f"({node.entity.lower()} {' '.join(below)})"

    top = derivation.from_string(text)
    return bracket(top.daughters[0] if top.is_root() else top)


@click.command(help=__doc__)
@click.argument("grammar_path", metavar="GRAMMAR", type=EXISTING)
@click.argument("suite", type=EXISTING)
@click.option("--treebank", type=EXISTING, help="The items' preferred trees.")
@click.option("--supertagger", type=EXISTING, required=True)
@click.option("--every", default=1, help="Take only every Nth item.")
def main(
    grammar_path: Path, suite: Path, treebank: Path | None, supertagger: Path, every: int
) -> None:
    grammar = load_grammar(grammar_path)
    parsers = {
        "full": Parser(grammar),
        "pruned": Parser(grammar, supertagger=load_model(supertagger)),
    }
    preferred = {
        item.text.strip(): outline(outcome.readings[0].derivation)
        for item, outcome in (read_profile(treebank) if treebank else ())
        if outcome.readings
    }
    totals = {name: Counter[str]() for name in parsers}
    lost = skipped = 0
    for index, item in enumerate(list(read_suite(suite))[::every]):
        results, seconds = {}, {}
        # Whichever parser goes first pays for expanding the item's entries.
        for name in sorted(parsers, reverse=bool(index % 2)):
            started = time.process_time()
            results[name] = parsers[name].parse(item.text)
            seconds[name] = time.process_time() - started
        if results["full"].undecided:
            skipped += 1
            continue
        lost += bool(results["full"].readings) and not results["pruned"].readings
        wanted = preferred.get(item.text.strip())
        for name, result in results.items():
            row = totals[name]
            row["Items"] += 1
            row["Items with a reading"] += bool(result.readings)
            row["Readings"] += len(result.readings)
            row["Items with the preferred tree"] += wanted is not None and any(
                outline(reading.derivation) == wanted for reading in result.readings
            )
            kind = "that parse" if results["full"].readings else "that do not"
            row["CPU seconds"] += seconds[name]
            row[f"CPU seconds, items {kind}"] += seconds[name]

    print("| | Unpruned | Pruned | Ratio |\n|---|--:|--:|--:|")
    for label, full in totals["full"].items():
        pruned, digits = totals["pruned"][label], 1 if "seconds" in label else 0
        ratio = f"{pruned / full:.3f}" if full else ""
        print(f"| {label} | {full:,.{digits}f} | {pruned:,.{digits}f} | {ratio} |")
    print(f"\nItems that lost all their readings: {lost}")
    print(f"Items left out because the unpruned parse hit a limit: {skipped}")
    raise SystemExit(1 if lost else 0)


if __name__ == "__main__":
    main()
