"""ACE's way with REPP files. The parser runs the rules in ACE's way too."""

import re
from collections.abc import Iterator

from tfs.errors import Diagnostic, Location
from tfs.text import SourceText

_PROPERTY = re.compile(r"(?<!\\)(?:\\\\)*\\[pP]")
_LOOSE_BACKSLASH = re.compile(r"(?<!\\)(?:\\[0-9])*\\[^0-9]")


def lines_as_read(source: SourceText) -> list[str]:
    """The last character of each line goes, in the belief that it is a line feed."""
    lines = source.lines()
    if lines and not source.lf_text.endswith("\n"):
        lines[-1] = lines[-1][:-1]
    return lines


def check_repp(source: SourceText) -> Iterator[Diagnostic]:
    found: dict[str, Diagnostic] = {}
    for number, code, message, fix in _faults(source):
        place = Location(str(source.path), number)
        found.setdefault(message, Diagnostic(code, "warning", message, place, fix))
    yield from found.values()


def _faults(source: SourceText) -> Iterator[tuple[int, str, str, str]]:
    lines = source.lines()
    raw = source.lf_text.split("\n")
    groups = {line[1:] for line in lines if line.startswith("#")}
    depth = 0
    for number, line in enumerate(lines, 1):
        operator, (pattern, _, replacement) = line[:1], line[1:].partition("\t")
        if operator in ("", ";", "@"):
            continue
        if raw[number - 1].endswith("\r"):
            message = "ACE takes the carriage return that ends this line for part of the rule"
            yield number, "misread-by-ace", f"{message}; tfs does not", "use Unix line ends"
        if number == len(raw):
            message = "ACE loses the last character of this line, which has no line end"
            yield number, "skipped-by-ace", message, "end the file with a line break"
        if operator == "=":
            message = "tfs applies this mask, but some builds of ACE skip masks"
            yield number, "differs-from-engine", message, ""
        elif operator in "!:" and _PROPERTY.search(pattern):
            message = r"tfs knows `\p{...}`, but some builds of ACE cannot parse with this rule"
            yield number, "differs-from-engine", message, "use a class such as `[[:alpha:]]`"
        elif operator == "!" and _LOOSE_BACKSLASH.search(replacement):
            message = r"ACE takes each `\` in a replacement for a group's number; tfs does not"
            yield number, "misread-by-ace", message, ""
        elif operator == "#":
            depth += 1 if line[1:] else -1
            if depth < 0 or (line[1:] and not re.fullmatch("[0-9]+", pattern)):
                message = "ACE needs `#` and a number alone to open a group, and `#` to close it"
                yield number, "refused-by-ace", message, ""
        elif operator in "<>" and pattern != pattern.strip():
            yield number, "misread-by-ace", "ACE takes the space for part of this name", "remove it"
        elif operator == ">" and pattern.isdecimal() and pattern not in groups:
            yield number, "skipped-by-ace", f"this file has no group {pattern} to call", ""
        elif operator not in "!:<>" and line.strip():
            message = "ACE skips this line: a rule starts with one of `!`, `:`, `<`, `>` and `#`"
            yield number, "skipped-by-ace", message, "start a comment with `;`"
