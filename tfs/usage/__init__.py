"""Which types matter, and why. Nothing here writes a file."""

from typing import TYPE_CHECKING

from tfs.lazy import lazy_attributes

if TYPE_CHECKING:
    from tfs.usage.analysis import Analysis as Analysis
    from tfs.usage.analysis import analyse as analyse
    from tfs.usage.explanation import Explanation as Explanation
    from tfs.usage.explanation import why as why
    from tfs.usage.reasons import Reason as Reason
    from tfs.usage.sizes import Sizes as Sizes
    from tfs.usage.sizes import info as info

# Loaded on first use: the sizes need none of the other entry points.
_HOMES = {
    "Analysis": "analysis",
    "analyse": "analysis",
    "Explanation": "explanation",
    "why": "explanation",
    "Reason": "reasons",
    "Sizes": "sizes",
    "info": "sizes",
}

__all__ = sorted(_HOMES)
__getattr__ = lazy_attributes(__name__, _HOMES)
