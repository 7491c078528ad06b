"""Errors, silent mistakes, and what ACE and the LKB would make of a grammar."""

from tfs.lint.checking import check
from tfs.lint.codes import CODES
from tfs.lint.result import CheckResult

__all__ = ["CODES", "CheckResult", "check"]
