"""A grammar's entry points, and what each of them loads."""

import os

from tfs.project.discovery import EntryPoint, best_entry_point, find_entry_points
from tfs.project.model import Project, Unit
from tfs.project.settings import Settings, settings_from_json, settings_to_json

__all__ = [
    "EntryPoint",
    "Project",
    "Settings",
    "Unit",
    "best_entry_point",
    "find_entry_points",
    "load_project",
    "settings_from_json",
    "settings_to_json",
]


def load_project(
    entry: EntryPoint | str | os.PathLike[str], encoding: str | None = None
) -> Project:
    """Read all that an entry point names. Only an unusable entry file raises.

    `encoding` is for files that declare none and are not UTF-8.
    """
    # A compiled grammar that is found in the cache needs none of the readers.
    from tfs.project.loading import load

    return load(entry if isinstance(entry, EntryPoint) else best_entry_point(entry), encoding)
