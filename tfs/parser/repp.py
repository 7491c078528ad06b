"""Tokenising by REPP rules.

PyDelphin has a REPP, but it aligns rewritten characters with the input in another way than ACE
does, which shows in the spans of an MRS.
"""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from tfs.errors import InputError, Location
from tfs.parser.patterns import compile_pattern, opening_marks
from tfs.project.settings import Tokeniser

_UNALIGNED = -1
_MAX_ROUNDS = 1000
_MAX_GROWTH = 100_000
_MAX_NESTING = 50


class RunawayRewriteError(Exception):
    """A group of rules did not stop changing the text."""


class Word(NamedTuple):
    form: str
    start: int
    end: int


class _Rewrite:
    def __init__(self, text: str, place: Location) -> None:
        self._source, tab, replacement = text.partition("\t")
        if not tab:
            message = "a REPP rule needs a tab between its pattern and its replacement"
            raise InputError(message, place)
        self._place = place
        self.marks = opening_marks(self._source)
        pieces = enumerate(re.split(r"\\([0-9])", replacement.lstrip("\t")))
        # Literal text and group numbers.
        self.parts: list[str | int] = [int(part) if at % 2 else part for at, part in pieces if part]

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        pattern = compile_pattern(self._source, self._place)
        if any(isinstance(part, int) and part > pattern.groups for part in self.parts):
            raise InputError("the replacement names a group that the pattern lacks", self._place)
        return pattern

    def replacement(self, match: re.Match[str]) -> str:
        return "".join(
            [part if isinstance(part, str) else match[part] or "" for part in self.parts]
        )


class _Mask(NamedTuple):
    pattern: re.Pattern[str]


class _Call(NamedTuple):
    group: str
    repeats: bool


class _Text:
    """Text being rewritten. `origins`, if kept, has each character's place in the input."""

    def __init__(self, text: str, aligned: bool) -> None:
        self.text = text
        self.characters = set(text)  # all that it has had
        self.origins = list(range(len(text))) if aligned else None
        self.masked: list[list[int]] = []  # runs of origins that must stay together
        self.longest = 10 * len(text) + _MAX_GROWTH

    def rewrite(self, rule: _Rewrite) -> None:
        if not rule.pattern.search(self.text):
            return
        self.characters.update(*(part for part in rule.parts if isinstance(part, str)))
        if self.origins is None:
            self.text = rule.pattern.sub(rule.replacement, self.text)
            return
        pieces, origins, done = [], [], 0
        for match in rule.pattern.finditer(self.text):
            aligned = _align(rule.parts, match, self.origins)
            if self.masked and self._breaks_mask(match, aligned, self.origins):
                continue
            pieces += [self.text[done : match.start()], rule.replacement(match)]
            origins += self.origins[done : match.start()] + aligned
            done = match.end()
        if pieces:
            self.text = "".join(pieces) + self.text[done:]
            self.origins = origins + self.origins[done:]

    def mask(self, rule: _Mask) -> None:
        origins = self.origins or []
        self.masked += [
            origins[m.start() : m.end()] for m in rule.pattern.finditer(self.text) if m[0]
        ]

    def _breaks_mask(self, match: re.Match[str], aligned: list[int], before: list[int]) -> bool:
        after = before[: match.start()] + aligned + before[match.end() :]
        return any(
            not any(after[at : at + len(run)] == run for at in range(len(after)))
            for run in self.masked
        )


def _align(parts: list[str | int], match: re.Match[str], origins: list[int]) -> list[int]:
    """Groups keep their origins. A new visible character takes that of one lost next to it."""
    aligned: list[int] = []
    spare, hole, read = _UNALIGNED, None, match.start()

    def lose(end: int) -> None:
        nonlocal spare, hole
        for at in range(read, end):
            if match.string[at] not in " \t":
                spare = origins[at]
                if hole is not None:
                    aligned[hole], spare, hole = spare, _UNALIGNED, None

    for part in parts:
        if isinstance(part, int):
            start, end = match.span(part)
            lose(start)
            read = max(read, start) + end - start
            aligned += origins[start:end]
            continue
        for character in part:
            aligned.append(_UNALIGNED)
            if character in " \t":
                continue
            if spare == _UNALIGNED:
                hole = len(aligned) - 1
            else:
                aligned[-1], spare = spare, _UNALIGNED
    lose(match.end())
    return aligned


class Repp:
    def __init__(self, source: Tokeniser | None, entry_file: str) -> None:
        self._separator = re.compile(r"\s+")
        self._groups: dict[str, list[_Rewrite | _Mask | _Call]] = {"": []}
        self._has_masks = False
        self._file = (source and source.file) or entry_file
        if source:
            self._read("", source.rules)
            for name, lines in source.modules.items():
                self._read(name, lines)

    def patterns(self) -> list[re.Pattern[str]]:
        """Compiles every rule, which is otherwise put off until a text may need it."""
        rules = (rule for group in self._groups.values() for rule in group)
        return [rule.pattern for rule in rules if not isinstance(rule, _Call)]

    def words(self, text: str, *, spans: bool) -> list[Word]:
        """Without `spans`, which is quicker, a word's start and end count words."""
        state = _Text(text, spans or self._has_masks)
        self._run("", state, 0)
        bounds = [0]
        for separator in self._separator.finditer(state.text):
            bounds += separator.span()
        bounds.append(len(state.text))
        words: list[Word] = []
        for start, end in zip(bounds[::2], bounds[1::2], strict=True):
            if start == end:
                continue
            first, last = len(words), len(words) + 1
            if spans and state.origins is not None:
                known = [origin for origin in state.origins[start:end] if origin != _UNALIGNED]
                first, last = min(known, default=len(text)), max(known, default=-1) + 1
            words.append(Word(state.text[start:end], first, last))
        return words

    def _run(self, group: str, state: _Text, depth: int) -> None:
        if depth > _MAX_NESTING:
            raise InputError(f"the REPP group `{group}` calls itself", Location(self._file))
        for rule in self._groups.get(group, ()):
            if isinstance(rule, _Rewrite):
                if rule.marks and rule.marks.isdisjoint(state.characters):
                    continue
                state.rewrite(rule)
                if len(state.text) > state.longest:
                    raise RunawayRewriteError(group)
            elif isinstance(rule, _Mask):
                state.mask(rule)
            else:
                for _ in range(_MAX_ROUNDS):
                    before = state.text
                    self._run(rule.group, state, depth + 1)
                    if not rule.repeats or state.text == before:
                        break
                else:
                    raise RunawayRewriteError(rule.group)

    def _read(self, module: str, lines: Sequence[str]) -> None:
        open_groups = [self._groups.setdefault(module, [])]
        file = f"{self._file}, module {module}" if module else self._file
        for number, line in enumerate(lines, 1):
            operator, rest, place = line[:1], line[1:], Location(file, number)
            if operator == "!":
                open_groups[-1].append(_Rewrite(rest, place))
            elif operator == "=":
                open_groups[-1].append(_Mask(compile_pattern(rest, place)))
                self._has_masks = True
            elif operator == ":":
                self._separator = compile_pattern(rest.partition("\t")[0], place)
            elif operator == ">" and rest.strip().isdecimal():
                open_groups[-1].append(_Call(f"{module}#{rest.strip()}", True))
            elif operator == ">" and rest.strip():
                open_groups[-1].append(_Call(rest.strip(), False))
            elif operator == "#" and rest.strip():
                open_groups.append(self._groups.setdefault(f"{module}#{rest.strip()}", []))
            elif operator == "#" and len(open_groups) > 1:
                open_groups.pop()
        if len(open_groups) > 1:
            raise InputError("a REPP group is never closed with `#`", Location(file, len(lines)))
