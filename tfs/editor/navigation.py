"""Finding names in the texts as they are now. No syntax error or edit can put a place out."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from weakref import WeakKeyDictionary

from tfs.editor.buffers import Buffer, Buffers, Range
from tfs.editor.model import Outline, Place
from tfs.project.discovery import beside
from tfs.renaming.names import Subject
from tfs.renaming.places import in_settings, in_vpm
from tfs.tdl.occurrences import Occurrence, heads, occurrences, statement_at, statement_span
from tfs.text.source import blank_line_comments

_NAMING_INSTANCES = (".tdl", ".lsp", ".lisp", ".set", ".tab")
_HEADS: WeakKeyDictionary[Buffer, list[Occurrence]] = WeakKeyDictionary()


class Symbol(NamedTuple):
    """`whole` reaches to the end of the definition."""

    name: str
    role: str
    is_addendum: bool
    place: Place
    whole: Range


class Target(NamedTuple):
    """`kind` is "type", "instance", "feature", "tag" or "include"."""

    kind: str
    name: str
    path: str
    at: Occurrence


class Navigator:
    def __init__(self, buffers: Buffers, outline: Outline) -> None:
        self._buffers = buffers
        self._outline = outline

    def has_definitions(self, path: str) -> bool:
        return path not in self._outline.other_files and path.endswith((".tdl", ".mtr"))

    def role_at(self, path: str, offset: int) -> str:
        runs = self._outline.roles.get(path) or [("", "type")]
        if len({role for _, role in runs}) == 1:
            return runs[0][1]
        roles = [role for head, role in self._heads(path) if head.start <= offset]
        return roles[-1] if roles else runs[0][1]

    def target(self, path: str, offset: int) -> Target | None:
        text = self._buffers[path].code
        if not self.has_definitions(path):
            return self._target_in_settings(path, text, offset)
        names = statement_at(text, offset, self._outline.cells)
        touching = [each for each in names if each.start <= offset <= each.end]
        if not touching or (here := touching[-1]).kind == "keyword":
            return None
        if here.kind == "string":  # a trigger rule names its entry so
            return Target("instance", here.name.strip('"').lower(), path, here)
        if here.kind in ("definition", "addendum"):
            is_type = self.role_at(path, here.start) == "type"
            return Target("type" if is_type else "instance", here.name, path, here)
        return Target(here.kind, here.name, path, here)

    def symbols(self, path: str, query: str = "", *, exactly: bool = False) -> Iterator[Symbol]:
        buffer, found = self._buffers[path], self._heads(path)
        for number, (head, role) in enumerate(found):
            if head.name == query if exactly else query in head.name:
                limit = found[number + 1][0].start if number + 1 < len(found) else len(buffer.text)
                code = blank_line_comments(buffer.code[head.start : limit])
                place = Place(path, buffer.range(head.start, head.end))
                whole = buffer.range(head.start, head.start + len(code.rstrip()))
                yield Symbol(
                    buffer.text[head.start : head.end], role, head.kind == "addendum", place, whole
                )

    def all_symbols(self, query: str) -> Iterator[Symbol]:
        return (each for path in self._outline.roles for each in self.symbols(path, query))

    def definitions(self, name: str, *, is_type: bool) -> list[Symbol]:
        """With the addenda, which come last."""
        paths = (
            path
            for path, runs in self._outline.roles.items()
            if any((role == "type") == is_type for _, role in runs) or not runs
        )
        found = (each for path in paths for each in self.symbols(path, name, exactly=True))
        return sorted(
            (s for s in found if (s.role == "type") == is_type), key=lambda s: s.is_addendum
        )

    def introductions(self, feature: str, introducers: list[str]) -> list[Place]:
        places = []
        for symbol in (s for name in introducers for s in self.definitions(name, is_type=True)):
            buffer = self._buffers[symbol.place.path]
            for each in statement_at(buffer.code, buffer.offset(symbol.place.range[0])):
                if each.kind == "feature" and each.path == (feature,):
                    places.append(Place(symbol.place.path, buffer.range(each.start, each.end)))
        return places[:1]

    def included(self, target: Target) -> list[Place]:
        files = (beside(target.path, target.name + suffix) for suffix in (".tdl", ""))
        return [
            Place(os.path.realpath(file), ((0, 0), (0, 0))) for file in files if file.is_file()
        ][:1]

    def references(self, target: Target, *, with_definitions: bool) -> list[Place]:
        if target.kind == "tag":
            buffer = self._buffers[target.path]
            names = statement_at(buffer.code, target.at.start, self._outline.cells)
            own = (e for e in names if e.name == target.name and e.owner == target.at.owner)
            return [Place(target.path, buffer.range(each.start, each.end)) for each in own]
        places = []
        if target.kind in ("type", "instance"):
            symbols = self.definitions(target.name, is_type=target.kind == "type")
            places = [each.place for each in symbols if with_definitions or each.is_addendum]
        for path in (*self._outline.roles, *self._outline.other_files):
            is_tdl = path in self._outline.roles
            if is_tdl or path.endswith((*_NAMING_INSTANCES, ".vpm")):
                buffer = self._buffers[path]
                spans = self._uses(path, target) if is_tdl else self._mentions(path, target)
                places += (Place(path, buffer.range(*span)) for span in spans)
        return places

    def _heads(self, path: str) -> list[tuple[Occurrence, str]]:
        buffer, runs = self._buffers[path], self._outline.roles.get(path) or [("", "type")]
        if (found := _HEADS.get(buffer)) is None:
            found = _HEADS[buffer] = heads(buffer.code)
        starts, role = dict(reversed(runs)), runs[0][1]
        return [(head, role := starts.get(head.name, role)) for head in found]

    def _uses(self, path: str, target: Target) -> Iterator[tuple[int, int]]:
        """Only the statements that have the word are read."""
        text, done = self._buffers[path].code, 0
        kind, name = target.kind, target.name
        if kind == "instance":
            kind, name = "string", f'"{name}"'
        for found in re.finditer(re.escape(name), text, re.IGNORECASE):
            if found.start() >= done:
                start, end = statement_span(text, found.start())
                for each in occurrences(text[start:end], self._outline.cells, start):
                    is_named = each.kind == kind and each.name.lower() == name.lower()
                    if (
                        is_named
                        and each.start >= done
                        and (kind != "string" or each.path[-1:] == ("TRIGGER",))
                    ):
                        yield each.start, each.end
                done = end

    def _mentions(self, path: str, target: Target) -> Iterator[tuple[int, int]]:
        text = self._buffers[path].code
        subject = Subject(target.name, target.kind == "feature", is_ambiguous=True)
        if target.kind == "instance":
            word = rf"(?<![^\s(\"'$]){re.escape(target.name)}(?=[\s)\"]|\.\s|\.?\Z)"
            code = blank_line_comments(text) if path.endswith(_NAMING_INSTANCES) else ""
            return (found.span() for found in re.finditer(word, code, re.IGNORECASE))
        if path in self._outline.vpms:
            return in_vpm(text, subject, self._outline.vpms[path])
        return in_settings(Path(path), text, subject, is_config=path.endswith(".tdl"))

    def _target_in_settings(self, path: str, text: str, offset: int) -> Target | None:
        start = text.rfind("\n", 0, offset) + 1
        for word in re.compile(r"""[^\s()'`,".:;$\[\]]+""").finditer(text, start):
            if word.start() > offset:
                break
            if offset <= word.end():
                at = Occurrence("type", word[0], *word.span())
                for kind, name in (("feature", word[0].upper()), ("type", word[0].lower())):
                    if word.span() in self._mentions(path, target := Target(kind, name, path, at)):
                        return target
                return Target("instance", word[0].lower(), path, at)
        return None
