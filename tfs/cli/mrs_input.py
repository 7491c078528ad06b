"""The MRSs that `tfs generate` and `tfs transfer` are given."""

from collections.abc import Iterator

import click

from tfs.cli.options import lines_of
from tfs.cli.terminal import echo
from tfs.errors import InputError, Location
from tfs.semantics.streams import READABLE, MrsItem, read_items
from tfs.text.wording import counted

format_option = click.option(
    "--from",
    "codec",
    type=click.Choice(READABLE, case_sensitive=False),
    metavar="NAME",
    help=f"The input's format, if it is not recognised: {', '.join(READABLE)}.",
)


def mrs_items(
    file: str | None, codec: str | None, encoding: str | None, advice: str = ""
) -> Iterator[tuple[Location, MrsItem]]:
    name = "<stdin>" if file in (None, "-") else str(file)
    skipped: list[int] = []
    has_items = False
    for item in read_items(lines_of(file, encoding), codec, skipped.append):
        has_items = True
        error = item.error and f"malformed MRS: {item.error}"
        yield Location(name, item.line), item._replace(error=error)
    if not has_items:
        raise InputError(
            "there is no MRS here" + f"; {advice}" * bool(advice and skipped), Location(name)
        )
    if skipped:
        message = f"no MRS is on this line; {counted(len(skipped), 'such line')} skipped"
        echo(f"{Location(name, skipped[0])}: warning: {message}", err=True)
