"""An f-structure as nested data, and as an attribute-value matrix in text."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from tfs.lfg.equations import PRED
from tfs.lfg.fstructure import COORD, DISCOURSE, GOVERNABLE, FStructure, Predicate, Value

Data = dict[str, Any]
_ORDER = {name: at for at, name in enumerate([PRED, *DISCOURSE, *GOVERNABLE, COORD])}


def numbered(tops: Sequence[FStructure]) -> dict[FStructure, int]:
    units = dict.fromkeys(unit for top in tops for unit in top.units())
    return {unit: number for number, unit in enumerate(units, 1)}


def nested(tops: Sequence[FStructure]) -> list[Data]:
    """Each has an `id`. A shared one is written where it is highest, and as a `ref` elsewhere."""
    numbers = numbered(tops)
    homes: dict[FStructure, tuple[FStructure | None, str]] = dict.fromkeys(tops, (None, ""))
    for unit in numbers:
        for attribute, inner in sorted(unit.arcs(), key=lambda arc: _rank(*arc)):
            homes.setdefault(inner, (unit, attribute))

    def convert(value: Value, holder: FStructure | None, attribute: str) -> Any:
        if isinstance(value, list):
            return [convert(member, holder, attribute) for member in value]
        if not isinstance(value, FStructure):
            return value if isinstance(value, str) else value.lemma
        if homes[value] != (holder, attribute):
            return {"ref": numbers[value]}
        data: Data = {"id": numbers[value]}
        if value.predicate and value.predicate.position:
            data["word"] = value.predicate.position
        for name, inner in sorted(value.items(), key=lambda item: _rank(*item)):
            data[name] = convert(inner, value, name)
        return data

    return [convert(top, None, "") for top in tops]


def _rank(attribute: str, value: Value) -> tuple[int, bool, str]:
    return _ORDER.get(attribute, len(_ORDER)), isinstance(value, str | Predicate), attribute


def attributes(data: Data) -> list[tuple[str, Any]]:
    """As they are shown: a PRED is quoted, with the functions that it governs."""
    shown = {name: value for name, value in data.items() if name not in ("id", "word", "ref")}
    if PRED in shown:
        governed = ", ".join(name for name in GOVERNABLE if name in shown)
        shown[PRED] = f"'{shown[PRED]}<{governed}>'" if governed else f"'{shown[PRED]}'"
    return list(shown.items())


def shared_ids(tops: Sequence[FStructure]) -> set[int]:
    numbers = numbered(tops)
    arrivals = Counter([*tops, *(inner for unit in numbers for _, inner in unit.arcs())])
    return {numbers[unit] for unit, count in arrivals.items() if count > 1}


def matrix_text(tops: Sequence[FStructure]) -> str:
    shared = shared_ids(tops)
    return "\n".join(line for data in nested(tops) for line in _lines(data, shared))


def _lines(value: Any, shared: Collection[int]) -> list[str]:
    if isinstance(value, str):
        return [value]
    if isinstance(value, list):
        return _enclosed("{ ", [line for each in value for line in _lines(each, shared)], " }")
    if "ref" in value:
        return [f"#{value['ref']}"]
    rows = attributes(value)
    width = max((len(name) for name, _ in rows), default=0)
    body = [
        line for name, inner in rows for line in _hung(f"{name:{width}} ", _lines(inner, shared))
    ]
    return _enclosed(f"#{value['id']} [ " if value["id"] in shared else "[ ", body or [""], " ]")


def _enclosed(opening: str, lines: list[str], closing: str) -> list[str]:
    return list(_hung(opening, [*lines[:-1], lines[-1] + closing]))


def _hung(start: str, lines: list[str]) -> Iterator[str]:
    yield start + lines[0]
    yield from (" " * len(start) + line for line in lines[1:])
