"""Suites in columns: CSV, TSV and xlsx."""

import csv
import re
import warnings
from collections.abc import Iterable
from pathlib import Path

from tfs.errors import InputError, Location
from tfs.profiles.judgements import JUDGEMENTS, without_star
from tfs.profiles.suites import GRAMMATICAL, UNGRAMMATICAL, Item, ListedSuite, phenomena_in

Rows = list[tuple[int, list[str]]]  # each with its number

_HEADINGS = {
    "input": "sentence sentences input i-input text example orth utterance string item",
    "judgement": "judgment judgement grammatical grammaticality acceptable acceptability wf i-wf",
    "id": "id i-id no nr number #",
    "gloss": "gloss i-gloss",
    "translation": "translation translat i-translation",
    "phenomena": "phenomena phenomenon phenom",
}
_ROLES = {word: role for role, words in _HEADINGS.items() for word in words.split()}
_NUMBER = re.compile(r"[0-9]{1,15}")


def rows_of_text(path: Path, lines: Iterable[str], *, is_csv: bool) -> Rows:
    texts = list(lines)
    if not is_csv:  # a quote in a line of text is part of the sentence, unless it wraps a cell
        cells = ([_unwrapped(cell) for cell in text.split("\t")] for text in texts)
        return list(enumerate(cells, 1))
    if texts and re.fullmatch(r"sep=[,;\t]", texts[0]):  # a hint for Excel
        texts[0] = ""
    readings = []
    for delimiter in ",;\t":  # where the decimal mark is a comma, spreadsheets write semicolons
        reader = csv.reader((f"{text}\n" for text in texts), delimiter=delimiter, strict=True)
        try:
            readings.append([(reader.line_num, row) for row in reader if row])
        except csv.Error as error:
            fault = InputError(f"this is not CSV: {error}", Location(str(path), reader.line_num))
    if not readings:
        raise fault
    even = (
        rows for rows in readings if len(sizes := {len(r) for _, r in rows}) == 1 and sizes != {1}
    )
    rows = next(even, readings[0])
    for number, row in rows:
        if len(row) > len(rows[0][1]) and not row[0].startswith(("#", ";")):
            message = f"this row has {len(row)} cells, and the first has {len(rows[0][1])}"
            advice = "put quotes round a sentence that has a comma"
            raise InputError(f"{message}; {advice}", Location(str(path), number))
    return rows


def _unwrapped(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if re.fullmatch(r'"(?:[^"]|"")*"', cell) else cell


def rows_of_workbook(path: Path, wanted: str | None) -> Rows:
    import openpyxl

    place = Location(str(path))
    try:
        with warnings.catch_warnings(action="ignore"), open(path, "rb") as stream:
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            sheets = {
                sheet.title: [(n, list(map(_text, row))) for n, row in enumerate(sheet.values, 1)]
                for sheet in book.worksheets
            }
    except PermissionError:
        raise
    except Exception as error:  # its readers of zip and XML raise errors of many kinds
        raise InputError(
            f"this is not an xlsx workbook, or it is damaged ({error})", place
        ) from None
    filled = {name: rows for name, rows in sheets.items() if any(any(row) for _, row in rows)}
    if wanted in sheets:
        return sheets[wanted]
    if wanted is not None or len(filled) > 1:
        fault = f"no sheet is called `{wanted}`" if wanted else "several sheets have rows"
        raise InputError(f"{fault}; give --sheet with one of {', '.join(filled)}", place)
    return next(iter(filled.values()), [])


def _text(value: object) -> str:
    is_whole = isinstance(value, float) and value.is_integer()
    return "" if value is None else f"{value:.0f}" if is_whole else str(value)


def read_sheet(path: Path, rows: Rows, text: str | None, judgement: str | None) -> ListedSuite:
    sheet = _Sheet(str(path), rows)
    return ListedSuite(path, sheet.items(text, judgement) if sheet.rows else [])


class _Sheet:
    def __init__(self, file: str, rows: Rows) -> None:
        self._file = file
        rows = [(n, row) for n, row in rows if "".join(row).strip() and not _is_comment(row)]
        self._width = max((len(row) for _, row in rows), default=0)
        self.rows = [
            (n, [*map(str.strip, row), *[""] * (self._width - len(row))]) for n, row in rows
        ]
        self._headings: list[str] = []
        if self.rows and self._has_headings():
            self._headings = [cell.lower().rstrip(":?.") for cell in self.rows.pop(0)[1]]

    def items(self, text: str | None, judgement: str | None) -> list[Item]:
        columns = {
            _ROLES[name]: n for n, name in reversed([*enumerate(self._headings)]) if name in _ROLES
        }
        if text:
            columns["input"] = self._named(text)
        elif sum(_ROLES.get(name) == "input" for name in self._headings) != 1:
            columns["input"] = self._only_text(columns)
        if judgement and judgement.lower() == "none":
            columns.pop("judgement", None)
        elif judgement:
            columns["judgement"] = self._named(judgement)
        elif "judgement" not in columns:
            columns |= self._only_judgements(columns)
        numbered = (
            n for n in range(self._width) if n not in columns.values() and self._kind(n) == "id"
        )
        identifier = columns.get("id", None if self._headings else next(numbered, None))
        has_ids = identifier is not None and self._kind(identifier, is_named=True) == "id"
        items: list[Item] = []
        for line, row in self.rows:
            cells = {role: row[n] for role, n in columns.items()}
            sentence, is_starred = without_star(cells["input"])
            if not sentence:
                raise InputError("this row has no sentence", Location(self._file, line))
            items.append(
                Item(
                    int(row[identifier]) if has_ids and identifier is not None else len(items) + 1,
                    sentence,
                    self._judgement(cells.get("judgement", ""), is_starred, line),
                    self._file,
                    line,
                    cells.get("gloss", ""),
                    cells.get("translation", ""),
                    phenomena_in(cells.get("phenomena", "")),
                )
            )
        return items

    def _has_headings(self) -> bool:
        """If the words are not ours, they still stand above numbers or judgements."""
        first = self.rows[0][1]
        if any(
            cell.lower().rstrip(":?.") in _ROLES and cell.lower() not in JUDGEMENTS
            for cell in first
        ):
            return True
        return any(
            self._kind(n) == "text" and self._kind(n, start=1) in ("id", "judgement")
            for n in range(self._width)
        )

    def _kind(self, column: int, start: int = 0, *, is_named: bool = False) -> str:
        cells = [row[column].lower() for _, row in self.rows[start:]]
        is_counted = all(map(_NUMBER.fullmatch, cells)) and len(set(cells)) == len(cells)
        if not any(cells):
            return "empty"
        if is_counted and (is_named or not set(cells) <= {"0", "1"}):
            return "id"
        return "judgement" if all(cell in JUDGEMENTS for cell in cells if cell) else "text"

    def _named(self, name: str) -> int:
        if name.lower() in self._headings:
            return self._headings.index(name.lower())
        for n in range(self._width):
            if name.upper() in (str(n + 1), chr(ord("A") + n)):
                return n
        raise self._unclear(f"there is no column `{name}`", "name", range(self._width))

    def _only_text(self, columns: dict[str, int]) -> int:
        others = {n for role, n in columns.items() if role != "input"}
        found = [n for n in range(self._width) if n not in others and self._kind(n) == "text"]
        if len(found) != 1 and self._width > 1:
            fault = "it is unclear which column has the sentences"
            raise self._unclear(fault, "give --input with", found or range(self._width))
        return found[0] if found else 0

    def _only_judgements(self, columns: dict[str, int]) -> dict[str, int]:
        """Under another heading, yes and no could mean anything."""
        free = (n for n in range(self._width) if n not in columns.values())
        found = [n for n in free if self._kind(n) == "judgement"]
        if found[1:] or (found and self._headings and self._headings[found[0]]):
            fault = "it is unclear which column has the judgements, if any"
            raise self._unclear(fault, "give --judgement with `none` or", found)
        return {"judgement": found[0]} if found else {}

    def _judgement(self, word: str, is_starred: bool, line: int) -> int:
        judgement = JUDGEMENTS.get(word.lower(), None if word else int(not is_starred))
        if judgement is None:
            fault = f"`{word}` is not a judgement; write g, u or ?, or give --judgement none"
            raise InputError(fault, Location(self._file, line))
        if is_starred and judgement == GRAMMATICAL:
            fault = f"the sentence has a `*`, but the judgement `{word}`"
            raise InputError(fault, Location(self._file, line))
        return UNGRAMMATICAL if is_starred else judgement

    def _unclear(self, fault: str, advice: str, columns: Iterable[int]) -> InputError:
        def title(n: int) -> str:
            heading = self._headings[n] if self._headings else ""
            return heading or f"{n + 1} ({self.rows[0][1][n][:30]!r})"

        return InputError(
            f"{fault}; {advice} one of {', '.join(map(title, columns))}", Location(self._file)
        )


def _is_comment(row: list[str]) -> bool:
    return row[0].startswith((";", "//", "# ", "##"))
