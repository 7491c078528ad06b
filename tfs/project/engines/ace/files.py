"""What ACE asks of a file besides its syntax, and of the files that tfs has no use for."""

import re
from collections.abc import Iterator

from tfs.errors import Diagnostic, Location
from tfs.project.resources import blank_comment_lines
from tfs.project.settings import Vpm
from tfs.text import SourceText

_LONGEST_LINE = 1022  # bytes, in files other than TDL
_QUICK_CHECK_STEP = re.compile(r"POP\Z|REC\(([-+]?\d+)|PUSH\([^)]")
_LISP_TOKEN = re.compile(
    r"""(?P<space>[ \t\r\n]+|;[^\n]*|\#\|.*?(?:\|\#|\Z)|'(?!\s*['.)]))
      | (?P<atom>[A-Za-z0-9*_+:-]+|"(?:[^"\\]|\\.)*+")
      | (?P<open>\() | (?P<close>\)) | (?P<dot>\.) | . | \Z""",
    re.VERBOSE | re.DOTALL,
)


def check_bytes(source: SourceText, meaningful: str, *, is_tdl: bool) -> Iterator[Diagnostic]:
    """ACE decodes nothing. `meaningful` is the text without its comments, if that is not UTF-8."""
    cause, fix = "", "save it as UTF-8 without a byte-order mark, with Unix line ends"
    line = 1
    if source.encoding != "utf-8" and (
        source.encoding.startswith("utf") or not meaningful.isascii()
    ):
        cause = f"ACE takes this file for UTF-8, but it is in {source.encoding}"
    elif source.mark:
        cause = "ACE takes this file's byte-order mark for the start of its first statement"
    elif source.newline == "\r":
        cause = "ACE takes this file for one line, as its lines end in carriage returns alone"
    elif not is_tdl:
        sizes = (len(text.encode(errors="replace")) for text in source.lines())
        if line := next((n for n, size in enumerate(sizes, 1) if size > _LONGEST_LINE), 0):
            cause, fix = f"ACE cuts this line in two after {_LONGEST_LINE:,} bytes", "shorten it"
    if cause:
        message = f"{cause}; tfs keeps what is meant"
        yield Diagnostic(
            "misread-by-ace", "warning", message, Location(str(source.path), line), fix
        )


def check_text(source: SourceText) -> Iterator[Diagnostic]:
    """For a file that is not TDL."""
    return check_bytes(source, blank_comment_lines(source.lf_text), is_tdl=False)


def check_quick_check(source: SourceText) -> Iterator[Diagnostic]:
    """It is a program that walks a structure, and fills each slot of a vector once."""
    size, depth = 0, 0
    slots: list[int] = []
    fault, line = "", 0
    for line, text in enumerate(source.text.split("\n"), 1):  # noqa: B007
        if declared := re.match(r"QC_SIZE\(\s*([-+]?\d{1,9})", text):
            size = int(declared[1])
            continue
        for word in () if text.startswith("/*") else re.findall(r"[^ \t]+", text):
            if not (step := _QUICK_CHECK_STEP.match(word)):
                fault = f"{word!r} is not PUSH(FEATURE), POP or REC(number)"
            elif depth < 0:
                fault = "there is a POP too many before this"
            elif step[1] and (int(step[1]) in slots or not 0 <= int(step[1]) < size):
                fault = f"{word} is repeated, or is not below QC_SIZE({size})"
            elif step[1]:
                slots.append(int(step[1]))
            depth += word.startswith("PUSH") - (word == "POP")
            if fault:
                break
        if fault:
            break
    if not fault and len(slots) != size:
        fault, line = f"QC_SIZE is {size}, but REC occurs {len(slots)} times", 1
    if fault:
        message = f"ACE cannot use this quick check: {fault}"
        yield Diagnostic("refused-by-ace", "warning", message, Location(str(source.path), line))


def check_version(source: SourceText) -> Iterator[Diagnostic]:
    """ACE reads very little Lisp. It gives up quietly between forms, but crashes within one."""
    forms: list[str] = []  # the open ones, with an `x` for each member and any dot
    for token in _LISP_TOKEN.finditer(source.text):
        kind = token.lastgroup
        if kind == "open":
            forms.append("")
        elif kind == "space":
            continue
        elif not forms and kind != "atom":
            return
        elif kind == "close" and re.fullmatch(r"x*|x\.x", forms.pop()):
            forms[-1:] = [f"{form}x" for form in forms[-1:]]
        elif kind in ("atom", "dot"):
            forms[-1:] = [form + ("x" if kind == "atom" else ".") for form in forms[-1:]]
        else:
            fault = "a form is not closed" if not token[0] else f"it stops at `{token[0]}`"
            message = f"ACE cannot read this file's Lisp: {fault}"
            yield Diagnostic("refused-by-ace", "warning", message, source.location(token.start()))
            return


def check_vpm(vpm: Vpm) -> Iterator[Diagnostic]:
    for rule in (*vpm.sorts, *(rule for section in vpm.sections for rule in section.rules)):
        place = Location(vpm.file, rule.line)
        if rule in vpm.sorts and any(word.startswith('"') for word in rule.left):
            message = "ACE needs a type here, and not a string"
            yield Diagnostic("refused-by-ace", "warning", message, place, "remove the quotes")
        if rule.operator == "<<":
            continue
        if "*" in rule.right[len(rule.left) :]:
            message = "ACE stops when this rule applies: a `*` has no value on the left to copy"
            yield Diagnostic("differs-from-engine", "warning", message, place)
        elif any(word.startswith("[") for word in rule.right):
            message = "where the sort on the right does not fit, ACE prints it as a value"
            fix = "write `!`, or make the rule run backwards only with `<<`"
            yield Diagnostic(
                "differs-from-engine", "warning", f"{message}; tfs drops it", place, fix
            )
        elif any(word[0] == "[" and word[-1] != "]" for word in rule.left):
            message = "ACE takes the last character of this sort for its `]`"
            yield Diagnostic("differs-from-engine", "warning", message, place, "add the `]`")
