"""Do two sets of analyses agree? And if not, how do they differ?"""

from tfs.comparison.bags import same_readings
from tfs.comparison.on_suite import compare_on_suite
from tfs.comparison.pairing import describe_readings
from tfs.comparison.result import Comparison
from tfs.comparison.stored import compare_profiles

__all__ = [
    "Comparison",
    "compare_on_suite",
    "compare_profiles",
    "describe_readings",
    "same_readings",
]
