"""`tfs transfer`."""

from pathlib import Path

import click

from tfs.cli import options
from tfs.cli.mrs_input import format_option, mrs_items
from tfs.cli.terminal import echo
from tfs.limits import Limits
from tfs.transfer import Transferer, TransferResult
from tfs.transfer.transferer import read_rule_names

rules_option = click.option(
    "--rules",
    "--transfer-config",
    type=click.Path(dir_okay=False),
    metavar="FILE",
    help="Use only the transfer rules that this file names, one a line.",
)


def open_transferer(
    grammar: str, rules: str | None, encoding: str | None, limits: Limits
) -> Transferer:
    names = read_rule_names(Path(rules), encoding) if rules else None
    transferer = Transferer(options.open_grammar(grammar, encoding), rules=names, limits=limits)
    if transferer.unknown_rules:
        echo(f"{rules}: warning: no such rule: {', '.join(transferer.unknown_rules)}", err=True)
    return transferer


@click.command()
@click.argument("grammar", type=click.Path())
@click.argument("file", required=False, type=click.Path(readable=False))
@rules_option
@click.option("--trace", is_flag=True, help="Name the rules that apply to each item.")
@format_option
@options.grammar_options
@options.limit_options
@options.json_option
def command(
    grammar: str,
    file: str | None,
    rules: str | None,
    trace: bool,
    codec: str | None,
    encoding: str | None,
    limits: Limits,
    as_json: bool,
) -> None:
    """Rewrite each MRS in FILE or on standard input with a transfer grammar.

    Each result has a line, and an empty line ends an item. The exit status is 1 if an item is
    refused or undecided.
    """
    transferer = open_transferer(grammar, rules, encoding, limits)
    records, has_failed = [], False
    for place, item in mrs_items(file, codec, encoding):
        result = TransferResult(error=item.error) if item.error else transferer.transfer(item.text)
        has_failed |= not result.mrss
        if as_json:
            records.append({"line": item.line, "input": item.text, **result._asdict()})
            continue
        if not result.mrss:
            echo(f"{place}: {result.error or f'undecided; {result.undecided}'}", err=True)
        elif trace:
            echo(f"{place}: {' '.join(result.rules) or 'no rule applies'}", err=True)
        click.echo("".join(f"{mrs}\n" for mrs in result.mrss))
    if as_json:
        options.print_json({"items": records})
    raise SystemExit(int(has_failed))
