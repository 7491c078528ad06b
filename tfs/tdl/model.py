"""A TDL file once it has been read."""

from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, repeat
from typing import NamedTuple

from tfs.errors import Diagnostic, Location
from tfs.tdl.code import PLACEHOLDERS
from tfs.tdl.findings import Finding
from tfs.tdl.terms import Affix, Conjunction
from tfs.text import SourceText


class Directive(NamedTuple):
    """A statement that is not a definition.

    | kind                  | name                     | value              |
    | begin, end            | type, instance or config | the status, if any |
    | include               | the file, as written     |                    |
    | letter-set, wild-card | one character            | its characters     |
    | setting               | the key, in lower case   | the raw value      |
    """

    kind: str
    name: str
    value: str
    start: int
    end: int
    line: int
    position: int  # how many of the file's definitions come before it


def _integers() -> "array[int]":
    return array("i")


@dataclass
class Content:
    """All that follows from a file's text, wherever the file lies. Definitions are in columns."""

    types: list[str] = field(default_factory=lambda: [""] * PLACEHOLDERS)
    features: list[str] = field(default_factory=lambda: [""] * PLACEHOLDERS)
    strings: list[str] = field(default_factory=list)
    regexes: list[str] = field(default_factory=list)
    parent_sets: list[tuple[str, ...]] = field(default_factory=list)
    directives: list[Directive] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    broken_names: list[str] = field(default_factory=list)
    affixes: dict[int, Affix] = field(default_factory=dict)
    statuses: dict[int, str] = field(default_factory=dict)
    addenda: list[int] = field(default_factory=list)
    spellings: list[str] = field(default_factory=list)
    starts: "array[int]" = field(default_factory=_integers)
    ends: "array[int]" = field(default_factory=_integers)
    lines: "array[int]" = field(default_factory=_integers)
    parents: "array[int]" = field(default_factory=_integers)  # indices of parent_sets
    code_ends: "array[int]" = field(default_factory=_integers)
    code: "array[int]" = field(default_factory=_integers)


class Definition:
    """One `name := ... .` or `name :+ ... .`, from its name through its final dot."""

    __slots__ = (
        "_body",
        "affix",
        "code_end",
        "code_start",
        "end",
        "file",
        "is_addendum",
        "line",
        "name",
        "parents",
        "spelling",
        "start",
        "status",
    )

    def __init__(
        self,
        file: "TdlFile",
        spelling: str,
        start: int,
        end: int,
        line: int,
        parents: tuple[str, ...],
        code_start: int,
        code_end: int,
    ) -> None:
        self.file = file
        self.name = spelling.lower()
        self.spelling = spelling
        self.start = start
        self.end = end
        self.line = line
        self.parents = parents
        self.code_start = code_start
        self.code_end = code_end
        self.is_addendum = False
        self.affix: Affix | None = None
        self.status = ""
        self._body: Conjunction | None = None

    def __repr__(self) -> str:
        return f"<Definition {self.spelling} at {self.location}>"

    @property
    def location(self) -> Location:
        return Location(str(self.file.path), self.line)

    @property
    def text(self) -> str:
        """The definition as written, for showing."""
        return self.file.source.excerpt(self.start, self.end)

    @property
    def _lf_text(self) -> str:
        return self.text.replace("\r", "\n") if self.file.source.newline == "\r" else self.text

    @property
    def body(self) -> Conjunction:
        """The syntax tree, without docstrings. It is parsed on first use."""
        if self._body is None:
            from tfs.tdl.tree import body_of

            self._body = body_of(self._lf_text, self.start, as_ace=self.file.as_ace)
        return self._body

    @property
    def docstring(self) -> str:
        """All the docstrings, old style or new, with a blank line between them."""
        if '"' not in self.text:
            return ""
        from tfs.tdl.tree import docstring_of

        return docstring_of(self._lf_text, as_ace=self.file.as_ace)


class TdlFile:
    """A file's statements. The tables and `code` are shared between copies: do not change them."""

    def __init__(self, source: SourceText, content: Content, as_ace: bool = False) -> None:
        self.source = source
        self.path = source.path
        self.as_ace = as_ace
        self.types = content.types
        self.features = content.features
        self.strings = content.strings
        self.regexes = content.regexes
        self.code = content.code
        self.directives = content.directives
        self.broken_names = frozenset(content.broken_names)
        self.has_statuses = bool(content.statuses)
        self._content = content

    def __repr__(self) -> str:
        return f"<TdlFile {self.path}>"

    @cached_property
    def definitions(self) -> list[Definition]:
        content = self._content
        definitions = list(
            map(
                Definition,
                repeat(self),
                content.spellings,
                content.starts,
                content.ends,
                content.lines,
                map(content.parent_sets.__getitem__, content.parents),
                chain((0,), content.code_ends),
                content.code_ends,
            )
        )
        for index in content.addenda:
            definitions[index].is_addendum = True
        for index, affix in content.affixes.items():
            definitions[index].affix = affix
        for index, status in content.statuses.items():
            definitions[index].status = status
        return definitions

    @cached_property
    def statements(self) -> list[Definition | Directive]:
        statements: list[Definition | Directive] = [*self.definitions, *self.directives]
        return sorted(statements, key=lambda statement: statement.start)

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        return [*self.source.diagnostics, *map(self.located, self._content.findings)]

    def with_names(self, types: Mapping[str, str], features: Mapping[str, str]) -> "TdlFile":
        """A copy whose code has other names. Its text, and so each `body`, has the old ones."""
        content = self._content
        renamed = replace(
            content,
            types=[types.get(name, name) for name in content.types],
            features=[features.get(name, name) for name in content.features],
            parent_sets=[tuple(types.get(n, n) for n in each) for each in content.parent_sets],
        )
        return TdlFile(self.source, renamed, self.as_ace)

    def located(self, finding: Finding) -> Diagnostic:
        code, severity, message, offset, fix = finding
        return Diagnostic(code, severity, message, self.source.location(offset), fix)
