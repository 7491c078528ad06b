"""Laying ACE's reading of a TDL file beside ours, statement by statement.

What ACE skips, or takes for another directive, tfs does too. Wherever else they part, tfs keeps
what the author meant, and says so.
"""

import json
import os
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property

import tfs.cache as cache
from tfs.project.engines.ace import bodies
from tfs.project.engines.ace.statements import LONGEST_STATEMENT, SPACE, Line, Statement, split
from tfs.project.habits import Reaction
from tfs.project.review import Review
from tfs.tdl import Definition, Directive, TdlFile, code
from tfs.tdl.findings import Finding

_SMALLEST_ON_DISK = 2048
_SIDE = r"(?:[^ \t\\)]|\\.)++"
_AFFIX = re.compile(
    rf"%(?:suffix|prefix)(?:[ \t]+)(?:\({_SIDE}[ \t]+{_SIDE}[ \t]*\)[ \t]*)+(?:;.*)?"
)
_LETTER_SET = re.compile(r"%\(letter-set[ \t]*\(![\0-\xff][ \t]+(.*)\)[ \t]*\)[^)]*")
_LETTERS = ("letter-set", "wild-card")
# Our reader's own warnings that already say what ACE does with a statement.
_SAID_ALREADY = {
    *("split-operator", "split-diff-list-bracket", "missing-ampersand", "status-clause"),
    *("shared-line", "broken-path", "affix-layout", "wild-card"),
}

_Ours = Definition | Directive
_trusted: set[str] = set()


@contextmanager
def unreviewed(paths: Iterable[str]) -> Iterator[None]:
    """For a first look, which a full one follows: ACE is taken to read these files as tfs does."""
    _trusted.update(paths)
    try:
        yield
    finally:
        _trusted.clear()


def review(file: TdlFile) -> Review:
    if _trusted and os.path.realpath(file.path) in _trusted:
        return Review()
    if any(found.severity == "error" for found in file.diagnostics) or file.source.newline == "\r":
        return Review()
    has_settings = any(directive.kind == "setting" for directive in file.directives)
    entry = cache.key("review", file.source.digest, file.source.encoding, str(has_settings))
    is_worth_keeping = len(file.source.text) >= _SMALLEST_ON_DISK
    if is_worth_keeping and (sections := cache.read(entry)):
        skipped, directives, findings = json.loads(bytes(sections[0]))
        return Review(
            frozenset(skipped),
            tuple(Directive(*row) for row in directives),
            tuple(Finding(*row) for row in findings),
        )
    result = _Reviewer(file).run()
    if is_worth_keeping:
        cache.write(entry, [json.dumps([sorted(result.skipped), *result[1:]]).encode()])
    return result


def reaction_to_fault(file: TdlFile, line: int) -> Reaction:
    """What ACE does with the statement in which our reader found a syntax error."""
    text = file.source.text
    offset = sum(len(each) + 1 for each in text.split("\n")[: line - 1])
    statement = next((s for s in split(text).statements if s.start <= offset < s.end), None)
    if statement is None:
        return "may refuse"
    if not statement.is_finished or statement.text.startswith(":") or not _head(statement.text):
        return "drops"
    return "refuses"


class _Reviewer:
    def __init__(self, file: TdlFile) -> None:
        self._file = file
        self._text = file.source.text
        self._skipped: set[int] = set()
        self._directives: list[Directive] = []
        self._findings: list[Finding] = []

    def run(self) -> Review:
        theirs, letter_sets = split(self._text)
        self._compare_letter_sets(letter_sets)
        ours = deque(
            each for each in self._file.statements if getattr(each, "kind", "") not in _LETTERS
        )
        for statement in theirs:
            self._skip_hidden(_ending_by(ours, statement.start))
            if cause := _why_reading_stops(statement):
                self._skip(list(ours), f"ACE skips the rest of this file: {cause}")
                ours.clear()
                break
            self._compare(statement, _ending_by(ours, statement.end))
        self._skip_hidden(list(ours))
        return Review(frozenset(self._skipped), tuple(self._directives), _firsts(self._findings))

    def _compare(self, theirs: Statement, ours: list[_Ours]) -> None:
        is_command = theirs.text.startswith(":")
        meaning = _command(theirs.text) if is_command else _head(theirs.text)
        if meaning is None:
            if ours and isinstance(ours[0], Directive) and ours[0].name == "config":
                return  # ACE starts in that environment, and has no name for it
            fix = 'write `:begin :type.`, `:begin :instance :status name.` or `:include "file".`'
            if is_command or (ours and isinstance(ours[0], Directive)):
                self._skip(ours, "ACE skips a directive that is spelt like this", fix)
            else:
                self._skip(ours, "ACE finds no `:=` or `:+` in this statement, and skips it")
        elif len(ours) != 1 or ours[0].end <= theirs.last_line:
            place = ours[0].start if ours else theirs.start
            self._misread(place, f"ACE reads one statement here, `{_short(theirs.text)}`")
        elif isinstance(ours[0], Definition):
            self._compare_definition(theirs, meaning, ours[0])
        else:
            self._compare_directive(meaning, is_command, ours[0])

    def _compare_directive(
        self, meaning: tuple[str, str, str], is_command: bool, ours: Directive
    ) -> None:
        kind, name, value = meaning
        if not is_command:
            words = (kind.lower(), name != ":+", value.split())
            if ours.kind != "setting" or words != (ours.name, True, ours.value.split()):
                self._misread(ours.start, f"ACE reads `{_short(' '.join(meaning))}` here")
        elif kind != ours.kind:
            self._misread(ours.start, f"ACE takes this for `:{kind}`")
        elif kind != "end" and (name, value) != (ours.name, ours.value):
            self._directives.append(ours._replace(name=name, value=value))
            taken = f"the status `{value}`" if value else "no status"
            message = f"ACE gives the instances of this environment {taken}"
            fix = f"write `:begin :{ours.name}" + (ours.value and f" :status {ours.value}") + ".`"
            self._warn("skipped-by-ace", message, ours.start, fix)

    def _has_broken_string(self, definition: Definition) -> bool:
        broken, start, end = self._broken_strings, definition.code_start, definition.code_end
        return bool(broken) and not broken.isdisjoint(self._file.code[start:end])

    @cached_property
    def _broken_strings(self) -> set[int]:
        strings = enumerate(self._file.strings)
        return {number << 3 | code.STRING for number, text in strings if "\n" in text}

    def _compare_definition(
        self, theirs: Statement, head: tuple[str, str, str], ours: Definition
    ) -> None:
        name, operator, body = head
        if name != ours.spelling or (operator == ":+") != ours.is_addendum:
            self._misread(
                ours.start, f"ACE takes `{_short(name)} {operator}` for the start of this"
            )
            return
        if theirs.affix or ours.affix:
            self._compare_affix(theirs.affix, ours)
        body = bodies.without_docstrings(body)
        if self._has_broken_string(ours):
            message = f"ACE reads the line break in a string of `{name}` as a space"
            self._misread(ours.start, message, "put the string on one line")
            return
        if bodies.is_plain(body) and self._text.find("|", ours.start, ours.end) < 0:
            return
        try:
            if bodies.read_body(body) != ours.body:
                message = f"ACE reads the body of `{name}` in another way than it is meant"
                fix = (
                    "put a space after each feature and none in a path, and no comma before `>`;"
                    " keep `&` out of patterns"
                )
                self._misread(ours.start, message, fix)
        except bodies.UnreadableError as error:
            self._warn("refused-by-ace", f"ACE cannot read `{name}`: {error}", ours.start)

    def _compare_affix(self, line: Line | None, ours: Definition) -> None:
        if ours.affix is None:
            # Only a lexical rule would use it, and no pattern would come of it.
            if line and _AFFIX.fullmatch(line.text):
                self._misread(line.start, f"ACE takes this for the affix line of `{ours.spelling}`")
        elif line is None or ours.is_addendum:
            self._misread(ours.start, f"ACE does not give `{ours.spelling}` this affix")
        elif not _AFFIX.fullmatch(line.text):
            fix = "write `%suffix (from to)` in lower case, with spaces as shown"
            self._warn("refused-by-ace", "ACE cannot read this affix line", line.start, fix)

    def _compare_letter_sets(self, lines: list[Line]) -> None:
        ours = [each for each in self._file.directives if each.kind in _LETTERS]
        for line in lines:
            found = _LETTER_SET.fullmatch(line.text)
            own = [each for each in ours if 0 <= each.start - line.start < len(line.text)]
            ours = [each for each in ours if each not in own]
            if not found or len(own) != 1 or found[1].count(")") != own[0].value.count(")"):
                fix = "write `%(letter-set (!x abc))`, with no bracket in a comment after it"
                self._warn(
                    "refused-by-ace", "ACE cannot read this as a letter set", line.start, fix
                )
        self._skip_hidden(list(ours))

    def _skip_hidden(self, ours: list[_Ours]) -> None:
        cause = "it heeds `#|` and `|#` even in docstrings and after `;`"
        self._skip(ours, f"ACE takes this for part of a comment: {cause}", "remove the mark")

    def _skip(self, ours: list[_Ours], message: str, fix: str = "") -> None:
        if ours:
            self._skipped.update(each.start for each in ours)
            self._warn("skipped-by-ace", message, ours[0].start, fix)

    def _misread(self, offset: int, message: str, fix: str = "") -> None:
        self._warn("misread-by-ace", f"{message}; tfs keeps what is meant", offset, fix)

    def _warn(self, code: str, message: str, offset: int, fix: str = "") -> None:
        # Such a warning tells of a skipped statement only if that is what it is about.
        said = {"split-operator"} if code == "skipped-by-ace" else _SAID_ALREADY
        lines = {found.location.line for found in self._file.diagnostics if found.code in said}
        if not lines or self._lines_of(offset).isdisjoint(lines):
            self._findings.append(Finding(code, "warning", message, offset, fix))

    def _lines_of(self, offset: int) -> set[int]:
        ends = (each.end for each in self._file.statements if each.end > offset)
        first, last = (self._file.source.location(at).line for at in (offset, next(ends, offset)))
        return set(range(first, last + 1))


def _ending_by(ours: deque[_Ours], offset: int) -> list[_Ours]:
    taken = []
    while ours and ours[0].end <= offset:
        taken.append(ours.popleft())
    return taken


def _head(text: str) -> tuple[str, str, str] | None:
    """The name, operator and body. ACE takes the first `:=` anywhere, before any other."""
    for operator in (":=", ":<", ":+"):
        name, found, body = text.partition(operator)
        if found:
            return name.strip(SPACE), operator, body.strip(SPACE)
    return None


def _command(text: str) -> tuple[str, str, str] | None:
    """A directive's kind, name and value; None if ACE does nothing about it."""
    match text.split():
        case [":begin", ":type", *_] | [":begin", ":instance", ":status", "type", *_]:
            return "begin", "type", ""
        case [":begin", ":instance", ":status", *status]:
            return ("begin", "instance", status[0]) if status else None
        case [":begin", ":instance", *_]:
            return "begin", "instance", ""
        case [":end", *_]:
            return "end", "", ""
        case [":include", *_]:
            return "include", text.removeprefix(":include").strip(SPACE)[1:-1], ""
    return None


def _why_reading_stops(statement: Statement) -> str:
    text = statement.text
    if (
        len(text) > LONGEST_STATEMENT // 4
        and len(text.encode(errors="replace")) > LONGEST_STATEMENT
    ):
        return f"this statement has more than {LONGEST_STATEMENT:,} bytes, or seems to"
    if not statement.is_finished:
        return (
            "it finds no end to this statement; it heeds `;`, `#|` and `|#` even in docstrings, "
            "and counts quotes line by line"
        )
    if text.startswith(":include") and re.fullmatch(r':include(?:\s++(?!".+"\Z).*)?', text):
        return "it takes all up to the end of the line for the name of the file"
    return ""


def _short(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:28]} ... {text[-28:]}"


def _firsts(findings: list[Finding]) -> tuple[Finding, ...]:
    """The first of each code, with a count of the rest."""
    counts = Counter(found.code for found in findings)
    firsts = {found.code: found for found in sorted(findings, key=lambda each: -each.offset)}
    return tuple(
        found._replace(message=f"{found.message} (and {counts[code] - 1} more in this file)")
        if counts[code] > 1
        else found
        for code, found in reversed(firsts.items())
    )
