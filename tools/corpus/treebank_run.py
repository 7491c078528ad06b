"""Train LFG models on a corpus's treebanks, and print their scores as Markdown tables.

The corpus has treebanks/masc, gum, craft and verbnet. The exit status is 1 if a score is under
its floor.
"""

import csv
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

import click

from tfs import lfg
from tfs.memory import tune_for_a_command
from tfs.trees import read_trees
from tfs.trees.scoring import Score

PARTS = ("annotate", "frames", "pipeline", "integrated", "dop", "lfg-dop")
LEAST_USES = 10
Row = tuple[str, float, float]  # a name, a score and its floor


def annotation_rows(folder: Path, split: str) -> Iterator[Row]:
    principles = lfg.load_principles("english")
    for name in ("masc", "craft"):
        trees = read_trees(folder / name / f"{split}.mrg").trees
        found = Counter()
        for tree in trees:
            analysis = lfg.annotate(tree, principles)
            found.update(connected=analysis.is_connected, sound=not analysis.problems)
        yield f"{name}: one connected f-structure", 100 * found["connected"] / len(trees), 99
        yield f"{name}: complete and coherent too", 100 * found["sound"] / len(trees), 95


def frame_rows(folder: Path) -> Iterator[Row]:
    listed = defaultdict(set)
    with open(folder / "verbnet/lemma-frames.tsv", encoding="utf-8") as stream:
        for row in csv.DictReader(stream, delimiter="\t"):
            listed[row["lemma"]].add(tuple(row["frame"].split(",")))
    results = lfg.annotate_treebank(read_trees(folder / "masc/train.mrg"))
    found, uses = defaultdict(set), Counter()
    for frame in lfg.extract_frames(each for result in results for each in result.analyses):
        if frame.voice == "active" and frame.lemma in listed:
            found[frame.lemma].add(frame.functions)
            uses[frame.lemma] += frame.uses
    verbs = [lemma for lemma, count in uses.items() if count >= LEAST_USES]
    score = Score()
    for lemma in verbs:
        score.add(len(found[lemma] & listed[lemma]), len(listed[lemma]), len(found[lemma]))
    yield f"Active frames of {len(verbs)} verbs against VerbNet", score.f1, 68


def model_rows(folder: Path, split: str, method: str) -> Iterator[Row]:
    model = lfg.train(read_trees(folder / "masc/train.mrg").trees, method)
    for name, source, floors in [
        ("masc", "bare trees", (95, 80)),
        ("gum", "bare trees", (94, 78)),
        ("masc", "words", (83, 58)),
    ]:
        trees = folder / name / f"{split}.bare.mrg" if source != "words" else None
        scores = lfg.evaluate(folder / name / f"{split}.gold.jsonl", trees, model=model).scores
        for kind, floor in zip(("triples", "non-local"), floors, strict=True):
            yield f"{method}, {name} from {source}: {kind}", scores[kind].f1, floor
    scores = lfg.evaluate(folder / f"masc/{split}.mrg", model=model).scores
    yield f"{method}, masc from words: brackets", scores["brackets"].f1, 75


@click.command(help=__doc__)
@click.option("--corpus", type=click.Path(exists=True, path_type=Path), required=True)
@click.option("--split", default="dev", help="The one to score on.")
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
def main(corpus: Path, split: str, parts: tuple[str, ...]) -> None:
    tune_for_a_command()
    folder, has_failed = corpus / "treebanks", False
    print("| Measure | Score |\n|---|--:|")
    for part in parts or PARTS:
        if part == "annotate":
            rows = annotation_rows(folder, split)
        else:
            rows = frame_rows(folder) if part == "frames" else model_rows(folder, split, part)
        for name, score, floor in rows:
            has_failed |= score < floor
            print(f"| {name} | {score:.1f}{f', under {floor}' * (score < floor)} |", flush=True)
    sys.exit(has_failed)


if __name__ == "__main__":
    main()
