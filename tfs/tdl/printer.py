"""Writing definitions in the customary layout, in TDL that both ACE and the LKB read."""

import re
from collections.abc import Sequence

from tfs.tdl.terms import (
    Affix,
    Avm,
    Conjunction,
    ConsList,
    DiffList,
    Regex,
    String,
    Tag,
    Term,
    TypeName,
)

_WIDTH = 100
_INDENT = 2
# Beyond this column, nested values start a new line and no longer hang from their feature.
_DEEPEST_HANG = 64


def format_definition(
    name: str,
    body: Conjunction,
    *,
    is_addendum: bool = False,
    affix: Affix | None = None,
    docstring: str = "",
    newline: str = "\n",
) -> str:
    """One definition through its final dot, with no line end after it."""
    margin = "\n" + " " * _INDENT
    text = f"{name} {':+' if is_addendum else ':='}"
    if affix:
        text += f"\n%{affix.kind} " + " ".join(f"({old} {new})" for old, new in affix.pairs)
    # ACE takes a lexical entry's first term for its type.
    parents = [term.name for term in body.terms if isinstance(term, TypeName)]
    others = tuple(term for term in body.terms if not isinstance(term, TypeName))
    for index, parent in enumerate(parents):
        text += " &" if index else ""
        must_break = _column(text, 0) + len(parent) + 3 > _WIDTH if index else affix is not None
        text += (margin if must_break else " ") + parent
    if parents and others:
        text += " &"
    if docstring:
        text += f'{margin}"""{margin}{_docstring(docstring, margin)}{margin}"""'
    if others or not (parents or docstring):
        text += margin + format_conjunction(Conjunction(others), _INDENT)
    return (text + ".").replace("\n", newline)


def format_conjunction(value: Conjunction, column: int = 0) -> str:
    """A value that starts at `column`; later lines are indented to match."""
    text = ""
    for term in value.terms:
        if not text:
            text = _term(term, column)
        elif "\n" in text or _column(text, column) > _DEEPEST_HANG or _is_tall(term):
            text += " &\n" + " " * column + _term(term, column)
        else:
            text += " & " + _term(term, _column(text, column) + 3)
    return text or "[ ]"


def _is_tall(term: Term) -> bool:
    return isinstance(term, Avm) and len(term.pairs) > 1


def _column(text: str, first: int) -> int:
    """The column at which `text` ends, if it starts at `first`."""
    _, broken, last = text.rpartition("\n")
    return len(last) if broken else first + len(last)


def _escape(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')


def _docstring(text: str, margin: str) -> str:
    # ACE looks for block comments and affix lines before it looks for docstrings.
    safe = re.sub(r"(?m)(?<=#)\||(?<=\|)#|%(?<!\S%)", r"\\\g<0>", _escape(text))
    lines = safe.replace("\r\n", "\n").split("\n")
    return lines[0] + "".join(margin + line if line else "\n" for line in lines[1:])


def _term(term: Term, column: int) -> str:
    match term:
        case TypeName(name):
            return name
        case String(text):
            return f'"{_escape(text)}"'
        case Regex(pattern):
            return f"^{pattern}$"
        case Tag(name):
            return f"#{name}"
        case Avm(pairs):
            inner = column + 2
            lines = []
            for pair in pairs:
                path = ".".join(pair.path)
                start = inner + len(path) + 1
                if start > _DEEPEST_HANG and any(map(_is_tall, pair.value.terms)):
                    start = inner + _INDENT
                    path += "\n" + " " * (start - 1)
                lines.append(f"{path} {format_conjunction(pair.value, start)}")
            return "[ " + (",\n" + " " * inner).join(lines) + " ]" if lines else "[ ]"
        case DiffList(items):
            return f"<! {_items(items, column + 3)} !>" if items else "<! !>"
        case ConsList(items, tail, is_open):
            if not items:
                if tail is not None:
                    return format_conjunction(tail, column)
                return "< ... >" if is_open else "< >"
            text = "< " + _items(items, column + 2)
            if tail is not None:
                text += " . "
                text += format_conjunction(tail, _column(text, column))
            return text + (", ... >" if is_open else " >")


def _items(items: Sequence[Conjunction], column: int) -> str:
    texts = [format_conjunction(item, column) for item in items]
    one_line = ", ".join(texts)
    if "\n" not in one_line and column + len(one_line) < _WIDTH:
        return one_line
    return (",\n" + " " * column).join(texts)
