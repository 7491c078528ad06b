"""Restating Perl's and Boost's regular expressions for Python.

Python's `re` is quick to load, but right only for ASCII text: its `\\w` lacks vowel signs. Other
text needs `regex`, whose classes are Perl's. Boost, which ACE uses, has the C library's.
"""

import re

# Each class as the inside of a set: for ASCII text, and as the C library has it for any text.
_C_ALPHA = r"\p{Alphabetic}[\p{Nd}--[0-9]]"
_C_SPACE = r"\t-\r \u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000"
_C_PRINT = r"[^\p{Cc}\p{Cn}\p{Cs}\u2028\u2029]"
_CLASSES = {
    "alpha": ("A-Za-z", _C_ALPHA),
    "digit": ("0-9", "0-9"),
    "alnum": ("0-9A-Za-z", f"{_C_ALPHA}0-9"),
    "word": ("0-9A-Za-z_", f"{_C_ALPHA}0-9_"),
    "lower": ("a-z", r"\p{Lowercase}\u01c5\u01c8\u01cb\u01f2"),
    "upper": ("A-Z", r"\p{Uppercase}\p{Lt}"),
    "space": (r"\t-\r ", _C_SPACE),
    "blank": (r"\t ", rf"[[{_C_SPACE}]--[\n-\r\u2028\u2029]]"),
    "punct": (r"!-/:-@\[-`{-~", f"[{_C_PRINT}--[{_C_SPACE}{_C_ALPHA}0-9]]"),
    "graph": ("!-~", f"[{_C_PRINT}--[{_C_SPACE}]]"),
    "print": (" -~", _C_PRINT),
    "cntrl": (r"\x00-\x1f\x7f", r"\p{Cc}\u2028\u2029"),
    "xdigit": ("0-9A-Fa-f", "0-9A-Fa-f"),
}
_ESCAPED_CLASSES = {"w": "word", "d": "digit", "s": "space", "h": "blank"}
_BOOST_CLASSES = {**_ESCAPED_CLASSES, "l": "lower", "u": "upper"}
_ANCHORS = frozenset(("^", "$", *(f"\\{letter}" for letter in "bBAzZGK<>`'")))
_REPEAT = re.compile(r"[*+?]|\{\d+(,\d*)?\}")
_CHARACTERS = {"e": r"\x1b"}
_ELEMENT = re.compile(
    r"\\Q(?P<quoted>.*?)(?:\\E|\Z)|\\x\{(?P<code>[0-9A-Fa-f]{1,6})\}|\\[pP](?:\{[^}]*\}|.)|\\."
    r"|\[:\^?[a-z]+:\]|\{,\d*\}|.",
    re.DOTALL,
)


class NeedsUnicodeError(Exception):
    """The pattern cannot be restated for `re`."""


def restate(source: str, *, boost: bool, for_ascii: bool, mid_line: bool) -> str:
    """For `re` with `for_ascii`, else for `regex` in its version 1. `mid_line` makes `^` fail."""
    return _Restater(boost, for_ascii, mid_line).pattern(source)


def _literal(element: str) -> str | None:
    """The pattern for `\\Q...\\E` or `\\x{...}`."""
    found = _ELEMENT.fullmatch(element)
    if found and found["code"]:
        return re.escape(chr(int(found["code"], 16)))
    return re.escape(found["quoted"]) if found and found["quoted"] is not None else None


class _Restater:
    def __init__(self, boost: bool, for_ascii: bool, mid_line: bool) -> None:
        self._boost = boost
        self._for_ascii = for_ascii
        self._mid_line = mid_line

    def pattern(self, source: str) -> str:
        pieces: list[str] = []
        members: list[str] | None = None  # of the set that is open, as written
        for found in _ELEMENT.finditer(source):
            text = found[0]
            if members is not None and (text != "]" or members in ([], ["^"])):
                members.append(text)
            elif members is not None:
                pieces.append(self._set(self._as_boost_reads(members) if self._boost else members))
                members = None
            elif text == "[":
                members = []
            else:
                self._check_repeat(text, source[found.end() :])
                literal = _literal(text)
                pieces.append(self._outside_set(text, pieces[-2:]) if literal is None else literal)
        if members is not None:
            raise ValueError("a `[` is never closed")
        return "".join(pieces)

    def _check_repeat(self, text: str, rest: str) -> None:
        if self._boost and text in _ANCHORS and _REPEAT.match(rest):
            raise ValueError(f"Boost cannot repeat `{text}`")

    def _as_boost_reads(self, written: list[str]) -> list[str]:
        members, first = list(written), written[:1] == ["^"]
        range_end = -1
        for at, (text, following) in enumerate(zip(written, [*written[1:], ""], strict=True)):
            if text == "[" and following in (".", "=", ":"):
                raise ValueError(
                    f"within brackets, Boost needs `\\[{following}` for `[{following}`"
                )
            if re.fullmatch(r"\\[1-9]", text):
                raise ValueError(f"Boost takes no `{text}` within brackets")
            if at == range_end and text[0] == "\\" and self._is_class(text):
                members[at] = text[1]
            elif text == "-" and first < at != range_end and following:
                if at - 1 == range_end or self._is_class(written[at - 1]):
                    raise ValueError(r"Boost needs `\-` for a hyphen after a class or a range")
                range_end = at + 1
        return members

    def _is_class(self, text: str) -> bool:
        return text.startswith("[:") or (text[0] == "\\" and bool(self._class(text[1:2].lower())))

    def _set(self, written: list[str]) -> str:
        members: list[str] = []
        for text in written:
            literal = _literal(text)
            members.append(self._inside_set(text, members) if literal is None else literal)
        negated = [each for each in members if each.startswith("[^")]
        if self._boost and len(negated) > 1:  # to Boost, `[\W\S]` is neither `\w` nor `\s`
            members = [each for each in members if each not in negated]
            members.insert(members[:1] == ["^"], f"[^{''.join(each[2:-1] for each in negated)}]")
        return f"[{''.join(members)}]"

    def _outside_set(self, text: str, before: list[str]) -> str:
        if text.startswith("{,"):  # Boost has no such count
            return re.escape(text) if self._boost else text
        if text == "^" and self._mid_line and before != ["(", "?"]:
            return "(?!)"
        if text.startswith("[:"):  # without its outer brackets, it is a set of letters
            return text
        if len(text) < 2:
            return text
        if members := self._class(text[1].lower()):
            return f"[{'^' * text[1].isupper()}{members}]"
        word = f"[{self._class('w')}]"
        starts, ends = f"(?<!{word})(?={word})", f"(?<={word})(?!{word})"
        anchors = {"z": r"\Z", "b": f"(?:{starts}|{ends})", "B": f"(?!{starts}|{ends})"}
        if self._boost:
            anchors |= {"<": starts, ">": ends, "`": r"\A", "'": r"\Z"}
            anchors["B"] += "(?<=.)(?=.)"
        return anchors.get(text[1]) or self._escape(text)

    def _inside_set(self, text: str, members: list[str]) -> str:
        if text.startswith("[:"):
            name = text.strip("[:^]")
            if name not in _CLASSES:
                raise ValueError(f"there is no class {text}")
            return self._nested(self._named(name), is_negated="^" in text)
        if text.startswith("{,"):
            return text
        if len(text) == 1:
            # `regex` gives these a meaning within sets, alone or in pairs.
            is_special = text in "[]&|~" or (text == "-" and members[-1:] == ["-"])
            return f"\\{text}" if is_special else text
        if found := self._class(text[1].lower()):
            return self._nested(found, is_negated=text[1].isupper())
        return self._escape(text)

    def _nested(self, members: str, *, is_negated: bool) -> str:
        if is_negated and self._for_ascii:
            raise NeedsUnicodeError
        return f"[^{members}]" if is_negated else members

    def _class(self, letter: str) -> str:
        name = (_BOOST_CLASSES if self._boost else _ESCAPED_CLASSES).get(letter)
        return self._named(name) if name else ""

    def _named(self, name: str) -> str:
        if self._for_ascii or self._boost:
            return _CLASSES[name][not self._for_ascii]
        return {"word": r"\w", "digit": r"\d", "space": r"\s"}.get(name, f"[:{name}:]")

    def _escape(self, text: str) -> str:
        letter = text[1]
        if letter in "pP" and self._for_ascii:
            raise NeedsUnicodeError
        if letter in "ijmoqyEFIJMOTVY":  # these mean nothing, and stand for themselves
            return "" if letter == "E" else letter
        return _CHARACTERS.get(letter, text)
