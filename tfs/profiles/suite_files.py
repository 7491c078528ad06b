"""Opening a test suite in whichever form it is kept."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from tfs.errors import InputError, Location
from tfs.profiles.glossed import Fit, is_glossed, read_glossed
from tfs.profiles.lines import CODING_LINE, Lines
from tfs.profiles.sheets import read_sheet, rows_of_text, rows_of_workbook
from tfs.profiles.suites import GRAMMATICAL, UNGRAMMATICAL, Item, Suite, TableSuite
from tfs.profiles.tables import Database, is_database

# A `#` that touches a sentence marks it as odd.
_COMMENT = re.compile(r";|//|#(?:[#\s]|\Z)")
_LINES_SNIFFED = 400
_OTHER_FORMATS = (".xls", ".ods", ".numbers", ".doc", ".docx", ".odt", ".rtf", ".pdf", ".zip")


@dataclass(frozen=True)
class SuiteFile:
    """A suite's path, with the choices that its layout leaves open. It serves wherever a path does.

    `input` names the column of a sheet, or the line of a glossed item, that is to be parsed.
    `judgement` names a column, or is "none". Columns may be given by number or letter too.
    """

    path: str | os.PathLike[str]
    input: str | None = None
    judgement: str | None = None
    sheet: str | None = None

    def __fspath__(self) -> str:
        return os.fspath(self.path)


def read_suite(
    path: str | os.PathLike[str], *, encoding: str | None = None, fit: Fit | None = None
) -> Suite:
    """Open a list of items, glossed items, a sheet, a skeleton or a profile, and check every row.

    `encoding` applies to files that are not UTF-8 and do not say what they are. Where glossed items
    have several lines that could be the input, `fit` says how well some sentences would do.
    """
    chosen = path if isinstance(path, SuiteFile) else SuiteFile(path)
    path = Path(path)
    if not path.exists():
        raise InputError("no such test suite", Location(str(path)))
    if path.is_dir():
        return TableSuite(Database(path, encoding))
    if path.name in ("item", "item.gz") and is_database(path.parent):
        return TableSuite(Database(path.parent, encoding))
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix in _OTHER_FORMATS:
        message = f"tfs does not read {suffix} files; save the suite as text, CSV or xlsx"
        raise InputError(message, Location(str(path)))
    if suffix in (".xlsx", ".xlsm"):
        return read_sheet(
            path, rows_of_workbook(path, chosen.sheet), chosen.input, chosen.judgement
        )
    lines = Lines(path, encoding)
    head = [line for line in islice(lines, _LINES_SNIFFED) if line.strip()]
    if is_glossed(head):
        return read_glossed(path, lines, chosen.input, fit)
    has_columns = all("\t" in line.strip() for line in head if not _COMMENT.match(line))
    if suffix in (".csv", ".tsv") or (has_columns and head[1:]):
        rows = rows_of_text(path, lines, is_csv=suffix == ".csv")
        return read_sheet(path, rows, chosen.input, chosen.judgement)
    return _TextSuite(path, lines)


class _TextSuite(Suite):
    def __init__(self, path: Path, lines: Lines) -> None:
        self._lines = lines
        super().__init__(path)

    def _read(self) -> Iterator[Item]:
        file = str(self.path)
        count = 0
        for number, line in enumerate(self._lines, 1):
            # Joined files have byte-order marks inside, and pasted text has no-break spaces.
            text = line.lstrip("\ufeff").replace("\xa0", " ").strip()
            is_coding_line = number == 1 and CODING_LINE.match(text)
            if text in ("", "\x1a") or is_coding_line or _COMMENT.match(text):
                continue
            count += 1
            if text.startswith("*"):
                yield Item(count, text[1:].lstrip(), UNGRAMMATICAL, file, number)
            else:
                yield Item(count, text, GRAMMATICAL, file, number)
