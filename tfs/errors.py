"""What can go wrong, and where."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

Severity = Literal["error", "warning", "note"]
_ERRORS_SHOWN = 25


class Location(NamedTuple):
    """A place in a file. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


class Diagnostic(NamedTuple):
    """One finding. `code` is stable across releases; `related` names other places involved."""

    code: str
    severity: Severity
    message: str
    location: Location
    fix: str = ""
    related: tuple[tuple[Location, str], ...] = ()

    def __str__(self) -> str:
        lines = [f"{self.location}: {self.severity}: {self.message} [{self.code}]"]
        lines += [f"  {place}: {note}" for place, note in self.related]
        if self.fix:
            lines.append(f"  fix: {self.fix}")
        return "\n".join(lines)

    def relocated(self, moved: Callable[[Location], Location]) -> "Diagnostic":
        related = tuple((moved(place), note) for place, note in self.related)
        return self._replace(location=moved(self.location), related=related)

    def to_json(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "severity": self.severity,
            **self.location._asdict(),
            "message": self.message,
            "fix": self.fix,
            "related": [{**place._asdict(), "message": note} for place, note in self.related],
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Diagnostic":
        def place(item: dict[str, Any]) -> Location:
            return Location(item["file"], item["line"], item["column"])

        related = tuple((place(item), item["message"]) for item in data["related"])
        return cls(
            data["code"], data["severity"], data["message"], place(data), data["fix"], related
        )


class TfsError(Exception):
    """The root of every error that tfs raises on purpose."""


class InputError(TfsError):
    """A file or an argument that cannot be used."""

    def __init__(self, message: str, location: Location | None = None) -> None:
        super().__init__(message, location)
        self.message = message
        self.location = location

    def __str__(self) -> str:
        return f"{self.location}: {self.message}" if self.location else self.message


class GrammarError(TfsError):
    """A grammar with faults. `diagnostics` has all that were found."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        lines = list(map(str, self.diagnostics[:_ERRORS_SHOWN]))
        if more := len(self.diagnostics[_ERRORS_SHOWN:]):
            lines.append(f"... and {more:,} more; `tfs check --all` lists them")
        return "\n".join(lines)


def describe_failure(error: Exception) -> str:
    """For a command that cannot go on."""
    if isinstance(error, MemoryError):
        return "tfs: out of memory"
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return str(error)
