"""Treebank files, and folders of them."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tfs.errors import InputError, Location
from tfs.text import read_text
from tfs.text.wording import counted
from tfs.trees.brackets import parse_brackets
from tfs.trees.dependencies import looks_like_conllu, parse_dependencies
from tfs.trees.tree import Tree

SUFFIXES = (".mrg", ".ptb", ".tree", ".trees", ".parse", ".psd", ".conllu")
NO_WORDS = "the tree has no words"
# What transcribers add to speech: turns, and the ends of units.
_MARKUP = ("CODE", "SU", "-DFL-")


class Entry(NamedTuple):
    """A sentence's place, with its `tree`, or else the `error` that kept it from being read."""

    location: Location
    tree: Tree | None
    error: InputError | None = None


@dataclass
class Treebank:
    """`entries` has every sentence in order; `notes` says what was left out as markup."""

    entries: list[Entry] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def trees(self) -> list[Tree]:
        return [entry.tree for entry in self.entries if entry.tree]

    @property
    def errors(self) -> list[InputError]:
        return [entry.error for entry in self.entries if entry.error]


def read_trees(*paths: str | os.PathLike[str], encoding: str | None = None) -> Treebank:
    """Read Penn-style brackets or CoNLL-U. Each file must have a tree that can be read."""
    treebank = Treebank()
    for path in _files(map(Path, paths)):
        lines = read_text(path, encoding).lines()
        is_conllu = path.suffix.lower() == ".conllu" or looks_like_conllu(lines)
        entries: list[Entry] = []
        marked = only_markup = 0
        for place, found in (parse_dependencies if is_conllu else parse_brackets)(lines, str(path)):
            if isinstance(found, InputError):
                entries.append(Entry(place, None, found))
                continue
            tree: Tree | None = found
            if count := sum(map(_is_markup, found.nodes())):
                marked += count
                tree = found.without(_is_markup)
            if tree and tree.leaves():
                entries.append(Entry(place, tree))
            elif count:
                only_markup += 1
            else:
                entries.append(Entry(place, None, InputError(NO_WORDS, place)))
        if not any(entry.tree for entry in entries):
            raise _no_trees(path, entries)
        if marked:
            note = f"{path}: left out {counted(marked, 'node')} of markup ({', '.join(_MARKUP)})"
            whole = f", and {counted(only_markup, 'tree')} with nothing else" if only_markup else ""
            treebank.notes.append(note + whole)
        treebank.entries += entries
    return treebank


def _is_markup(node: Tree) -> bool:
    return node.category in _MARKUP and bool(node.word or node.category == "CODE")


def _no_trees(path: Path, entries: list[Entry]) -> InputError:
    message = "the file has no tree that can be read, in brackets or CoNLL-U"
    if entries and (first := entries[0].error):
        return InputError(f"{first.message}; {message}", first.location)
    return InputError(message, Location(str(path)))


def _files(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
        elif found := sorted(
            file
            for file in path.rglob("*")
            if file.suffix.lower() in SUFFIXES and not file.name.startswith(".")
        ):
            yield from found
        else:
            message = f"the folder has no file that ends in {', '.join(SUFFIXES)}"
            raise InputError(message, Location(str(path)))
