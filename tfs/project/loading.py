"""Choosing the loader for an entry point."""

from importlib import import_module

from tfs.errors import InputError
from tfs.memory import collection_paused
from tfs.project.discovery import EntryPoint, absolute
from tfs.project.engines import HABITS
from tfs.project.journal import recover
from tfs.project.loader import Loader
from tfs.project.model import Project
from tfs.text.encodings import codec_named


def load(entry: EntryPoint, encoding: str | None) -> Project:
    if encoding is not None and codec_named(encoding) is None:
        raise InputError(f"unknown encoding {encoding!r}")
    if entry.engine not in HABITS:
        raise InputError(f"unknown engine {entry.engine!r}")
    recover(entry.home)
    habits = HABITS[entry.engine]
    loader = Loader(EntryPoint(absolute(entry.path), entry.engine), habits, encoding)
    with collection_paused():
        return loader.finish(import_module(habits.reader).load(loader))
