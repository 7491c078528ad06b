"""Running test suites: in this process, in local processes, or on a Dask cluster."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tfs.regression.processing import Processed as Processed
    from tfs.regression.processing import process_suite as process_suite
    from tfs.regression.report import RegressionReport as RegressionReport
    from tfs.regression.testing import run_tests as run_tests

# Loaded on first use: `tfs process` has no need of the code that compares.
_HOMES = {
    "Processed": "processing",
    "process_suite": "processing",
    "RegressionReport": "report",
    "run_tests": "testing",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
