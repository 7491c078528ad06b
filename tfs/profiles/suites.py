"""Test suites: a text file, a skeleton, or the items of a profile."""

import os
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from tfs.errors import InputError, Location
from tfs.profiles.lines import CODING_LINE, Lines
from tfs.profiles.schema import STANDARD, empty_row
from tfs.profiles.tables import Database, escape, is_database, unescape

GRAMMATICAL = 1
UNGRAMMATICAL = 0
_UNJUDGED = -1
_KEPT_ITEMS = 8000


class Item(NamedTuple):
    """`judgement` is 1 for a grammatical item, 0 for an ungrammatical one; others mean neither."""

    id: int
    text: str
    judgement: int
    file: str
    line: int

    @property
    def location(self) -> Location:
        return Location(self.file, self.line)


class Suite:
    """Items in order. A long suite is read from disk on each pass, and so costs no memory."""

    def __init__(self, path: Path) -> None:
        self.path = path
        items = self._read()
        self._first = list(islice(items, _KEPT_ITEMS))
        self._size = len(self._first) + sum(1 for _ in items)
        if self._size > _KEPT_ITEMS:
            self._first = []
        if not self._size:
            raise InputError("the test suite has no items", Location(str(path)))

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Item]:
        return iter(self._first) if len(self._first) == self._size else self._read()

    def _read(self) -> Iterator[Item]:
        raise NotImplementedError

    def rows(self, table: str) -> Iterator[str]:
        """What the suite contributes to a table of a new profile, in the standard schema."""
        raise NotImplementedError


class _TextSuite(Suite):
    def __init__(self, path: Path, encoding: str | None) -> None:
        self._lines = Lines(path, encoding)
        super().__init__(path)

    def _read(self) -> Iterator[Item]:
        file = str(self.path)
        count = 0
        for number, line in enumerate(self._lines, 1):
            # Joined files have byte-order marks inside, and pasted text has no-break spaces.
            text = line.lstrip("\ufeff").replace("\xa0", " ").strip()
            if not text or text == "\x1a" or (number == 1 and CODING_LINE.match(text)):
                continue
            count += 1
            if text.startswith("*"):
                yield Item(count, text[1:].lstrip(), UNGRAMMATICAL, file, number)
            else:
                yield Item(count, text, GRAMMATICAL, file, number)

    def rows(self, table: str) -> Iterator[str]:
        if table != "item":
            return
        row = empty_row(table) | {"i-difficulty": "1"}
        for item in self:
            row["i-id"] = str(item.id)
            row["i-input"] = escape(item.text)
            row["i-wf"] = str(item.judgement)
            row["i-length"] = str(len(item.text.split()))
            yield "@".join(row.values())


class TableSuite(Suite):
    def __init__(self, database: Database) -> None:
        self.database = database
        self._items = database.table("item", "i-id", "i-input")
        super().__init__(database.path)

    def _read(self) -> Iterator[Item]:
        table = self._items
        for row, (identifier, text, judgement) in table.rows("i-id", "i-input", "i-wf"):
            yield Item(
                table.integer(identifier, "i-id", row),
                unescape(text),
                table.integer(judgement, "i-wf", row) if judgement.strip() else _UNJUDGED,
                table.file,
                row,
            )

    def rows(self, table: str) -> Iterator[str]:
        source = self._items if table == "item" else self.database.filled_table(table)
        if source is self._items and source.columns == STANDARD[table]:
            yield from filter(str.strip, source.lines)  # already checked, and already in order
        elif source is not None:
            for _, fields in source.rows(*STANDARD[table]):
                yield "@".join(fields)


def read_suite(path: str | os.PathLike[str], *, encoding: str | None = None) -> Suite:
    """Open a text file with one item a line, a skeleton or a profile, and check every row.

    `encoding` applies to files that are not UTF-8 and do not say what they are.
    """
    path = Path(path)
    if not path.exists():
        raise InputError("no such test suite", Location(str(path)))
    if path.is_dir():
        return TableSuite(Database(path, encoding))
    if path.name in ("item", "item.gz") and is_database(path.parent):
        return TableSuite(Database(path.parent, encoding))
    return _TextSuite(path, encoding)
