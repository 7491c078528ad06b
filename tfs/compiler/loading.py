"""Getting a compiled grammar: from the cache if none of its files has changed."""

import os
from pathlib import Path

import tfs.cache as cache
from tfs.compiler.grammar import Grammar
from tfs.compiler.image import image_from_sections, image_to_sections, inputs_from_sections
from tfs.errors import Diagnostic, GrammarError, TfsError
from tfs.memory import collection_paused
from tfs.project import EntryPoint, Project, best_entry_point, find_entry_points, load_project
from tfs.project.journal import recover
from tfs.project.model import UNREAD

# An entry point with only such errors may be a stale one that lacks some of the grammar's files.
_INCOMPLETE = {"undefined-type", "missing-file", "unknown-feature", "addendum-without-base"}


def load_grammar(
    path: str | os.PathLike[str] | EntryPoint,
    *,
    encoding: str | None = None,
    use_cache: bool = True,
) -> Grammar:
    """Compile the grammar in a directory, or the one that an entry file loads.

    `encoding` is for files that declare none and are not UTF-8. Raises `GrammarError` with all the
    errors. If a directory's best entry point lacks files or types and another is whole, that one
    is used, with a warning.
    """
    if isinstance(path, EntryPoint):
        return _load(path, encoding, use_cache)
    best = best_entry_point(path)
    try:
        return _load(best, encoding, use_cache)
    except GrammarError as error:
        if not _INCOMPLETE.issuperset(found.code for found in error.diagnostics):
            raise
        for other in find_entry_points(path):
            if other != best and (grammar := _stand_in(other, encoding, use_cache)):
                first = error.diagnostics[0]
                message = f"{best.path} does not compile, so {other.path} is used: {first.message}"
                notice = Diagnostic("broken-entry-point", "warning", message, first.location)
                grammar.image.diagnostics.append(notice)
                return grammar
        raise


def is_current(grammar: Grammar) -> bool:
    """Whether none of its files has changed since it was loaded."""
    return all(_is_unchanged(*known) for known in grammar.inputs.items())


def compile_project(project: Project, *, encoding: str | None = None) -> Grammar:
    """Compile as much as possible. Errors are in `diagnostics`; only a size limit raises."""
    from tfs.compiler.build import build

    with collection_paused():
        return build(project, encoding)


def _stand_in(entry: EntryPoint, encoding: str | None, use_cache: bool) -> Grammar | None:
    """The grammar of another entry point, if it compiles and is more than a file of types."""
    try:
        grammar = _load(entry, encoding, use_cache)
    except TfsError:
        return None
    has_rules = bool(grammar.numbers_of("rule") or grammar.numbers_of("lex-entry"))
    return grammar if has_rules else None


def _load(entry: EntryPoint, encoding: str | None, use_cache: bool) -> Grammar:
    recover(entry.home)
    name = cache.key("grammar", str(entry.path), entry.engine, encoding or "")
    with collection_paused():
        sections = cache.read(name) if use_cache else None
        if sections and all(
            _is_unchanged(*known) for known in inputs_from_sections(sections).items()
        ):
            return Grammar(image_from_sections(entry, sections))
        grammar = compile_project(load_project(entry, encoding), encoding=encoding)
    if errors := [found for found in grammar.diagnostics if found.severity == "error"]:
        raise GrammarError(errors)
    if use_cache:
        cache.write(name, image_to_sections(grammar.image))
    return grammar


def _is_unchanged(path: Path, digest: str | None) -> bool:
    if digest is None:
        return not os.path.exists(path)
    if digest == UNREAD:
        return os.path.exists(path)
    try:
        return path.is_file() and cache.digest(path.read_bytes()) == digest
    except OSError:
        return False
