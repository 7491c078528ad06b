"""A test run as text and as JSON."""

from collections import Counter
from typing import Any

from tfs.comparison.bad_mrss import bad_mrs_section
from tfs.comparison.json_view import groups_json, summary_json
from tfs.comparison.result import Comparison
from tfs.comparison.text_view import detail_sections, overview, qualified, verdict
from tfs.errors import Diagnostic
from tfs.explain.display import printable, short_place
from tfs.profiles.summary import (
    Coverage,
    abridged,
    coverage_lines,
    item_label,
    more_line,
    phenomena_section,
    unknown_words_section,
)
from tfs.project.accounting import limits_of_verdict
from tfs.regression.results import DefinitionChange, Diagnosis, GrammarResult, RunResults
from tfs.text.wording import counted

_SHOWN_GRAMMARS = 10
_SHOWN_DEFINITIONS = 10
_SHOWN_NAMES = 8
_SHOWN_ERROR_LINES = 3
_UPDATES = {
    "updated": "UPDATED: these results are now the gold",
    "unchanged": "The gold is up to date.",
    "refused": "NOT UPDATED: undecided items cannot be gold; raise the limits or remove the items",
}


def report_text(report: RunResults, everything: bool) -> str:
    if report.results[0].name:
        sections = _many(report, everything)
    else:
        sections = [s for result in report.results for s in _one(result, everything)]
    return "\n\n".join("\n".join(section) for section in sections if section)


def _one(result: GrammarResult, everything: bool) -> list[list[str]]:
    comparison = result.comparison
    lead = f"After {result.reduction}: " if result.reduction else ""
    if comparison is None:
        return [[f"{lead}ERROR: {result.error}"]]
    if result.reduction:
        return [[lead + verdict(comparison)], *detail_sections({"": comparison}, everything)]
    ending = [_verdict(result, comparison)]
    if result.update:
        ending = [ending[0].partition(": ")[2], _UPDATES[result.update]]
    return [
        [result.entry, *overview(comparison)],
        phenomena_section(comparison.phenomena, everything),
        unknown_words_section(comparison.unknown_words, everything),
        bad_mrs_section(comparison.bad_mrss, everything),
        *detail_sections(
            {"": comparison}, everything, {d.title: _diagnosis(d) for d in result.diagnoses}
        ),
        _definitions(result.definitions, everything),
        limits_of_verdict(comparison.not_understood, "This test") if comparison.passed else [],
        ending,
    ]


def _verdict(result: GrammarResult, comparison: Comparison) -> str:
    if comparison.passed and result.needs_good_mrss and comparison.bad_mrss:
        return f"FAIL: there are bad MRSs; {verdict(comparison).partition(': ')[2]}"
    return verdict(comparison)


def _diagnosis(found: Diagnosis) -> list[str]:
    lines = [f"   Why, for {item_label('', found.item)}:"] if found.explanation else []
    lines += [f"     {line.removeprefix('  ')}" for line in found.explanation]
    lines += ["   Likeliest:"] if found.suspects else []
    for location, name, evidence, is_edit in found.suspects:
        what = " ".join(
            filter(None, ("the edit" + " to" * bool(name) if is_edit else "", name and f"`{name}`"))
        )
        lines.append(f"     {short_place(location)}: {what}{': ' * bool(what)}{evidence}")
    return list(map(printable, lines))


def _many(report: RunResults, everything: bool) -> list[list[str]]:
    comparisons = _comparisons(report)
    originals = [r.comparison for r in report.results if r.comparison and not r.reduction]
    summary = [f"note: {note}" for note in report.notes]
    if originals:
        earlier = [comparison.before for comparison in originals if comparison.before]
        before = sum(earlier, Coverage()) if len(earlier) == len(originals) else None
        after = sum((comparison.after for comparison in originals), Coverage())
        summary[:0] = coverage_lines(originals[0].labels, before, after)
    notes = [f"note: {name}: {note}" for name, c in comparisons.items() for note in c.notes]
    notes += [
        f"warning: {name}: bad MRSs, which testing it alone shows"
        for name, c in comparisons.items()
        if c.bad_mrss
    ]
    failing = [
        f"{result.name}: {_verdict(result, result.comparison)}"
        for result in report.results
        if result.comparison and not (result.comparison.passed and result.passed)
    ]
    errors = [
        f"{result.name}: ERROR: " + "\n  ".join(abridged(lines, _SHOWN_ERROR_LINES, everything))
        for result in report.results
        if (lines := str(result.error or "").splitlines())
    ]
    definitions = [
        "\n".join([f"{result.name}:", *_definitions(result.definitions, everything)])
        for result in report.results
        if result.definitions
    ]
    return [
        summary + _first(notes, everything),
        *detail_sections(comparisons, everything),
        _first(definitions, everything),
        _first(failing, everything),
        _first(errors, everything),
        limits_of_verdict(_not_understood(report), "This test") if report.passed else [],
        [_overall(report)],
    ]


def _first(lines: list[str], everything: bool) -> list[str]:
    shown = abridged(lines, _SHOWN_GRAMMARS, everything)
    return [*shown, *more_line(len(lines) - len(shown), "")]


def _overall(report: RunResults) -> str:
    parts = []
    for noun, reduced in (("grammar", False), ("reduction", True)):
        results = [result for result in report.results if bool(result.reduction) == reduced]
        if results:
            items = sum(result.comparison.items for result in results if result.comparison)
            parts.append(
                f"{sum(result.passed for result in results):,} of {counted(len(results), noun)}"
                f" pass ({counted(items, 'item')})"
            )
    if errors := sum(result.error is not None for result in report.results):
        parts.append(f"{errors:,} could not be tested")
    updates = Counter(result.update for result in report.results)
    if updates["updated"]:
        parts.append(f"gold updated for {updates['updated']:,}")
    if updates["refused"]:
        parts.append(f"gold not updated for {updates['refused']:,} with undecided items")
    partly = sum(len(each.partly_compared) for each in _comparisons(report).values())
    if partly:
        parts.append(f"{counted(partly, 'item')} compared only in part")
    word = qualified("PASS" if report.passed else "FAIL", _not_understood(report), partly)
    return f"{word}: {'; '.join(parts)}"


def _not_understood(report: RunResults) -> list[Diagnostic]:
    return [found for each in _comparisons(report).values() for found in each.not_understood]


def _definitions(changes: list[DefinitionChange] | None, everything: bool) -> list[str]:
    if changes is None:
        return []
    if not changes:
        return ["No type or instance has a different expanded constraint."]
    types = sum(change.kind == "type" for change in changes)
    lines = [
        f"Expanded constraints differ for {counted(types, 'type')}"
        f" and {counted(len(changes) - types, 'instance')}:"
    ]
    edited = [change for change in changes if change.edited]
    for change in abridged(edited, _SHOWN_DEFINITIONS, everything):
        detail = f": {change.detail}" if change.detail else ""
        lines.append(f"  {change.change} {change.kind} {change.name}{detail}  ({change.place})")
    if not everything and len(edited) > _SHOWN_DEFINITIONS:
        lines.append(f"  ... and {len(edited) - _SHOWN_DEFINITIONS:,} more")
    for noun, is_type in (("types", True), ("instances", False)):
        names = [c.name for c in changes if not c.edited and (c.kind == "type") == is_type]
        if shown := abridged(names, _SHOWN_NAMES, everything):
            more = f" and {len(names) - len(shown):,} more" if len(shown) < len(names) else ""
            lines.append(f"  {noun} that follow: {', '.join(shown)}{more}")
    return lines


def _comparisons(report: RunResults) -> dict[str, Comparison]:
    return {result.name: result.comparison for result in report.results if result.comparison}


def _diagnosis_json(found: Diagnosis) -> dict[str, Any]:
    suspects = [
        {
            "file": place.file,
            "line": place.line,
            "name": name,
            "evidence": evidence,
            "is_edit": is_edit,
        }
        for place, name, evidence, is_edit in found.suspects
    ]
    return {**found._asdict(), "item": found.item.id, "suspects": suspects}


def report_json(report: RunResults) -> dict[str, Any]:
    return {
        "passed": report.passed,
        "groups": groups_json(_comparisons(report)),
        "grammars": [
            {
                "name": result.name,
                "entry": result.entry,
                "reduction": result.reduction,
                **(summary_json(result.comparison) if result.comparison else {}),
                "passed": result.passed,
                "error": result.error and str(result.error),
                "update": result.update,
                "diagnoses": list(map(_diagnosis_json, result.diagnoses)),
                "definitions": result.definitions and [d._asdict() for d in result.definitions],
            }
            for result in report.results
        ],
        "notes": report.notes,
    }
