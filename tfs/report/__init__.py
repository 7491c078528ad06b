"""Views of grammars: an HTML report on one, a survey of many, and the difference between two."""

from typing import TYPE_CHECKING

from tfs.lazy import lazy_attributes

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
__getattr__ = lazy_attributes(__name__, _HOMES)
