"""Time `tfs lfg` beside disco-dop's PCFG and Double-DOP, and see how its training grows.

Times are CPU seconds of whole commands, so each includes loading its model. Both parsers learn
from masc's train split, and parse the sentences of up to 40 words in its dev split.
"""

import tempfile
from functools import partial
from pathlib import Path

import click
from measuring import Bench, alternate, header, row

from tfs.trees import Tree, read_trees
from tfs.trees.scoring import Score, score_brackets

MOST_WORDS = 40
# By part: our method, the peer's stages, and how many levels its labels have.
PEER_PCFG = "dict(name='pcfg', mode='pcfg')"
PEER_DOP = "dict(name='dop', mode='pcfg', prune='pcfg', k=50, m=1000, dop='doubledop')"
PARSERS = {"pcfg": ("pipeline", PEER_PCFG, 2), "dop": ("dop", f"{PEER_PCFG}, {PEER_DOP}", 1)}
PEER_SETTINGS = """
stages=[{stages}], corpusfmt='bracket', ensureroot='ROOT',
traincorpus=dict(path='train.mrg', encoding='utf8', maxwords=1000, numsents={trees}),
testcorpus=dict(path='train.mrg', encoding='utf8', maxwords=10, numsents=1, skiptrain=False),
postagging=dict(method='unknownword', model='4', unknownthreshold=1, openclassthreshold=50,
    simplelexsmooth=True),
binarization=dict(method='default', factor='right', h=1, v={levels}),
evalparam='eval.prm', verbosity=1,
"""


def bracket_f1(gold: list[Tree], output: Path) -> float:
    score = Score()
    for truth, entry in zip(gold, read_trees(output).entries, strict=True):
        score_brackets(truth, entry.tree, score)
    return score.f1


def time_parsing(bench: Bench, part: str, masc: Path, peer: Path, repeats: int, every: int) -> None:
    method, stages, levels = PARSERS[part]
    scratch = bench.scratch
    gold = [tree for tree in read_trees(masc / "dev.mrg").trees if len(tree.words()) <= MOST_WORDS]
    gold = gold[::every]
    (scratch / "text").write_text("".join(" ".join(t.words()) + "\n" for t in gold), "utf-8")
    bare = [tree.bare() for tree in read_trees(masc / "train.mrg").trees]
    (scratch / "train.mrg").write_text("".join(f"{tree}\n" for tree in bare), "utf-8")
    (scratch / "peer.prm").write_text(
        PEER_SETTINGS.format(trees=len(bare), stages=stages, levels=levels)
    )
    (scratch / "eval.prm").write_text("LABELED 1\n")
    bench.run([peer, "runexp", "peer.prm"])
    bench.tfs("lfg", "train", masc / "train.mrg", "-o", "model", "--method", method)
    ours, theirs = alternate(
        repeats,
        partial(bench.tfs, "lfg", "parse", "model", "text", "--tokenised", "--format", "brackets"),
        partial(bench.run, [peer, "parser", "--fmt=bracket", "peer/", "text"], "peer.out"),
    )
    header(f"{part}, {len(gold)} sentences", "Cost", "Bracket F1")
    row("tfs", ours, f"{bracket_f1(gold, scratch / 'out'):.1f}")
    row("disco-dop", theirs, f"{bracket_f1(gold, scratch / 'peer.out'):.1f}")
    print(f"\ntfs is {theirs.cpu / ours.cpu:.1f} times as fast.")


def time_training(bench: Bench, treebanks: Path, repeats: int) -> None:
    files = [treebanks / name / "train.mrg" for name in ("masc", "craft")]
    sizes = [sum(len(tree.words()) for tree in read_trees(file).trees) for file in files]
    costs = alternate(
        repeats, *(partial(bench.tfs, "lfg", "train", f, "-o", "model") for f in files)
    )
    header("Training on", "Words", "Cost")
    for file, size, cost in zip(files, sizes, costs, strict=True):
        row(file.parent.name, f"{size:,}", cost)
    words, time = sizes[1] / sizes[0], costs[1].cpu / costs[0].cpu
    print(f"\n{words:.1f} times the words take {time:.1f} times as long.")


@click.command(help=__doc__)
@click.option(
    "--corpus", type=click.Path(exists=True, resolve_path=True, path_type=Path), required=True
)
@click.option(
    "--disco-dop",
    "peer",
    type=click.Path(exists=True, path_type=Path),
    help="Its `discodop` command.",
)
@click.option("--repeats", type=click.IntRange(1), default=1, help="Take the median of this many.")
@click.option("--every", type=click.IntRange(1), default=1, help="Parse each Nth sentence.")
@click.argument("parts", nargs=-1, required=True, type=click.Choice([*PARSERS, "train"]))
def main(corpus: Path, peer: Path | None, repeats: int, every: int, parts: tuple[str, ...]) -> None:
    if peer is None and set(parts) & set(PARSERS):
        raise click.UsageError("timing the parsers needs --disco-dop")
    for part in parts:
        with tempfile.TemporaryDirectory() as scratch:
            bench, treebanks = Bench(Path(scratch)), corpus / "treebanks"
            if peer and part in PARSERS:
                time_parsing(bench, part, treebanks / "masc", peer.absolute(), repeats, every)
            else:
                time_training(bench, treebanks, repeats)


if __name__ == "__main__":
    main()
