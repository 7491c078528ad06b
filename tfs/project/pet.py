"""PET's top file."""

from tfs.project.loader import Loader
from tfs.project.settings import Settings


def load(loader: Loader) -> Settings:
    loader.load_tdl(loader.entry.path, "type", None)
    return Settings(engine="pet")
