"""Bounds on the work for one item."""

from typing import NamedTuple

_UNITS = {"edges": "edges", "readings": "readings", "seconds": "seconds", "megabytes": "MB"}


class Limits(NamedTuple):
    """Bounds on one item. An item that reaches any of them is undecided."""

    edges: int = 2_000_000
    readings: int = 20_000
    seconds: float = 60.0
    megabytes: int = 1536


def describe_limit(limits: Limits, reached: str, unit: str = "") -> str:
    """For one of the kernel's limits, by its name."""
    field = "megabytes" if reached == "memory" else reached
    if field not in _UNITS:
        return "a structure grew too large or too deep"
    return f"{getattr(limits, field):.10g} {unit or _UNITS[field]} (--max-{field})"


class UndecidedError(Exception):
    """A limit was reached. Whoever works on the item records this, and goes on to the next."""
