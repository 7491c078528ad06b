"""Running every check on a grammar."""

import os
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from tfs.compiler import Grammar
from tfs.compiler.names import undefined_types
from tfs.compiler.portability import PORTABILITY_CHECKS
from tfs.errors import Diagnostic, InputError, Location
from tfs.lint import (
    engine_habits,
    entry_points,
    features,
    filters,
    lexicon,
    readiness,
    removed_types,
    rules,
    semantics,
    spellings,
    unused,
    vpm,
)
from tfs.lint.codes import CODES, ENGINES, predict
from tfs.lint.result import CheckResult, Verdict
from tfs.lint.silence import read_silences
from tfs.parser.engine_faults import engine_faults
from tfs.progress import track
from tfs.project import EntryPoint, best_entry_point, find_entry_points, load_project
from tfs.project.definitions import Definitions
from tfs.project.engines.ace.reading import reaction_to_fault
from tfs.project.habits import Reaction
from tfs.tdl import Definition, TdlFile
from tfs.text import read_text

_Check = Callable[[Grammar], Iterable[Diagnostic]]

# These decide whether an engine loads the grammar, so they run on each engine's own entry point.
_LOADING_CHECKS: Sequence[_Check] = (
    features.check_features,
    *PORTABILITY_CHECKS,
    engine_habits.check_ace_settings,
    engine_faults,
    entry_points.check_script_resources,
)
_OTHER_CHECKS: Sequence[_Check] = (
    readiness.check_readiness,
    engine_habits.check_letter_case,
    filters.check_filter_order,
    lexicon.check_duplicates,
    spellings.check_spellings,
    unused.check_labels,
    unused.check_rule_types,
    unused.check_affixless_rules,
    unused.check_triggers,
    lexicon.check_irregular_forms,
    rules.check_rules,
    semantics.check_roles,
    semantics.check_glb_types,
    vpm.check_vpm_values,
    vpm.check_vpm_outputs,
)
_SEVERITIES = ("error", "warning", "note")
_MOST_COMPILED = 5  # with more other entry points than this, only their names are checked
_CODE_ORDER = {code: number for number, code in enumerate(CODES)}
# What is missing or unreadable explains what is undefined, so it comes first.
_CAUSES = ("missing-file", "unreadable-file", "syntax-error")


def check(
    grammar: Grammar | str | os.PathLike[str],
    *,
    encoding: str | None = None,
    redundant: bool = False,
    silence: bool = True,
) -> CheckResult:
    """All the errors and likely mistakes of a grammar, whether or not it compiles.

    For a directory, the best entry point is checked in full, and the others are compiled. A
    file that a grammar nearby loads is checked within that grammar.
    `redundant` also looks for constraints that change nothing. Without `silence`, tfs.toml is
    not read.
    """
    only = None
    if isinstance(grammar, Grammar):
        entry, others = grammar.entry, []
        main = _Run(entry, grammar, list(grammar.diagnostics))
    else:
        entry = best_entry_point(grammar)
        others = [other for other in find_entry_points(grammar) if other != entry]
        if os.path.isfile(grammar) and (whole := entry_points.entry_that_loads(entry, encoding)):
            only, entry = str(entry.path), whole
        main = _Run(entry, *entry_points.compile_entry(entry, encoding))
    root = main.grammar.root if main.grammar else entry.home
    silences = read_silences(root, encoding) if silence else []
    main.apply([*_LOADING_CHECKS, *_OTHER_CHECKS])
    if main.grammar:
        main.found = removed_types.with_backups_consulted(main.grammar, main.found)
    if redundant and main.compiles:
        from tfs.reduce import redundant_constraints

        main.apply([redundant_constraints])

    runs = {entry.engine: main}
    findings = dict.fromkeys(main.found, main)
    loaded = set(main.inputs)
    wants_stand_in = not main.compiles
    for other in track(others, "Compiling the other entry points", len(others)):
        if other.engine == "pet" and other.path in loaded:
            continue  # the top file of a configuration that has been compiled
        is_rival = other.engine in ENGINES.keys() - runs.keys()
        run = _other_run(
            other, encoding, is_rival or wants_stand_in or len(others) <= _MOST_COMPILED
        )
        loaded.update(run.inputs)
        fresh = list(entry_points.summarise_other(other, run.found, set(findings), root))
        if is_rival:
            runs[other.engine] = run
            run.apply(_LOADING_CHECKS)
            places = {(found.code, found.location[:2]) for found in findings}
            fresh = [found for found in fresh if found.severity != "note"]
            fresh += (
                found
                for found in run.found
                if found.severity != "error"
                and (found.code, found.location[:2]) not in places
                and (found.code, found.severity) != ("not-understood", "note")
            )
        if wants_stand_in and run.compiles and run.grammar and run.grammar.numbers_of("rule"):
            wants_stand_in = False
            message = f"the entry point {os.path.relpath(other.path, root)} compiles"
            place, fix = Location(str(other.path)), "if it is the one in use, name it"
            fresh.append(Diagnostic("sound-entry-point", "note", message, place, fix))
        findings |= dict.fromkeys(fresh, run)

    if only:  # an error elsewhere may hide one here, so it is shown too
        findings = {
            f: run
            for f, run in findings.items()
            if f.severity == "error" or f.location.file == only
        }
    kept = [
        found
        for found, run in findings.items()
        if not any(each.covers(found, root, run.name_at(found.location)) for each in silences)
    ]
    kept.sort(key=_rank)
    return CheckResult(
        entry.path,
        tuple(kept),
        len(findings) - len(kept),
        {engine: runs.get(engine, main).verdict(engine) for engine in ENGINES},
        {found: findings[found].reactions(found) for found in kept},
        {found.location: findings[found].line_at(found.location) for found in kept},
    )


def _rank(found: Diagnostic) -> tuple[object, ...]:
    order = -1 if found.code in _CAUSES else _CODE_ORDER.get(found.code, len(CODES))
    return _SEVERITIES.index(found.severity), order, found.code, found.location


def _other_run(entry: EntryPoint, encoding: str | None, in_full: bool) -> "_Run":
    try:
        if in_full:
            return _Run(entry, *entry_points.compile_entry(entry, encoding))
        project = load_project(entry, encoding)
    except InputError as error:
        place = error.location or Location(str(entry.path))
        return _Run(entry, None, [Diagnostic("unreadable-file", "error", error.message, place)])
    definitions = Definitions(project)
    found = [*project.diagnostics, *definitions.diagnostics, *undefined_types(project, definitions)]
    run = _Run(entry, None, found)
    run.inputs = project.inputs
    return run


class _Run:
    """One entry point, as far as it compiles, and what was found in it."""

    def __init__(self, entry: EntryPoint, grammar: Grammar | None, found: list[Diagnostic]) -> None:
        self.entry = entry
        self.grammar = grammar
        self.found = found
        self.inputs = grammar.inputs if grammar else {}
        self.compiles = not any(each.severity == "error" for each in found)
        self._lines: dict[str, list[str]] = {}
        self._definitions: dict[str, list[tuple[Definition, str]]] = {}

    def apply(self, checks: Iterable[_Check]) -> None:
        for each in checks:
            self.found += each(self.grammar) if self.grammar else ()

    def reactions(self, found: Diagnostic) -> dict[str, Reaction]:
        reactions = predict(found, self.entry.engine, self._definition_at(found.location)[1])
        if found.code == "syntax-error" and reactions and (file := self._file_at(found.location)):
            reactions["ace"] = reaction_to_fault(file, found.location.line)
        return reactions

    def _file_at(self, place: Location) -> TdlFile | None:
        files = self.grammar.project.files if self.grammar else ()
        return next((file for file in files if str(file.path) == place.file), None)

    def verdict(self, engine: str) -> Verdict:
        codes: dict[str, set[str]] = {
            "refuses": set(),
            "may refuse": set(),
            "drops": set(),
            "": set(),
        }
        for found in self.found:
            reactions = self.reactions(found)
            if engine in reactions or (found.severity == "error" and not reactions):
                codes.get(reactions.get(engine, ""), set()).add(found.code)
        refuses, doubts, drops, unjudged = (tuple(sorted(each)) for each in codes.values())
        return Verdict(refuses, doubts, drops, unjudged, engine == self.entry.engine)

    def name_at(self, place: Location) -> str:
        return self._definition_at(place)[0]

    def line_at(self, place: Location) -> str:
        if place.line and place.file not in self._lines:
            file = self._file_at(place)
            encoding = self.grammar.image.encoding if self.grammar else None
            try:
                lines = (file.source if file else read_text(Path(place.file), encoding)).lines()
            except InputError:
                lines = []
            self._lines[place.file] = lines
        lines = self._lines[place.file][place.line - 1 : place.line] if place.line else []
        return "".join(lines).encode(errors="replace").decode()

    def _definition_at(self, place: Location) -> tuple[str, str]:
        """The name and the role of the last definition that starts at or before a place."""
        if not place.line or self.grammar is None:
            return "", ""
        if place.file not in self._definitions:
            units = (u for u in self.grammar.project.units if str(u.file.path) == place.file)
            members = [(each, unit.role) for unit in units for each in unit.definitions]
            self._definitions[place.file] = sorted(members, key=lambda member: member[0].line)
        members = self._definitions[place.file]
        at = bisect_right(members, place.line, key=lambda member: member[0].line)
        return (members[at - 1][0].name, members[at - 1][1]) if at else ("", "")
