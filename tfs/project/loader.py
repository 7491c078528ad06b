"""The part of loading that all engines share: files, includes, environments and roles."""

import os
from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TypeVar

import tfs.cache as cache
from tfs.errors import Diagnostic, InputError, Location, Severity
from tfs.project.discovery import EntryPoint, absolute, beside
from tfs.project.habits import Habits
from tfs.project.mentions import Mentions
from tfs.project.model import STATUS_ROLES, UNREAD, Project, Setting, Unit
from tfs.project.review import Review
from tfs.project.settings import Carried, Settings, VpmRule
from tfs.tdl import Definition, Directive, TdlFile, read_tdl
from tfs.text import SourceText, read_bytes, read_text
from tfs.text.source import CommentBlanker, blank_line_comments

MAX_INCLUDE_DEPTH = 64
MAX_LOADS_OF_ONE_FILE = 16  # files that each include the next twice would otherwise never finish

CONFIG = "config"

Result = TypeVar("Result")


class Loader:
    def __init__(self, entry: EntryPoint, habits: Habits, encoding: str | None) -> None:
        self.entry = entry
        self.habits = habits
        self.encoding = encoding
        self.units: list[Unit] = []
        self.config: dict[str, Setting] = {}
        self.status_roles = {status: status for status in STATUS_ROLES}
        self.mentions = Mentions(entry, habits, encoding)
        self.inputs: dict[Path, str | None] = {}
        self._files: dict[tuple[Path, bool], TdlFile] = {}
        self._letters: dict[str, dict[str, str]] = {"letter-set": {}, "wild-card": {}}
        self._diagnostics: dict[Diagnostic, None] = {}
        self._lost_types: dict[Location, Path] = {}
        self._open: list[str] = []
        self._loads: dict[str, int] = {}
        self._environments: list[tuple[str, Location]] = []
        # What the grammar's other files are in, for a file that does not say.
        self.usual_encoding: str | None = None
        self.carried: list[Carried] = []
        self.outside_environments: list[Definition] = []
        # An engine's loader may set these, to follow that engine's own reader.
        self.review: Callable[[TdlFile], Review] = lambda _: Review()
        self.check_text: Callable[[SourceText], Iterable[Diagnostic]] = lambda _: ()
        self.file_of_include: Callable[[str], str] = _with_suffix

    def report(
        self, code: str, severity: Severity, message: str, place: Location, fix: str = ""
    ) -> None:
        self._diagnostics[Diagnostic(code, severity, message, place, fix)] = None

    def add(self, diagnostics: Iterable[Diagnostic]) -> None:
        self._diagnostics.update(dict.fromkeys(diagnostics))

    def carry(self, subject: str, value: str, place: Location, files: Iterable[Path] = ()) -> None:
        """Note something that the engine reads and tfs does not run. All that it names is kept."""
        paths = list(files)
        self.carried.append(Carried(subject, value, tuple(map(str, paths))))
        self.mentions.add(value, place)
        for path in paths:
            self.exists(path)

    def not_understood(
        self,
        subject: str,
        value: str,
        place: Location,
        words: Iterable[str],
        why: str,
        fix: str = "",
    ) -> None:
        """Carry it along with any files that its `words` may name, and say so."""
        files = self.files_among(words, place)
        self.carry(subject, value, place, files)
        for path in files:
            self.mentions.add_file(path)
        self.report("not-understood", "warning", why, place, fix)

    def files_among(self, words: Iterable[str], place: Location) -> list[Path]:
        """Names may start from the file that has them or from the grammar's directory."""
        folders = dict.fromkeys((os.path.dirname(place.file), str(self.entry.home)))
        names = (name for word in words if "\0" not in word for name in (word, f"{word}.tdl"))
        paths = (absolute(os.path.join(folder, name)) for name in names for folder in folders)
        return list(dict.fromkeys(filter(os.path.isfile, paths)))

    def report_missing(self, path: Path, severity: Severity, named_at: Location) -> None:
        message = f"the file {os.path.relpath(path, self.entry.home)} does not exist"
        self.report("missing-file", severity, message, named_at, _near_miss(path))

    def exists(self, path: Path) -> bool:
        """Whether a file is there. Either answer becomes one of the project's inputs."""
        if os.path.exists(path):
            self.inputs.setdefault(path, UNREAD)
            return True
        self.inputs[path] = None
        return False

    def text(
        self,
        path: Path,
        named_at: Location | None,
        if_missing: Severity | None = "warning",
        blank_comments: CommentBlanker | None = blank_line_comments,
    ) -> SourceText | None:
        """A file's text; None, after a diagnostic, if it cannot be had.

        No file names the entry file, so a fault in that one raises.
        """
        source = self._read(
            path,
            named_at,
            if_missing,
            lambda encoding: read_text(path, encoding, blank_comments=blank_comments),
        )
        if source is not None:
            self._record(source, [*source.diagnostics, *self.check_text(source)])
        return source

    def load_tdl(
        self, path: Path, role: str, named_at: Location | None, if_missing: Severity = "warning"
    ) -> None:
        """Load a file and its includes. `role` holds outside any environment."""
        self._environments = [(role, Location(str(path)))]
        self._walk(path, named_at, if_missing)
        for _, place in self._environments[1:]:
            self.report("unbalanced-environment", "warning", "this `:begin` has no `:end`", place)

    def enter(self, path: Path, named_at: Location | None) -> bool:
        """Note that a file is being included, unless that would never end. Pair with `leave`."""
        real = os.path.realpath(path)
        place = named_at or Location(str(path))
        self._loads[real] = self._loads.get(real, 0) + 1
        if real in self._open:
            chain = [os.path.basename(name) for name in self._open[self._open.index(real) :]]
            message = f"these files include each other: {' -> '.join([*chain, chain[0]])}"
            self.report("include-cycle", "error", message, place, "remove one of the includes")
        elif len(self._open) >= MAX_INCLUDE_DEPTH:
            message = f"includes nest deeper than the limit of {MAX_INCLUDE_DEPTH}"
            self.report("include-limit", "error", message, place)
        elif self._loads[real] > MAX_LOADS_OF_ONE_FILE:
            message = f"{path.name} is included more than {MAX_LOADS_OF_ONE_FILE} times"
            self.report("include-limit", "error", message, place)
        else:
            self._open.append(real)
            return True
        return False

    def leave(self) -> None:
        self._open.pop()

    def definitions(self, role: str) -> list[Definition]:
        return [item for unit in self.units if unit.role == role for item in unit.definitions]

    def reassign(self, role_of: Callable[[Definition], str | None], role: str) -> None:
        """Give each definition that has `role` the one that `role_of` says; None drops it."""
        units = []
        for unit in self.units:
            if unit.role != role:
                units.append(unit)
                continue
            for new_role, run in groupby(unit.definitions, role_of):
                if new_role:
                    units.append(Unit(unit.file, new_role, list(run)))
        self.units = units

    def finish(self, settings: Settings) -> Project:
        root = self._root()
        settings = replace(settings, carried=tuple(self.carried))
        if (vpm := settings.vpm) and not vpm.sorts:  # early VPMs map only properties
            sorts = (VpmRule((name,), ">>", (sort,), 0) for name, sort in settings.variable_sorts)
            settings = replace(settings, vpm=replace(vpm, sorts=tuple(sorts)))
        return Project(
            entry=self.entry,
            habits=self.habits,
            root=root,
            settings=settings,
            config=self.config,
            units=self.units,
            files=list(self._files.values()),
            letter_sets=self._letters["letter-set"],
            wild_cards=self._letters["wild-card"],
            diagnostics=list(self._diagnostics),
            inputs=self.inputs,
            lost_type_files=self._lost_types,
            find_mentions=partial(
                self.mentions.collect, root, settings, {path for path, _ in self._files}
            ),
        )

    def _root(self) -> Path:
        """The entry's home; or, if the grammar reaches above that, the directory of its types."""
        home = self.entry.home
        present = [path.parent for path, digest in self.inputs.items() if digest]
        common = Path(os.path.commonpath([home, *present]))
        if common == home:
            return home
        types = {unit.file.path for unit in self.units if unit.role == "type"}
        folders = {os.path.dirname(os.path.realpath(path)) for path in types}
        above = (folder for folder in reversed(home.parents) if folder.is_relative_to(common))
        return next((folder for folder in above if os.path.realpath(folder) in folders), home)

    def _read(
        self,
        path: Path,
        named_at: Location | None,
        if_missing: Severity | None,
        read: Callable[[str | None], Result],
    ) -> Result | None:
        if named_at is None:
            return read(self.encoding)
        if not self.exists(path):
            if if_missing:
                self.report_missing(path, if_missing, named_at)
            return None
        try:
            return read(self.encoding)
        except InputError as error:
            fault = error
        if self.usual_encoding and not self.encoding:
            try:
                result = read(self.usual_encoding)
            except InputError:
                pass
            else:
                message = f"read as {self.usual_encoding}, like the grammar's other files"
                fix = f"start the file with `;;; -*- coding: {self.usual_encoding} -*-`"
                self.report("assumed-encoding", "note", message, fault.location or named_at, fix)
                return result
        self.report("unreadable-file", "error", fault.message, fault.location or named_at)
        try:
            self.inputs[path] = cache.digest(read_bytes(path))
        except InputError:
            self.inputs[path] = UNREAD
        return None

    def _record(self, source: SourceText, diagnostics: Sequence[Diagnostic]) -> None:
        self.inputs[source.path] = source.digest
        self.add(diagnostics)
        # A single-byte encoding fits any bytes at all, so its fitting would prove nothing.
        if source.encoding.startswith(("euc", "shift_jis", "cp932", "gb", "big5")):
            self.usual_encoding = self.usual_encoding or source.encoding

    def _walk(self, path: Path, named_at: Location | None, if_missing: Severity) -> None:
        is_config = self._environments[-1][0] == CONFIG
        as_ace = self.habits.reads_tdl_as_ace
        file = self._files.get((path, is_config)) or self._read(
            path,
            named_at,
            if_missing,
            lambda encoding: read_tdl(path, encoding, is_config=is_config, as_ace=as_ace),
        )
        if file is None and self._environments[-1][0] == "type" and named_at:
            self._lost_types[named_at] = path
        if file is None or not self.enter(path, named_at):
            return
        self._files[path, is_config] = file
        skipped, directives, findings = self.review(file)
        self._record(file.source, [*file.diagnostics, *map(file.located, findings)])
        as_taken = {directive.start: directive for directive in directives}
        done = 0
        for directive in file.directives:
            if directive.start in skipped:
                continue
            if directive.kind in self._letters:
                self._letters[directive.kind][directive.name] = directive.value
                continue
            self._add_runs(file, file.definitions[done : directive.position], skipped)
            done = directive.position
            self._obey(as_taken.get(directive.start, directive), path)
        self._add_runs(file, file.definitions[done:], skipped)
        self.leave()

    def _add_runs(self, file: TdlFile, definitions: list[Definition], skipped: Set[int]) -> None:
        if not skipped:
            self._add_units(file, definitions)
            return
        for is_skipped, run in groupby(definitions, lambda definition: definition.start in skipped):
            if is_skipped:
                self.units.append(Unit(file, "other", list(run)))
            else:
                self._add_units(file, list(run))

    def _add_units(self, file: TdlFile, definitions: list[Definition]) -> None:
        role = self._environments[-1][0]
        if role == "other" and len(self._environments) == 1:
            self.outside_environments += definitions[:1]
        if role == CONFIG:
            role = "other"
        if role == "type" or not file.has_statuses:
            self.units += [Unit(file, role, definitions)] if definitions else []
            return
        for status, run in groupby(definitions, lambda definition: definition.status):
            own_role = self.status_roles.get(status, "other") if status else role
            self.units.append(Unit(file, own_role, list(run)))

    def _obey(self, directive: Directive, path: Path) -> None:
        place = Location(str(path), directive.line)
        if directive.kind == "setting":
            self.config[directive.name] = Setting(directive.value, place)
        elif directive.kind == "include":
            self._walk(beside(path, self.file_of_include(directive.name)), place, "warning")
        elif directive.kind == "begin":
            self._environments.append((self._role_in(directive, place), place))
        elif len(self._environments) > 1:
            self._environments.pop()
        else:
            self.report("unbalanced-environment", "warning", "this `:end` has no `:begin`", place)

    def _role_in(self, begin: Directive, place: Location) -> str:
        if begin.name in ("type", CONFIG):
            return begin.name
        if begin.name != "instance":
            return self._environments[-1][0]
        if not begin.value or begin.value == "instance":
            return "instance"
        if begin.value not in self.status_roles:
            message = f"instances with the status {begin.value} are read and ignored"
            fix = f"the statuses in use are {', '.join(sorted(self.status_roles))}"
            self.report("unknown-status", "warning", message, place, fix)
        return self.status_roles.get(begin.value, "other")


def _with_suffix(name: str) -> str:
    return name if ".tdl" in name.lower() or ".mtr" in name.lower() else f"{name}.tdl"


def _near_miss(path: Path) -> str:
    """Grammars made on macOS or Windows often get the case of a name wrong."""
    try:
        names = [name for name in os.listdir(path.parent) if name.lower() == path.name.lower()]
    except (OSError, ValueError):
        return ""
    if path.name in names:
        return "it is a symbolic link to nothing"
    return f"there is a {names[0]}; letter case matters here" if names else ""
