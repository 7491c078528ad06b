"""Which types of a shared core are dead in all, some or none of many grammars."""

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from tfs.compiler import load_grammar
from tfs.compiler.names import did_you_mean
from tfs.errors import Diagnostic, GrammarError, InputError, Location, TfsError
from tfs.progress import track
from tfs.project import best_entry_point
from tfs.project.sharing import SHARED_CORE
from tfs.report.categories import UNCLASSIFIED, Entry, read_categories
from tfs.report.shared_core import core_files, unmatched_core
from tfs.report.survey_table import CoreType, Member, SurveyTable
from tfs.report.survey_views import as_csv, as_html, as_text
from tfs.usage.analysis import analyse

_Path = str | os.PathLike[str]


class Survey(SurveyTable):
    """Public API: `skipped`, and the methods that start with `to_`."""

    def to_json(self) -> dict[str, Any]:
        columns = [*self.categories(), "total"]
        return {
            "grammars": [
                {"name": member.name, "core_types": len(member.files), "dead": len(member.dead)}
                for member in self.members
            ],
            "skipped": [{"name": name, "cause": cause} for name, cause in self.skipped.items()],
            "dead_in": {
                extent: len(self.with_extent(extent)) for extent in ("all", "some", "none")
            },
            "table": [
                {"dead_in": label, "counts": dict(zip(columns, counts, strict=True))}
                for label, counts in self.table()
            ],
            "types": [{**each._asdict(), "extent": each.extent} for each in self.types],
        }

    def to_text(self, *, everything: bool = False) -> str:
        return as_text(self, everything)

    def to_csv(self) -> str:
        return as_csv(self)

    def to_html(self) -> str:
        return as_html(self)


def survey(
    grammars: _Path | Iterable[_Path],
    *,
    core: Iterable[str] = (),
    categories: _Path | None = None,
    jobs: int = 1,
    encoding: str | None = None,
) -> Survey:
    """Survey grammars, or directories of them. One that does not compile is skipped.

    `core` names the shared files, and `categories` a CSV file of types and their categories.
    """
    classified = {} if categories is None else read_categories(categories, encoding)
    patterns = [core] if isinstance(core, str) else list(core)
    named = _named([grammars] if isinstance(grammars, str | os.PathLike) else grammars)
    results = list(track(_examine_all(named, patterns, encoding, jobs), "Surveying", len(named)))
    members = [member for member in results if not member.fault]
    skipped = {member.name: member.fault for member in results if member.fault}
    if not members:
        causes = "".join(f"\n  {name}: {cause}" for name, cause in list(skipped.items())[:10])
        raise InputError(f"no grammar could be surveyed{causes}")

    types: dict[str, CoreType] = {}
    for member in members:
        for name, file in member.files.items():
            if name not in types:
                category = classified[name].category if name in classified else UNCLASSIFIED
                types[name] = CoreType(name, file, category, [], [])
            found = types[name]
            (found.dead_in if name in member.dead else found.needed_in).append(member.name)
    ordered = sorted(types.values(), key=_rank)
    return Survey(members, ordered, skipped, _unknown_types(classified, types))


def _rank(each: CoreType) -> tuple[float, int, str]:
    dead = len(each.dead_in)
    return -dead / (dead + len(each.needed_in)), -dead, each.name


def _unknown_types(classified: dict[str, Entry], types: dict[str, CoreType]) -> list[Diagnostic]:
    return [
        Diagnostic(
            "unknown-core-type",
            "warning",
            f"no surveyed core has a type `{name}`",
            entry.location,
            did_you_mean(name, types),
        )
        for name, entry in classified.items()
        if name not in types
    ]


def _named(given: Iterable[_Path]) -> list[tuple[str, Path]]:
    """Each grammar once, under the shortest path that tells it from the others."""
    found: dict[str, Path] = {}
    for path in map(Path, given):
        if not path.exists():
            raise InputError("no such file or directory", Location(str(path)))
        for grammar in _grammars_in(path) or [path]:
            found.setdefault(os.path.realpath(grammar), Path(os.path.abspath(grammar)))
    paths = list(found.values())
    places = [_home(path) for path in paths]
    places = places if len(set(places)) == len(places) else paths
    common = os.path.commonpath([place.parent for place in places]) if places else ""
    names = [place.relative_to(common).as_posix() for place in places]
    return list(zip(names, paths, strict=True))


def _home(path: Path) -> Path:
    try:
        return path if path.is_dir() else best_entry_point(path).home
    except InputError:
        return path


def _grammars_in(path: Path) -> list[Path]:
    """A directory is one grammar, or else holds grammars, or is not a grammar at all."""
    try:
        best_entry_point(path)
    except InputError:
        folders = sorted(inner for inner in path.glob("[!.]*") if inner.is_dir())
        # A link is taken for a grammar, and not searched: it may lead back here.
        found = ([inner] if inner.is_symlink() else _grammars_in(inner) for inner in folders)
        return [grammar for grammars in found for grammar in grammars]
    return [path]


def _examine_all(
    named: Sequence[tuple[str, Path]], patterns: list[str], encoding: str | None, jobs: int
) -> Iterator[Member]:
    examine = partial(_examine, patterns=patterns, encoding=encoding)
    if jobs == 1 or len(named) < 2:
        yield from map(examine, named)
        return
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    pool = ProcessPoolExecutor(min(jobs or os.cpu_count() or 1, len(named)))
    try:
        yield from pool.map(examine, named)
    except BrokenProcessPool:
        raise TfsError("a process of the survey died; try again with fewer --jobs") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _examine(named: tuple[str, Path], patterns: list[str], encoding: str | None) -> Member:
    name, path = named
    try:
        # The analysis reads the sources anyway, and a survey would flood the cache.
        grammar = load_grammar(path, encoding=encoding, use_cache=False)
        if not (core := core_files(grammar, patterns)):
            raise unmatched_core(patterns or SHARED_CORE, grammar)
        dead = analyse(grammar).dead
    except (TfsError, OSError) as error:
        first = error.diagnostics[0] if isinstance(error, GrammarError) else error
        return Member(name, {}, frozenset(), str(first).partition("\n")[0])
    files = {
        type_name: parts[0].file.path.name
        for type_name, parts in grammar.definitions.types.items()
        if parts[0].file.path in core
    }
    return Member(name, files, dead.intersection(files))
