"""Whether two grammars, or two sets of analyses, are the same; and if not, where they part."""

from tfs.equivalence.bags import same_readings
from tfs.equivalence.comparison import Comparison
from tfs.equivalence.on_suite import compare_on_suite
from tfs.equivalence.pairing import describe_readings
from tfs.equivalence.stored import compare_profiles

__all__ = [
    "Comparison",
    "compare_on_suite",
    "compare_profiles",
    "describe_readings",
    "same_readings",
]
