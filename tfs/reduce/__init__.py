"""Which types matter and why; cleaning, compression, and putting removed types back."""

from typing import TYPE_CHECKING

from tfs.lazy import lazy_attributes

if TYPE_CHECKING:
    from tfs.reduce.analysis import Analysis as Analysis
    from tfs.reduce.analysis import analyse as analyse
    from tfs.reduce.cleaning import clean as clean
    from tfs.reduce.compression import compress as compress
    from tfs.reduce.explanation import Explanation as Explanation
    from tfs.reduce.explanation import why as why
    from tfs.reduce.reasons import Reason as Reason
    from tfs.reduce.redundancy import redundant_constraints as redundant_constraints
    from tfs.reduce.restoring import Restoration as Restoration
    from tfs.reduce.restoring import restore as restore
    from tfs.reduce.results import Reduction as Reduction
    from tfs.reduce.sizes import Sizes as Sizes
    from tfs.reduce.sizes import info as info

# Loaded on first use: a report has no need of the code that writes.
_HOMES = {
    "Analysis": "analysis",
    "analyse": "analysis",
    "clean": "cleaning",
    "compress": "compression",
    "Explanation": "explanation",
    "why": "explanation",
    "Reason": "reasons",
    "redundant_constraints": "redundancy",
    "Restoration": "restoring",
    "restore": "restoring",
    "Reduction": "results",
    "Sizes": "sizes",
    "info": "sizes",
}

__all__ = sorted(_HOMES)
__getattr__ = lazy_attributes(__name__, _HOMES)
