"""The entry points that were not asked about, and files that only a script names."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from tfs.compiler import Grammar, compile_project
from tfs.errors import Diagnostic, GrammarError, InputError, Location
from tfs.project import EntryPoint, find_entry_points, load_project
from tfs.project.discovery import ENGINE_DIRECTORIES
from tfs.project.engines.lkb.lisp import Form, read_forms
from tfs.project.engines.lkb.script import Script
from tfs.project.loader import Loader
from tfs.text import read_text

_SHOWN = 5
_FOLDERS_SEARCHED = 4
_RESOURCE_READERS = ("read-semi", "read-vpm", "read-model", "read-mem")
_ORDINARY_FEATURES = {"lkb", "mrs", "mt"}
_ALL_FEATURES = _ORDINARY_FEATURES | {"logon", "tsdb"}


def compile_entry(
    entry: EntryPoint, encoding: str | None
) -> tuple[Grammar | None, list[Diagnostic]]:
    """As much of the grammar as compiles, and what reading and compiling found."""
    try:
        grammar = compile_project(load_project(entry, encoding), encoding=encoding)
    except GrammarError as error:
        return None, list(error.diagnostics)
    except InputError as error:
        if not (error.location and error.location.line):  # nothing of the grammar was seen
            raise
        return None, [Diagnostic("unreadable-file", "error", error.message, error.location)]
    return grammar, list(grammar.diagnostics)


def summarise_other(
    entry: EntryPoint, found: Sequence[Diagnostic], known: set[Diagnostic], home: Path
) -> Iterator[Diagnostic]:
    """One finding for an entry point, about those of its faults that are not `known`."""
    name, place = os.path.relpath(entry.path, home), Location(str(entry.path))
    places = {(each.code, each.location) for each in known}
    fresh = [each for each in found if (each.code, each.location) not in places]
    errors = [each for each in fresh if each.severity == "error"]
    missing = [each for each in fresh if each.code == "missing-file"]
    fix = f"check {name} by itself to see everything"
    if errors:
        message = f"the entry point {name} does not compile: it has {_count(errors, 'error')}"
        related = _notes([*missing[:1], *(each for each in errors if each not in missing[:1])])
        yield Diagnostic("broken-entry-point", "warning", message, place, fix, related)
    elif missing:
        message = f"the entry point {name} lacks {_count(missing, 'file')}"
        yield Diagnostic("incomplete-entry-point", "note", message, place, fix, _notes(missing))


def _count(items: Sequence[object], noun: str) -> str:
    return f"{len(items)} {noun}{'s' * (len(items) != 1)}"


def _notes(found: Sequence[Diagnostic]) -> tuple[tuple[Location, str], ...]:
    return tuple((each.location, each.message) for each in found[:_SHOWN])


def check_script_resources(grammar: Grammar) -> Iterator[Diagnostic]:
    """Parsing needs no SEM-I and no ranking model, so loading does not miss them."""
    if grammar.entry.engine != "lkb":
        return
    source = read_text(grammar.path, grammar.image.encoding)
    script = Script(Loader(grammar.entry, grammar.habits, grammar.image.encoding))
    seen = {found.location[:2] for found in grammar.diagnostics if found.code == "missing-file"}
    for features in (_ORDINARY_FEATURES, _ALL_FEATURES):
        try:
            forms = list(read_forms(source, features))
        except InputError:
            return  # loading has reported it
        for form in forms:
            if isinstance(form, Form) and form.head in _RESOURCE_READERS and form.items[1:]:
                path, place = script.value(form.items[1]), source.location(form.offset)
                if isinstance(path, Path) and not os.path.exists(path) and place[:2] not in seen:
                    seen.add(place[:2])
                    message = f"the file {os.path.relpath(path, grammar.root)} does not exist"
                    if features is _ORDINARY_FEATURES:
                        yield Diagnostic("missing-file", "warning", message, place)
                    else:
                        message += "; only some builds of the LKB read it"
                        yield Diagnostic("missing-file", "note", message, place)


def entry_that_loads(file: EntryPoint, encoding: str | None) -> EntryPoint | None:
    """For a TDL file that is no entry point in its own right, the best one nearby that loads it."""
    for entries in entries_around(file.path) if file.engine == "pet" else ():
        for entry in () if file in entries else entries:
            if loads(entry, file.path, encoding):
                return entry
    return None


def entries_around(file: Path) -> Iterator[list[EntryPoint]]:
    """Those in a file's directory, and then in the grammars' directories above it."""
    for folder in file.parents[:_FOLDERS_SEARCHED]:
        # A search of a whole home directory would take long, and find other people's grammars.
        if folder == file.parent or any((folder / each).is_dir() for each in ENGINE_DIRECTORIES):
            with contextlib.suppress(InputError):
                yield find_entry_points(folder)


def loads(entry: EntryPoint, file: Path, encoding: str | None) -> bool:
    try:
        return bool(load_project(entry, encoding).inputs.get(file))
    except InputError:
        return False
