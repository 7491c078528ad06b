"""What the processes of the server tell each other. All paths are real ones."""

from typing import NamedTuple

from tfs.editor.buffers import Range
from tfs.tdl.occurrences import Cells


class Place(NamedTuple):
    path: str
    range: Range


class Fix(NamedTuple):
    title: str
    range: Range
    text: str


class Mark(NamedTuple):
    """A diagnostic with its range. The severity "dead" is for a type that can go."""

    code: str
    severity: str
    message: str
    range: Range
    related: tuple[tuple[Place, str], ...] = ()
    fixes: tuple[Fix, ...] = ()


Marks = dict[str, list[Mark]]


class Outline(NamedTuple):
    """`roles` has, for each TDL file, the first name and the role of each run of definitions."""

    roles: dict[str, list[tuple[str, str]]]
    other_files: list[str]
    vpms: dict[str, str]  # with the side that has the grammar's names
    cells: Cells


class Compiled(NamedTuple):
    """`outline` is None if nothing could be compiled."""

    marks: Marks
    outline: Outline | None = None
    errors: int = 0
    has_syntax_error: bool = False


class Review(NamedTuple):
    marks: Marks
    statuses: dict[str, str]  # of each type, in words
    files: list[str]  # that any entry point reads


class Suggestion(NamedTuple):
    label: str
    kind: str  # "type", "feature" or "tag"
    detail: str = ""


class Completion(NamedTuple):
    start: int  # of the word that is being written
    suggestions: list[Suggestion]
    is_partial: bool = False


class Hover(NamedTuple):
    span: tuple[int, int]
    parts: list[str]  # in Markdown
    type: str = ""  # whose status belongs here


class Renamed(NamedTuple):
    edits: dict[str, list[tuple[Range, str]]]
    warnings: list[str]
