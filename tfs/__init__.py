"""A workbench for typed feature structure grammars.

The names in `__all__` are the public API. They load on first use, so that the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from tfs.errors import Diagnostic as Diagnostic
    from tfs.errors import GrammarError as GrammarError
    from tfs.errors import InputError as InputError
    from tfs.errors import TfsError as TfsError

_HOMES = {
    "Diagnostic": "tfs.errors",
    "GrammarError": "tfs.errors",
    "InputError": "tfs.errors",
    "TfsError": "tfs.errors",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tfs' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
