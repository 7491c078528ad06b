"""The edits to a grammar since a git revision, and the grammar without one of them."""

from bisect import bisect_right
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import accumulate, groupby
from pathlib import Path
from typing import NamedTuple

from tfs.compiler import Grammar, compile_project
from tfs.errors import Location, TfsError
from tfs.regression.revisions import run_git
from tfs.rewriting.snapshot import Snapshot
from tfs.tdl import TdlFile, parse_tdl
from tfs.tdl.store import blank_comments
from tfs.usage.workspace import Workspace, first_error

_Hunk = tuple[int, int, int, int]  # the lines that were, and those that are


class Edit(NamedTuple):
    """All that changed within one definition, or else one run of lines."""

    location: Location
    names: tuple[str, ...]  # of the definitions that it touches, then and now
    was: str
    now: str
    undone: bytes  # the file without it


def edits_since(grammar: Grammar, revision: str) -> list[Edit]:
    """None if there is no such revision, or no git. Changes to comments and layout are left out."""
    tdl = {file.path: file for file in grammar.project.files}
    found: list[Edit] = []
    try:
        for path in (path for path, digest in grammar.inputs.items() if digest):
            real = path.resolve()
            shown = run_git(real.parent, "cat-file", "--filters", f"{revision}:./{real.name}")
            if not shown.returncode and shown.stdout != (data := path.read_bytes()):
                found += _edits(path, shown.stdout, data, tdl.get(path))
            elif b"not a git repository" in shown.stderr:
                break
    except TfsError:
        return []
    return found


def _edits(path: Path, old: bytes, new: bytes, file: TdlFile | None) -> Iterator[Edit]:
    encoding = file.source.encoding if file else "utf-8"
    was, now = old.splitlines(keepends=True), new.splitlines(keepends=True)
    old_text, new_text = (_meaning(side, encoding, is_tdl=bool(file)) for side in (was, now))
    steps = SequenceMatcher(None, old_text, new_text, autojunk=False).get_opcodes()
    hunks = [
        (a, b, c, d)
        for tag, a, b, c, d in steps
        if tag != "equal"
        and "".join(old_text[a:b]).replace(" ", "") != "".join(new_text[c:d]).replace(" ", "")
    ]
    sides = [parse_tdl("\n".join(text)) if file else None for text in (old_text, new_text)]

    def names(hunk: _Hunk) -> tuple[str, ...]:
        touched = (*_defined(sides[0], *hunk[:2]), *_defined(sides[1], *hunk[2:]))
        return tuple(dict.fromkeys(touched))

    for _, run in groupby(hunks, lambda hunk: names(hunk) or hunk):
        members = list(run)
        undone = list(now)
        for a, b, c, d in reversed(members):
            undone[c:d] = was[a:b]
        a, b, c, d = members[0]
        line = next((n for n in range(c, d) if new_text[n]), c) + 1
        texts = (" ".join(filter(None, lines)) for lines in (old_text[a:b], new_text[c:d]))
        yield Edit(
            Location(str(path), line), names(members[0]), next(texts), next(texts), b"".join(undone)
        )


def _meaning(lines: list[bytes], encoding: str, *, is_tdl: bool) -> list[str]:
    """Each line without its comments, and with single spaces."""
    texts = [line.rstrip(b"\r\n").decode(encoding, "replace") for line in lines]
    if is_tdl:
        blanked = blank_comments("\n".join(texts))  # the line ends within a comment go too
        starts = accumulate((len(text) + 1 for text in texts), initial=0)
        texts = [
            text if text.startswith("%") else blanked[start : start + len(text)]
            for text, start in zip(texts, starts, strict=False)
        ]
    return ["" if text.startswith(";") else " ".join(text.split()) for text in texts]


def _defined(file: TdlFile | None, start: int, end: int) -> list[str]:
    """The definitions on some lines, which count from 0."""
    definitions = file.definitions if file and start < end else []
    first = max(bisect_right(definitions, start + 1, key=lambda each: each.line) - 1, 0)
    last = bisect_right(definitions, end, key=lambda each: each.line)
    return [
        each.name for each in definitions[first:last] if each.line + each.text.count("\n") > start
    ]


def without(grammar: Grammar, edit: Edit) -> Grammar | None:
    """None if it does not compile then."""
    workspace = Workspace(grammar, alone=True)
    changes = {str(Path(edit.location.file).resolve()): edit.undone}
    try:
        with Snapshot(workspace).scratch(changes) as (_, reload):
            found = compile_project(reload(workspace.main), encoding=workspace.encoding)
    except TfsError:
        return None
    return None if first_error(found.diagnostics) else found
