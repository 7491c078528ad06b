"""The inner loops, in C++: feature structures, unification and the chart."""

import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from tfs.errors import TfsError


def _is_built(folder: Path) -> bool:
    return any((folder / f"_native{suffix}").is_file() for suffix in EXTENSION_SUFFIXES)


# Python started in a checkout imports ./tfs, which hides the installed package and its extensions.
if not any(_is_built(Path(folder)) for folder in __path__):
    __path__ += [
        str(folder) for entry in sys.path if _is_built(folder := Path(entry, "tfs", "kernel"))
    ][:1]

try:
    from tfs.kernel import _native as native
except ImportError as error:
    raise TfsError(
        f"the tfs kernel cannot be loaded ({error}); build it with `pip install .`"
    ) from error

__all__ = ["native"]
