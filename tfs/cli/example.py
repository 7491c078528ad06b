"""`tfs example`."""

from pathlib import Path

import click

from tfs.cli.terminal import echo


@click.command()
@click.argument("directory", type=click.Path(path_type=Path))
def command(directory: Path) -> None:
    """Copy the example grammar and its test suite to DIRECTORY.

    \b
    example/       a fragment of English, for ACE and the LKB
    example.txt    its test suite
    example-gold/  the suite's analyses, as a profile
    figure2/       a hierarchy of six types that needs a glb
    """
    from tfs.example import copy_example

    for copy in copy_example(directory):
        echo(copy)
