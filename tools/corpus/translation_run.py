"""Train `tfs dot` on a corpus's ATIS treebanks, and print each method's scores in Markdown.

Word links are learnt. Times are CPU seconds in this process. METHODS are all by default. The exit
status is 1 if the default method is under its floor.
"""

import sys
import tempfile
import time
from pathlib import Path

import click

from tfs import dot
from tfs.dot.model import METHODS
from tfs.dot.training import DEFAULT_METHOD, ParallelCorpus
from tfs.memory import tune_for_a_command

FLOORS = {"en": (35, 70), "tr": (50, 70)}  # of BLEU and chrF


@click.command(help=__doc__)
@click.option("--corpus", type=click.Path(exists=True, path_type=Path), required=True)
@click.option("--split", default="dev", help="The one to score on.")
@click.option(
    "--source", "sources", type=click.Choice(["en", "tr"]), multiple=True, default=["en", "tr"]
)
@click.argument("methods", nargs=-1, type=click.Choice(list(METHODS)))
def main(corpus: Path, split: str, sources: tuple[str, ...], methods: tuple[str, ...]) -> None:
    tune_for_a_command()
    atis = corpus / "treebanks/atis"
    print("| From | Method | BLEU | chrF | In pieces or refused | Seconds a sentence |")
    print("|---|---|--:|--:|--:|--:|")
    has_failed = False
    for source in sources:
        target = "tr" if source == "en" else "en"
        pairs = ParallelCorpus(atis / f"train.{source}.conllu", atis / f"train.{target}.conllu")
        lines = (atis / f"{split}.{source}.txt").read_text("utf-8").splitlines()
        for method in methods or METHODS:
            model, started = pairs.model(method), time.process_time()
            found = [model.translate(line) for line in lines]
            seconds = (time.process_time() - started) / len(lines)
            with tempfile.TemporaryDirectory() as scratch:
                output = Path(scratch, "output")
                output.write_text("".join(f"{f[0].text if f else ''}\n" for f in found), "utf-8")
                _, bleu, chrf = dot.evaluate(atis / f"{split}.{target}.txt", output)
            if method == DEFAULT_METHOD:
                has_failed |= bleu < FLOORS[source][0] or chrf < FLOORS[source][1]
            broken = sum(not each or each[0].in_pieces for each in found)
            print(
                f"| {source} | {method} | {bleu:.1f} | {chrf:.1f} | {broken} | {seconds:.2f} |",
                flush=True,
            )
    sys.exit(has_failed)


if __name__ == "__main__":
    main()
