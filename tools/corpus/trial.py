"""What ACE and tfs make of one grammar with a slip in it."""

import hashlib
import shutil
import subprocess
from enum import Enum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from running_ace import Ace

from tfs.comparison import same_readings
from tfs.compiler import Grammar, load_grammar
from tfs.errors import TfsError
from tfs.generator import Generator
from tfs.lint import check
from tfs.parser import Limits, Parser
from tfs.parser.caveats import beyond_verdict, input_caveats
from tfs.profiles import Analysis, read_suite
from tfs.profiles.outcomes import parse_item
from tfs.project import load_project
from tfs.proof import prove
from tfs.reduce import clean, compress
from tfs.semantics.mrs import NotationError

CONFIG = Path("ace/config.tdl")
MOST_ITEMS = 12
ACE_SECONDS = 10
TFS_LIMITS = Limits(seconds=30)  # by the clock, where ACE's are CPU time


class NoResult(Enum):
    FAILS = "fails"
    LIMIT = "hits a limit"


class Results(NamedTuple):
    readings: list[list[Analysis]]  # for each item
    strings: list[list[str]]  # for each MRS


Run = Results | NoResult


class Subject:
    """A grammar as it is, and the inputs that it is tried on."""

    def __init__(self, ace: Path, root: Path, suite: Path, generate: bool) -> None:
        self._ace, self._generate, self.root = ace, generate, root.absolute()
        inputs = load_project(self.root / CONFIG).inputs
        self.files = sorted(path.relative_to(self.root) for path in inputs if path.is_file())
        items = sorted(read_suite(suite), key=lambda item: -item.judgement)
        self.texts = [item.text.strip() for item in items if item.text.strip()][:MOST_ITEMS]
        self.grammar = load_grammar(self.root / CONFIG)
        self.known = complaints(self.grammar)
        self._runs: dict[bytes, Run] = {}

    @cached_property
    def mrss(self) -> list[str]:
        if not self._generate:
            return []
        parser = Parser(self.grammar, limits=TFS_LIMITS)
        found = (parse_item(parser, text).readings for text in self.texts)
        return [readings[0].mrs for readings in found if readings]

    def by_ace(self, root: Path, image: Path) -> Run:
        """Many slips are in dead types, and leave the same reduced grammar."""
        key = b"".join(hashlib.sha256((root / file).read_bytes()).digest() for file in self.files)
        if key not in self._runs:
            self._runs[key] = self._run_ace(root, image)
        return self._runs[key]

    def _run_ace(self, root: Path, image: Path) -> Run:
        try:
            ace = Ace(self._ace, root / CONFIG, image, ACE_SECONDS)
            readings = ace.parse(self.texts) if ace.compiled else []
            if len(readings) != len(self.texts):
                return NoResult.FAILS
            return Results(readings, ace.generate_each(self.mrss))
        except (subprocess.TimeoutExpired, MemoryError):
            return NoResult.LIMIT
        except ValueError:
            return NoResult.FAILS

    def by_tfs(self, grammar: Grammar) -> Run:
        try:
            parser = Parser(grammar, limits=TFS_LIMITS)
            parsed = [parse_item(parser, text) for text in self.texts]
            generator = Generator(grammar, limits=TFS_LIMITS) if self.mrss else None
            generated = list(map(generator.generate, self.mrss)) if generator else []
        except TfsError:
            return NoResult.FAILS
        if any(each.undecided for each in (*parsed, *generated)):
            return NoResult.LIMIT
        readings = [list(each.readings) for each in parsed]
        return Results(readings, [sorted(each.strings) for each in generated])

    def difference(self, expected: Results, found: Run) -> str:
        if isinstance(found, NoResult):
            return f"ACE runs the suite, and the other run {found.value}"
        for text, old, new in zip(self.texts, expected.readings, found.readings, strict=True):
            try:
                if not same_readings(old, new):
                    return f"{text!r} has {len(old)} readings in ACE, and then {len(new)}"
            except (TfsError, NotationError):
                if sorted(r.mrs for r in old) != sorted(r.mrs for r in new):
                    return f"{text!r} has an MRS that cannot be read"
        for old_strings, new_strings in zip(expected.strings, found.strings, strict=True):
            if old_strings != new_strings:
                return f"ACE generates {old_strings[:3]}, and then {new_strings[:3]}"
        return ""


class Trial:
    """A copy of the subject, in which the caller makes the slip."""

    def __init__(self, subject: Subject, folder: Path) -> None:
        self._subject, self._folder = subject, folder
        self.root = folder / "grammar"
        shutil.copytree(subject.root, self.root, copy_function=shutil.copyfile)

    def outcome(self, try_refused: bool) -> str:
        try:
            grammar = load_grammar(self.root / CONFIG, use_cache=False)
        except TfsError:
            if try_refused and isinstance(self._by_ace(self.root), Results):
                return "tfs reports an error, though ACE runs it"
            return "tfs reports an error"
        theirs, ours = self._by_ace(self.root), self._subject.by_tfs(grammar)
        if assurance := self._false_assurance(grammar, theirs, ours):
            return f"SILENT: {assurance}"
        if isinstance(theirs, NoResult):
            return self._without_ace(grammar, theirs, ours)
        if (difference := self._subject.difference(theirs, ours)) and not self._warns(grammar):
            return f"SILENT: {difference}"
        return self._fault_of_reductions(grammar, theirs) or (
            "the analyses differ, and tfs warns" if difference else "all agree"
        )

    def _false_assurance(self, grammar: Grammar, theirs: Run, ours: Run) -> str:
        """A plain verdict that the slip changes nothing, though it changes ACE's results."""
        subject = self._subject
        before = self._by_ace(subject.root)
        if isinstance(before, NoResult) or not (change := subject.difference(before, theirs)):
            return ""
        caveats = input_caveats(grammar, subject.texts, yy=False, yy_rules=False)
        if not subject.difference(before, ours) and not beyond_verdict(grammar, caveats):
            return f"the test passes, but {change}"
        try:
            proof = prove(subject.grammar, grammar)
        except TfsError:
            return ""
        is_plain = proof.proved and not proof.not_understood
        return f"proved equivalent to the original, but {change}" if is_plain else ""

    def _without_ace(self, grammar: Grammar, theirs: NoResult, ours: Run) -> str:
        if self._warns(grammar):
            return f"ACE {theirs.value}, and tfs warns"
        if isinstance(ours, NoResult):
            return f"ACE {theirs.value}, and running it in tfs {ours.value}"
        return f"SILENT: ACE {theirs.value}"

    def _fault_of_reductions(self, grammar: Grammar, theirs: Results) -> str:
        for reducer in (clean, compress):
            try:
                result = reducer(grammar, output=self._folder / reducer.__name__)
            except TfsError:
                return "tfs refuses to reduce it"
            if result.written is None:
                return "a reduction fails its proof, and is not written"
            if change := self._subject.difference(theirs, self._by_ace(result.written)):
                if not result.proof.not_understood:
                    return f"SILENT: after {reducer.__name__}, {change}"
                return "a reduction changes ACE's analyses, and its verdict was qualified"
        return ""

    def _warns(self, grammar: Grammar) -> bool:
        return not complaints(grammar) <= self._subject.known

    def _by_ace(self, root: Path) -> Run:
        return self._subject.by_ace(root, self._folder / f"{root.name}.dat")


def complaints(grammar: Grammar) -> set[tuple[str, str]]:
    return {(d.code, d.message) for d in check(grammar).diagnostics if d.severity != "note"}
