"""`tfs parse`."""

import sys
from typing import TYPE_CHECKING

import click

from tfs.cli import options

if TYPE_CHECKING:
    from tfs.parser import Limits


@click.command()
@click.argument("grammar", type=click.Path())
@click.argument("sentences", metavar="[SENTENCE]...", nargs=-1)
@click.option("--yy", is_flag=True, help="The input is tokens in the YY format.")
@options.grammar_options
@options.limit_options
@options.tagger_options
@options.json_option
def command(
    grammar: str,
    sentences: tuple[str, ...],
    yy: bool,
    encoding: str | None,
    limits: "Limits",
    tagger: str | None,
    supertagger: str | None,
    as_json: bool,
) -> None:
    """Print the trees and MRSs of each SENTENCE, or of each line of standard input.

    The exit status is 1 if a sentence has no reading or is undecided.
    """
    from tfs.parser import Parser
    from tfs.parser.display import result_to_json, result_to_text

    models = {}
    if tagger or supertagger:
        from tfs.tagging import load_model

        paths = {"tagger": tagger, "supertagger": supertagger}
        models = {role: load_model(path) for role, path in paths.items() if path}
    parser = Parser(options.open_grammar(grammar, encoding), limits=limits, **models)
    parse = parser.parse_yy if yy else parser.parse
    records, all_parsed = [], True
    for sentence in sentences or options.input_lines(encoding):
        result = parse(sentence, trees=True)
        all_parsed &= bool(result.readings) and not result.undecided
        if as_json:
            records.append(result_to_json(sentence, result))
        else:
            click.echo(result_to_text(sentence, result) + "\n")
    if as_json:
        options.print_json({"items": records})
    sys.exit(0 if all_parsed else 1)
