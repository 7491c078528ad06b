"""`tfs parse`."""

import re
import sys
from typing import Any

import click

from tfs.cli import options
from tfs.semantics.formats import FORMATS


def _read_spans(_: click.Context, __: click.Parameter, text: str | None) -> list[tuple[int, int]]:
    pieces = [
        re.fullmatch(r"([0-9]{1,9})[-:]([0-9]{1,9})", s) for s in re.findall(r"[^,\s]+", text or "")
    ]
    if not all(pieces):
        raise click.BadParameter("expected spans such as 0-2,2-3")
    return [(int(piece[1]), int(piece[2])) for piece in pieces if piece]


@click.command()
@click.argument("grammar", type=click.Path())
@click.argument("sentences", metavar="[SENTENCE]...", nargs=-1)
@options.ranking_options
@click.option("--all", "everything", is_flag=True, help="At a terminal too, show every reading.")
@click.option("--no-mrs", is_flag=True, help="Leave out the MRSs.")
@click.option(
    "--format",
    "mrs_format",
    type=click.Choice(sorted(FORMATS), case_sensitive=False),
    metavar="NAME",
    help=f"Write the semantics in one of PyDelphin's codecs: {', '.join(sorted(FORMATS))}.",
)
@options.yy_options
@click.option("--explain", is_flag=True, help="Say why a sentence has no reading.")
@click.option("--links", is_flag=True, help="In an explanation, list the tags that carry a value.")
@click.option("--rule", metavar="NAME", help="Explain what this rule or root does on --spans.")
@click.option(
    "--spans",
    metavar="0-2,2-3",
    callback=_read_spans,
    help="One span for each daughter of --rule; 0-1 is the first token.",
)
@options.grammar_options
@options.limit_options
@options.tagger_options
@options.json_option
def command(sentences: tuple[str, ...], **choices: Any) -> None:
    """Print the trees and MRSs of each SENTENCE, or of each line of standard input.

    At a terminal and with no SENTENCE, this is a prompt that follows edits to the grammar.
    Otherwise the exit status is 1 if a sentence has no reading or is undecided.
    """
    from tfs.cli.answering import Answerer

    answerer = Answerer(**choices)
    if answerer.spans and not answerer.rule:
        raise click.UsageError("--spans needs --rule")
    answerer.load()
    if not (sentences or answerer.as_json) and sys.stdin.isatty() and sys.stdout.isatty():
        from tfs.cli.prompt import run_prompt

        run_prompt(answerer.reload_and_answer)
        return
    parsed = [answerer.answer(each) for each in sentences or options.input_lines(answerer.encoding)]
    if answerer.as_json:
        options.print_json({"items": answerer.records})
    sys.exit(0 if all(parsed) else 1)
