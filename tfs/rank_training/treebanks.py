"""Sentences with their preferred derivations, from profiles or JSON lines."""

import json
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from tfs.errors import InputError, Location
from tfs.profiles import read_profile
from tfs.semantics.derivations import Tree, read_tree
from tfs.semantics.mrs import NotationError
from tfs.text import read_text

PathLike = str | os.PathLike[str]


class Example(NamedTuple):
    text: str
    trees: tuple[Tree, ...]


def read_treebanks(paths: PathLike | Iterable[PathLike], encoding: str | None) -> list[Example]:
    """Items without a preferred tree are left out."""
    examples = []
    for path in [Path(paths)] if isinstance(paths, str | os.PathLike) else map(Path, paths):
        found = list(_lines(path, encoding) if path.is_file() else _profile(path, encoding))
        if not found:
            raise InputError("no item here has a preferred derivation", Location(str(path)))
        examples += found
    return examples


def _profile(path: Path, encoding: str | None) -> Iterator[Example]:
    profile = read_profile(path, encoding=encoding)
    for item, readings in profile.preferred():
        if trees := tuple(
            _tree(each.derivation, Location(profile.result_file, each.row))
            for each in readings
            if each.derivation
        ):
            yield Example(item.text, trees)


def _lines(path: Path, encoding: str | None) -> Iterator[Example]:
    for number, line in enumerate(read_text(path, encoding).lf_text.split("\n"), 1):
        if not line.strip():
            continue
        place = Location(str(path), number)
        try:
            record = json.loads(line)
            text, gold = record["input"], record["gold"]
        except (ValueError, KeyError, TypeError, RecursionError):
            text = gold = None
        if not (isinstance(text, str) and isinstance(gold, str)):
            raise InputError(
                'a treebank is a profile, or has lines such as {"input": "...", "gold": "(...)"}',
                place,
            )
        yield Example(text, (_tree(gold, place),))


def _tree(derivation: str, place: Location) -> Tree:
    try:
        return read_tree(derivation)
    except NotationError as error:
        raise InputError(f"cannot read this derivation: {error}", place) from None
