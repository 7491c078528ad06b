"""A survey as text, CSV and HTML."""

import csv
import io
import textwrap

from tfs.report.categories import as_text_cell
from tfs.report.pages import render_page
from tfs.report.survey_table import CoreType, SurveyTable
from tfs.report.text_tables import aligned, listed

_MOST_TYPES = 40
_MOST_GRAMMARS = 8


def _title(survey: SurveyTable) -> str:
    count = len(survey.members)
    return f"{len(survey.types):,} core types in {count:,} grammar{'' if count == 1 else 's'}"


def _headings(survey: SurveyTable) -> list[str]:
    return ["Dead in", *(name.capitalize() for name in survey.categories()), "Total"]


def _fewer(each: CoreType, most: int | None) -> str:
    """The shorter way to say where a type is dead."""
    if each.extent != "some":
        return ""
    if len(each.needed_in) <= len(each.dead_in):
        return f"needed in {listed(each.needed_in, most)}"
    return f"dead in {listed(each.dead_in, most)}"


def as_text(survey: SurveyTable, everything: bool) -> str:
    def names(extent: str) -> list[str]:
        found = [each.name for each in survey.with_extent(extent)]
        text = listed(found, None if everything else _MOST_TYPES)
        return textwrap.wrap(
            text, 100, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False
        )

    always, some, never = map(survey.with_extent, ("all", "some", "none"))
    rows = [[label, *(f"{count:,}" for count in counts)] for label, counts in survey.table()]
    lines = [
        f"{_title(survey)}: {len(always):,} dead in all, {len(some):,} in some,"
        f" {len(never):,} in none",
        "",
        *aligned([_headings(survey), *rows]),
    ]
    if always:
        lines += ["", "Dead in all", *names("all")]
    if everything and some:
        lines += ["", "Dead in some"]
        lines += [f"  {each.name}: {_fewer(each, None)}" for each in some]
    if everything and never:
        lines += ["", "Dead in none", *names("none")]
    if not everything and (some or never or len(always) > _MOST_TYPES):
        lines += ["", "--all lists every type."]
    if survey.skipped:
        lines += ["", f"Left out: {listed(list(survey.skipped), None)}"]
    return "\n".join(lines)


def as_csv(survey: SurveyTable) -> str:
    """A row for each type, and a column for each grammar."""
    grammars = [member.name for member in survey.members]
    rows = [["type", "category", "file", "dead in", "dead", "defined", *grammars]]
    for each in survey.types:
        states = dict.fromkeys(each.dead_in, "dead") | dict.fromkeys(each.needed_in, "needed")
        counts = str(len(each.dead_in)), str(len(states))
        row = [each.name, each.category, each.file, each.extent, *counts]
        rows.append(row + [states.get(name, "") for name in grammars])
    stream = io.StringIO()
    # Quoted, so that a spreadsheet that splits at semicolons cannot start a cell inside a name.
    writer = csv.writer(stream, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerows(map(as_text_cell, row) for row in rows)
    return stream.getvalue()


def as_html(survey: SurveyTable) -> str:
    return render_page(
        "survey.html",
        styles=("base.css", "survey.css"),
        scripts=("survey.js",),
        title="Survey of a shared core",
        lead=_title(survey),
        survey=survey,
        headings=_headings(survey),
        fewer=_fewer,
        most_grammars=_MOST_GRAMMARS,
    )
