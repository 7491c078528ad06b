"""The types and instances of a report, in one numbering that has the types first."""

import os
from bisect import bisect_right
from collections.abc import Collection
from functools import cached_property
from pathlib import Path
from typing import Any

from tfs.compiler import Grammar, Structure
from tfs.errors import Location
from tfs.report.structures import StructureTable
from tfs.tdl import Definition


class Subjects:
    def __init__(self, grammar: Grammar, core: Collection[Path]) -> None:
        self.grammar = grammar
        self.type_count = len(grammar.hierarchy)
        self.names = [*grammar.hierarchy.names, *grammar.instance_spellings]
        self.definitions: list[list[Definition]] = [
            *map(grammar.definitions_of, grammar.hierarchy.names),
            *map(grammar.definitions_of, grammar.instances),
        ]
        self._core = core
        self._files = {file.path: n for n, file in enumerate(grammar.project.files)}

    def relative(self, path: str | Path) -> str:
        """A report is for passing on, so it does not say where the grammar lay."""
        return Path(os.path.relpath(path, self.grammar.root)).as_posix()

    def place(self, location: Location | None) -> str:
        return str(location._replace(file=self.relative(location.file))) if location else ""

    def defined_at(self, location: Location | None) -> int | None:
        """The subject whose definition or addendum has this line."""
        spans = self._spans.get(location.file, []) if location else []
        if not location or not (after := bisect_right(spans, location.line, key=lambda s: s[0])):
            return None
        _, part, subject = spans[after - 1]
        return subject if location.line <= part.file.source.location(part.end).line else None

    def index(self) -> dict[str, Any]:
        """Columns with a value for each subject, or for each instance."""
        grammar, numbers = self.grammar, self.grammar.hierarchy.numbers
        roles = {role: n for n, role in enumerate(grammar.image.roles)}
        instance_parents = [
            [numbers[name] for part in parts for name in part.parents if name in numbers]
            for parts in self.definitions[self.type_count :]
        ]
        files = [
            {"path": self.relative(path), "isCore": path in self._core} for path in self._files
        ]
        return {
            "names": self.names,
            "typeCount": self.type_count,
            "isGlb": list(grammar.hierarchy.glb_flags),
            "parents": grammar.hierarchy.parent_numbers + instance_parents,
            "files": files,
            "fileOf": [self._files[p[0].file.path] if p else None for p in self.definitions],
            "lineOf": [p[0].line if p else 0 for p in self.definitions[: self.type_count]],
            "roleNames": list(roles),
            "roles": [roles[instance.role] for instance in grammar.instances],
            "spellings": [" ".join(grammar.orthography(i)) for i in grammar.instances],
        }

    def record(self, subject: int, structures: StructureTable | None) -> list[Any]:
        """[docstring, sources, structure]: what is needed only when the subject is opened."""
        parts = self.definitions[subject]
        structure = self._structure(subject) if structures else None
        # Finding old-style docstrings means parsing, which a lexicon is too large for.
        documented = (part for part in parts if subject < self.type_count or '"""' in part.text)
        return [
            "\n\n".join(filter(None, (part.docstring for part in documented))),
            [[self._files[part.file.path], part.line, part.text] for part in parts],
            structures.encode(structure) if structures and structure else None,
        ]

    def _structure(self, subject: int) -> Structure | None:
        if subject < self.type_count:
            return self.grammar.constraint(self.names[subject])
        found = self.grammar.expand(self.grammar.instances[subject - self.type_count])
        return found if isinstance(found, Structure) else None

    @cached_property
    def _spans(self) -> dict[str, list[tuple[int, Definition, int]]]:
        spans: dict[str, list[tuple[int, Definition, int]]] = {}
        for subject, parts in enumerate(self.definitions):
            for part in parts:
                spans.setdefault(str(part.file.path), []).append((part.line, part, subject))
        return {file: sorted(found, key=lambda span: span[0]) for file, found in spans.items()}
