"""New results for an old profile, which keeps every id, row, column and table of its own."""

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path

from tfs.errors import InputError, Location
from tfs.profiles.lines import Lines
from tfs.profiles.reader import Profile
from tfs.profiles.schema import (
    ANNOTATION_TABLES,
    STANDARD,
    empty_row,
    extended_relations,
    read_schema,
)
from tfs.profiles.suites import GRAMMATICAL, Suite, TableSuite
from tfs.profiles.tables import Database, table_file
from tfs.profiles.writer import PRODUCED

_Row = dict[str, str]  # still escaped
_UNSET = ("", "-1")
# What a plain list of sentences gives an item.
_OF_THE_TEXT = {"i-id", "i-input", "i-wf", "i-length"}
_BY_DEFAULT = {("i-difficulty", "1")}
_WITH_ONE_KEY = ("phenomenon", "item-phenomenon")
_COMMENTS = ("run-comment",)
_SHOWN = 5


class Keeper:
    """Making one raises if the update would lose anything.

    `partners` has, for each item of the suite, its position in the gold.
    """

    def __init__(self, gold: Profile, suite: Suite, partners: Sequence[int | None]) -> None:
        self._gold, self._old = gold, gold.database
        self._losses: list[str] = []
        self._needed = dict(PRODUCED)
        old_items = list(_rows(self._old, "item"))
        offered = list(_offered(suite, "item"))
        self._items = self._merged_items(
            old_items, offered, partners, isinstance(suite, TableSuite)
        )
        ids = {new["i-id"]: item["i-id"] for new, item in zip(offered, self._items, strict=True)}
        self._added = {
            table: self._new_rows(table, _offered(suite, table), ids)
            if suite is not gold.suite
            else []
            for table in ANNOTATION_TABLES
        }
        self.has_same_items = self._items == old_items and not any(self._added.values())
        self._parses: dict[str, list[_Row]] = {}
        for row in _rows(self._old, "parse"):
            self._parses.setdefault(row["i-id"], []).append(self._authored("parse", row))
        staying = set(partners)
        self._check_dropped([row for at, row in enumerate(old_items) if at not in staying])
        self._check_results(old_items)
        if self._losses:
            more = len(self._losses[_SHOWN:])
            listed = "; ".join(self._losses[:_SHOWN]) + (f"; and {more} more" if more else "")
            message = f"--update would lose {listed}. Write a new profile with `tfs process`"
            raise InputError(message, Location(str(gold.path)))

    def merge_into(self, staged: Path) -> None:
        """Turn a finished profile of the suite into the next version of the gold."""
        new = Database(staged)
        for table, rows in (("item", self._items), *self._added.items()):
            filled = {column for row in rows for column in _filled(row)}
            self._needed[table] = tuple(c for c in STANDARD[table] if c in filled)
        (staged / "relations").write_bytes(extended_relations(self._old.relations, self._needed))
        schema = read_schema(staged / "relations")

        runs = [self._authored("run", row) for row in _rows(self._old, "run")]
        [run] = (row | (runs[-1] if runs else {}) for row in _rows(new, "run"))
        parses, numbers = self._renumbered(_rows(new, "parse"), run["run-id"])
        results = (row | {"parse-id": numbers[row["parse-id"]]} for row in _rows(new, "result"))
        tables = {"item": self._items, "run": [run], "parse": parses, "result": results}
        for table in STANDARD:
            old, columns = table_file(self._old.path, table), schema.get(table, ())
            if table in tables:
                lines = _lines(table, columns, tables[table])
            elif self._added.get(table):
                lines = _lines(table, columns, (*_rows(self._old, table), *self._added[table]))
            elif old or columns:
                lines = iter(Lines(old, self._old.encoding) if old else ())
            else:
                (staged / table).unlink()
                continue
            with open(
                staged / "next", "w", encoding="utf-8", errors="surrogateescape", newline="\n"
            ) as to:
                to.writelines(f"{line}\n" for line in lines)
            os.replace(staged / "next", staged / table)

    def _merged_items(
        self, old: list[_Row], offered: list[_Row], partners: Sequence[int | None], has_ids: bool
    ) -> list[_Row]:
        taken = {int(row["i-id"]) for row in old}
        fresh = count(max(*taken, *(int(row["i-id"]) for row in offered if has_ids), 0) + 1)
        items = []
        for row, at in zip(offered, partners, strict=True):
            if at is None:
                is_free = has_ids and int(row["i-id"]) not in taken
                items.append(row if is_free else row | {"i-id": str(next(fresh))})
                continue
            item = dict(old[at])
            for column in _filled(row):
                if column in _OF_THE_TEXT or (column, row[column]) in _BY_DEFAULT:
                    continue
                if item.get(column, "") in (*_UNSET, row[column]):
                    item[column] = row[column]
                else:
                    self._losses.append(
                        f"{column} of item {item['i-id']}, which the suite has otherwise"
                    )
            item["i-input"] = row["i-input"]
            # A text file has no way to leave an item unjudged, or to ignore it.
            if has_ids or row["i-wf"] != str(GRAMMATICAL) or item.get("i-wf") == "0":
                item |= {"i-wf": row["i-wf"]} if row["i-wf"] else {}
            items.append(item)
        return items

    def _new_rows(self, table: str, offered: Iterable[_Row], ids: dict[str, str]) -> list[_Row]:
        old = [_filled(row) for row in _rows(self._old, table)]
        key = STANDARD[table][0]
        by_key: dict[str, list[_Row]] = {}
        for row in old:
            by_key.setdefault(row.get(key, ""), []).append(row)
        added = []
        for row in offered:
            row |= {"i-id": ids[row["i-id"]]} if row.get("i-id") in ids else {}
            rivals = by_key.get(row[key], [])
            if any(_filled(row).items() <= rival.items() for rival in rivals):
                continue
            if rivals and table in _WITH_ONE_KEY:
                self._losses.append(f"{key} {row[key]} of `{table}`, which the suite has otherwise")
            added.append(row)
        return added

    def _authored(self, table: str, row: _Row) -> _Row:
        """Its ids, and what no engine wrote. Other engines fill columns that tfs leaves alone."""
        engines = PRODUCED[table] if self._gold.engine == "tfs" else STANDARD[table]
        kept = (f"{table}-id", *_COMMENTS)
        return {c: value for c, value in _filled(row).items() if c in kept or c not in engines}

    def _check_dropped(self, dropped: list[_Row]) -> None:
        """An item that has left the suite goes, unless something was written about it."""
        for row in dropped:
            written = [
                c
                for c, v in _filled(row).items()
                if c not in _OF_THE_TEXT and (c, v) not in _BY_DEFAULT
            ]
            written += (
                c for parse in self._parses.get(row["i-id"], ()) for c in parse if c != "parse-id"
            )
            if written:
                self._losses.append(
                    f"{', '.join(written)} of item {row['i-id']}, which is not in the suite"
                )
        ids = {row["i-id"] for row in dropped} - {row["i-id"] for row in self._items}
        parses = {parse["parse-id"] for each in ids for parse in self._parses.get(each, ())}
        for table in self._old.schema.keys() - {"item", *PRODUCED} if ids else ():
            if any(
                row.get("i-id") in ids or row.get("parse-id") in parses
                for row in _rows(self._old, table)
            ):
                self._losses.append(f"rows of `{table}` about items that are not in the suite")

    def _check_results(self, old_items: list[_Row]) -> None:
        """Readings are numbered afresh, so whatever refers to one cannot stay."""
        if sum(map(len, self._parses.values())) > len(old_items):
            self._losses.append("the parses of earlier runs")
        authored = {c for row in _rows(self._old, "result") for c in self._authored("result", row)}
        self._losses += (f"{column} in `result`" for column in sorted(authored - {"result-id"}))
        for table, columns in self._old.schema.items():
            is_about_readings = table == "edge" or ("result-id" in columns and table != "result")
            if is_about_readings and self._old.filled_table(table):
                self._losses.append(f"the table `{table}`, which is about the old readings")

    def _renumbered(self, rows: Iterable[_Row], run: str) -> tuple[list[_Row], dict[str, str]]:
        """The parse rows with their old ids, and each one's id by its new one."""
        waiting = {item: list(parses) for item, parses in self._parses.items()}
        taken = {parse.get("parse-id", "") for parses in waiting.values() for parse in parses}
        parses, numbers = [], {}
        for row, item in zip(rows, self._items, strict=True):
            if earlier := waiting.get(item["i-id"]):
                own = earlier.pop(0)
            else:
                own = {
                    "parse-id": next(
                        n for n in map(str, count(int(item["i-id"]))) if n not in taken
                    )
                }
                taken.add(own["parse-id"])
            parses.append(row | own | {"i-id": item["i-id"], "run-id": run})
            numbers[row["parse-id"]] = parses[-1]["parse-id"]
        return parses, numbers


def _rows(database: Database, table: str) -> Iterator[_Row]:
    if source := database.filled_table(table):
        for _, fields in source.rows(*source.columns, ""):
            yield dict(zip(source.columns, fields, strict=False))


def _offered(suite: Suite, table: str) -> Iterator[_Row]:
    return (dict(zip(STANDARD[table], row.split("@"), strict=True)) for row in suite.rows(table))


def _filled(row: _Row) -> _Row:
    return {column: value for column, value in row.items() if value not in _UNSET}


def _lines(table: str, columns: Sequence[str], rows: Iterable[_Row]) -> Iterator[str]:
    unset = empty_row(table)
    return ("@".join(row.get(c, unset.get(c, "")) for c in columns) for row in rows)
