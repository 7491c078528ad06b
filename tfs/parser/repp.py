"""Tokenising by REPP rules.

PyDelphin has a REPP, but it aligns rewritten characters with the input in another way than ACE
does, which shows in the spans of an MRS.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from tfs.errors import InputError, Location
from tfs.project.habits import Habits
from tfs.project.settings import Tokeniser
from tfs.text.patterns import compile_pattern, opening_marks

NEVER_SETTLES = "the tokeniser's rules never settle"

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


class _Pattern:
    """It is compiled when a text first needs it."""

    def __init__(self, source: str, place: Location, habits: Habits) -> None:
        self.source = source
        self.place = place
        self._boost = habits.uses_boost_patterns
        self._compiled: dict[tuple[bool, bool], re.Pattern[str]] = {}

    def for_text(self, text: str, *, mid_line: bool = False) -> re.Pattern[str]:
        key = text.isascii(), mid_line
        if key not in self._compiled:
            self._compiled[key] = self._compile(*key)
        return self._compiled[key]

    def _compile(self, for_ascii: bool, mid_line: bool) -> re.Pattern[str]:
        return compile_pattern(
            self.source, self.place, boost=self._boost, for_ascii=for_ascii, mid_line=mid_line
        )


class _Mask(_Pattern):
    pass


class _Rewrite(_Pattern):
    def __init__(self, text: str, place: Location, habits: Habits) -> None:
        source, tab, replacement = text.partition("\t")
        if not tab:
            message = "a REPP rule needs a tab between its pattern and its replacement"
            raise InputError(message, place)
        super().__init__(source, place, habits)
        self.marks = opening_marks(source)
        pieces = enumerate(re.split(r"\\([0-9])", replacement.lstrip("\t")))
        # Literal text and group numbers.
        self.parts: list[str | int] = [int(part) if at % 2 else part for at, part in pieces if part]

    def _compile(self, for_ascii: bool, mid_line: bool) -> re.Pattern[str]:
        pattern = super()._compile(for_ascii, mid_line)
        if any(isinstance(part, int) and part > pattern.groups for part in self.parts):
            raise InputError("the replacement names a group that the pattern lacks", self.place)
        return pattern

    def replacement(self, match: re.Match[str]) -> str:
        return "".join(
            [part if isinstance(part, str) else match[part] or "" for part in self.parts]
        )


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
        self.matches = 0
        self.longest = 10 * len(text) + _MAX_GROWTH

    def rewrite(self, rule: _Rewrite, *, afresh: bool) -> None:
        """With `afresh`, each search sees only what follows the last match, as in ACE."""
        text = self.text
        pieces: list[str] = []
        origins: list[int] = []
        done = 0
        for offset, match in _matches_afresh(rule, text) if afresh else _matches(rule, text):
            start, end = offset + match.start(), offset + match.end()
            if self.origins is not None:
                aligned = _align(
                    rule.parts, match, self.origins[offset:] if offset else self.origins
                )
                if self.masked and self._breaks_mask(start, end, aligned, self.origins):
                    continue
                origins += self.origins[done:start] + aligned
            pieces += [text[done:start], rule.replacement(match)]
            done = end
        if pieces:
            self.matches += 1
            self.characters.update(*(part for part in rule.parts if isinstance(part, str)))
            self.text = "".join(pieces) + text[done:]
            self.origins = None if self.origins is None else origins + self.origins[done:]

    def mask(self, rule: _Mask) -> None:
        origins = self.origins or []
        found = rule.for_text(self.text).finditer(self.text)
        self.masked += [origins[match.start() : match.end()] for match in found if match[0]]

    def _breaks_mask(self, start: int, end: int, aligned: list[int], before: list[int]) -> bool:
        after = before[:start] + aligned + before[end:]
        return any(
            not any(after[at : at + len(run)] == run for at in range(len(after)))
            for run in self.masked
        )


def _matches(pattern: _Pattern, text: str) -> Iterator[tuple[int, re.Match[str]]]:
    return ((0, match) for match in pattern.for_text(text).finditer(text))


def _matches_afresh(rule: _Rewrite, text: str) -> Iterator[tuple[int, re.Match[str]]]:
    """Each with the offset of the text that it was found in.

    `^` matches again as long as all that came before has been deleted.
    """
    offset, mid_line = 0, False
    while match := rule.for_text(text, mid_line=mid_line).search(text[offset:]):
        yield offset, match
        was_mid_line = mid_line
        mid_line = mid_line or bool(match.start() or rule.replacement(match))
        if (offset := offset + match.end()) == len(text):
            return
        if not match.end() and mid_line == was_mid_line:
            raise RunawayRewriteError(rule.source)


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
    def __init__(self, source: Tokeniser | None, entry_file: str, habits: Habits) -> None:
        self._habits = habits
        self._as_ace = habits.runs_repp_as_ace and source is not None
        self._separator = _Pattern(r"\s+", Location(entry_file), habits)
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
        return [
            rule.for_text("") for rule in (self._separator, *rules) if isinstance(rule, _Pattern)
        ]

    @cached_property
    def loses_last_word(self) -> bool:
        """ACE keeps a word only if a separator follows, so the rules have to add one at the end."""
        return self.leaves_last_word_open("x y")

    def leaves_last_word_open(self, text: str) -> bool:
        state = _Text(text, False)
        self._run("", state, 0)
        start, end = self._pieces(state.text)[-1]
        return self._as_ace and start < end

    def words(self, text: str, *, spans: bool) -> list[Word]:
        """Without `spans`, which is quicker, a word's start and end count words."""
        state = _Text(text, spans or self._has_masks)
        self._run("", state, 0)
        pieces = self._pieces(state.text)
        # A tokeniser that would lose every last word is taken as it was meant.
        if self._as_ace and pieces[-1][0] < pieces[-1][1] and not self.loses_last_word:
            pieces.pop()
        words: list[Word] = []
        for start, end in pieces:
            if start == end:
                continue
            first, last = len(words), len(words) + 1
            if spans and state.origins is not None:
                known = [origin for origin in state.origins[start:end] if origin != _UNALIGNED]
                first, last = min(known, default=len(text)), max(known, default=-1) + 1
            words.append(Word(state.text[start:end], first, last))
        return words

    def _pieces(self, text: str) -> list[tuple[int, int]]:
        """The spans between separators, empty ones included."""
        pattern = self._separator.for_text(text)
        bounds = [0]
        if self._as_ace:
            while separator := pattern.search(text[(done := bounds[-1]) :]):
                if not separator.end():
                    raise RunawayRewriteError(pattern.pattern)
                bounds += (done + separator.start(), done + separator.end())
        else:
            bounds += (bound for separator in pattern.finditer(text) for bound in separator.span())
        return list(zip(bounds[::2], [*bounds[1::2], len(text)], strict=True))

    def _run(self, group: str, state: _Text, depth: int) -> None:
        if depth > _MAX_NESTING:
            raise InputError(f"the REPP group `{group}` calls itself", Location(self._file))
        for rule in self._groups.get(group, ()):
            if isinstance(rule, _Rewrite):
                if rule.marks and rule.marks.isdisjoint(state.characters):
                    continue
                state.rewrite(rule, afresh=self._as_ace)
                if len(state.text) > state.longest:
                    raise RunawayRewriteError(group)
            elif isinstance(rule, _Mask):
                state.mask(rule)
            else:
                for _ in range(_MAX_ROUNDS):
                    before, matches = state.text, state.matches
                    self._run(rule.group, state, depth + 1)
                    # ACE goes on for as long as a rule matches, even if that changes nothing.
                    is_settled = state.matches == matches if self._as_ace else state.text == before
                    if is_settled or not rule.repeats:
                        break
                else:
                    raise RunawayRewriteError(rule.group)

    def _read(self, module: str, lines: Sequence[str]) -> None:
        open_groups = [self._groups.setdefault(module, [])]
        file = f"{self._file}, module {module}" if module else self._file
        for number, line in enumerate(lines, 1):
            operator, rest, place = line[:1], line[1:], Location(file, number)
            if operator == "!":
                open_groups[-1].append(_Rewrite(rest, place, self._habits))
            elif operator == "=":
                open_groups[-1].append(_Mask(rest, place, self._habits))
                self._has_masks = True
            elif operator == ":":
                self._separator = _Pattern(rest.partition("\t")[0], place, self._habits)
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
        self._separator.for_text("")
