"""The files beside the TDL that affect analyses: VPMs, irregular forms and REPP rules."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from tfs.errors import Location, Severity
from tfs.project.discovery import beside
from tfs.project.loader import Loader
from tfs.project.settings import IrregularForm, Tokeniser, Vpm
from tfs.project.vpm import parse_vpm
from tfs.text import SourceText

_LineReader = Callable[[SourceText], list[str]]
_WHOLE_LINE_COMMENT = re.compile(r"^[ \t]*+;.*", re.MULTILINE)


def blank_comment_lines(text: str) -> str:
    return _WHOLE_LINE_COMMENT.sub(lambda comment: " " * len(comment[0]), text)


def load_vpm(loader: Loader, path: Path, named_at: Location, if_missing: Severity) -> Vpm | None:
    source = loader.text(path, named_at, if_missing)
    if source is None:
        return None
    loader.mentions.add_file(path)
    return parse_vpm(source, lambda text, place: loader.report("bad-vpm", "error", text, place))


def load_irregular_forms(
    loader: Loader,
    path: Path,
    rule_suffix: str,
    named_at: Location,
    if_missing: Severity | None = "warning",
) -> list[IrregularForm]:
    source = loader.text(path, named_at, if_missing)
    forms = []
    for number, line in enumerate(source.lines() if source else (), 1):
        words = line.split()
        if not words or words[0].startswith((";", '"')) or words in (["#|"], ["|#"]):
            continue
        if len(words) < 3:
            message = "expected `form rule stem`; the line is ignored"
            loader.report("bad-irregular-form", "warning", message, Location(str(path), number))
            continue
        rule = (words[1] + rule_suffix).lower()
        forms.append(IrregularForm(words[0], rule, words[2], str(path), number))
    return forms


def load_repp(
    loader: Loader,
    path: Path,
    modules: Iterable[Path],
    named_at: Location,
    lines_of: _LineReader = SourceText.lines,
) -> Tokeniser | None:
    rules = _repp_lines(loader, path, named_at, "error", lines_of)
    if rules is None:
        return None
    active = {
        module.name.partition(".")[0]: _repp_lines(loader, module, named_at, "warning", lines_of)
        for module in modules
    }
    found = {name: tuple(lines) for name, lines in active.items() if lines is not None}
    return Tokeniser(str(path), tuple(rules), found)


def _repp_lines(
    loader: Loader, path: Path, named_at: Location, if_missing: Severity, lines_of: _LineReader
) -> list[str] | None:
    """Comments stay, so that line numbers hold up to the first include."""
    source = loader.text(path, named_at, if_missing, blank_comment_lines)
    if source is None or not loader.enter(path, named_at):
        return None
    lines: list[str] = []
    for number, line in enumerate(lines_of(source), 1):
        if line.startswith("<"):
            place = Location(str(path), number)
            included = beside(path, line[1:].strip())
            lines += _repp_lines(loader, included, place, "error", lines_of) or ()
        else:
            lines.append(";" if line.startswith(";") else line)
    loader.leave()
    return lines
