"""Where a name stands in the files that are not definitions: settings, VPMs and quick checks."""

import re
from collections.abc import Iterator
from pathlib import Path

from tfs.renaming.names import Subject
from tfs.text.source import blank_line_comments

Span = tuple[int, int]

_WORD = re.compile(r"""\$?[^\s()'`,".:;&$\[\]<>]+""")
_SETTING = re.compile(r'^[ \t]*+([^\s:]+)\s*+:=((?:[^".]++|"[^"\n]*+"|\.(?=\S))*+)', re.MULTILINE)
_LISP_SETTING = re.compile(
    r"^[^\n(]*+\((?:defparameter|defvar|def-lkb-parameter|setf|setq)\s++(\S++)((?:.|\n(?!\())*+)",
    re.MULTILINE | re.IGNORECASE,
)
_LISP_KEY = re.compile(r"\s((?:[\w-]+::?)?\*[^\s*]+\*)(?=\s)")
_PROSE_OR_FILE = re.compile(r'"(?:[^"\\]|\\.)*+"', re.DOTALL)
_FEATURE_KEY = re.compile(
    r"path|feature|restrictor|daughters|roles|-fea|-list\b|list-|icons-|dependencies|attr"
)
_VPM_LINE = re.compile(r"^(.*?)(?<=\s)(<>|>>|<<|==|=>|<=|:)(?=\s)(.*)", re.MULTILINE)
_PUSH = re.compile(r"\bPUSH\(([^)\s]+)\)")


def in_vpm(text: str, subject: Subject, side: str) -> Iterator[Span]:
    code = blank_line_comments(text)
    for line in _VPM_LINE.finditer(code):
        if (line[2] == ":") == subject.is_feature:
            yield from _words(code, line.span(1 if side == "left" else 3), subject)


def in_settings(path: Path, text: str, subject: Subject, *, is_config: bool) -> Iterator[Span]:
    """A setting's key tells whether it has types or features. Functions in Lisp are left alone."""
    code = blank_line_comments(text)
    is_lisp = path.suffix in (".lsp", ".lisp") or path.name.endswith("script")
    if "QC_SIZE" in code and subject.is_feature:
        yield from (found.span(1) for found in _PUSH.finditer(code) if found[1] == subject.name)
    if not (is_lisp or is_config or path.suffix == ".set"):
        return
    for key, (start, end) in _lisp_settings(code) if is_lisp else _settings(code):
        if "type" in key or _FEATURE_KEY.search(key):
            is_meant = ("type" not in key) == subject.is_feature
        else:
            is_meant = not (subject.is_ambiguous or is_config)
        value = _PROSE_OR_FILE.sub(_blank_unless_names, code[start:end])
        data = re.search(r"""['`"]""", value) if is_lisp else re.match("", value)
        if is_meant and data:
            for first, last in _words(value, (data.start(), end - start), subject):
                yield start + first, start + last


def _settings(code: str) -> Iterator[tuple[str, Span]]:
    return ((found[1].lower(), found.span(2)) for found in _SETTING.finditer(code))


def _lisp_settings(code: str) -> Iterator[tuple[str, Span]]:
    """One `setf` may have many."""
    for form in _LISP_SETTING.finditer(code):
        keys = list(_LISP_KEY.finditer(code, form.start(1) - 1, form.end()))
        keys = keys if form[0].lower().count("(set") else keys[:1]
        for key, end in zip(keys, [*(key.start() for key in keys[1:]), form.end()], strict=False):
            yield key[1].lower(), (key.end(), end)


def _blank_unless_names(string: re.Match[str]) -> str:
    return " " * len(string[0]) if re.search(r"[\s/]|\.[a-z]{3}\"", string[0]) else string[0]


def _words(text: str, span: Span, subject: Subject) -> Iterator[Span]:
    words = _WORD.finditer(text, *span)
    return (word.span() for word in words if subject.folded(word[0]) == subject.name)
