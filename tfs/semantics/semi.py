"""A SEM-I of the 2016 kind: hierarchies of sorts, values and predicates, and argument frames.

PyDelphin's reader takes seconds over the ERG's. Here a line is parsed when it is first needed.
"""

import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from weakref import WeakKeyDictionary

from tfs.compiler import Grammar
from tfs.errors import InputError
from tfs.text import read_bytes

_ROLE = re.compile(r"(?:^|[,\[])\s*([^\s,\[\]{}]+)\s")
_HEADING = re.compile(r"^[ \t]*(variables|properties|roles|predicates):", re.MULTILINE)
_LINE = re.compile(r"^[ \t]*+(?!include:)([^\s;]++)[ \t]*+([^;\n]*+)", re.MULTILINE)
_PROPERTIES = re.compile(r"\{[^}]*\}")


class Section:
    def __init__(self) -> None:
        self.lines: dict[str, list[str]] = {}  # by name: what follows it
        self.with_parents: list[str] = []
        self._above: dict[str, frozenset[str]] = {}

    def add(self, lines: list[tuple[str, str]]) -> None:
        for name, rest in lines:
            self.lines.setdefault(name if rest else name.removesuffix("."), []).append(rest)
        self.with_parents += [name for name, rest in lines if rest[:1] == "<"]

    def __contains__(self, name: str) -> bool:
        return name in self.lines or name in self._below

    def parents(self, name: str) -> list[str]:
        """A later line that gives parents takes the place of an earlier one."""
        for line in reversed(self._lines(name)):
            if line[:1] == "<":
                return [each.strip() for each in line[1:].partition(" :")[0].split("&")]
        return []

    def above(self, name: str) -> frozenset[str]:
        """With the name itself."""
        if name not in self._above:
            found = [name]
            for each in found:
                found += (parent for parent in self.parents(each) if parent not in found)
            self._above[name] = frozenset(found)
        return self._above[name]

    def below(self, name: str) -> set[str]:
        """Likewise."""
        return self._below.get(name) or {name}

    def compatible(self, a: str, b: str) -> bool:
        return a == b or not self.below(a).isdisjoint(self.below(b))

    def _lines(self, name: str) -> list[str]:
        return [line.rstrip().removesuffix(".").rstrip() for line in self.lines.get(name, ())]

    @cached_property
    def _below(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for name in self.with_parents:
            for upper in self.above(name):
                found.setdefault(upper, {upper}).add(name)
        return found

    def frames(self, name: str) -> list[set[str]]:
        """The roles of each of a predicate's frames, or the properties of a sort."""
        texts = (f" {line}".partition(" :")[2] for line in self._lines(name))
        return [set(_ROLE.findall(_PROPERTIES.sub("", text).upper())) for text in texts if text]


class Semi:
    def __init__(self, files: Iterable[str]) -> None:
        self.sorts, self.values, self.predicates = Section(), Section(), Section()
        sections = {
            "variables": self.sorts,
            "properties": self.values,
            "predicates": self.predicates,
        }
        for file in files:
            try:
                text = read_bytes(Path(file)).decode(errors="replace")
            except InputError:
                continue  # loading the grammar has said so
            for heading, body in _parts(text.lower()):
                if (section := sections.get(heading)) is not None:
                    section.add(_LINE.findall(body))


def _parts(text: str) -> Iterable[tuple[str, str]]:
    _, *pieces = _HEADING.split(text)
    return zip(pieces[::2], pieces[1::2], strict=True)


_READ: WeakKeyDictionary[Grammar, Semi] = WeakKeyDictionary()


def read_semi(grammar: Grammar) -> Semi | None:
    carried = (
        each for each in grammar.settings.carried if "semantic-interface-2016" in each.subject
    )
    if grammar not in _READ:
        _READ[grammar] = Semi(file for each in carried for file in each.files)
    return _READ[grammar] if _READ[grammar].predicates.lines else None
