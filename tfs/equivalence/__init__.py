"""Do two sets of analyses agree? And if not, how do they differ?"""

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
