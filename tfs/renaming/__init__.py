"""Giving a type or a feature another name, in TDL, VPMs and settings alike."""

from tfs.renaming.renamer import plan_renaming, rename
from tfs.renaming.results import Renaming

__all__ = ["Renaming", "plan_renaming", "rename"]
