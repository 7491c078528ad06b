"""Items, and suites of them: a list that was read from a file, or the tables of a skeleton."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from tfs.errors import Diagnostic, InputError, Location
from tfs.profiles.schema import STANDARD, empty_row
from tfs.profiles.tables import Database, escape, unescape

GRAMMATICAL = 1
UNGRAMMATICAL = 0
UNJUDGED = -1
_KEPT_ITEMS = 8000


class Item(NamedTuple):
    """`judgement` is 1 for a grammatical item, 0 for an ungrammatical one; others mean neither."""

    id: int
    text: str
    judgement: int
    file: str
    line: int
    gloss: str = ""
    translation: str = ""
    phenomena: tuple[str, ...] = ()

    @property
    def location(self) -> Location:
        return Location(self.file, self.line)


class Suite:
    """Items in order. A long suite is read from disk on each pass, and so costs no memory."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.warnings: list[Diagnostic] = []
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
        rows: Iterator[dict[str, str]]
        if table == "item":
            rows = map(_item_row, self)
        elif table == "phenomenon":
            rows = ({"p-id": str(n), "p-name": escape(name)} for name, n in self._phenomena.items())
        elif table == "item-phenomenon":
            links = ((item.id, self._phenomena[name]) for item in self for name in item.phenomena)
            rows = (
                {"ip-id": str(n), "i-id": str(item), "p-id": str(phenomenon)}
                for n, (item, phenomenon) in enumerate(links, 1)
            )
        else:
            return iter(())
        unset = empty_row(table)
        return ("@".join((unset | row).values()) for row in rows)

    @cached_property
    def _phenomena(self) -> dict[str, int]:
        names = dict.fromkeys(name for item in self for name in item.phenomena)
        return {name: number for number, name in enumerate(names, 1)}


def _item_row(item: Item) -> dict[str, str]:
    return {
        "i-id": str(item.id),
        "i-difficulty": "1",
        "i-input": escape(item.text),
        "i-gloss": escape(item.gloss),
        "i-translation": escape(item.translation),
        "i-wf": str(item.judgement),
        "i-length": str(len(item.text.split())),
    }


class ListedSuite(Suite):
    def __init__(self, path: Path, items: list[Item], warnings: Iterable[Diagnostic] = ()) -> None:
        self._items = items
        super().__init__(path)
        self.warnings += warnings

    def _read(self) -> Iterator[Item]:
        return iter(self._items)


def phenomena_in(text: str) -> tuple[str, ...]:
    names = (" ".join(name.lower().split()) for name in re.split(r"[,;{}]", text))
    return tuple(dict.fromkeys(filter(None, names)))


class TableSuite(Suite):
    def __init__(self, database: Database) -> None:
        self.database = database
        self._items = database.table("item", "i-id", "i-input")
        self._names = _phenomena_by_item(database)
        super().__init__(database.path)

    def _read(self) -> Iterator[Item]:
        table = self._items
        columns = ("i-id", "i-input", "i-wf", "i-gloss", "i-translation", "i-category")
        for row, (identifier, text, judgement, gloss, translation, category) in table.rows(
            *columns
        ):
            # Ling 567's skeletons have phenomena where others have a category such as S or NP.
            listed = phenomena_in(category) if category[:1].islower() else ()
            yield Item(
                table.integer(identifier, "i-id", row),
                unescape(text),
                table.integer(judgement, "i-wf", row) if judgement.strip() else UNJUDGED,
                table.file,
                row,
                unescape(gloss),
                unescape(translation),
                self._names.get(identifier, listed),
            )

    def rows(self, table: str) -> Iterator[str]:
        source = self._items if table == "item" else self.database.filled_table(table)
        if source is self._items and source.columns == STANDARD[table]:
            yield from filter(str.strip, source.lines)  # already checked, and already in order
        elif source is not None:
            for _, fields in source.rows(*STANDARD[table]):
                yield "@".join(fields)


def _phenomena_by_item(database: Database) -> dict[str, tuple[str, ...]]:
    phenomena, links = map(database.filled_table, ("phenomenon", "item-phenomenon"))
    found: dict[str, tuple[str, ...]] = {}
    if phenomena and links:
        names = {number: unescape(name) for _, (number, name) in phenomena.rows("p-id", "p-name")}
        for _, (item, number) in links.rows("i-id", "p-id"):
            found[item] = (*found.get(item, ()), *filter(None, [names.get(number)]))
    return found
