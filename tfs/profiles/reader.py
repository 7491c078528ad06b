"""Profiles by any engine, as a stream of items with their outcomes."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from tfs.errors import InputError, Location
from tfs.profiles.outcomes import Analysis, Outcome
from tfs.profiles.suites import Item, TableSuite
from tfs.profiles.tables import Database, unescape

Engine = Literal["tfs", "ace", "lkb", "pet", "unknown"]

FORMAT_VERSION = 1
UNDECIDED_PREFIX = "undecided: "
UNFINISHED = "unfinished"

_ENGINES: dict[Engine, str] = {
    "tfs": r"tfs\b",
    "ace": r"ace\b|answer\b",
    "lkb": r"lkb\b",
    "pet": r"pet\b|cheap\b",
}
# The LKB and PET record an unknown word as an error with -1 readings; ACE as 0 readings.
_LEXICAL_GAP = re.compile(
    r"no analysis found|no lexic|lexical gap|unknown word|no sign can|not in lexicon", re.I
)
_LIMIT = re.compile(r"limit|ran out of|out of memory|timed? ?out|exhausted|runaway|too many", re.I)
_BEST_N = re.compile(r"(?<!\S)-[A-Za-mo-z]*?(?:n\s*([0-9]{1,9})|1[A-Za-z]*)(?!\S)")


class _Parse(NamedTuple):
    row: int
    id: int
    item: int
    readings: int
    error: str


class _Result(NamedTuple):
    parse: int
    id: str
    analysis: Analysis


_Joined = tuple[Item, _Parse | None, list[_Result]]


class _OutOfOrderError(Exception):
    pass


class Profile:
    """Iterating yields each item with its outcome, in item order.

    In a treebank (`treebanked`) an outcome holds only the preferred readings, and its total is
    unknown. So it is for an item with `best` readings, if the engine was told to stop at that many.
    """

    def __init__(self, path: Path, encoding: str | None, counts_only: bool) -> None:
        self.path = path
        self.database = database = Database(path, encoding)
        self.engine = _engine(database)
        self.best = _most_readings(database) if self.engine in ("ace", "tfs") else 0
        if database.filled_table("edge") and not database.filled_table("result"):
            message = "this is a full-forest profile: it holds edges, and no readings to compare"
            raise InputError(f"{message}; use it as --testsuite", Location(str(path)))
        self.suite = TableSuite(database)
        self._parses = database.table("parse", "parse-id", "i-id", "readings")
        self._results = None if counts_only else database.table("result", "parse-id")
        self.result_file = self._results.file if self._results else ""
        self._preferred = _preferences(database)
        self.annotated = bool(self._preferred or database.filled_table("tree"))
        self.treebanked = self.has_results = self.has_trees = self.has_mrs = False
        self._in_order = True
        try:
            self._check()
        except _OutOfOrderError:
            self._in_order = False
            self._check()

    def __len__(self) -> int:
        return len(self.suite)

    def __iter__(self) -> Iterator[tuple[Item, Outcome]]:
        for item, parse, results in self._joined():
            yield item, self._outcome(parse, results)

    def preferred(self) -> Iterator[tuple[Item, list[Analysis]]]:
        """Each item's preferred readings. Where nothing was chosen at all, a lone one counts."""
        for item, parse, results in self._joined():
            if self.annotated:
                chosen = self._preferred.get(parse.id, set()) if parse else set()
                yield item, [result.analysis for result in results if result.id in chosen]
            else:
                yield item, [result.analysis for result in results if len(results) == 1]

    def _outcome(self, parse: _Parse | None, results: list[_Result]) -> Outcome:
        if parse is None:
            return Outcome(total=None)
        if self.treebanked:
            chosen = self._preferred.get(parse.id, ())
            if chosen and self._results is None:
                return Outcome((Analysis("", ""),), None)
            return Outcome(tuple(r.analysis for r in results if r.id in chosen), None)
        if reason := self._undecided(parse):
            return Outcome(total=None, undecided=reason)
        readings = tuple([result.analysis for result in results])
        if 0 < self.best == parse.readings:
            return Outcome(readings or (Analysis("", ""),), None)
        return Outcome(readings, max(parse.readings, len(readings)), parse.error)

    def _undecided(self, parse: _Parse) -> str:
        if self.engine == "tfs":
            return parse.error.removeprefix(UNDECIDED_PREFIX) if parse.readings < 0 else ""
        if _LEXICAL_GAP.search(parse.error):
            return ""
        if parse.readings < 0 or _LIMIT.search(parse.error):
            return parse.error or "the engine recorded neither readings nor an error"
        return ""

    def _parse_rows(self) -> Iterator[_Parse]:
        table = self._parses
        columns = ("parse-id", "i-id", "readings", "error")
        for row, (identifier, item, readings, error) in table.rows(*columns):
            yield _Parse(
                row,
                table.integer(identifier, "parse-id", row),
                table.integer(item, "i-id", row),
                table.integer(readings or "-1", "readings", row),
                unescape(error),
            )

    def _result_rows(self) -> Iterator[_Result]:
        if (table := self._results) is None:
            return
        columns = ("parse-id", "result-id", "derivation", "mrs")
        for row, (parse, identifier, derivation, mrs) in table.rows(*columns):
            analysis = Analysis(unescape(derivation), unescape(mrs), row)
            yield _Result(table.integer(parse, "parse-id", row), identifier, analysis)

    def _joined(self) -> Iterator[_Joined]:
        return self._merged() if self._in_order else self._indexed()

    def _merged(self) -> Iterator[_Joined]:
        """The usual case, in constant memory: all three tables run in the same order."""
        parses, results = self._parse_rows(), self._result_rows()
        result = next(results, None)
        for item in self.suite:
            parse = next(parses, None)
            if parse is None or parse.item != item.id:
                raise _OutOfOrderError
            own = []
            while result is not None and result.parse == parse.id:
                own.append(result)
                result = next(results, None)
            yield item, parse, own
        if result is not None or next(parses, None) is not None:
            raise _OutOfOrderError

    def _indexed(self) -> Iterator[_Joined]:
        known = {item.id for item in self.suite}
        latest: dict[int, _Parse] = {}
        results: dict[int, list[_Result]] = {}
        for parse in self._parse_rows():
            if parse.item not in known:
                raise self._parses.fault(
                    f"item {parse.item} is not in the item table, which may be truncated", parse.row
                )
            latest[parse.item] = parse
            results[parse.id] = []
        for result in self._result_rows():
            if result.parse not in results:
                raise InputError(
                    f"parse {result.parse} is not in {self._parses.file}, which may be truncated",
                    Location(self.result_file, result.analysis.row),
                )
            results[result.parse].append(result)
        for item in self.suite:
            found = latest.get(item.id)
            # Engines pass over blank items and those marked "ignore".
            if found is None and item.text.strip() and item.judgement != 2:
                raise InputError(
                    f"item {item.id} has no row in {self._parses.file}, which may be truncated",
                    item.location,
                )
            yield item, found, results[found.id] if found else []

    def _check(self) -> None:
        """Read everything once, so that a damaged profile is refused before any parsing."""
        short: dict[int, _Parse] = {}  # by the number of results, the first parse with too few
        unmet = holds_others = last_filled = None
        most = 0
        for _, parse, results in self._joined():
            if parse is None:
                continue
            for result in results:
                self.has_trees = self.has_trees or bool(result.analysis.derivation)
                self.has_mrs = self.has_mrs or bool(result.analysis.mrs)
            if chosen := self._preferred.get(parse.id):
                held = {result.id for result in results}
                unmet = unmet or (None if chosen <= held else parse)
                holds_others = holds_others or not held <= chosen
            if results:
                most, last_filled = max(most, len(results)), parse
            if parse.readings > len(results) and not self._undecided(parse):
                short.setdefault(len(results), parse)
        self.has_results = most > 0
        self.treebanked = bool(self._preferred) and not holds_others
        if self._results is None:
            return
        if self.treebanked:
            if unmet:
                raise self._lacks(unmet, "has a preferred reading, which is not")
            return
        for size, parse in short.items():
            # An engine told to keep the best N leaves N results; one short last item is a cut.
            if self.engine == "tfs" or size != most or not size or parse is last_filled:
                raise self._lacks(parse, f"has {parse.readings} readings, of which {size} are")

    def _lacks(self, parse: _Parse, claim: str) -> InputError:
        return self._parses.fault(
            f"item {parse.item} {claim} in {self.result_file}: that table is truncated, or the"
            " engine stored no results (--compare readings needs none)",
            parse.row,
        )


def _engine(database: Database) -> Engine:
    table = database.filled_table("run")
    if table is None:
        return "unknown"
    *_, (row, (application, tsdb, status)) = table.rows("application", "tsdb", "status")
    engine = next((e for e, name in _ENGINES.items() if re.match(name, application, re.I)), None)
    if engine == "tfs":
        version = tsdb.rpartition(" ")[2]
        if not version.isdecimal() or int(version) > FORMAT_VERSION:
            raise table.fault(
                f"written as '{tsdb}' by {application}; this tfs reads formats up to"
                f" {FORMAT_VERSION}, so upgrade it",
                row,
            )
        if status == UNFINISHED:
            raise table.fault("the profile is unfinished; run the same `tfs process` again", row)
    return engine or "unknown"


def _most_readings(database: Database) -> int:
    """With `-n N` or `-1`, an engine counts only the readings that it keeps. 0 if it kept all."""
    *_, (_, (options, _)) = database.table("run").rows("environment", "")
    limits = _BEST_N.findall(options)
    return int(limits[-1] or 1) if limits else 0


def _preferences(database: Database) -> dict[int, set[str]]:
    """For each parse, the results that its latest annotation prefers."""
    table = database.filled_table("preference", "parse-id", "result-id")
    if table is None:
        return {}
    versions: dict[int, dict[int, set[str]]] = defaultdict(dict)
    for row, (parse, version, result) in table.rows("parse-id", "t-version", "result-id"):
        annotations = versions[table.integer(parse, "parse-id", row)]
        annotations.setdefault(table.integer(version or "0", "t-version", row), set()).add(result)
    # A later annotation that accepted nothing has a row in `tree` alone.
    if trees := database.filled_table("tree", "parse-id"):
        for row, (parse, version) in trees.rows("parse-id", "t-version"):
            annotations = versions[trees.integer(parse, "parse-id", row)]
            annotations.setdefault(trees.integer(version or "0", "t-version", row), set())
    return {parse: annotations[max(annotations)] for parse, annotations in versions.items()}


def read_profile(
    path: str | os.PathLike[str], *, encoding: str | None = None, counts_only: bool = False
) -> Profile:
    """Open a profile and check that its tables are whole. `counts_only` skips the results."""
    return Profile(Path(path), encoding, counts_only)
