"""Running test suites: in this process, in local processes, or on a Dask cluster."""

from typing import TYPE_CHECKING

from tfs.lazy import lazy_attributes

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
__getattr__ = lazy_attributes(__name__, _HOMES)
