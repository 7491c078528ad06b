"""Making a grammar smaller: cleaning, compression and redundant constraints."""

from typing import TYPE_CHECKING

from tfs.lazy import lazy_attributes

if TYPE_CHECKING:
    from tfs.reduce.cleaning import clean as clean
    from tfs.reduce.compression import compress as compress
    from tfs.reduce.redundancy import redundant_constraints as redundant_constraints
    from tfs.reduce.results import Reduction as Reduction

# Loaded on first use: lint has no need of the code that writes.
_HOMES = {
    "clean": "cleaning",
    "compress": "compression",
    "redundant_constraints": "redundancy",
    "Reduction": "results",
}

__all__ = sorted(_HOMES)
__getattr__ = lazy_attributes(__name__, _HOMES)
