"""Cutting a file into statements. A fault costs only the statement that it is in."""

import re
from collections import deque
from functools import cached_property
from typing import TYPE_CHECKING

from tfs.tdl.findings import BodyError, Findings
from tfs.tdl.model import Content, Directive
from tfs.tdl.scanner import (
    DEFINED_NAME,
    LITERAL,
    OPERATOR,
    STATUS_CLAUSE,
    UNUSUAL_SPACE,
    match_end,
    scan,
)
from tfs.tdl.terms import Affix

if TYPE_CHECKING:
    from tfs.tdl.emitter import Emitter

# Byte-order marks and DOS end-of-file bytes outlive concatenation. Engines take a mark that touches
# a name for part of it, and that can be all that tells two entries apart.
_SPACE = re.compile(r"(?:[\s\x1a]++|\ufeff(?![^\s:]))*+")
_KEYWORD = r"(?i::[ \t]*+(?:begin|end|include)\b|(?:begin|end)[ \t]++:(?=\w)|include[ \t]++(?=\"))"
# ACE takes any text before the operator for the name, spaces included.
_HEAD = re.compile(rf"({DEFINED_NAME}(?:[ \t]++{DEFINED_NAME}){{0,8}}+)\s*+({OPERATOR})")
_NEXT = rf"(?:{DEFINED_NAME}\s*+{OPERATOR}|{_KEYWORD})"
_NEXT_STATEMENT = re.compile(rf"\s*+(?:\Z|{_NEXT})")
_LINE_WITH_STATEMENT = re.compile(rf"(^(?=[ \t]*+{_NEXT}))|{LITERAL}|\\.", re.MULTILINE)
_AT_LINE_END = r"[^\S\n]*+(?:\n|\Z)"
_LINE_END = re.compile(_AT_LINE_END)
# Up to an operator, a keyword or a dot that may be the last.
_BODY = re.compile(
    rf'(?:[^".^:\\]++|{LITERAL}|\\.?|\.(?!{_AT_LINE_END}|[ \t]*+{_NEXT})'
    rf"|(?!{OPERATOR}|{_KEYWORD}):)*+"
)
_LITERALS = re.compile(LITERAL)
_SETTING_VALUE = re.compile(rf'(?:[^".]++|"[^"\n]*+"|"|\.(?!{_AT_LINE_END}))*+')
_DIRECTIVE = re.compile(
    r"""(?: (?::[ \t]*+)? (?P<kind>begin|end) \s*+ : [ \t]*+ (?P<name>[\w-]++)
            (?: \s*+ :[ \t]*+status \s++ (?P<status>[^\s.]++) | \s++ :[\w-]++ )?
        |   (?::[ \t]*+)? include \s*+ "(?P<file>[^"\n]++)"
        ) \s*+ \.""",
    re.IGNORECASE | re.VERBOSE,
)
_IS_KEYWORD = re.compile(_KEYWORD)
_OTHER_DIRECTIVE = re.compile(rf':[A-Za-z](?:[^\n"]|"[^\n"\\]++")*\.(?={_AT_LINE_END})')
_UNPORTABLE_NAME = re.compile(r"[!#$%'(),./:=| \t]")


def read_content(text: str, *, is_config: bool, as_ace: bool) -> Content:
    return _Reader(text, is_config, as_ace).read()


class _Reader:
    def __init__(self, text: str, is_config: bool, as_ace: bool) -> None:
        self._as_ace = as_ace
        self._findings = Findings()
        self._code, declarations = scan(text, self._findings, as_ace)
        self._declarations = deque(declarations)
        self._content = Content()
        self._in_config = [is_config]
        self._line = 1
        self._line_offset = 0

    @cached_property
    def _emitter(self) -> "Emitter":
        from tfs.tdl.emitter import Emitter  # files of directives and settings need no Lark

        return Emitter(self._content, self._as_ace)

    def read(self) -> Content:
        code = self._code
        position = 0
        while not self._findings.is_full:
            start = match_end(_SPACE, code, position)
            if start == len(code):
                break
            if self._in_config[-1] and not _IS_KEYWORD.match(code, start):
                position = self._setting(start)
            elif head := _HEAD.match(code, start):
                position = self._definition(head)
            else:
                position = self._other(start)
            if self._declarations:
                self._take_declarations(position, allow_affix=False)
        self._take_declarations(len(code), allow_affix=False)
        self._content.findings = self._findings.in_order()
        return self._content

    def _line_at(self, offset: int) -> int:
        if offset >= self._line_offset:
            self._line += self._code.count("\n", self._line_offset, offset)
        else:
            self._line -= self._code.count("\n", offset, self._line_offset)
        self._line_offset = offset
        return self._line

    def _add_directive(self, kind: str, name: str, value: str, start: int, end: int) -> None:
        position = len(self._content.spellings)
        line = self._line_at(start)
        self._content.directives.append(Directive(kind, name, value, start, end, line, position))

    def _take_declarations(self, end: int, allow_affix: bool) -> tuple[Affix | None, int]:
        """Record the letter-sets before `end`. Returns the affix there, and where it starts."""
        affix, affix_start = None, end
        while self._declarations and self._declarations[0].start < end:
            start, stop, value = self._declarations.popleft()
            if not isinstance(value, Affix):
                self._add_directive(*value, start, stop)
            elif allow_affix and affix is None:
                affix, affix_start = value, start
            elif allow_affix:
                self._findings.error("a rule can have only one affix line", start)
            else:
                self._findings.error("this affix line belongs to no definition", start)
        return affix, affix_start

    def _end_of_body(self, start: int) -> int:
        """The offset of the final dot, or of whatever came before one was found."""
        code = self._code
        position = start
        depth = 0
        while True:
            end = match_end(_BODY, code, position)
            if not code.startswith(".", end) or _NEXT_STATEMENT.match(code, end + 1):
                return end
            piece = _LITERALS.sub("", code[position:end])
            depth += piece.count("[") + piece.count("<") - piece.count("]") - piece.count(">")
            if depth <= 0:
                return end
            position = end + 1

    def _next_statement(self, start: int) -> int:
        """Where to go on after a fault: the next line, outside docstrings, that starts one."""
        for found in _LINE_WITH_STATEMENT.finditer(self._code, start):
            if found[1] is not None and found.start() > start:
                return found.start()
        return len(self._code)

    def _definition(self, head: re.Match[str]) -> int:
        code, content, findings = self._code, self._content, self._findings
        spelling, operator = head.groups()
        start, body_start = head.span()
        end = self._end_of_body(body_start)
        has_dot = code.startswith(".", end)
        if not has_dot:
            end = self._next_statement(start)
        affix = None
        if self._declarations:
            affix, affix_start = self._take_declarations(end, allow_affix=True)
            start = min(start, affix_start)  # ACE also takes it from the line above
        body = code[body_start:end]
        status = self._emit(spelling, operator, body, body_start, has_dot)
        if status is None:
            content.broken_names.append(spelling.lower())
            return end + has_dot

        index = len(content.spellings)
        content.spellings.append(spelling)
        content.starts.append(start)
        content.ends.append(end + 1)
        content.lines.append(self._line_at(head.start()))
        if affix:
            content.affixes[index] = affix
        if status:
            content.statuses[index] = status
        if operator != ":=":
            if operator[-1] == "+":
                content.addenda.append(index)
            elif operator[-1] == "<":
                findings.warn("old-subtype-operator", head.start(2))
            if len(operator) > 2:
                findings.warn("split-operator", head.start(2))
        if _UNPORTABLE_NAME.search(spelling):
            findings.warn("unportable-name", head.start())
        if not head[0].isascii() and ("\ufeff" in spelling or UNUSUAL_SPACE.search(head[0])):
            findings.warn("unusual-space", head.start())
        if not _LINE_END.match(code, end + 1):
            findings.warn("shared-line", end)
        return end + 1

    def _emit(self, name: str, operator: str, body: str, offset: int, has_dot: bool) -> str | None:
        """Emit a body's code. Returns its `status:` clause, or None after reporting its fault."""
        status = ""
        if ":" in body and (clause := STATUS_CLAUSE.search(body)):
            self._findings.warn("status-clause", offset + clause.start())
            body, status = body[: clause.start()], clause[1].lower()
        try:
            if not body or body.isspace():
                raise BodyError(f"nothing follows `{operator}`", 0)
            shape = self._emitter.emit(self._as_engine_reads(body)) if has_dot else None
            if shape is None:
                self._look_closely(body, offset)
                last = offset + len(body.rstrip()) - 1
                raise BodyError("the final dot is missing", last, "end it with `.`")
        except BodyError as error:
            message = f"in {name}: {error.message}"
            self._findings.error(message, max(error.offset, offset), error.fix, error.code)
            return None
        if shape.warnings is None:
            earlier = len(self._findings.warnings)
            self._look_closely(body, offset)
            shape.warnings = self._findings.warnings[earlier:]
        else:
            self._findings.warnings += shape.warnings
        return status

    def _as_engine_reads(self, body: str) -> str:
        if not self._as_ace:
            return body
        from tfs.tdl.tree import as_ace_reads

        return as_ace_reads(body)

    def _look_closely(self, body: str, offset: int) -> None:
        from tfs.tdl.tree import parse_body

        parse_body(body, offset, self._findings, as_ace=self._as_ace)

    def _setting(self, start: int) -> int:
        code = self._code
        end = match_end(_SETTING_VALUE, code, start)
        key, operator, value = code[start:end].partition(":=")
        if end == len(code):
            self._findings.warn("unfinished-setting", start)
        elif not operator or len(key.split()) != 1:
            self._findings.warn("malformed-setting", start)
        else:
            if ":=" in value or _IS_KEYWORD.search(value):
                self._findings.warn("run-on-setting", start)
            value = " ".join(line.strip() for line in value.split("\n")).strip()
            self._add_directive("setting", key.strip().lower(), value, start, end + 1)
        return min(end + 1, len(code))

    def _other(self, start: int) -> int:
        code = self._code
        if directive := _DIRECTIVE.match(code, start):
            self._take_declarations(start, allow_affix=False)
            self._directive(directive)
            return directive.end()
        if code[start] == ".":
            self._findings.warn("stray-dot", start)
            return start + 1
        if _IS_KEYWORD.match(code, start):
            message = (
                'expected `:include "file".`, `:begin :type.`, `:begin :instance.`, '
                "`:begin :instance :status name.` or an `:end`, with its final dot"
            )
            self._findings.error(message, start)
        elif unknown := _OTHER_DIRECTIVE.match(code, start):
            self._findings.warn("unknown-directive", start)
            return unknown.end()
        else:
            word = code[start : start + 40].split()[0]
            if re.fullmatch(DEFINED_NAME, word):
                self._content.broken_names.append(word.lower())
                self._findings.error(f"expected `:=` or `:+` after `{word}`", start)
            else:
                fix = "check the definition above for a dot that comes too early"
                self._findings.error(f"expected a definition, but found `{word}`", start, fix)
        end = self._next_statement(start)
        self._take_declarations(end, allow_affix=True)
        return end

    def _directive(self, found: re.Match[str]) -> None:
        if not _LINE_END.match(self._code, found.end()):
            self._findings.warn("shared-line", found.end() - 1)
        if found["file"]:
            self._add_directive("include", found["file"], "", *found.span())
            return
        kind, name = found["kind"].lower(), found["name"].lower()
        self._add_directive(kind, name, (found["status"] or "").lower(), *found.span())
        if kind == "begin":
            self._in_config.append(name == "config")
        elif len(self._in_config) > 1:
            self._in_config.pop()
