"""Which of a grammar's files are a core that it shares with others."""

import os
from collections.abc import Collection
from fnmatch import fnmatchcase
from pathlib import Path

from tfs.compiler import Grammar
from tfs.errors import InputError, Location
from tfs.project.sharing import SHARED_CORE
from tfs.report.text_tables import listed

_MATRIX_COMPANIONS = ("head-types.tdl", "mtr.tdl")
_MOST_FILES = 12


def type_files(grammar: Grammar) -> list[Path]:
    units = grammar.project.units
    return list(dict.fromkeys(unit.file.path for unit in units if unit.role == "type"))


def core_files(grammar: Grammar, patterns: Collection[str]) -> set[Path]:
    """A pattern is a file's path, or the end of its path, with the shell's wildcards."""
    files = type_files(grammar)
    if not patterns:
        is_matrix = any(_matches(file, "matrix.tdl") for file in files)
        patterns = SHARED_CORE + (_MATRIX_COMPANIONS if is_matrix else ())
    return {file for file in files if any(_matches(file, pattern) for pattern in patterns)}


def _matches(file: Path, pattern: str) -> bool:
    if os.path.abspath(pattern) == str(file):
        return True
    return fnmatchcase(file.as_posix().lower(), f"*/{Path(pattern).as_posix().lower()}")


def unmatched_core(patterns: Collection[str], grammar: Grammar) -> InputError:
    names = listed([file.name for file in type_files(grammar)], _MOST_FILES)
    message = f"no type file is called {' or '.join(patterns)}; name the core with --core: {names}"
    return InputError(message, Location(str(grammar.root)))
