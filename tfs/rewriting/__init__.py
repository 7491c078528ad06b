"""Changing a user's files safely: copies, backups, and putting removed text back."""

from typing import TYPE_CHECKING

from tfs.lazy import lazy_attributes

if TYPE_CHECKING:
    from tfs.rewriting.restoring import restore as restore
    from tfs.rewriting.undoing import Restoration as Restoration

# Loaded on first use: cleaning has no need of the code that restores.
_HOMES = {
    "Restoration": "undoing",
    "restore": "restoring",
}

__all__ = sorted(_HOMES)
__getattr__ = lazy_attributes(__name__, _HOMES)
