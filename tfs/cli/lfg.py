"""`tfs lfg`: f-structures, frames and a parser from a treebank."""

from itertools import islice
from pathlib import Path

import click

from tfs.cli.options import grammar_options, json_option, lines_of, print_json, use_one_blas_thread
from tfs.cli.terminal import echo, write_utf8
from tfs.cli.treebanks import (
    annotated_treebank,
    exit_if,
    named_principles,
    print_results,
    read_treebank,
    suited_principles,
)
from tfs.text.wording import counted

_PATH = click.Path(path_type=Path)
_Paths = tuple[Path, ...]
_trees = click.argument("trees", metavar="TREES...", type=_PATH, nargs=-1, required=True)
_principles = click.option(
    "--principles",
    metavar="FILE",
    help="A file of them, or `english` or `labels`. [default: the one that suits the trees]",
)
_model = click.option("--model", type=_PATH, help="Take the trees as bare, and restore the rest.")


@click.group()
def command() -> None:
    """Get f-structures, verb frames and a parser from a treebank.

    TREES are files of Penn-style brackets or of CoNLL-U, or folders of them.
    """
    use_one_blas_thread()


@command.command()
@_trees
@click.option(
    "--format",
    "format_name",
    type=click.Choice(["text", "json", "brackets", "html", "triples"]),
    default="text",
    help="Matrices (the default), JSON lines, annotated trees, a page, or triples as JSON lines.",
)
@_principles
@_model
@click.option("--strict", is_flag=True, help="Exit with 1 if an f-structure is ill-formed.")
@grammar_options
def annotate(
    trees: _Paths,
    format_name: str,
    principles: str | None,
    model: Path | None,
    strict: bool,
    encoding: str | None,
) -> None:
    """Put equations on trees, and solve them."""
    results = annotated_treebank(read_treebank(trees, encoding), principles, model, encoding)
    tally = print_results(results, "annotated" if format_name == "brackets" else format_name)
    echo(
        f"{counted(tally['all'], 'tree')}: {tally['connected']:,} with one connected f-structure, "
        f"{tally['sound']:,} of them complete and coherent; {tally['failed']:,} not read",
        err=True,
    )
    exit_if(tally["failed"] > 0 or (strict and tally["sound"] < tally["all"]))


@command.command()
@_trees
@click.option("--format", "format_name", type=click.Choice(["tsv", "tdl"]), default="tsv")
@click.option(
    "--prepositions", is_flag=True, help="Tell frames apart by prepositions and particles."
)
@click.option(
    "--min-probability",
    type=click.FloatRange(0, 1),
    default=0.0,
    metavar="P",
    help="Drop rarer frames.",
)
@_principles
@_model
@grammar_options
def frames(
    trees: _Paths,
    format_name: str,
    prepositions: bool,
    min_probability: float,
    principles: str | None,
    model: Path | None,
    encoding: str | None,
) -> None:
    """List each verb's subcategorisation frames, with their probabilities."""
    from tfs import lfg

    treebank = read_treebank(trees, encoding, listing_errors=True)
    results = annotated_treebank(treebank, principles, model, encoding)
    analyses = (analysis for result in results for analysis in result.analyses)
    found = lfg.extract_frames(analyses, prepositions=prepositions, min_probability=min_probability)
    write_utf8(lfg.frames_tdl(found) if format_name == "tdl" else lfg.frames_tsv(found))
    exit_if(bool(treebank.errors))


@command.command()
@_trees
@click.option("-o", "--output", type=_PATH, metavar="MODEL", required=True, help="Where to write.")
@click.option(
    "--method",
    type=click.Choice(["pipeline", "integrated", "dop", "lfg-dop"]),
    default="pipeline",
    help="A PCFG of plain trees (the default) or of annotated ones; or fragments of either.",
)
@_principles
@grammar_options
def train(
    trees: _Paths, output: Path, method: str, principles: str | None, encoding: str | None
) -> None:
    """Learn a parser, the frames and the long-distance paths."""
    from tfs import lfg
    from tfs.lfg.model import check_model_target

    check_model_target(output)
    treebank = read_treebank(trees, encoding, listing_errors=True)
    model = lfg.train(
        treebank.trees, method, principles=suited_principles(treebank, principles, encoding)
    )
    model.save(output)
    echo(f"{output}: from {counted(len(treebank.trees), 'tree')}, {model.summary()}")
    exit_if(bool(treebank.errors))


@command.command()
@click.argument("model", type=_PATH)
@click.argument("source", metavar="[INPUT]", required=False)
@click.option("--tokenised", is_flag=True, help="A sentence a line, with spaces between all words.")
@click.option(
    "-n", type=click.IntRange(1, 10_000), default=1, metavar="N", help="The N best parses."
)
@click.option(
    "--format",
    "format_name",
    type=click.Choice(["text", "json", "brackets", "annotated", "html", "triples"]),
    default="text",
    help="As for annotate, but `brackets` are plain trees.",
)
@click.option("--max-length", default=150, metavar="N", help="Refuse more words. [default: 150]")
@click.option(
    "--competition",
    type=click.Choice(["category", "uniqueness", "coherence"]),
    help="For lfg-dop: what a fragment must satisfy to compete. [default: uniqueness]",
)
@grammar_options
def parse(
    model: Path,
    source: str | None,
    tokenised: bool,
    n: int,
    format_name: str,
    max_length: int,
    competition: str | None,
    encoding: str | None,
) -> None:
    """Give the trees and f-structures of the text in INPUT, or on standard input."""
    from tfs import lfg

    results = lfg.parse_text(
        lfg.load_model(model),
        lines_of(source, encoding),
        file="<stdin>" if source in (None, "-") else str(source),
        tokenised=tokenised,
        n=n,
        max_length=max_length,
        competition=competition,
    )
    is_plain = format_name == "brackets"
    tally = print_results(results, "plain" if is_plain else format_name, checking=not is_plain)
    exit_if(tally["failed"] > 0)


@command.command("eval")
@click.argument("gold", type=_PATH)
@click.argument("test", type=_PATH, required=False)
@click.option("--model", type=_PATH, help="To annotate TEST's trees; with no TEST, to parse.")
@_principles
@grammar_options
@json_option
def evaluate(
    gold: Path,
    test: Path | None,
    model: Path | None,
    principles: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Score brackets and triples. GOLD and TEST each have trees, or triples as JSON lines."""
    from tfs import lfg

    result = lfg.evaluate(
        gold,
        test,
        model=lfg.load_model(model) if model else None,
        principles=named_principles(principles, encoding),
        encoding=encoding,
    )
    for warning in result.warnings:
        echo(warning, err=True)
    if as_json:
        print_json(result.to_json())
    else:
        echo(result.to_text())


@command.command()
@_trees
@click.option(
    "--depth", type=click.IntRange(1), metavar="N", help="Only those of at most N levels."
)
@click.option("--discard", is_flag=True, help="Also those that have lost features to Discard.")
@click.option(
    "--limit",
    type=click.IntRange(1),
    default=1000,
    metavar="N",
    help="Of each tree. [default: 1000]",
)
@_principles
@grammar_options
def fragments(
    trees: _Paths,
    depth: int | None,
    discard: bool,
    limit: int,
    principles: str | None,
    encoding: str | None,
) -> None:
    """List each tree's LFG-DOP fragments, with their f-structures."""
    from tfs import lfg

    treebank = read_treebank(trees, encoding, listing_errors=True)
    for place, analyses, _ in annotated_treebank(treebank, principles, None, encoding):
        for analysis in analyses:
            write_utf8(f"{place}: {' '.join(analysis.tree.words())}\n")
            found = lfg.list_fragments(analysis, depth=depth, discard=discard)
            for fragment in islice(found, limit):
                write_utf8(f"{fragment}\n")
            if next(found, None):
                echo(
                    f"{place}: limit reached: there are over {limit:,} fragments (--limit)",
                    err=True,
                )
    exit_if(bool(treebank.errors))


@command.command("paths")
@click.argument("model", type=_PATH)
def list_paths(model: Path) -> None:
    """List a model's long-distance paths, with their probabilities."""
    from tfs import lfg

    write_utf8(lfg.paths_tsv(lfg.load_model(model).paths()))


@command.command("principles")
@click.argument("name", type=click.Choice(["english", "labels"]))
def show_principles(name: str) -> None:
    """Print the supplied principles, to read or to start your own from."""
    from tfs import lfg

    write_utf8(lfg.load_principles(name).text.rstrip())
