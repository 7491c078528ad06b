"""`tfs compress`."""

from pathlib import Path
from typing import Any

import click

from tfs.cli.clean import reduction_options, run
from tfs.cli.options import grammar_options, json_option, limit_options, suite_options


@click.command()
@reduction_options
@suite_options
@grammar_options
@limit_options
@json_option
def command(grammar: Path, names: bool, as_json: bool, **options: Any) -> None:
    """Write the smallest equivalent grammar.

    Types that only state generalisations go too, and their constraints move down. Nothing is
    written unless the result is proved equivalent. Without -o, this only reports.
    """
    from tfs.reduce import compress

    run(compress, grammar, options, names=names, as_json=as_json)
