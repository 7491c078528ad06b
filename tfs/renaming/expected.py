"""What a renamed grammar must be: the old one with its tables of names changed, and no text edited.

The proof holds the edited files against this, so it shares none of the editing's mistakes.
"""

import re
from dataclasses import replace

from tfs.compiler import Grammar
from tfs.project import Project, Unit
from tfs.renaming.names import Subject, renamed_settings
from tfs.tdl import Definition, TdlFile


class Expectation:
    def __init__(self, grammar: Grammar, subject: Subject, new: str) -> None:
        self._grammar = grammar
        self._subject = subject
        self._new = subject.folded(new)
        self._files: dict[TdlFile, tuple[TdlFile, dict[int, Definition]]] = {}

    def of(self, project: Project) -> Project:
        settings = renamed_settings(project.settings, self._subject, self._new, self._grammar)
        units = list(map(self._unit, project.units))
        files = [self._file(file)[0] for file in project.files]
        config = {
            key: each._replace(value=self._new)
            if self._subject.folded(each.value) == self._subject.name
            else each
            for key, each in project.config.items()
        }
        return self.blind(
            replace(project, settings=settings, config=config, units=units, files=files)
        )

    def blind(self, project: Project) -> Project:
        """In settings that tfs does not run, it cannot tell which words are meant for the name."""
        names = "|".join(map(re.escape, (self._subject.name, self._new)))
        either = re.compile(rf"(?<![\w+*-])(?:{names})(?![\w+*-])", re.IGNORECASE)
        carried = (
            replace(each, value=either.sub("?", each.value)) for each in project.settings.carried
        )
        return replace(project, settings=replace(project.settings, carried=tuple(carried)))

    def _unit(self, unit: Unit) -> Unit:
        file, by_start = self._file(unit.file)
        members = [by_start[part.start] for part in unit.definitions]
        for part in members if unit.role == "type" and not self._subject.is_feature else ():
            if part.name == self._subject.name:
                part.name = part.spelling = self._new
        return Unit(file, unit.role, members)

    def _file(self, file: TdlFile) -> tuple[TdlFile, dict[int, Definition]]:
        if file not in self._files:
            names = {self._subject.name: self._new}
            renamed = file.with_names(*(({}, names) if self._subject.is_feature else (names, {})))
            self._files[file] = renamed, {part.start: part for part in renamed.definitions}
        return self._files[file]
