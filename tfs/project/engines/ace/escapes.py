"""ACE keeps a string as written, so to it `"it\\'s"` is not `"it's"`."""

import re
from collections.abc import Iterable, Iterator

from tfs.errors import Diagnostic
from tfs.project.model import Unit
from tfs.tdl import String, flatten

_NEEDLESS = re.compile(r'(?<!\\)(?:\\\\)*\\[^"\\]')
_PATTERN = re.compile(r"\^(?:[^$\\\n]|\\.)*\$(?!\")")


def check_escapes(units: Iterable[Unit]) -> Iterator[Diagnostic]:
    for file, role, definitions in units:
        text = file.source.text
        for definition in definitions if role != "other" and "\\" in text else ():
            # Most backslashes are in patterns, and a syntax tree is slow to get.
            written = text[definition.start : definition.end]
            if "\\" not in written or not _NEEDLESS.search(_PATTERN.sub("", written)):
                continue
            for _, term, place, _ in flatten(definition):
                if isinstance(term, String) and _NEEDLESS.search(text[term.start : term.end]):
                    message = (
                        f"ACE keeps the backslash in {text[term.start : term.end]}; tfs does not"
                    )
                    fix = 'remove it: only `"` and `\\` need one'
                    yield Diagnostic("misread-by-ace", "warning", message, place, fix)
