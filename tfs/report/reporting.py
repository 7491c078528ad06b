"""The HTML report on one grammar."""

import os
from collections.abc import Collection, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from tfs.compiler import Grammar
from tfs.errors import Diagnostic, InputError
from tfs.lint import CODES, check
from tfs.parser import Limits
from tfs.profiles import read_suite
from tfs.profiles.outcomes import share_known
from tfs.progress import track
from tfs.report.coverage import Coverage, measure_coverage
from tfs.report.output import check_destination, write_whole
from tfs.report.pages import pack, render_page
from tfs.report.shared_core import core_files, unmatched_core
from tfs.report.statuses import Step, reason_steps, sizes, status_columns
from tfs.report.structures import StructureTable
from tfs.report.subjects import Subjects
from tfs.usage.analysis import analyse, opened
from tfs.version import __version__

_BLOCK_SIZE = 128  # records that are compressed together
_MOST_EXPANDED_ENTRIES = 2000
_MOST_EXCERPT_LETTERS = 240
_SCRIPTS = (
    *("dom.js", "data.js", "finder.js", "source.js", "avm.js", "layout.js", "hierarchy.js"),
    *("browse.js", "readings.js", "suite.js", "pages.js", "main.js"),
)


def write_report(
    grammar: Grammar | str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    testsuite: str | os.PathLike[str] | None = None,
    core: Iterable[str] = (),
    keep: Iterable[str] = (),
    readings: int = 5,
    limits: Limits | None = None,
    encoding: str | None = None,
) -> dict[str, Any]:
    """Write one self-contained HTML file, and return its main figures as JSON data.

    `core` names the files of the shared core, and `keep` types that must stay. Of each item of
    `testsuite`, the first few `readings` are shown.
    """
    path = Path(output)
    check_destination(path, (".html", ".htm"))
    if readings < 1:
        raise InputError("a report shows at least one reading of an item")
    grammar = opened(grammar, encoding)
    fit = partial(share_known, grammar)
    suite = None if testsuite is None else read_suite(testsuite, encoding=encoding, fit=fit)
    patterns = [core] if isinstance(core, str) else list(core)
    if unmatched := [pattern for pattern in patterns if not core_files(grammar, [pattern])]:
        raise unmatched_core(unmatched, grammar)

    subjects = Subjects(grammar, core_files(grammar, patterns))
    analysis = analyse(grammar, keep=keep)
    findings = [*check(grammar).diagnostics, *analysis.warnings, *(suite.warnings if suite else ())]
    coverage = suite and measure_coverage(grammar, suite, limits or Limits(), readings)
    steps = reason_steps(analysis, subjects)
    index = {
        **subjects.index(),
        **status_columns(analysis),
        **_notation(grammar),
        "version": __version__,
        "entry": subjects.relative(grammar.path),
        "blockSize": _BLOCK_SIZE,
        "sizes": sizes(analysis),
        "findings": _findings(findings, subjects),
        "codeMeanings": {name: code.summary for name, code in CODES.items()},
        "suite": _suite_index(suite.path, coverage) if suite and coverage else None,
    }
    blocks = {"index": pack(index), "reasons": pack(steps), **_subject_blocks(subjects, steps)}
    if coverage:
        for n, start in enumerate(range(0, len(coverage.readings), _BLOCK_SIZE)):
            blocks[f"readings-{n}"] = pack(coverage.readings[start : start + _BLOCK_SIZE])
    page = render_page(
        "report.html",
        styles=("base.css", "report.css"),
        scripts=_SCRIPTS,
        title=grammar.root.name,
        has_suite=bool(coverage),
        blocks=blocks,
    )
    write_whole(path, page)
    return {
        "file": str(path),
        "bytes": path.stat().st_size,
        **analysis.sizes(),
        "dead_types": grammar.hierarchy.declared_count - len(analysis.kept),
        "findings": len(findings),
        "suite": _suite_figures(grammar, coverage) if coverage else None,
    }


def _notation(grammar: Grammar) -> dict[str, Any]:
    settings, types = grammar.settings, grammar.hierarchy.numbers
    first, rest = grammar.path_numbers([settings.first_feature, settings.rest_feature])
    cell, empty = types.get(settings.cons_type), types.get(settings.null_type)
    return {
        "features": list(grammar.features),
        "featureRanks": grammar.image.feature_ranks,
        "lists": {"first": first, "rest": rest, "cell": cell, "empty": empty},
    }


def _findings(diagnostics: Iterable[Diagnostic], subjects: Subjects) -> list[dict[str, Any]]:
    sources = {str(file.path): file.source for file in subjects.grammar.project.files}
    lines: dict[str, list[str]] = {}

    def excerpt(file: str, line: int) -> str:
        if file in sources and file not in lines:
            lines[file] = sources[file].lines()
        known = lines.get(file, [])
        return known[line - 1].strip()[:_MOST_EXCERPT_LETTERS] if 0 < line <= len(known) else ""

    def local(text: str) -> str:
        return text.replace(f"{subjects.grammar.root}{os.sep}", "")

    return [
        {
            "code": found.code,
            "severity": found.severity,
            "message": local(found.message),
            "fix": local(found.fix),
            "place": subjects.place(found.location),
            "subject": subjects.defined_at(found.location),
            "excerpt": excerpt(found.location.file, found.location.line),
            "related": [[subjects.place(place), local(note)] for place, note in found.related],
        }
        for found in dict.fromkeys(diagnostics)
    ]


def _subject_blocks(subjects: Subjects, steps: Collection[Step]) -> dict[str, str]:
    """A large lexicon would outweigh all else, so only entries that reasons cite are expanded."""
    grammar = subjects.grammar
    entries = [subjects.type_count + number for number in grammar.numbers_of("lex-entry")]
    left_out = set(entries if len(entries) > _MOST_EXPANDED_ENTRIES else ())
    left_out.difference_update(step.instance for step in steps)
    structures = StructureTable(grammar)
    everything = range(len(subjects.names))
    starts = everything[::_BLOCK_SIZE]
    blocks = {}
    for n, start in enumerate(track(starts, "Writing the report", len(starts))):
        records = [
            subjects.record(subject, None if subject in left_out else structures)
            for subject in everything[start : start + _BLOCK_SIZE]
        ]
        blocks[f"subjects-{n}"] = pack(records)
    return blocks | {"shapes": pack(structures.to_json())}


def _suite_index(path: Path, coverage: Coverage) -> dict[str, Any]:
    name = path.resolve().name
    ranked = sorted(coverage.phenomena.items(), key=lambda pair: (-pair[1].failures, pair[0]))
    return {
        "name": name,
        "counts": coverage.counts,
        "items": coverage.items,
        "uses": coverage.uses,
        "phenomena": [[name, tally.to_json()] for name, tally in ranked],
    }


def _suite_figures(grammar: Grammar, coverage: Coverage) -> dict[str, Any]:
    unused = [instance for instance in grammar.instances if coverage.uses[instance.number] == 0]
    return {
        **coverage.counts,
        "phenomena": {name: tally.to_json() for name, tally in coverage.phenomena.items()},
        "unused_rules": [each.spelling for each in unused if each.role.endswith("rule")],
        "unused_entries": [each.spelling for each in unused if each.role.endswith("entry")],
    }
