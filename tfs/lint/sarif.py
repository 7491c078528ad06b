"""Findings in SARIF 2.1.0, which code review tools show beside the lines."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from tfs.errors import Diagnostic, Location
from tfs.lint.codes import CODES
from tfs.version import __version__

_ROOT = "%SRCROOT%"


def sarif_log(diagnostics: Sequence[Diagnostic], entry: Path) -> dict[str, Any]:
    """Paths start from the top of the git checkout that has the grammar, or else from here."""
    root = next((folder for folder in entry.parents if (folder / ".git").exists()), Path.cwd())
    codes = list(dict.fromkeys(found.code for found in diagnostics))
    rules = [
        {"id": code, "shortDescription": {"text": CODES[code].summary if code in CODES else code}}
        for code in codes
    ]
    results = [
        {
            "ruleId": found.code,
            "ruleIndex": codes.index(found.code),
            "level": found.severity,
            "message": _message(found.message + f"\nFix: {found.fix}" * bool(found.fix)),
            "locations": [_location(found.location, root)],
            "relatedLocations": [
                {"id": number, **_location(place, root), "message": _message(note)}
                for number, (place, note) in enumerate(found.related)
            ],
        }
        for found in diagnostics
    ]
    run = {
        "tool": {"driver": {"name": "tfs", "version": __version__, "rules": rules}},
        "originalUriBaseIds": {_ROOT: {"uri": root.as_uri().rstrip("/") + "/"}},
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return {"$schema": schema, "version": "2.1.0", "runs": [run]}


def _message(text: str) -> dict[str, str]:
    return {"text": text.replace("](", "] (")}  # or a reader would make a link of it


def _location(place: Location, root: Path) -> dict[str, Any]:
    path = Path(place.file).absolute()
    file = {"uri": path.as_uri()}
    if path.is_relative_to(root):
        name = path.relative_to(root).as_posix()
        file = {"uri": quote(name, errors="surrogateescape"), "uriBaseId": _ROOT}
    # A review tool drops a finding that has no line.
    region = {"startLine": place.line or 1} | (
        {"startColumn": place.column} if place.column else {}
    )
    return {"physicalLocation": {"artifactLocation": file, "region": region}}
