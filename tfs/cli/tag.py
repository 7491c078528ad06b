"""`tfs tag`: train, apply, evaluate and inspect taggers."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from tfs.cli.options import (
    grammar_options,
    json_option,
    open_grammar,
    print_json,
    use_one_blas_thread,
)
from tfs.errors import InputError, Location

if TYPE_CHECKING:
    from tfs.tagging import Evaluation, Sentence

_Command = TypeVar("_Command", bound=Callable[..., Any])
_PATH = click.Path(path_type=Path)
_LAYER = click.Choice(["upos", "xpos"], case_sensitive=False)

_data_argument = click.argument("data", type=_PATH, nargs=-1, required=True)
_grammar_option = click.option(
    "-g", "--grammar", type=_PATH, help="The grammar of the profiles among DATA."
)
_seed_option = click.option("--seed", type=int, default=0, help="For Gibbs sampling. [default: 0]")


def _decoder_options(function: _Command) -> _Command:
    return click.option(
        "--decoder",
        type=click.Choice(["exact", "gibbs"]),
        default="exact",
        help="Viterbi's algorithm (the default), or Gibbs sampling.",
    )(_seed_option(function))


@click.group()
def command() -> None:
    """Train, apply and evaluate part-of-speech taggers and supertaggers.

    DATA is CoNLL-U, with the coarse tags in UPOS and the fine ones in XPOS, or a profile.
    """
    use_one_blas_thread()


@command.command()
@_data_argument
@click.option(
    "--method", type=click.Choice(["hmm", "brill", "memm", "fhmm-a", "fhmm-b"]), required=True
)
@click.option("-o", "--output", type=_PATH, metavar="MODEL", required=True, help="Where to write.")
@_grammar_option
@click.option("--layer", type=_LAYER, help="What a one-layer method learns. [default: xpos]")
@click.option(
    "--regime",
    type=click.Choice(["supervised", "dictionary", "cotrain"]),
    default="supervised",
    help="Learn from DATA's sentences (the default), from DATA as a mere tag dictionary, "
    "or by co-training fhmm-b and memm.",
)
@click.option("--raw", type=_PATH, help="Untagged text for the last two regimes.")
@click.option("--cutoff", type=float, help="Drop fine tags with under this share of a word's uses.")
@click.option("--rounds", type=int, help="Rounds of co-training. [default: 1]")
@click.option("--order", type=int, help="2 for a bigram hmm, 3 for a trigram one. [default: 3]")
@click.option(
    "--prior", type=click.Choice(["backoff", "symmetric"]), help="The kind of Dirichlet prior."
)
@click.option("--alpha", type=float, help="The strength of the prior on transitions.")
@click.option("--beta", type=float, help="The strength of the symmetric prior on words.")
@click.option("--iterations", type=int, help="Most L-BFGS steps, Gibbs sweeps or Brill rules.")
@_seed_option
@grammar_options
def train(
    data: tuple[Path, ...],
    output: Path,
    grammar: Path | None,
    raw: Path | None,
    encoding: str | None,
    **options: Any,
) -> None:
    """Train a model on DATA."""
    import tfs.tagging as tagging
    from tfs.tagging.dictionary import NoTagsError
    from tfs.tagging.storage import check_target
    from tfs.tagging.untagged_text import parse_text
    from tfs.text import read_text

    check_target(output)
    sentences = _read_data(data, grammar, encoding)
    unlabelled = None
    if raw is not None:
        known = {word for sentence in sentences for word in sentence.words}
        unlabelled = parse_text(read_text(raw, encoding), known.__contains__)
        if not unlabelled:
            raise InputError("the file has no sentences", Location(str(raw), 1))
    try:
        model = tagging.train(sentences, raw=unlabelled, **options)
    except NoTagsError as error:
        raise InputError(error.message, _start_of(data)) from None
    model.save(output)
    tokens = sum(len(sentence.words) for sentence in sentences)
    click.echo(
        f"Wrote {output}: {model.method} for {' and '.join(map(str.upper, model.layers))}, "
        f"from {len(sentences):,} sentences ({tokens:,} tokens)",
        err=True,
    )


@command.command()
@click.argument("model", type=_PATH)
@click.argument("source", metavar="[INPUT]", type=click.Path(allow_dash=True), default="-")
@click.option("--tokenised", is_flag=True, help="Split plain text at white space only.")
@_decoder_options
@grammar_options
def apply(
    model: Path, source: str, tokenised: bool, decoder: str, seed: int, encoding: str | None
) -> None:
    """Tag INPUT (CoNLL-U, or one sentence a line; by default standard input) and print CoNLL-U."""
    from tfs.tagging import load_model
    from tfs.tagging.untagged_text import parse_text
    from tfs.text import decode, read_text

    tagger = load_model(model, decoder=decoder, seed=seed)
    if source == "-":
        text = decode(sys.stdin.buffer.read(), Path("<stdin>"), encoding)
    else:
        text = read_text(source, encoding)
    sentences = parse_text(text, None if tokenised else tagger.knows)
    if not sentences:
        raise InputError("there are no sentences", Location(str(text.path), 1))
    for sentence in tagger.apply(sentences):
        sys.stdout.buffer.write(sentence.to_conllu().encode())  # CoNLL-U is UTF-8 in any locale
    sys.stdout.buffer.flush()


@command.command("eval")
@click.argument("model", type=_PATH)
@_data_argument
@_grammar_option
@click.option("--layer", type=_LAYER, help="Which of a model's two layers. [default: xpos]")
@click.option(
    "--confusions", type=click.IntRange(0), default=10, metavar="N", help="How many. [default: 10]"
)
@_decoder_options
@grammar_options
@json_option
def evaluate(
    model: Path,
    data: tuple[Path, ...],
    grammar: Path | None,
    confusions: int,
    encoding: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Score a model against the tags in DATA."""
    from dataclasses import replace

    import tfs.tagging as tagging
    from tfs.tagging.dictionary import NoTagsError

    tagger = tagging.load_model(model, **options)
    try:
        result = tagging.evaluate(tagger, _read_data(data, grammar, encoding))
    except NoTagsError as error:
        raise InputError(error.message, _start_of(data)) from None
    result = replace(result, confusions=result.confusions[:confusions])
    if as_json:
        print_json({"method": tagger.method, **result.to_json()})
    else:
        click.echo(_describe(result))


@command.command()
@click.argument("model", type=_PATH)
@json_option
def rules(model: Path, as_json: bool) -> None:
    """Print a brill model's rules, in the order in which they apply."""
    from tfs.tagging import load_model
    from tfs.tagging.brill import BrillTagger

    tagger = load_model(model)
    if not isinstance(tagger, BrillTagger):
        message = f"only brill models have rules, and this one is {tagger.method}"
        raise InputError(message, Location(str(model)))
    if as_json:
        print_json({"rules": tagger.rules()})
    else:
        for rule in tagger.rules():
            click.echo(rule)


def _read_data(
    paths: tuple[Path, ...], grammar_path: Path | None, encoding: str | None
) -> "list[Sentence]":
    from tfs.tagging import read_conllu, read_treebank

    grammar = None
    sentences = []
    for path in paths:
        if not path.is_dir():
            sentences += read_conllu(path, encoding=encoding)
            continue
        if grammar_path is None:
            raise InputError("a profile needs its grammar; add --grammar", Location(str(path)))
        grammar = grammar or open_grammar(grammar_path, encoding)
        sentences += read_treebank(path, grammar, encoding=encoding)
    return sentences


def _start_of(data: tuple[Path, ...]) -> Location:
    return Location(str(data[0]), 0 if data[0].is_dir() else 1)


def _describe(result: "Evaluation") -> str:
    lines = [f"{result.layer.upper():<10} {'accuracy':>8} {'tokens':>9}"]
    for name, score in result.scores.items():
        accuracy = "-" if score.accuracy is None else f"{score.accuracy:.2f}%"
        lines.append(f"{name:<10} {accuracy:>8} {score.tokens:>9,}")
    lines.append(f"{'kappa':<10} {'-' if result.kappa is None else f'{result.kappa:.4f}':>8}")
    if result.skipped:
        lines.append(f"Left out: {result.skipped:,} tokens with no gold tag")
    if result.confusions:
        lines += ["", "Commonest confusions (gold -> predicted)"]
        lines += [f"{n:>7,}  {gold} -> {predicted}" for gold, predicted, n in result.confusions]
    return "\n".join(lines)
