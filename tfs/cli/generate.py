"""`tfs generate`."""

import os
from typing import Any

import click

from tfs.cli.generating import Printer, generation_options
from tfs.cli.mrs_input import format_option, mrs_items
from tfs.cli.options import lines_of
from tfs.parser import Parser


@click.command()
@click.argument("grammar", type=click.Path())
@click.argument("file", required=False, type=click.Path(readable=False))
@click.option(
    "--paraphrase", is_flag=True, help="Parse sentences first: the lines of FILE, or FILE itself."
)
@format_option
@generation_options
def command(
    grammar: str, file: str | None, paraphrase: bool, codec: str | None, **choices: Any
) -> None:
    """Print the strings for each MRS in FILE or on standard input, and an empty line after them.

    A string comes once for each of its derivations. The exit status is 1 if an item has no string
    or is undecided.
    """
    printer = Printer(**choices)
    generator = printer.open(grammar)
    if paraphrase:
        is_sentence = file not in (None, "-") and not os.path.exists(str(file))
        lines = [str(file)] if is_sentence else lines_of(file, printer.encoding)
        parser = Parser(generator.grammar, limits=printer.limits, model=generator.model or False)
        printer.translate(parser, None, generator, filter(str.strip, lines))
    else:
        advice = "for sentences, give --paraphrase"
        printer.generate(generator, mrs_items(file, codec, printer.encoding, advice))
    raise SystemExit(printer.finish())
