"""A user's own classification of types, and text that spreadsheets take for nothing but text."""

import csv
import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from tfs.errors import InputError, Location
from tfs.text import read_text

USUAL_CATEGORIES = ("not covered", "not applicable", "example", "abandoned")
UNCLASSIFIED = "unclassified"

_FORMULA = re.compile(r"'*\s*[-+=@＝＋－＠]|'*[\t\r\n]")
_DELIMITERS = ",\t;|"


class Entry(NamedTuple):
    category: str
    location: Location


def as_text_cell(text: str) -> str:
    """Spreadsheets take `+nv` for a formula, but not after an apostrophe."""
    return f"'{text}" if _FORMULA.match(text) else text


def _from_text_cell(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def read_categories(path: str | os.PathLike[str], encoding: str | None) -> dict[str, Entry]:
    """A table of types and categories: its first two columns, or those with these headings."""
    file = os.fspath(path)
    lines = read_text(path, encoding).lines()
    rows = list(_rows(lines, file))
    columns = 0, 1
    for position, (_, cells) in enumerate(rows):
        if "type" in cells and "category" in cells:
            columns = cells.index("type"), cells.index("category")
            rows = [row for row in rows[position:] if row[1] != cells]
            break

    entries: dict[str, Entry] = {}
    for place, cells in rows:
        name, category = (cells[n] if n < len(cells) else "" for n in columns)
        if not name or " " in name:
            found = repr(name) if name else "nothing"
            message = f"expected a type's name, then a comma and its category, but found {found}"
            raise InputError(message, place)
        if re.sub("[-_]", " ", category) in USUAL_CATEGORIES:
            category = re.sub("[-_]", " ", category)
        if category and category != UNCLASSIFIED:
            earlier = entries.setdefault(name, Entry(category, place))
            if earlier.category != category:
                message = (
                    f"`{name}` is already {earlier.category!r}, on line {earlier.location.line}"
                )
                raise InputError(message, place)
    if not any(len(cells) > 1 for _, cells in rows):
        raise InputError("expected lines such as `some-type,abandoned`", Location(file))
    return entries


def _rows(lines: list[str], file: str) -> Iterator[tuple[Location, list[str]]]:
    """The rows that are neither empty nor comments, in lower case and with single spaces."""
    lines = [line.lstrip("\ufeff").rstrip("\x1a") for line in lines]
    lines = ["" if re.match(r"\s*#|; |;;+ |sep=.$", line) else line for line in lines]
    delimiter = max(_DELIMITERS, key=lambda mark: sum(mark in line for line in lines))
    reader = csv.reader(
        (f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    line = 1
    try:
        for row in reader:
            cells = [" ".join(_from_text_cell(cell.strip()).lower().split()) for cell in row]
            if any(cells):
                yield Location(file, line), cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}", Location(file, line)) from None
