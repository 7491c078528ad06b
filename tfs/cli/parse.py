"""`tfs parse`."""

import re
import sys
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

import click

from tfs.cli import options
from tfs.errors import Diagnostic

if TYPE_CHECKING:
    from tfs.compiler import Grammar
    from tfs.parser import Limits, ParseResult


def _read_spans(_: click.Context, __: click.Parameter, text: str | None) -> list[tuple[int, int]]:
    pieces = [
        re.fullmatch(r"([0-9]{1,9})[-:]([0-9]{1,9})", s) for s in re.findall(r"[^,\s]+", text or "")
    ]
    if not all(pieces):
        raise click.BadParameter("expected spans such as 0-2,2-3")
    return [(int(piece[1]), int(piece[2])) for piece in pieces if piece]


def _warn_about_glb_types(
    grammar: "Grammar", result: "ParseResult", warned: set[Diagnostic]
) -> None:
    from tfs.comparison.mrs_values import glb_warnings
    from tfs.profiles.outcomes import Analysis, Outcome

    readings = tuple(Analysis(reading.derivation, reading.mrs) for reading in result.readings)
    _warn_once(glb_warnings(grammar, [Outcome(readings)]), warned)


def _warn_once(warnings: Iterable[Diagnostic], warned: set[Diagnostic]) -> None:
    for warning in warnings:
        if warning not in warned:
            warned.add(warning)
            click.echo(warning, err=True)


@click.command()
@click.argument("grammar", type=click.Path())
@click.argument("sentences", metavar="[SENTENCE]...", nargs=-1)
@options.yy_options
@click.option("--explain", is_flag=True, help="Say why a sentence has no reading.")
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
def command(
    grammar: str,
    sentences: tuple[str, ...],
    yy: bool,
    yy_rules: bool,
    explain: bool,
    rule: str | None,
    spans: list[tuple[int, int]],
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
    from tfs.parser.caveats import tokeniser_caveats, yy_caveats
    from tfs.parser.display import result_to_json, result_to_text

    if spans and not rule:
        raise click.UsageError("--spans needs --rule")
    models = {}
    if tagger or supertagger:
        from tfs.tagging import load_model

        paths = {"tagger": tagger, "supertagger": supertagger}
        models = {role: load_model(path) for role, path in paths.items() if path}
    parser = Parser(options.open_grammar(grammar, encoding), limits=limits, **models)
    parse = partial(parser.parse_yy, rules=yy_rules) if yy or yy_rules else parser.parse
    records, all_parsed = [], True
    warned: set[Diagnostic] = set()
    _warn_once(() if yy or yy_rules else tokeniser_caveats(parser.grammar), warned)
    for sentence in sentences or options.input_lines(encoding):
        _warn_once(yy_caveats(parser.grammar, [sentence]) if yy and not yy_rules else (), warned)
        result = parse(sentence, trees=True)
        all_parsed &= bool(result.readings) and not result.undecided
        if as_json:
            records.append(result_to_json(sentence, result))
        else:
            click.echo(result_to_text(sentence, result) + "\n")
        if any("glbtype" in reading.mrs for reading in result.readings):
            _warn_about_glb_types(parser.grammar, result, warned)
        if explain or rule:
            from tfs.explain.display import explanation_to_text, to_json
            from tfs.explain.no_parse import explain_last

            explanation = explain_last(parser, result, rule, spans)
            if as_json:
                records[-1]["explanation"] = to_json(explanation)
            elif text := explanation_to_text(explanation):
                click.echo(text + "\n")
    if as_json:
        options.print_json({"items": records})
    sys.exit(0 if all_parsed else 1)
