"""`run_tests` and `process_suite` as the public API has them: able to read taggers' model files.

The workbench knows nothing of taggers, so this is where the two meet.
"""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import tfs.regression as regression

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def read_model(path: str) -> Any:
    from tfs.tagging import load_model  # this loads NumPy

    return load_model(path)


def _reading_models(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    @functools.wraps(function)
    def public(*args: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        options["read_model"] = read_model
        return function(*args, **options)

    whole = inspect.signature(function)
    shown = [each for each in whole.parameters.values() if each.name != "read_model"]
    vars(public)["__signature__"] = whole.replace(parameters=shown)
    public.__module__ = __name__
    return public


process_suite = _reading_models(regression.process_suite)
run_tests = _reading_models(regression.run_tests)
