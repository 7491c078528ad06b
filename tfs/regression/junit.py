"""JUnit XML, written as a stream so that a long suite costs no memory."""

import os
import re
from pathlib import Path
from xml.sax.saxutils import XMLGenerator
from xml.sax.xmlreader import AttributesImpl

from tfs.comparison.generation_views import fault_text
from tfs.comparison.text_view import change_lines
from tfs.regression.results import GrammarResult, RunResults

# XML 1.0 cannot hold these even when escaped.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class _Document(XMLGenerator):
    def open(self, tag: str, **attributes: object) -> None:
        legal = {name: _legal(str(value)) for name, value in attributes.items()}
        self.startElement(tag, AttributesImpl(legal))

    def close(self, tag: str) -> None:
        self.endElement(tag)
        self.ignorableWhitespace("\n")

    def case(self, suite: str, name: str, verdict: tuple[str, str, str] | None) -> None:
        self.open("testcase", classname=suite, name=name)
        if verdict:
            tag, message, text = verdict
            self.open(tag, message=message)
            self.characters(_legal(text))
            self.endElement(tag)
        self.close("testcase")


def write_junit(report: RunResults, path: str | os.PathLike[str]) -> None:
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with open(path, "w", encoding="utf-8", newline="\n") as stream:
        document = _Document(stream, "utf-8", short_empty_elements=True)
        document.startDocument()
        document.open("testsuites")
        for result in report.results:
            _write_suite(document, result)
        document.close("testsuites")


def _write_suite(document: _Document, result: GrammarResult) -> None:
    name = result.name or result.entry
    comparison = result.comparison
    if comparison is None or result.suite is None:
        error = str(result.error)
        document.open("testsuite", name=name, tests=1, failures=0, errors=1, skipped=0)
        document.case(name, "loads", ("error", error.partition("\n")[0], error))
        document.close("testsuite")
        return
    # Differences that became the new gold are no failures.
    changes = [] if result.update == "updated" else comparison.changes
    failures = {change.item[:2]: change for change in changes}
    undecided = {item[:2]: reason for item, reason in comparison.undecided}
    partly = {item[:2]: reason for item, reason in comparison.partly_compared}
    strings: dict[tuple[object, ...], list[str]] = {}
    if generation := comparison.generation:
        for fault in () if result.update == "updated" else generation.faults:
            strings.setdefault(fault.item[:2], []).append(fault_text(fault))
        undecided = {item[:2]: reason for item, reason in generation.undecided} | undecided
    skipped = set(comparison.skipped)
    document.open(
        "testsuite",
        name=name,
        tests=comparison.items,
        failures=len(changes) + len(strings.keys() - failures.keys()),
        errors=len(undecided),
        skipped=len(comparison.skipped) + len(comparison.partly_compared),
    )
    for position, item in enumerate(result.suite):
        verdict = None
        if change := failures.get(item[:2]):
            verdict = ("failure", str(change.differences[0]), "\n".join(change_lines(change)))
        elif lines := strings.get(item[:2]):
            verdict = ("failure", lines[0], "\n".join(lines))
        elif reason := undecided.get(item[:2]):
            verdict = ("error", f"undecided: {reason}", "")
        elif reason := partly.get(item[:2]):
            verdict = ("skipped", f"compared only in part: {reason}", "")
        elif position in skipped:
            verdict = ("skipped", "nothing to compare with", "")
        document.case(name, f"{item.id}: {item.text.strip()}", verdict)
    document.close("testsuite")


def _legal(text: str) -> str:
    return _FORBIDDEN.sub("\ufffd", text)
