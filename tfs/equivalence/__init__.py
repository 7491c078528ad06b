"""Whether two grammars, or two sets of analyses, are the same; and if not, where they part."""

from typing import TYPE_CHECKING

from tfs.equivalence.bags import same_readings
from tfs.equivalence.comparison import Comparison
from tfs.equivalence.on_suite import compare_on_suite
from tfs.equivalence.pairing import describe_readings
from tfs.equivalence.stored import compare_profiles
from tfs.lazy import lazy_attributes

if TYPE_CHECKING:
    from tfs.equivalence.proof import Proof as Proof
    from tfs.equivalence.proof import prove as prove

__all__ = [
    "Comparison",
    "Proof",
    "compare_on_suite",
    "compare_profiles",
    "describe_readings",
    "prove",
    "same_readings",
]

# The proof needs the compiler, which comparing two profiles does not.
__getattr__ = lazy_attributes(__name__, {"Proof": "proof", "prove": "proof"})
