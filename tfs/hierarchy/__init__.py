"""The type hierarchy: as declared, and closed under meets with glb types."""

from tfs.hierarchy.closure import MAX_GLB_TYPES, MAX_TYPES, TooManyTypesError, close
from tfs.hierarchy.declared import find_cycles
from tfs.hierarchy.model import Hierarchy

__all__ = [
    "MAX_GLB_TYPES",
    "MAX_TYPES",
    "Hierarchy",
    "TooManyTypesError",
    "close",
    "find_cycles",
]
