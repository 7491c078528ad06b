"""Test suites and [incr tsdb()] profiles."""

from tfs.profiles.outcomes import Analysis, Outcome
from tfs.profiles.reader import Profile, read_profile
from tfs.profiles.suite_files import SuiteFile, read_suite
from tfs.profiles.suites import Item, Suite

__all__ = [
    "Analysis",
    "Item",
    "Outcome",
    "Profile",
    "Suite",
    "SuiteFile",
    "read_profile",
    "read_suite",
]
