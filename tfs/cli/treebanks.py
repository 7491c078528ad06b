"""What the commands on treebanks share: reading, choosing principles, and printing."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from tfs.cli import ANSWER_IS_NO
from tfs.cli.terminal import echo, write_utf8

if TYPE_CHECKING:
    from tfs.lfg import Result
    from tfs.lfg.principles import Principles
    from tfs.trees import Treebank


def read_treebank(
    paths: tuple[Path, ...], encoding: str | None, listing_errors: bool = False
) -> "Treebank":
    from tfs.trees import read_trees

    treebank = read_trees(*paths, encoding=encoding)
    for note in treebank.notes:
        echo(note, err=True)
    for error in treebank.errors if listing_errors else ():
        echo(f"{error.location}: error: {error.message}; the tree is left out", err=True)
    return treebank


def named_principles(name: str | None, encoding: str | None) -> "Principles | None":
    from tfs.lfg import load_principles

    return load_principles(name, encoding=encoding) if name else None


def suited_principles(treebank: "Treebank", name: str | None, encoding: str | None) -> "Principles":
    from tfs.lfg.principles import principles_for

    principles = named_principles(name, encoding) or principles_for(treebank.trees)
    if warning := principles.misfit(treebank.trees):
        echo(warning, err=True)
    return principles


def annotated_treebank(
    treebank: "Treebank", principles: str | None, model: Path | None, encoding: str | None
) -> Iterator["Result"]:
    from tfs import lfg

    if model is None:
        return lfg.annotate_treebank(
            treebank, principles=suited_principles(treebank, principles, encoding)
        )
    loaded = lfg.load_model(model)
    if warning := loaded.principles.misfit(treebank.trees):
        echo(warning, err=True)
    return lfg.annotate_treebank(
        treebank, principles=named_principles(principles, encoding), model=loaded
    )


def print_results(
    results: Iterable["Result"], format_name: str, checking: bool = True
) -> Counter[str]:
    from tfs.lfg import render

    tally: Counter[str] = Counter()

    def reported() -> Iterator["Result"]:
        for result in results:
            for warning in result.warnings(checking):
                echo(warning, err=True)
            tally.update(all=1, failed=result.error is not None)
            for best in result.analyses[:1] if checking else ():
                tally.update(connected=best.is_connected, sound=not best.problems)
            yield result

    for text in render(reported(), format_name):
        write_utf8(text)
    return tally


def exit_if(has_failed: bool) -> None:
    if has_failed:
        click.get_current_context().exit(ANSWER_IS_NO)
