"""`tfs dot`: data-oriented translation."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tfs.cli.options import grammar_options, json_option, lines_of, print_json, use_one_blas_thread
from tfs.cli.terminal import echo, write_utf8
from tfs.cli.treebanks import exit_if
from tfs.errors import InputError, Location
from tfs.text.wording import counted

if TYPE_CHECKING:
    from tfs.dot import Translation

_PATH = click.Path(path_type=Path)


@click.group()
def command() -> None:
    """Learn to translate from two parallel treebanks, by DOT or LFG-DOT."""
    use_one_blas_thread()


@command.command()
@click.argument("source", type=_PATH)
@click.argument("target", type=_PATH)
@click.option("-o", "--output", type=_PATH, metavar="MODEL", required=True, help="Where to write.")
@click.option(
    "--method",
    type=click.Choice(["dot1", "dot2", "lfg-mt", "lfg-dot1", "lfg-dot2", "lfg-dot3", "lfg-dot4"]),
    default="lfg-dot4",
    show_default=True,
)
@click.option(
    "--alignments",
    type=_PATH,
    metavar="FILE",
    help="A line of links like 0-2 for each pair, counted from 0. [default: learn them]",
)
@click.option(
    "--equations", type=_PATH, metavar="FILE", help="τ equations, to overrule those learnt."
)
@grammar_options
def train(output: Path, **options: Any) -> None:
    """Learn from SOURCE and TARGET, which have the same sentences as brackets or CoNLL-U."""
    from tfs import dot
    from tfs.dot.model import check_model_target

    check_model_target(output)
    result = dot.train(**options)
    for note in result.notes:
        echo(note, err=True)
    for error in result.errors:
        echo(f"{error.location}: error: {error.message}; the pair is left out", err=True)
    result.model.save(output)
    echo(f"{output}: {result.model.method}, from {counted(result.pairs, 'sentence pair')}")
    exit_if(bool(result.errors))


@command.command()
@click.argument("model", type=_PATH)
@click.argument("source", metavar="[INPUT]", required=False)
@click.option(
    "-n", type=click.IntRange(1, 1000), metavar="N", help="The N best: line, probability and text."
)
@click.option("--fragments", is_flag=True, help="Under each translation, the fragments used.")
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each line.")
@grammar_options
def translate(
    model: Path,
    source: str | None,
    n: int | None,
    fragments: bool,
    as_json: bool,
    encoding: str | None,
) -> None:
    """Translate each line of INPUT, or of standard input."""
    from tfs import dot

    loaded, has_failed = dot.load_model(model), False
    for number, line in enumerate(lines_of(source, encoding), 1):
        place = Location("<stdin>" if source in (None, "-") else str(source), number)
        try:
            found, cause = (
                loaded.translate(line, n or 1),
                "not translated: lfg-mt takes only well-formed input",
            )
        except InputError as error:
            found, cause = [], error.message
        has_failed |= not found
        for message in _warnings(found[0]) if found else [f"error: {cause}"]:
            echo(f"{place}: {message}", err=True)
        if as_json:
            translations = [each._asdict() for each in found]
            write_utf8(
                json.dumps({"line": number, "translations": translations}, ensure_ascii=False)
            )
        elif not found:
            write_utf8("")
        for each in () if as_json else found:
            text = f"{number}\t{each.probability:.3g}\t{each.text}" if n else each.text
            write_utf8("\n  ".join([text, *(each.fragments if fragments else ())]))
    exit_if(has_failed)


def _warnings(best: "Translation") -> list[str]:
    found = ["warning: no full derivation, so it is translated in pieces [pieces]"] * best.in_pieces
    if best.unknown:
        found.append(f"warning: passed through as unknown: {' '.join(best.unknown)} [unknown-word]")
    return found


@command.command("eval")
@click.argument("reference", type=_PATH)
@click.argument("output", type=_PATH)
@grammar_options
@json_option
def evaluate(reference: Path, output: Path, encoding: str | None, as_json: bool) -> None:
    """Give the BLEU and chrF of the translations in OUTPUT. Each file has a sentence a line."""
    from tfs import dot

    result = dot.evaluate(reference, output, encoding=encoding)
    if as_json:
        print_json(result.to_json())
    else:
        echo(result.to_text())
