"""Parsing a body into a syntax tree, with the place and cause of whatever is wrong in it."""

import functools
import inspect
import re
from collections.abc import Callable
from typing import Any

from lark import Token, UnexpectedToken

from tfs.tdl import scanner
from tfs.tdl.findings import NO_DISJUNCTION, BodyError, Findings
from tfs.tdl.grammar import (
    MAX_NESTING,
    TOKEN,
    UNPORTABLE_NAME,
    BodyParser,
    features_of,
    kind_of,
)
from tfs.tdl.terms import (
    Avm,
    Conjunction,
    ConsList,
    DiffList,
    Pair,
    Regex,
    String,
    Tag,
    Term,
    TypeName,
)

_OPERATOR = re.compile(scanner.OPERATOR)
_CLOSED = re.compile(rf'(?!"""){scanner.OPEN_STRING}"|{scanner.OPEN_REGEX}\$')
_CLOSERS = {"AVM": "END_AVM", "LIST": "END_LIST", "DIFF": "END_DIFF"}
_MARKS = {"END_AVM": "`]`", "END_LIST": "`>`", "END_DIFF": "`!>`"}
_TERM_STARTS = {"NAME", "PATH", "STRING", "SYMBOL", "REGEX", "TAG", "LIST", "DIFF"}
_TERM_ENDS = {"NAME", "STRING", "SYMBOL", "REGEX", "TAG", *_MARKS}


def is_closed(literal: str) -> bool:
    return _CLOSED.fullmatch(literal) is not None


def body_of(definition: str, offset: int, *, as_ace: bool) -> Conjunction:
    """The tree of a sound definition that starts at `offset` in its file."""
    start, body = _body_text(definition, as_ace)
    return parse_body(body, offset + start, Findings(), as_ace=as_ace)


def docstring_of(definition: str, *, as_ace: bool) -> str:
    docstrings = []
    depth = 0
    for token in TOKEN.findall(_body_text(definition, as_ace)[1]):
        kind = kind_of(token)
        depth += (kind in _CLOSERS) - (kind in _MARKS)
        if token.startswith('"""'):
            docstrings.append(token[3:-3])
        elif kind == "STRING" and depth == 0:
            docstrings.append(token[1:-1])
    cleaned = (scanner.unescape(text).replace("\r\n", "\n") for text in docstrings)
    return "\n\n".join(inspect.cleandoc(text).strip() for text in cleaned)


def _body_text(definition: str, as_ace: bool) -> tuple[int, str]:
    code = scanner.scan(definition, Findings(), as_ace).code
    operator = _OPERATOR.search(code)
    assert operator is not None
    return operator.end(), scanner.STATUS_CLAUSE.sub("", code[operator.end() : -1])


def parse_body(body: str, offset: int, findings: Findings, *, as_ace: bool) -> Conjunction:
    """Parse the text between operator and final dot. Raises BodyError at its first fault."""
    body = scanner.blank_docstrings(body)
    for start, end in _spans_that_ace_ignores(body):
        findings.warn("constraint-ignored-by-ace", offset + start)
        body = _blanked(body, start, end) if as_ace else body
    tokens = _tokens(body, offset, findings, as_ace)
    if not tokens:
        return Conjunction((), start=offset, end=offset)
    try:
        terms = _parser().parse(tokens)
    except UnexpectedToken as error:
        raise _explain(error.token, tokens, offset + len(body)) from None
    _warn_about_punctuation(tokens, findings)
    kept = tuple(term for term in terms if not _is_docstring(term, body, offset))
    if len(kept) < len(terms):
        findings.warn("old-docstring", next(t.start for t in terms if isinstance(t, String)))
    return Conjunction(kept, start=terms[0].start, end=terms[-1].end)


def as_ace_reads(body: str) -> str:
    """The body with spaces for the constraints that ACE drops."""
    body = scanner.blank_docstrings(body)
    for start, end in _spans_that_ace_ignores(body):
        body = _blanked(body, start, end)
    return body


def _blanked(body: str, start: int, end: int) -> str:
    return body[:start] + " " * (end - start) + body[end:]


def _spans_that_ace_ignores(body: str) -> list[tuple[int, int]]:
    """ACE takes a whole conjunct that starts with a string for a comment, AVM and all.

    It spares one docstring: the body's first string, if it follows `&` and no `[` precedes it.
    """
    if '"' not in body:
        return []
    spans = []
    depth = 0
    previous = ""
    may_spare = True
    is_in_comment = False
    start = None
    for found in TOKEN.finditer(body):
        kind = kind_of(found[0])
        if depth == 0 and kind == "AVM" and is_in_comment:
            start = found.start()
        elif depth == 0:
            is_in_comment = kind == "STRING" and not (may_spare and previous == "_AND")
        depth += (kind in _CLOSERS) - (kind in _MARKS)
        if depth == 0 and start is not None:
            spans.append((start, found.end()))
            start = None
        may_spare = may_spare and kind not in ("STRING", "AVM")
        previous = kind
    return spans


def _is_docstring(term: Term, body: str, offset: int) -> bool:
    return isinstance(term, String) and body[term.start - offset] == '"'


def _tokens(body: str, offset: int, findings: Findings, as_ace: bool) -> list[Token]:
    tokens = []
    tags: dict[str, str] = {}
    depth = 0
    previous_end = 0
    for found in TOKEN.finditer(body):
        text, start = found[0], offset + found.start()
        kind = kind_of(text)
        if text[0] in '"^':
            _check_closed(text, start)
        elif kind in ("NAME", "PATH", "TAG"):
            if UNPORTABLE_NAME.search(text[1:].replace(".", "")) or text[0] in "|$%=":
                findings.warn("unportable-name", start)
        elif kind == "SYMBOL":
            findings.warn("quoted-symbol", start)
        elif kind in ("DIFF", "END_DIFF") and len(text) > 2:
            findings.warn("split-diff-list-bracket", start)
        gap_end = found.start() if text[0] in '"^' else found.end()
        if space := scanner.UNUSUAL_SPACE.search(body, previous_end, gap_end):
            findings.warn("unusual-space", offset + space.start())
        previous_end = found.end()
        if kind == "PATH" and re.search(r"\.[ \t\r]*+\n", text):
            findings.warn("broken-path", start)
        if kind == "TAG":
            if tags.setdefault(text.lower(), text) != text:
                findings.warn("tag-case", start)
            text = text if as_ace else text.lower()
        depth += (kind in _CLOSERS) - (kind in _MARKS)
        if depth > MAX_NESTING:
            message = f"brackets nest deeper than the limit of {MAX_NESTING}"
            raise BodyError(message, start, code="nesting-limit")
        tokens.append(Token(kind, text, start_pos=start, end_pos=offset + found.end()))
    tokens = settle_dots(tokens)
    for token in tokens:
        if token.type == "NAME" and "." in token:
            findings.warn("unportable-name", _start(token))
    return tokens


def settle_dots(tokens: list[Token]) -> list[Token]:
    """Mend what only looks like a path: `< a . b >` has a tail, and ACE allows `[ A 3.sg ]`."""
    result: list[Token] = []
    brackets = []
    for token in tokens:
        if token.type in _CLOSERS:
            brackets.append(token.type)
        elif token.type in _MARKS:
            del brackets[-1:]
        elif token.type == "PATH" and brackets[-1:] == ["LIST"]:
            for part in re.finditer(r"[^\s.]+|\.", token):
                start, end = (_start(token) + bound for bound in part.span())
                result.append(Token(kind_of(part[0]), part[0], start_pos=start, end_pos=end))
            continue
        elif token.type == "PATH" and _is_dotted_name(token, result):
            token = token.update("NAME")
        result.append(token)
    return result


def _is_dotted_name(token: Token, before: list[Token]) -> bool:
    kinds = [earlier.type for earlier in before[-2:]]
    is_value = kinds[-1:] in ([], ["_AND"]) or (
        kinds[0] in ("AVM", "COMMA") and kinds[-1] in ("NAME", "PATH")
    )
    return is_value and len(token.split()) == 1


def _check_closed(literal: str, start: int) -> None:
    if is_closed(literal):
        return
    if literal[0] == "^":
        raise BodyError("this regular expression has no closing `$`", start)
    if literal.startswith('"""'):
        raise BodyError('this docstring has no closing `"""`', start)
    raise BodyError('a string has no closing `"`', start)


def _warn_about_punctuation(tokens: list[Token], findings: Findings) -> None:
    # Whether each open bracket is an AVM's, and so whether a name in it may be a feature.
    brackets: list[str] = []
    for index, token in enumerate(tokens):
        before = tokens[index - 1].type if index else ""
        if token.type == "COMMA":
            if before in ("AVM", "COMMA") or tokens[index + 1].type in _MARKS:
                findings.warn("extra-comma", _start(token))
        elif token.type == "AVM" and before in _TERM_ENDS:
            after_feature = brackets[-1:] == ["AVM"] and tokens[index - 2].type in ("AVM", "COMMA")
            if not after_feature and (brackets or before != "STRING"):
                findings.warn("missing-ampersand", _start(token))
        if token.type in _CLOSERS:
            brackets.append(token.type)
        elif token.type in _MARKS:
            brackets.pop()


def _explain(culprit: Token, tokens: list[Token], end: int) -> BodyError:
    index = next((i for i, token in enumerate(tokens) if token is culprit), len(tokens))
    unclosed: list[Token] = []
    for token in tokens[:index]:
        if token.type in _CLOSERS:
            unclosed.append(token)
        elif token.type in _MARKS:
            unclosed.pop()
    at_end = index == len(tokens)
    offset = end if at_end else _start(culprit)
    found = "the end of the definition" if at_end else f"`{_short(culprit)}`"
    previous = tokens[index - 1] if index else None
    inside = unclosed[-1].type if unclosed else ""

    if not at_end and (culprit == "/" or (previous and re.fullmatch(r"[^\"]*/\w*", previous))):
        message = "default constraints (`/l`, an extension of the LKB's) are not supported"
        fix = "state the value on the subtypes that do not override it"
        return BodyError(message, offset, fix, "default-constraint")
    if previous is None:
        return BodyError(f"expected a type or `[` after the operator, but found {found}", offset)
    for token in tokens[:index]:
        if token.type == "STRING" and "\n" in token and unclosed:
            return BodyError('a string has no closing `"` on its line', _start(token))
    if inside == "AVM" and previous.type in ("AVM", "COMMA"):
        return BodyError(f"expected a feature after `{previous}`, but found {found}", offset)
    if inside == "AVM" and tokens[index - 2].type in ("AVM", "COMMA"):
        return BodyError(f"expected a value for {_short(previous)}, but found {found}", offset)
    if previous.type not in _TERM_ENDS and previous.type != "ELLIPSIS":
        return BodyError(f"expected a value after `{previous}`, but found {found}", offset)
    if inside and (at_end or culprit.type in _MARKS):
        mark = _MARKS[_CLOSERS[inside]]
        message = f"expected {mark} to close `{_short(unclosed[-1])}`, but found {found}"
        return BodyError(message, offset, f"check that each bracket has its {mark}")
    if culprit.type in _MARKS:
        return BodyError(f"{found} closes nothing", offset, "remove it, or add its opening bracket")
    expected = f"`,`, `&` or {_MARKS[_CLOSERS[inside]]}" if inside else "`&` or the final dot"
    fix = ""
    if culprit.startswith(("|", "∨")) or previous.endswith("|") or culprit.lower() == "or":
        fix = NO_DISJUNCTION
    elif previous.lower() in ("~", "¬", "not"):
        fix = "TDL has no negation; define a common supertype of all the other values"
    elif previous.startswith(("“", "„", "‘", "«")):
        fix = 'use straight quotes: `"`'
    elif culprit.type in _TERM_STARTS:
        fix = f"add {'`,` or `&`' if inside else '`&`'} after `{_short(previous)}`"
    elif culprit.type == "COMMA":
        fix = "check for a `]` too many before this comma"
    message = f"expected {expected} after `{_short(previous)}`, but found {found}"
    return BodyError(message, offset, fix)


def _short(token: str) -> str:
    text = " ".join(token.split())
    return text if len(text) <= 60 else text[:57] + "..."


def _start(token: Token) -> int:
    return token.start_pos or 0


def _span(children: list[Any]) -> dict[str, int]:
    return {"start": children[0].start_pos, "end": children[-1].end_pos}


def _conjoin(value: Term | Conjunction, *more: Term) -> Conjunction:
    terms = (*value.terms, *more) if isinstance(value, Conjunction) else (value, *more)
    return Conjunction(terms, start=terms[0].start, end=terms[-1].end)


def _pair(children: list[Any]) -> Pair:
    path, value = children[-2:]
    return Pair(tuple(features_of(path)), _conjoin(value), start=path.start_pos, end=value.end)


def _appended(items: list[Any], item: object) -> list[Any]:
    items.append(item)
    return items


_Rule = Callable[[list[Any]], object]


class _Builder:
    """Lark looks its callbacks up by attribute; `c` is a rule's children."""

    def __init__(self) -> None:
        rules: dict[str, _Rule] = {
            "first_term": lambda c: c,
            "next_term adjacent_term": lambda c: _appended(*c),
            "both adjacent": lambda c: _conjoin(*c),
            "type_name": lambda c: TypeName(c[0].lower(), **_span(c)),
            "string": lambda c: String(scanner.unescape(c[0][1:-1]), **_span(c)),
            "symbol": lambda c: String(c[0][1:].upper(), **_span(c)),
            "regex": lambda c: Regex(c[0][1:-1], **_span(c)),
            "tag": lambda c: Tag(c[0][1:], **_span(c)),
            "empty_list": lambda c: ConsList((), None, False, **_span(c)),
            "any_list": lambda c: ConsList((), None, True, **_span(c)),
            "closed_list closed_list_with_comma": lambda c: ConsList(
                tuple(c[1]), None, False, **_span(c)
            ),
            "open_list": lambda c: ConsList(tuple(c[1]), None, True, **_span(c)),
            "dotted_list": lambda c: ConsList(tuple(c[1]), _conjoin(c[3]), False, **_span(c)),
            "empty_diff_list": lambda c: DiffList((), **_span(c)),
            "diff_list diff_list_with_comma": lambda c: DiffList(tuple(c[1]), **_span(c)),
            "empty_avm": lambda c: Avm((), **_span(c)),
            "full_avm avm_with_comma": lambda c: Avm(tuple(c[1]), **_span(c)),
            "first_pair first_pair_after_comma": lambda c: [_pair(c)],
            "next_pair next_pair_after_commas": lambda c: _appended(c[0], _pair(c)),
            "first_item": lambda c: [_conjoin(c[0])],
            "next_item": lambda c: _appended(c[0], _conjoin(c[2])),
        }
        for names, rule in rules.items():
            for name in names.split():
                setattr(self, name, rule)


@functools.cache
def _parser() -> BodyParser:
    return BodyParser(_Builder())
