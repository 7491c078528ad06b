"""Check the best five readings against ACE's recorded ones, and train and score rankers.

PARTS are any of top5, train, dop and unchecked; by default, top5. The exit status is 1 if a list
differs from ACE's.
"""

import json
import re
import sys
import tempfile
from pathlib import Path

import click

from tfs import Parser, evaluate_ranker, load_grammar, train_ranker
from tfs.semantics.derivations import read_tree

GRAMMARS = {
    "erg-redwoods": "erg-2025/ace/config.tdl",
    "zhong-cmnedu": "zhong-2018/cmn/zhs/ace/config.tdl",
    "indra-jati": "indra-2018/ace/config.tdl",
}
TOLERANCE = 1e-4


def scores(derivation: str) -> list[float]:
    return [float(score) for score in re.findall(r"\(\d+ \S+ (\S+) \d+ \d+ \(", derivation)]


def close(ours: list[float], theirs: list[float]) -> bool:
    pairs = zip(ours, theirs, strict=False)
    return len(ours) == len(theirs) and all(abs(a - b) < TOLERANCE for a, b in pairs)


def agrees(ours: list[str], theirs: list[str], most: int) -> bool:
    """The scores are the same in order, and so is each tree, unless it ties for the last place."""
    tops = [scores(each)[0] for each in theirs]
    found = {read_tree(each): scores(each) for each in ours}
    return close([scores(each)[0] for each in ours], tops) and all(
        close(found[tree], scores(each))
        if (tree := read_tree(each)) in found
        else len(theirs) == most and close([top], tops[-1:])
        for each, top in zip(theirs, tops, strict=True)
    )


def check_best(entry: Path, folder: Path) -> int:
    differing = 0
    for file in sorted([*folder.glob("*.top5.jsonl"), *folder.glob("long.jsonl")]):
        is_long = file.name == "long.jsonl"
        model = folder / ("baseline.mem" if is_long else file.name.replace("top5.jsonl", "mem"))
        parser = Parser(load_grammar(entry), best=1 if is_long else 5, model=model)
        records = list(map(json.loads, file.read_text("utf-8").splitlines()))
        bad = []
        for record in records:
            theirs = [each.get("derivation") for each in record.get("top", [record])]
            ours = [each.derivation for each in parser.parse(record["input"]).readings]
            if not agrees(ours, list(filter(None, theirs)), parser.best or 0):
                bad.append(record["input"])
        click.echo(f"{folder.name}/{file.name}: {len(records) - len(bad)} of {len(records)} agree")
        for text in bad:
            click.echo(f"  differs: {text}")
        differing += len(bad)
    return differing


def learn(entry: Path, folder: Path, part: str) -> None:
    treebanks = [folder / "train"]
    if part == "unchecked":
        treebanks.append(folder / "unchecked.jsonl")
    if not treebanks[-1].exists():
        return
    with tempfile.TemporaryDirectory(prefix="tfs-ranking-") as scratch:
        model, method = Path(scratch, "model.mem"), "dop" if part == "dop" else "maxent"
        training = train_ranker(entry, treebanks, model, method=method)
        evaluation = evaluate_ranker(entry, folder / "test", model=model)
    click.echo(f"\n{folder.name}, {part}\n{training.to_text()}\n{evaluation.to_text()}")


@click.command(help=__doc__)
@click.option("--corpus", required=True, type=click.Path(exists=True, path_type=Path))
@click.argument("parts", nargs=-1, type=click.Choice(["top5", "train", "dop", "unchecked"]))
def main(corpus: Path, parts: tuple[str, ...]) -> None:
    differing = 0
    for part in parts or ["top5"]:
        for name, config in GRAMMARS.items():
            entry, folder = corpus / "real" / config, corpus / "ranking" / name
            if part == "top5":
                differing += check_best(entry, folder)
            else:
                learn(entry, folder, part)
    sys.exit(1 if differing else 0)


if __name__ == "__main__":
    main()
