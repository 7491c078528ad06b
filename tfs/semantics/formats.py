"""An MRS as PyDelphin's objects, and in its codecs."""

import contextlib
import warnings
from collections.abc import Iterator
from importlib import import_module
from typing import TYPE_CHECKING

from tfs.errors import InputError

if TYPE_CHECKING:
    from delphin.dmrs import DMRS
    from delphin.eds import EDS
    from delphin.mrs import MRS

# By the names that PyDelphin gives them, and some shorter ones.
FORMATS = {
    **{name: name for name in ("simplemrs", "mrsjson", "mrx", "mrsprolog")},
    **{name: name for name in ("simpledmrs", "dmrsjson", "dmrx")},
    **{name: name for name in ("dmrspenman", "dmrstikz", "eds", "edsjson", "edspenman")},
    **{"dmrs": "simpledmrs", "json": "mrsjson", "latex": "dmrstikz"},
}


def to_mrs(text: str) -> "MRS":
    from delphin.codecs import simplemrs
    from delphin.exceptions import PyDelphinException

    try:
        mrs: MRS = simplemrs.decode(text)
    except (PyDelphinException, ValueError, StopIteration) as error:
        reason = str(error).strip().rpartition("\n")[2] if text else "the grammar has no semantics"
        raise InputError(f"PyDelphin cannot read this MRS: {reason}") from None
    return mrs


def to_dmrs(text: str) -> "DMRS":
    from delphin import dmrs

    with _converting("DMRS"):
        found: DMRS = dmrs.from_mrs(to_mrs(text))
    return found


def to_eds(text: str) -> "EDS":
    from delphin import eds

    with _converting("EDS"):
        found: EDS = eds.from_mrs(to_mrs(text))
    return found


def in_format(text: str, name: str) -> str:
    codec = import_module(f"delphin.codecs.{FORMATS[name]}")
    convert = {"mrs": to_mrs, "dmrs": to_dmrs, "eds": to_eds}[codec.CODEC_INFO["representation"]]
    value = convert(text)
    with _converting(name):
        return str(codec.encode(value, indent=True))


@contextlib.contextmanager
def _converting(name: str) -> Iterator[None]:
    from delphin.exceptions import PyDelphinException

    try:
        with warnings.catch_warnings(action="ignore"):  # we say ourselves what is ill-formed
            yield
    except (PyDelphinException, LookupError, ValueError, TypeError) as error:
        raise InputError(f"this MRS cannot be written as {name}: {error!r}") from None
