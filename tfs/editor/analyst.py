"""What a worker process can be asked. It compiles, so it may be busy for seconds."""

import gc
import os
from collections.abc import Mapping
from pathlib import Path

from tfs.compiler import Grammar, compile_project
from tfs.editor.buffers import Buffer, Buffers
from tfs.editor.completion import complete
from tfs.editor.hovering import Hovering, plain
from tfs.editor.marks import marks_of, place_of
from tfs.editor.model import Compiled, Completion, Hover, Mark, Outline, Place, Renamed, Review
from tfs.errors import Diagnostic, GrammarError, InputError, Location
from tfs.lint import check
from tfs.lint.entry_points import compile_entry, entries_around, loads
from tfs.memory import collection_paused
from tfs.project import EntryPoint, best_entry_point, load_project
from tfs.project.engines.ace.reading import unreviewed
from tfs.project.sharing import real_path
from tfs.renaming.names import vpm_sides
from tfs.tdl.occurrences import Cells
from tfs.tdl.store import blank_comments, forget_recent
from tfs.text import read_text
from tfs.text.source import prefer_unsaved
from tfs.usage.analysis import DEAD, Analysis
from tfs.usage.explanation import VERDICTS, dead_users, explain_type
from tfs.usage.workspace import Workspace

# Above this many definitions, lint would hold up the errors, and so it waits for the review.
_SMALL_GRAMMAR = 6000
_LARGE_FILE = 300_000  # characters; likewise for the comparison with ACE's reader


class Analyst:
    def __init__(self, units: str, encoding: str | None) -> None:
        self._buffers = Buffers(units, encoding)
        self._encoding = encoding
        self._grammar: Grammar | None = None
        self._hovering: Hovering | None = None

    def entry_of(self, path: str) -> EntryPoint | None:
        """A file that nothing loads yet belongs to the nearest grammar, or else stands alone."""
        around = [entry for entries in entries_around(Path(path)) for entry in entries]
        whole = [entry for entry in around if entry.engine != "pet"]
        tops = [entry for entry in around if entry.engine == "pet" and str(entry.path) != path]
        for entry in dict.fromkeys(whole + tops):
            if loads(entry, Path(path), self._encoding):
                return entry
        owners = (entry for entry in whole if Path(path).is_relative_to(entry.home))
        return next(owners, None) or (_best(Path(path)) if path.endswith(".tdl") else None)

    def compile(self, entry: EntryPoint, texts: Mapping[str, str]) -> Compiled:
        large = [path for path in self._take(texts) if len(texts[path]) > _LARGE_FILE]
        with collection_paused(), unreviewed(large):
            try:
                grammar, found = compile_entry(entry, self._encoding)
            except InputError as error:
                grammar, found = None, [_unreadable(error, entry)]
            errors = [each for each in found if each.severity == "error"]
            if grammar is None:
                return Compiled(marks_of(errors, self._buffers), None, len(errors))
            size = len(grammar.definitions.types) + len(grammar.instance_spellings)
            shown = self._checked(grammar) if size <= _SMALL_GRAMMAR else errors
            self._grammar, self._hovering = grammar, Hovering(grammar)
            is_unread = any(each.code == "syntax-error" for each in errors)
            return Compiled(
                marks_of(shown, self._buffers), _outline(grammar), len(errors), is_unread
            )

    def prepare(self) -> None:
        """Do now what the first questions would otherwise wait for."""
        gc.freeze()  # or a hover might wait for the collector
        if self._hovering:
            self._hovering.prepare()

    def tidy(self) -> None:
        """Between jobs, let go of the versions of files that no grammar has any more."""
        real_path.cache_clear()
        forget_recent()
        gc.unfreeze()
        gc.collect()
        gc.freeze()

    def review(self, entry: EntryPoint, texts: Mapping[str, str]) -> Review:
        """All that `tfs check` finds, and each type's status."""
        self._take(texts)
        with collection_paused():
            try:
                grammar = compile_entry(entry, self._encoding)[0]
                home = grammar.root if grammar else entry.home
                is_usual = entry.engine != "pet" and _best(home) == entry
            except InputError as error:
                return Review(marks_of([_unreadable(error, entry)], self._buffers), {}, [])
            self._grammar = grammar  # its files need not be read again next time
            marks = marks_of(self._checked(home if is_usual else entry.path), self._buffers)
            if grammar is None or any(each.severity == "error" for each in grammar.diagnostics):
                return Review(marks, {}, [])
            workspace = Workspace(grammar)
            files = list(map(os.path.realpath, workspace.loaded_by_any))
            # As for `tfs clean`: with no lexicon, every lexical type would seem dead.
            if not (grammar.numbers_of("lex-entry") or grammar.settings.is_transfer):
                return Review(marks, {}, files)
            analysis = Analysis(workspace)
            statuses = {
                name: f"It {VERDICTS[analysis.status(name)]}." for name in analysis.definitions
            }
            users = dead_users(analysis)
            for name in sorted(analysis.dead):
                lines = explain_type(analysis, name, users).to_text().split("\n")
                statuses[name] = plain("\n".join([statuses[name], *map(str.strip, lines[1:])]))
                for part in analysis.definitions[name]:
                    buffer = self._buffers[path := real_path(part.file)]
                    message = f"`{part.spelling}` {VERDICTS[DEAD]}"
                    mark = Mark("dead-type", DEAD, message, buffer.range(part.start, part.end))
                    marks.setdefault(path, []).append(mark)
            return Review(marks, statuses, files)

    def rename(
        self, entry: EntryPoint, texts: Mapping[str, str], kind: str, old: str, new: str
    ) -> Renamed:
        from tfs.renaming import plan_renaming
        from tfs.rewriting.snapshot import Snapshot

        self._take(texts)
        with collection_paused():
            grammar = compile_project(load_project(entry, self._encoding), encoding=self._encoding)
            if errors := [each for each in grammar.diagnostics if each.severity == "error"]:
                raise InputError(f"mend the grammar's errors first: {GrammarError(errors[:1])}")
            result, edits = plan_renaming(
                Snapshot(Workspace(grammar)),
                old,
                new,
                "type" if kind == "type" else "feature",
                in_place=True,
            )
        if not result.passed:
            raise InputError(result.to_text())
        doubts = (each for proof in result.proofs[:1] for each in proof.not_understood[:1])
        warnings = [f"{each.location}: {each.message}" for each in result.warnings]
        warnings += (f"The proof does not cover {each.location}: {each.message}" for each in doubts)
        return Renamed(
            {
                path: [(self._buffers[path].range(start, end), text) for start, end, text in found]
                for path, (_, found) in edits.items()
            },
            warnings,
        )

    def hover(self, text: str, at: int, cells: Cells, role: str) -> Hover | None:
        return self._hovering.at(text, at, cells, role) if self._hovering else None

    def complete(self, text: str, at: int, cells: Cells, role: str) -> Completion:
        return (
            complete(self._grammar, text, at, cells, role) if self._grammar else Completion(at, [])
        )

    def introducers(self, feature: str) -> list[str]:
        return self._grammar.introducers.get(feature, []) if self._grammar else []

    def relatives(self, name: str, above: bool) -> list[str]:
        """A type's parents or children, as declared."""
        types = self._grammar.definitions.types if self._grammar else {}
        if above:
            return list(
                dict.fromkeys(each for part in types.get(name, ()) for each in part.parents)
            )
        return [other for other, parts in types.items() if any(name in p.parents for p in parts)]

    def last_places(self, name: str) -> list[Place]:
        parts = self._grammar.definitions_of(name) if self._grammar else []
        return [place_of(part.location._replace(column=1), self._buffers) for part in parts]

    def _take(self, texts: Mapping[str, str]) -> list[str]:
        """Gives the files that have been edited."""
        buffers = self._buffers
        prefer_unsaved({})
        buffers.open = {path: Buffer(text, buffers.units) for path, text in texts.items()}
        edited = [path for path, text in texts.items() if text != buffers.saved(path).text]
        prefer_unsaved({path: self._as_it_would_be_saved(path, texts[path]) for path in edited})
        return edited

    def _as_it_would_be_saved(self, path: str, text: str) -> bytes:
        try:
            return read_text(path, self._encoding, blank_comments=blank_comments).encode(text)
        except InputError:
            return text.encode(errors="replace")

    def _checked(self, grammar: Grammar | Path) -> list[Diagnostic]:
        try:
            return list(check(grammar, encoding=self._encoding).diagnostics)
        except InputError as error:  # such as a faulty tfs.toml
            found = list(grammar.diagnostics) if isinstance(grammar, Grammar) else []
            place = error.location or Location(str(getattr(grammar, "path", grammar)))
            return [*found, Diagnostic("unreadable-file", "error", error.message, place)]


def _best(home: Path) -> EntryPoint | None:
    try:
        return best_entry_point(home)
    except InputError:
        return None


def _unreadable(error: InputError, entry: EntryPoint) -> Diagnostic:
    place = error.location or Location(str(entry.path))
    return Diagnostic("unreadable-file", "error", error.message, place)


def _outline(grammar: Grammar) -> Outline:
    project, settings = grammar.project, grammar.settings
    is_config = {file: any(d.kind == "setting" for d in file.directives) for file in project.files}
    roles: dict[str, list[tuple[str, str]]] = {
        real_path(file): [] for file in project.files if not is_config[file] or file.definitions
    }
    for file, role, members in project.units:
        roles.setdefault(real_path(file), []).extend((part.name, role) for part in members[:1])
    others = [path for path in map(os.path.realpath, grammar.inputs) if path not in roles]
    vpms = {os.path.realpath(getattr(settings, f).file): s for f, s in vpm_sides(settings).items()}
    cells = Cells(settings.first_feature, settings.rest_feature, settings.list_feature)
    return Outline(roles, others, vpms, cells)
