"""SimpleMRS text as plain data, with everything that strict comparison needs.

PyDelphin's reader is ten times slower, normalises predicates, and rejects what engines print
for glb types and for constants outside CARG.
"""

import re
from collections import Counter
from typing import NamedTuple

GLB = "glb"
# ACE's, the LKB's and our own generated names, and those that compression declares.
_GLB_NAME = re.compile(r"g\(\d+\)\d*|glb\S*")
_TOKEN = re.compile(
    r"""
    "(?:[^"\\]|\\.)*"
    | <(?:-?\d+[:\#]-?\d+|@\d+|\d+(?:\ \d+)*)>
    | [\[\]<>]
    | [^\s\[\]<>":]+:
    | (?:[^\s\[\]<>"]|<(?![\s>@\d-]))+
    | \S
    """,
    re.VERBOSE | re.DOTALL,
)
_PUNCTUATION = frozenset('[]<>"')
_NO_SPAN = "<-1:-1>"
_DIGITS = "0123456789"


class NotationError(ValueError):
    """Text that is not the MRS or derivation it should be."""


class Predication(NamedTuple):
    """`roles` includes LBL. A value is a key of the MRS's `sorts`, or else a constant."""

    predicate: str
    span: str
    roles: dict[str, str]


Constraint = tuple[str, str, str]


class Mrs(NamedTuple):
    hook: dict[str, str]  # TOP and INDEX
    predications: list[Predication]
    hcons: list[Constraint]
    icons: list[Constraint] | None  # None if the engine printed no such list
    sorts: dict[str, str]
    properties: dict[str, dict[str, str]]
    glb_types: set[str]  # the names that now read `glb`


def read_mrs(text: str, *, verbatim: bool = False) -> Mrs:
    """Types become lower case, features upper case, and every glb type `glb`.

    With `verbatim`, glb types keep their names, and predicates their case.
    """
    try:
        return _Reader(text, verbatim).read()
    except IndexError:
        raise NotationError("it ends too soon") from None


def write_mrs(mrs: Mrs) -> str:
    """On one line, laid out as ACE does it."""
    undescribed = {name for name, properties in mrs.properties.items() if properties}

    def value(name: str) -> str:
        if name not in undescribed:
            return name
        undescribed.remove(name)
        properties = "".join([f" {key}: {each}" for key, each in mrs.properties[name].items()])
        return f"{name} [ {mrs.sorts[name]}{properties} ]"

    def roles(pairs: dict[str, str]) -> str:
        return "".join([f" {role}: {value(name)}" for role, name in pairs.items()])

    text = "[" + roles({"LTOP" if key == "TOP" else key: name for key, name in mrs.hook.items()})
    predications = (
        f" [ {each.predicate}{each.span or _NO_SPAN}{roles(each.roles)} ]"
        for each in mrs.predications
    )
    text += f" RELS: <{' '.join(predications)} >"
    for title, links in (("HCONS", mrs.hcons), ("ICONS", mrs.icons)):
        if links is not None:
            text += (
                f" {title}: <{''.join(f' {value(a)} {kind} {value(b)}' for a, kind, b in links)} >"
            )
    return text + " ]"


def unquoted(string: str) -> str:
    """The text of a string in SimpleMRS."""
    return re.sub(r"\\(.)", r"\1", string[1:-1]) if "\\" in string else string[1:-1]


def bare_predicate(predicate: str) -> str:
    """As it is with a SEM-I: without quotes or `_rel`."""
    name = unquoted(predicate) if predicate[:1] == '"' else predicate
    return "semi-predicate" if predicate == "predsort" else name.removesuffix("_rel")


class _Reader:
    def __init__(self, text: str, verbatim: bool) -> None:
        self._tokens: list[str] = _TOKEN.findall(text)[::-1]
        self._verbatim = verbatim
        self._may_hold_glb = not verbatim and ("g(" in text or "glb" in text.lower())
        self._sorts: dict[str, str] = {}
        self._properties: dict[str, dict[str, str]] = {}
        self._glb_types: set[str] = set()

    def read(self) -> Mrs:
        tokens = self._tokens
        self._expect("[")
        self._span()
        hook: dict[str, str] = {}
        predications = []
        lists: dict[str, list[Constraint]] = {}
        while tokens[-1] != "]":
            name = self._feature()
            if name == "RELS":
                self._expect("<")
                while tokens[-1] != ">":
                    predications.append(self._predication())
                tokens.pop()
            elif name in ("HCONS", "ICONS"):
                self._expect("<")
                constraints = lists[name] = []
                while tokens[-1] != ">":
                    constraints.append((self._value(), self._constant(), self._value()))
                tokens.pop()
            else:
                hook["TOP" if name == "LTOP" else name] = self._value()
        if len(tokens) > 1:
            raise NotationError(f"{tokens[-2]!r} follows its end")
        mrs = Mrs(
            hook,
            predications,
            lists.get("HCONS", []),
            lists.get("ICONS"),
            self._sorts,
            self._properties,
            self._glb_types,
        )
        if self._may_hold_glb:
            self._settle_glb_constants(mrs)
        return mrs

    def _predication(self) -> Predication:
        self._expect("[")
        written = self._tokens[-1]
        predicate = self._constant()
        span = self._span()
        roles = {}
        while self._tokens[-1] != "]":
            role = self._feature()
            roles[role] = self._constant() if role == "CARG" else self._value()
        self._tokens.pop()
        return Predication(written if self._verbatim else predicate, span, roles)

    def _span(self) -> str:
        """A link to the input, and the surface string after it, which is dropped."""
        tokens = self._tokens
        span = tokens.pop() if tokens[-1][0] == "<" and len(tokens[-1]) > 1 else ""
        if tokens[-1][0] == '"':
            tokens.pop()
        return "" if span == _NO_SPAN else span

    def _value(self) -> str:
        tokens = self._tokens
        described = tokens[-2] == "["
        if not described and tokens[-1][-1] not in _DIGITS:
            return self._constant()
        name = tokens.pop().lower()
        if described:
            tokens.pop()
            if tokens[-1] != "]" and not tokens[-1].endswith(":"):
                self._sorts[name] = self._constant()
            properties = self._properties.setdefault(name, {})
            while tokens[-1] != "]":
                feature = self._feature()
                properties[feature] = self._constant()
            tokens.pop()
        if name not in self._sorts and (sort := name.rstrip(_DIGITS)):
            self._sorts[name] = sort
        return name

    def _constant(self) -> str:
        token = self._tokens.pop()
        if token in _PUNCTUATION:
            raise NotationError(f"{token!r} stands where a value should")
        if token[0] == '"':
            return token
        token = token.lower()
        if self._may_hold_glb and _GLB_NAME.fullmatch(token):
            self._glb_types.add(token)
            return GLB
        return token

    def _feature(self) -> str:
        token = self._tokens.pop()
        if not token.endswith(":"):
            raise NotationError(f"{token!r} stands where a feature and its colon should")
        return token[:-1].upper()

    def _expect(self, wanted: str) -> None:
        if (token := self._tokens.pop()) != wanted:
            raise NotationError(f"{token!r} stands where {wanted!r} should")

    def _settle_glb_constants(self, mrs: Mrs) -> None:
        """`glbtype12` looks like a variable. If it is not shared, it is read as a constant."""
        uses = Counter(value for p in mrs.predications for value in p.roles.values())
        uses.update(mrs.hook.values())
        uses.update(value for triple in (*mrs.hcons, *(mrs.icons or ())) for value in triple)
        for name in [n for n in mrs.sorts if n not in mrs.properties and _GLB_NAME.fullmatch(n)]:
            mrs.sorts[name] = GLB
            for predication in mrs.predications:
                for role, value in predication.roles.items():
                    if value == name and uses[name] == 1:
                        predication.roles[role] = GLB
                        mrs.glb_types.add(name)
                        del mrs.sorts[name]
