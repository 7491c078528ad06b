"""Terms that are sound TDL, and that ACE takes for something else."""

import re
from collections.abc import Iterable, Iterator

from tfs.errors import Diagnostic
from tfs.project.model import Unit
from tfs.tdl import Definition, String, code, flatten
from tfs.tdl.scanner import OPEN_REGEX

_NEEDLESS = re.compile(r'(?<!\\)(?:\\\\)*\\[^"\\]')
_PATTERN = re.compile(rf'{OPEN_REGEX}\$(?!")')
_MAY_HAVE_OUTER_TAG = re.compile(r"\A[^\[<#]*+#|#[^\]>#]*+\Z|\]\s*+&\s*+#[^\s,\]]++\s*+&")


def check_escapes(units: Iterable[Unit]) -> Iterator[Diagnostic]:
    """ACE keeps a string as written."""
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


def check_outer_tags(units: Iterable[Unit]) -> Iterator[Diagnostic]:
    """ACE has no path to such a tag, and adds a feature to the definition in its place."""
    for file, role, definitions in units:
        text = file.source.text
        for definition in definitions if role != "other" and "#" in text else ():
            written = text[definition.start : definition.end]
            may_have_one = "#" in written and _MAY_HAVE_OUTER_TAG.search(written)
            if may_have_one and _has_outer_tag(definition):
                message = f"ACE misreads the tag on the whole of `{definition.spelling}`"
                fix = "put a tag only on a feature's value"
                yield Diagnostic("misread-by-ace", "warning", message, definition.location, fix)


def _has_outer_tag(definition: Definition) -> bool:
    depth = 0
    for word in definition.file.code[definition.code_start : definition.code_end]:
        operation = word & 7
        if operation == code.TAG and not depth:
            return True
        depth += (operation == code.ENTER) - (word >> 3) * (operation == code.LEAVE)
    return False
