"""The edits that rename something, in every file that any entry point reads."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from tfs.errors import InputError
from tfs.renaming.names import Subject, vpm_sides
from tfs.renaming.places import Span, in_settings, in_vpm
from tfs.rewriting.snapshot import Snapshot
from tfs.tdl import Edit, TdlFile
from tfs.tdl.occurrences import occurrences
from tfs.text import SourceText, decode
from tfs.text.source import blank_line_comments

Edits = dict[str, tuple[SourceText, list[Edit]]]  # by real path


def edits_for(snapshot: Snapshot, subject: Subject, new: str) -> Edits:
    sources: dict[str, SourceText] = {}
    spans: dict[str, set[Span]] = {}
    workspace = snapshot.workspace
    type_heads: set[tuple[str, int]] = set()
    vpms: dict[str, str] = {}
    for entry in workspace.entries:
        for file, _, members in entry.units(types=True):
            named = (part for part in members if part.name == subject.name)
            type_heads |= {(os.path.realpath(file.path), part.start) for part in named}
        settings = entry.project.settings
        for field, side in vpm_sides(settings).items():
            vpms[os.path.realpath(getattr(settings, field).file)] = side
    for file in (file for entry in workspace.entries for file in entry.project.files):
        if (real := os.path.realpath(file.path)) not in sources:
            sources[real] = file.source
            starts = {start for path, start in type_heads if path == real}
            spans[real] = set(_in_tdl(file, subject, starts))
    for real, data in snapshot.contents.items():
        if real not in sources and (source := _readable(data, real, workspace.encoding)):
            sources[real], text = source, source.lf_text
            if real in vpms:
                spans[real] = set(in_vpm(text, subject, vpms[real]))
            else:
                spans[real] = set(in_settings(Path(real), text, subject, is_config=False))
    return {
        real: (sources[real], list(_edits(sources[real], found, subject, new)))
        for real, found in spans.items()
        if found
    }


def _in_tdl(file: TdlFile, subject: Subject, type_heads: set[int]) -> Iterator[Span]:
    text = file.source.lf_text
    if subject.name.lower() not in text.lower():
        return
    if any(directive.kind == "setting" for directive in file.directives):
        settings = set(in_settings(file.path, text, subject, is_config=True))
        for directive in (each for each in file.directives if each.kind == "setting"):
            yield from (span for span in settings if directive.start <= span[0] < directive.end)
    for part in file.definitions:
        written = text[part.start : part.end]
        if subject.name.lower() in written.lower():
            for found in occurrences(written, offset=part.start):
                is_head = (
                    found.owner is None and part.start in type_heads and not subject.is_feature
                )
                if found.name == subject.name and (is_head or found.kind == subject.kind):
                    yield found.start, found.end


def _edits(source: SourceText, spans: Iterable[Span], subject: Subject, new: str) -> Iterator[Edit]:
    """A feature that is written in lower case, as is usual in Lisp, stays so."""
    for start, end in sorted(spans):
        is_lower = source.text[start:end].islower()
        yield Edit(
            start, end, (new.lower() if is_lower else new.upper()) if subject.is_feature else new
        )


def _readable(data: bytes, path: str, encoding: str | None) -> SourceText | None:
    try:
        return decode(data, Path(path), encoding, blank_comments=blank_line_comments)
    except InputError:
        return None
