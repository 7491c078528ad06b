"""Rows of [incr tsdb()] tables.

PyDelphin reads these too, but it takes a tenth of a second to import, casts every field, and
cannot say which row was at fault.
"""

import re
from collections.abc import Iterator, Sequence
from operator import itemgetter
from pathlib import Path

from tfs.errors import InputError, Location
from tfs.profiles.lines import Lines
from tfs.profiles.schema import read_schema

_ESCAPE = re.compile(r"\\([\\sn])")
_UNESCAPED = {"\\": "\\", "s": "@", "n": "\n"}


def escape(text: str) -> str:
    return text.replace("\\", "\\\\").replace("\n", "\\n").replace("@", "\\s")


def unescape(field: str) -> str:
    if "\\" not in field:
        return field
    return _ESCAPE.sub(lambda match: _UNESCAPED[match[1]], field)


def is_database(path: Path) -> bool:
    return any((path / name).is_file() for name in ("relations", "Relations", "item", "item.gz"))


def table_file(directory: Path, name: str) -> Path | None:
    """Of a table and its gzipped twin the newer one counts, as in the other tools."""
    found = [path for path in (directory / name, directory / f"{name}.gz") if path.is_file()]
    return max(
        found, key=lambda path: (path.stat().st_size > 0, path.stat().st_mtime), default=None
    )


class Table:
    def __init__(self, path: Path, columns: Sequence[str], encoding: str | None) -> None:
        self.file = str(path)
        self.columns = tuple(columns)
        self.lines = Lines(path, encoding)

    def rows(self, *wanted: str) -> Iterator[tuple[int, tuple[str, ...]]]:
        """Row numbers with two or more fields, still escaped. An absent column reads as empty."""
        width = len(self.columns)
        pick = itemgetter(*(self.columns.index(c) if c in self.columns else width for c in wanted))
        for number, line in enumerate(self.lines, 1):
            fields = line.split("@")
            if len(fields) != width:
                if not line.strip():
                    continue
                cause = (
                    "the row is truncated"
                    if len(fields) < width
                    else "an '@' inside a field must be written '\\s'"
                )
                raise self.fault(
                    f"{len(fields)} fields where 'relations' declares {width}: {cause}", number
                )
            fields.append("")
            yield number, pick(fields)

    def integer(self, field: str, column: str, row: int) -> int:
        try:
            return int(field)
        except ValueError:
            raise self.fault(f"{column} is {field!r}, which is not a number", row) from None

    def fault(self, message: str, row: int = 0) -> InputError:
        return InputError(message, Location(self.file, row))


class Database:
    """The directory of a profile or a skeleton."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        self.encoding = encoding
        if not path.is_dir():
            cause = "a profile is a directory" if path.exists() else "no such directory"
            raise InputError(f"not a profile: {cause}", Location(str(path)))
        if (path / "virtual").is_file() and not table_file(path, "item"):
            message = "this is a virtual profile, which only lists others; name each of those"
            raise InputError(f"{message}, or list them in a manifest", Location(str(path)))
        # Skeletons may share the `Relations` file beside their directories.
        places = (path / "relations", path / "Relations", path.absolute().parent / "Relations")
        self.relations = next((place for place in places if place.is_file()), places[0])
        if not self.relations.is_file():
            raise InputError(
                "missing; without it this directory is neither a profile nor a skeleton",
                Location(str(self.relations)),
            )
        self.schema = read_schema(self.relations)

    def table(self, name: str, *required: str) -> Table:
        columns = self.schema.get(name, ())
        for column in required:
            if column not in columns:
                raise InputError(
                    f"declares no column {column} in the table '{name}'",
                    Location(str(self.relations)),
                )
        path = table_file(self.path, name)
        if path is None:
            raise InputError(f"the table '{name}' is missing", Location(str(self.path / name)))
        return Table(path, columns, self.encoding)

    def filled_table(self, name: str, *required: str) -> Table | None:
        """The table, or None if it is absent or has no rows."""
        path = table_file(self.path, name)
        if path is None or name not in self.schema or not path.stat().st_size:
            return None
        table = self.table(name, *required)
        return table if next(table.rows("", ""), None) else None
