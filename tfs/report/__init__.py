"""Views of grammars: an HTML report on one, a survey of many, and the difference between two."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tfs.report.diffing import HierarchyDiff as HierarchyDiff
    from tfs.report.diffing import diff as diff
    from tfs.report.reporting import write_report as write_report
    from tfs.report.surveying import Survey as Survey
    from tfs.report.surveying import survey as survey

# Loaded on first use: only the report needs the parser and lint.
_HOMES = {
    "HierarchyDiff": "diffing",
    "diff": "diffing",
    "write_report": "reporting",
    "Survey": "surveying",
    "survey": "surveying",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
