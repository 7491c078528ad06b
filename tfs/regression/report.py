"""A test run as callers get it: the results, with their views."""

import os
from typing import Any

from tfs.regression.results import RunResults
from tfs.regression.views import report_json, report_text


class RegressionReport(RunResults):
    """`results` has one for each grammar, and one for each reduction of it."""

    def to_text(self, *, everything: bool = False) -> str:
        """A summary and the largest groups of differences, or with `everything` all of them."""
        return report_text(self, everything)

    def to_json(self) -> dict[str, Any]:
        return report_json(self)

    def write_junit(self, path: str | os.PathLike[str]) -> None:
        """One test suite for each grammar, and one test case for each item."""
        from tfs.regression.junit import write_junit

        write_junit(self, path)
