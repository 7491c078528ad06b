"""What a check found, as data, text and JSON."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from tfs.errors import Diagnostic, Location
from tfs.explain.display import printable, short_place, to_json
from tfs.lint.codes import ENGINES
from tfs.project.habits import Reaction

_SHOWN_OF_ONE_CODE = {"error": 25, "warning": 3, "note": 2}
_EXCERPT_WIDTH = 110


class Verdict(NamedTuple):
    """The codes for which an engine refuses a grammar, may refuse it, and drops definitions.

    `unjudged` are errors without a prediction. Without an entry point for the engine, only
    the TDL is judged.
    """

    refuses: tuple[str, ...]
    may_refuse: tuple[str, ...]
    drops: tuple[str, ...]
    unjudged: tuple[str, ...]
    has_entry_point: bool

    def __str__(self) -> str:
        if self.refuses:
            return f"would refuse it: {', '.join(self.refuses)}"
        if self.may_refuse:
            return f"may refuse it: {', '.join(self.may_refuse)}"
        if self.unjudged:
            return f"cannot be predicted: {', '.join(self.unjudged)}"
        text = "should load it" if self.has_entry_point else "should accept its TDL"
        return f"{text}, but drop definitions: {', '.join(self.drops)}" if self.drops else text


@dataclass(frozen=True)
class CheckResult:
    """`diagnostics` has errors, then warnings, then notes. `silenced` counts those left out.

    `engines` has a verdict for "ace" and one for "lkb", which silencing does not change.
    """

    path: Path
    diagnostics: tuple[Diagnostic, ...]
    silenced: int
    engines: Mapping[str, Verdict]
    _reactions: Mapping[Diagnostic, Mapping[str, Reaction]] = field(repr=False)
    _lines: Mapping[Location, str] = field(repr=False)

    @property
    def passed(self) -> bool:
        """Whether there is no error."""
        return not any(found.severity == "error" for found in self.diagnostics)

    def to_json(self) -> dict[str, Any]:
        return {
            "path": str(self.path),
            "passed": self.passed,
            "silenced": self.silenced,
            "engines": {engine: to_json(verdict) for engine, verdict in self.engines.items()},
            "diagnostics": [
                {
                    **found.to_json(),
                    "excerpt": self._lines.get(found.location, ""),
                    "engines": dict(self._reactions[found]),
                }
                for found in self.diagnostics
            ],
        }

    def to_sarif(self) -> dict[str, Any]:
        from tfs.lint.sarif import sarif_log

        return sarif_log(self.diagnostics, self.path)

    def to_text(self, *, everything: bool = False) -> str:
        """Without `everything`, only the first few findings of each code are shown."""
        totals = Counter((found.severity, found.code) for found in self.diagnostics)
        shown: Counter[tuple[str, str]] = Counter()
        blocks = []
        for found in self.diagnostics:
            kind = found.severity, found.code
            shown[kind] += 1
            most = totals[kind] if everything else _SHOWN_OF_ONE_CODE[found.severity]
            if shown[kind] <= most:
                blocks.append("\n".join(self._block(found)))
            if shown[kind] == most < totals[kind]:
                blocks.append(
                    f"... and {totals[kind] - most} more [{found.code}]; --all shows them"
                )
        return printable("\n\n".join([*blocks, "\n".join(self._summary())]))

    def _block(self, found: Diagnostic) -> Iterator[str]:
        place = found.location
        yield f"{short_place(place)}: {found.severity}: {found.message} [{found.code}]"
        if text := self._lines.get(place, "").replace("\t", " ").rstrip():
            indent = len(text) - len(text.lstrip())
            start = max(indent, place.column - _EXCERPT_WIDTH + 20)
            more = "..." if len(text) > start + _EXCERPT_WIDTH else ""
            yield f"  {place.line:>5} | {text[start : start + _EXCERPT_WIDTH]}{more}"
            if place.column > start:
                yield f"  {'':>5} | {' ' * _width(text[start : place.column - 1])}^"
        yield from (f"  {short_place(other)}: {note}" for other, note in found.related)
        reactions = self._reactions[found]
        if len(set(reactions.values())) > 1 and not any(
            n in found.message for n in ENGINES.values()
        ):
            yield "  " + "; ".join(f"{ENGINES[e]} {does} it" for e, does in reactions.items())
        if found.fix:
            yield "  fix: " + found.fix.replace("\n", "\n    ")

    def _summary(self) -> Iterator[str]:
        counts = Counter[str](found.severity for found in self.diagnostics)
        parts = [f"{counts[kind]} {kind}{'s' * (counts[kind] != 1)}" for kind in _SHOWN_OF_ONE_CODE]
        silenced = f" ({self.silenced} silenced)" if self.silenced else ""
        yield f"{short_place(Location(str(self.path)))}: {', '.join(parts)}{silenced}"
        for engine, verdict in self.engines.items():
            yield f"  {ENGINES[engine]} {verdict}"


def _width(text: str) -> int:
    from unicodedata import combining, east_asian_width

    return sum(2 if east_asian_width(c) in "WF" else not combining(c) for c in text)
