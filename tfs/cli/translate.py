"""`tfs translate`."""

from typing import Any

import click

from tfs.cli.generating import Printer, generation_options
from tfs.cli.options import input_lines, open_grammar
from tfs.cli.transfer import open_transferer, rules_option
from tfs.parser import Parser


@click.command()
@click.argument("source", type=click.Path())
@click.argument("transfer", type=click.Path())
@click.argument("target", type=click.Path())
@click.argument("sentences", metavar="[SENTENCE]...", nargs=-1)
@rules_option
@generation_options
def command(
    source: str,
    transfer: str,
    target: str,
    sentences: tuple[str, ...],
    rules: str | None,
    **choices: Any,
) -> None:
    """Translate each SENTENCE, or each line of standard input.

    SOURCE parses, TRANSFER rewrites each reading's MRS, and TARGET generates. A sentence without a
    translation is told the stage at which it was lost, and makes the exit status 1.
    """
    printer = Printer(**choices)
    parser = Parser(open_grammar(source, printer.encoding), limits=printer.limits)
    transferer = open_transferer(transfer, rules, printer.encoding, printer.limits)
    generator = printer.open(target)
    printer.translate(parser, transferer, generator, sentences or input_lines(printer.encoding))
    raise SystemExit(printer.finish())
