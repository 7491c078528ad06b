"""Which grammars to test against what: one grammar, a manifest, or two parallel directories."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from tfs.comparison.notation import ASPECTS
from tfs.errors import InputError, Location
from tfs.profiles import SuiteFile
from tfs.profiles.tables import is_database
from tfs.project import find_entry_points

MANIFEST_VERSION = 1
_PATH_KEYS = ("grammar", "gold", "testsuite")
_LAYOUT_KEYS = ("input", "judgement", "sheet")
_KEYS = ("name", *_PATH_KEYS, "encoding", "compare", *_LAYOUT_KEYS)


class Case(NamedTuple):
    """One grammar's test. `name` is empty if it is the only one."""

    name: str
    grammar: Path
    gold: Path | None
    testsuite: Path | None
    encoding: str | None
    compare: Collection[str] | None
    layout: SuiteFile | None = None  # of the suite; its path does not count


class Plan(NamedTuple):
    cases: list[Case]
    notes: list[str]


def make_plan(given: Case) -> Plan:
    """Expand what the user gave into cases."""
    if given.grammar.suffix.lower() == ".toml" and not given.grammar.is_dir():
        if given.gold or given.testsuite:
            raise InputError("a manifest names its own gold and test suites; give neither option")
        return Plan(_read_manifest(given), [])
    if _holds_grammars(given):
        return _pair_directories(given)
    return Plan([given], [])


def _subdirectories(path: Path) -> list[str]:
    return sorted(e.name for e in os.scandir(path) if e.is_dir() and not e.name.startswith("."))


def _is_collection(path: Path | None) -> bool:
    """A directory of profiles, skeletons or text suites, and not itself one."""
    if path is None or not path.is_dir():
        return False
    if any((path / table).is_file() for table in ("item", "item.gz", "parse", "result")):
        return False
    # A directory of skeletons may have a relations file of its own.
    return not is_database(path) or any(is_database(path / n) for n in _subdirectories(path))


def _holds_grammars(given: Case) -> bool:
    if not given.grammar.is_dir():
        return False
    beside = [path for path in (given.testsuite, given.gold) if path and _is_collection(path)]
    names = _subdirectories(given.grammar)
    return any(_namesake(path, name).exists() for path in beside for name in names)


def _namesake(directory: Path, name: str) -> Path:
    text = directory / f"{name}.txt"
    return text if not (directory / name).exists() and text.exists() else directory / name


def _is_grammar(path: Path) -> bool:
    try:
        return bool(find_entry_points(path))
    except InputError:
        return False


def _pair_directories(given: Case) -> Plan:
    beside = [path for path in (given.gold, given.testsuite) if path]
    names = [
        name
        for name in _subdirectories(given.grammar)
        if any(_namesake(path, name).exists() for path in beside)
        or _is_grammar(given.grammar / name)
    ]
    suites = given.testsuite
    cases = [
        given._replace(
            name=name,
            grammar=given.grammar / name,
            gold=given.gold / name if given.gold else None,
            testsuite=_namesake(suites, name) if suites and _is_collection(suites) else suites,
        )
        for name in names
    ]
    notes = []
    if given.gold and given.gold.is_dir():
        spare = sorted(set(_subdirectories(given.gold)) - set(names))
        if spare:
            listed = ", ".join(spare[:5]) + (", ..." if len(spare) > 5 else "")
            notes.append(
                f"{len(spare):,} in {given.gold} without a grammar, so not tested: {listed}"
            )
    return Plan(cases, notes)


def _read_manifest(given: Case) -> list[Case]:
    import re
    import tomllib

    from tfs.text import read_text

    path = given.grammar
    text = read_text(path, given.encoding).lf_text
    try:
        manifest = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        place = Location(str(path), int(line[1]) if line else 0)
        raise InputError(f"not valid TOML: {error}", place) from None
    whole = Location(str(path))
    version = manifest.pop("version", MANIFEST_VERSION)
    if version != MANIFEST_VERSION:
        raise InputError(f"version {version!r}; this tfs reads version {MANIFEST_VERSION}", whole)
    entries = manifest.pop("test", None)
    if manifest:
        raise InputError(
            f"unknown key {next(iter(manifest))!r}; expected version or [[test]]", whole
        )
    if not entries or not isinstance(entries, list):
        raise InputError("a manifest needs one or more [[test]] tables", whole)
    lines = [n for n, row in enumerate(text.split("\n"), 1) if re.match(r"\s*\[\[\s*test", row)]
    cases: dict[str, Case] = {}
    for number, entry in enumerate(entries):
        place = Location(str(path), lines[number] if number < len(lines) else 0)
        case = _manifest_case(entry, given, place)
        if cases.setdefault(case.name, case) is not case:
            raise InputError(f"a second test is called {case.name!r}; give it a `name`", place)
    return list(cases.values())


def _manifest_case(entry: Any, given: Case, place: Location) -> Case:
    if not isinstance(entry, dict) or "grammar" not in entry:
        raise InputError("a [[test]] needs a `grammar`", place)
    compare = entry.pop("compare", None)
    compare = [compare] if isinstance(compare, str) else compare
    if compare is not None and (
        not isinstance(compare, list) or not compare or any(a not in ASPECTS for a in compare)
    ):
        raise InputError(f"`compare` must list some of {', '.join(ASPECTS)}", place)
    for key, value in entry.items():
        if key not in _KEYS:
            raise InputError(f"unknown key {key!r}; the keys are {', '.join(_KEYS)}", place)
        if not isinstance(value, str) or not value or "\0" in value:
            raise InputError(f"`{key}` must be a string that is not empty", place)
    if "gold" not in entry and "testsuite" not in entry:
        raise InputError("a [[test]] needs `gold`, a `testsuite` or both", place)
    paths = {key: given.grammar.parent / entry[key] for key in _PATH_KEYS if key in entry}
    return Case(
        entry.get("name") or entry["grammar"],
        paths["grammar"],
        paths.get("gold"),
        paths.get("testsuite"),
        entry.get("encoding", given.encoding),
        given.compare or compare,
        SuiteFile("", *map(entry.get, _LAYOUT_KEYS)),
    )
