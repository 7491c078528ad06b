"""Test suites and [incr tsdb()] profiles."""

from tfs.profiles.outcomes import Analysis, Outcome
from tfs.profiles.reader import Profile, read_profile
from tfs.profiles.suites import Item, Suite, read_suite

__all__ = ["Analysis", "Item", "Outcome", "Profile", "Suite", "read_profile", "read_suite"]
