"""Writing a profile item by item, in a way that survives being killed at any moment.

The run table says "unfinished" until the last row is on disk. An item's results reach the file
before its parse row does, so the whole parse rows of an unfinished profile are where to resume.
"""

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path
from types import TracebackType
from typing import NamedTuple, Self

from tfs.profiles.outcomes import Analysis, Outcome
from tfs.profiles.reader import FORMAT_VERSION, UNDECIDED_PREFIX, UNFINISHED
from tfs.profiles.schema import ANNOTATION_TABLES, STANDARD, empty_row, standard_relations
from tfs.profiles.suites import Item, Suite
from tfs.profiles.tables import escape, unescape
from tfs.version import __version__


def _template(table: str, *columns: str) -> str:
    return "@".join((empty_row(table) | dict.fromkeys(columns, "%s")).values()) + "\n"


# The columns that a run fills.
PRODUCED = {
    "run": ("run-id", "tsdb", "application", "environment", "grammar", "items", "status"),
    "parse": ("parse-id", "run-id", "i-id", "readings", "pedges", "error"),
    "result": ("parse-id", "result-id", "derivation", "mrs"),
}
_PARSE_ROW = _template("parse", *PRODUCED["parse"])
_RESULT_ROW = _template("result", *PRODUCED["result"])
_RUN_ID = 1


class RunInfo(NamedTuple):
    """`fingerprint` stands for the grammar and options; only the same ones may resume a run."""

    grammar: str
    fingerprint: str = ""
    best: int | None = None  # the most readings that an item was given


def unfinished_run(directory: Path) -> dict[str, str] | None:
    """The run row of a profile that tfs began and did not finish."""
    try:
        fields = (directory / "run").read_text(encoding="utf-8").rstrip("\n").split("@")
    except (OSError, UnicodeDecodeError):
        return None
    row = dict(zip(STANDARD["run"], fields, strict=False))
    return row if row.get("status") == UNFINISHED else None


class ProfileWriter:
    """Call `begin` or `resume`, then `add` each remaining item in order, then `finish`."""

    def __init__(self, directory: Path, suite: Suite, run: RunInfo) -> None:
        self.directory = directory
        self.undecided = 0
        self._suite = suite
        self._run = run
        self._last_parse = -1
        self._parse_rows: list[str] = []
        self._result_rows: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        if kind is KeyboardInterrupt:
            self.flush()

    def begin(self) -> None:
        """Lay out the tables in an empty or absent directory."""
        self.directory.mkdir(parents=True, exist_ok=True)
        self._write_run(UNFINISHED)
        (self.directory / "relations").write_bytes(standard_relations().encode())
        for table in STANDARD.keys() - {"run"}:
            with open(self.directory / table, "w", encoding="utf-8", newline="\n") as stream:
                if table == "item" or table in ANNOTATION_TABLES:
                    stream.writelines(f"{row}\n" for row in self._suite.rows(table))
        if self._run.fingerprint:
            self._write_run(UNFINISHED, self._stamp())

    def can_resume(self) -> bool:
        row = unfinished_run(self.directory)
        return row is not None and row["environment"] == self._stamp()

    def resume(self) -> Iterator[Outcome]:
        """Yield the totals of the items that are whole on disk, then cut off whatever follows."""
        position = {name: index for index, name in enumerate(STANDARD["parse"])}
        with (
            open(self.directory / "parse", "r+b") as parses,
            open(self.directory / "result", "r+b") as results,
        ):
            parse_bytes = result_bytes = 0
            for line in parses:
                fields = line.decode(errors="replace").split("@")
                if not line.endswith(b"\n") or len(fields) != len(position):
                    break
                readings = int(fields[position["readings"]])
                rows = [results.readline() for _ in range(readings)]
                key = f"{fields[0]}@".encode()
                if not all(row.startswith(key) and row.endswith(b"\n") for row in rows):
                    break
                parse_bytes += len(line)
                result_bytes += sum(map(len, rows))
                self._last_parse = int(fields[0])
                if readings < 0:
                    reason = unescape(fields[position["error"]]).removeprefix(UNDECIDED_PREFIX)
                    yield Outcome(total=None, undecided=reason)
                else:
                    is_cut = readings == self._run.best
                    yield Outcome((Analysis("", ""),), None) if is_cut else Outcome(total=readings)
            parses.truncate(parse_bytes)
            results.truncate(result_bytes)

    def add(self, item: Item, outcome: Outcome) -> None:
        # By custom a parse has its item's id, but ids may repeat or run backwards.
        parse = self._last_parse = max(self._last_parse + 1, item.id)
        if outcome.undecided:
            self.undecided += 1
            readings, error = -1, UNDECIDED_PREFIX + outcome.undecided
        else:
            readings, error = len(outcome.readings), outcome.error
        for number, reading in enumerate(() if outcome.undecided else outcome.readings):
            fields = (parse, number, escape(reading.derivation), escape(reading.mrs))
            self._result_rows.append(_RESULT_ROW % fields)
        self._parse_rows.append(
            _PARSE_ROW % (parse, _RUN_ID, item.id, readings, outcome.edges, escape(error))
        )

    def flush(self) -> None:
        tables = {"result": self._result_rows, "parse": self._parse_rows}
        self._result_rows, self._parse_rows = [], []
        for table, rows in tables.items():
            if rows:
                with open(self.directory / table, "ab") as stream:
                    stream.write("".join(rows).encode(errors="backslashreplace"))

    def finish(self) -> None:
        self.flush()
        self._write_run("complete", f"-n {self._run.best}" if self._run.best else "")

    def _stamp(self) -> str:
        digest = hashlib.sha256(f"{FORMAT_VERSION} {self._run.fingerprint}".encode())
        for identifier, text, judgement, *_ in self._suite:
            digest.update(f"{identifier} {judgement} {text}\0".encode())
        return f"inputs {digest.hexdigest()[:32]}"

    def _write_run(self, status: str, stamp: str = "") -> None:
        # No date, user or host: the same run gives the same bytes, which suits version control.
        row = empty_row("run") | {
            "run-id": str(_RUN_ID),
            "tsdb": f"tfs profile format {FORMAT_VERSION}",
            "application": f"tfs {__version__}",
            "environment": stamp,
            "grammar": escape(self._run.grammar),
            "items": str(len(self._suite)),
            "status": status,
        }
        partial = self.directory / "run.partial"
        partial.write_bytes(("@".join(row.values()) + "\n").encode(errors="backslashreplace"))
        os.replace(partial, self.directory / "run")
