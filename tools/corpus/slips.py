"""One seeded slip of the pen, in any file of a grammar."""

import random
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

_TOKEN = re.compile(r""";[^\n]*|:=|:\+|<!|!>|\.\.\.|[\w*+-]+|\t|\S""")
_MARKS = [
    *[
        ".,",
        ";",
        ":",
        "&",
        "#",
        '"',
        "'",
        "[",
        "]",
        "<",
        ">",
        "(",
        ")",
        "!",
        "%",
        "^",
        "$",
        "\\",
        "|",
        "*",
        "/",
        "=",
        "@",
        "é",
    ],
    ",",
    ".",
    "#|",
    "|#",
    '"""',
]
_SHARE_OF_COMMENTS = 0.03


class Slip(NamedTuple):
    file: Path
    line: int
    kind: str
    before: str
    after: str
    text: str  # the whole file

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.kind}: {self.before!r} -> {self.after!r}"


def make_slip(chance: random.Random, root: Path, files: Sequence[Path]) -> Slip:
    """Small files get far more than their share, or nearly all slips would be in matrix.tdl."""
    while True:
        [file] = chance.choices(files, [(root / each).stat().st_size ** 0.3 for each in files])
        text = (root / file).read_bytes().decode(errors="surrogateescape")
        with_comments = chance.random() < _SHARE_OF_COMMENTS
        tokens = [each for each in _TOKEN.finditer(text) if with_comments or each[0][0] != ";"]
        if not tokens:
            continue
        token = chance.choice(tokens)
        kind, edit = chance.choice(list(_EDITS.items()))
        start, end = token.span()
        if kind.endswith("line"):
            start = text.rfind("\n", 0, start) + 1
            end = text.find("\n", end) + 1 or len(text)
        new = edit(chance, text[start:end], chance.choice(tokens)[0])
        if new != text[start:end]:
            first, last = text.rfind("\n", 0, start) + 1, text.find("\n", end - 1) + 1 or len(text)
            before, after = text[first:last], text[first:start] + new + text[end:last]
            line = text.count("\n", 0, start) + 1
            return Slip(file, line, kind, before, after, text[:start] + new + text[end:])


def _within(inserted: str, dropped: int) -> Callable[[random.Random, str, str], str]:
    def edit(chance: random.Random, token: str, _: str) -> str:
        at = chance.randrange(len(token))
        return token[:at] + inserted + token[at + dropped :]

    return edit


_EDITS: dict[str, Callable[[random.Random, str, str], str]] = {
    "dropped": lambda _, token, other: "",
    "doubled": lambda _, token, other: f"{token} {token}",
    "replaced": lambda _, token, other: other,
    "other case": lambda _, token, other: token.swapcase(),
    "quoted": lambda _, token, other: f'"{token}"',
    "mark before": lambda chance, token, other: chance.choice(_MARKS) + token,
    "mark after": lambda chance, token, other: token + chance.choice(_MARKS),
    "mark instead": lambda chance, token, other: chance.choice(_MARKS),
    "letter dropped": _within("", 1),
    "space inside": _within(" ", 0),
    "break inside": _within("\n", 0),
    "dropped line": lambda _, line, other: "",
    "doubled line": lambda _, line, other: line * 2,
    "joined line": lambda _, line, other: line.rstrip("\n") + " ",
    "indented line": lambda _, line, other: f" {line}",
}
