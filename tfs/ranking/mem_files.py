"""The `.mem` format, read as ACE reads it. ACE passes over the lines that tfs adds."""

import json
import math
import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tfs.errors import InputError, Location
from tfs.ranking.features import ABOVE_ROOT, MOST_ANCESTORS, Feature, is_form

FORMAT_VERSION = 1
ROW = 3 + MOST_ANCESTORS + 1
_VERSION = "*tfs-model-format* :="
_FRAGMENT = ":fragment "
_FEATURE = re.compile(r"\(\d+\)\s*\[(\d+) (.*)\]\s+([^\s\]]+)[^\]]*?(\[[^\]]*\])?\s*")
_LOCAL_TREE = re.compile(r'\((\d)\) ((?:[^\s"]+ )+)("(?:.*)"|[^\s"]+)')
_ESCAPE = re.compile(r'\\(["\\])')
_LONGEST_IN_ACE = 500  # bytes of a feature; more overruns its buffers
_LARGEST_WEIGHT = 1e30


@dataclass
class MemFile:
    """A row has positions in `names`: a mother, two daughters, and ancestors from the nearest up.

    The first name is empty, and pads the rows. A form keeps its opening quote alone.
    """

    names: list[str] = field(default_factory=lambda: [""])
    rows: "array[int]" = field(default_factory=lambda: array("I"))
    weights: "array[float]" = field(default_factory=lambda: array("f"))
    first_line: int = 0  # of the features
    skipped_lines: list[int] = field(default_factory=list)
    fragments: list[Any] = field(default_factory=list)  # each one's line, and its JSON


def read_mem(text: str, file: str) -> MemFile:
    model, numbers, is_open = MemFile(), {"": 0}, False
    lines = [line.rstrip() for line in text.removesuffix("\n").split("\n")]
    for number, line in enumerate(lines, 1):
        try:
            if line.startswith("("):
                model.first_line = model.first_line or number
                _add_feature(model, numbers, line, number)
            elif line.startswith(_FRAGMENT):
                model.fragments.append([number, json.loads(line.removeprefix(_FRAGMENT))])
            elif line.startswith((":begin :model", ":end :model")):
                is_open = line.startswith(":begin")
            elif line.startswith(_VERSION):
                _check_version(line.removeprefix(_VERSION).strip(" ."))
            elif model.first_line and re.search(r"\[\d+ \(\d\) ", line) and line[0] != ";":
                raise ValueError("a feature must start its line, with its number in brackets")
        except (ValueError, RecursionError) as fault:
            raise InputError(f"damaged model: {fault}", Location(file, number)) from None
    if is_open:
        raise InputError("damaged model: it ends before `:end :model.`", Location(file, len(lines)))
    if not model.weights:
        message = "not a ranking model: it has no feature such as `(0) [1 (0) rule a b] 0.5 [0 0]`"
        raise InputError(message, Location(file, model.first_line or 1))
    model.names = list(numbers)
    return model


def _check_version(version: str) -> None:
    if not version.isdecimal() or int(version) > FORMAT_VERSION:
        raise ValueError(f"its format is {version}; this tfs reads up to {FORMAT_VERSION}")


def _add_feature(model: MemFile, numbers: dict[str, int], line: str, number: int) -> None:
    if not (parts := _FEATURE.fullmatch(line)):
        raise ValueError("expected a feature such as `(0) [1 (0) rule a b] 0.5 {0 0 0 0} [0 0]`")
    template, body, written, last_group = parts.groups()
    if int(template) not in (1, 2):
        return
    try:
        weight = float(written)
    except ValueError:
        weight = math.nan
    if not abs(weight) < _LARGEST_WEIGHT:
        raise ValueError(f"the weight `{written}` is not a usable number")
    tree = _LOCAL_TREE.fullmatch(body.rstrip())
    if not tree or len(names := tree[2].lower().split()) <= (count := int(tree[1])):
        raise ValueError("expected the number of ancestors, as many names, a mother and a daughter")
    names.append(_ESCAPE.sub(r"\1", tree[3][:-1]) if is_form(tree[3]) else tree[3].lower())
    ancestors, local = names[:count][::-1], names[count:]
    if not last_group:
        model.skipped_lines.append(number)
    elif len(local) <= 3 and ancestors[MOST_ANCESTORS:] in ([], [ABOVE_ROOT]):
        row = [*local, *[""] * (3 - len(local)), *ancestors, *[""] * (ROW - 3 - count)]
        model.rows.extend([numbers.setdefault(name, len(numbers)) for name in row])
        model.weights.append(weight)


def is_ours(path: Path) -> bool:
    with open(path, "rb") as stream:
        return _VERSION.encode() in stream.read(200)


def mem_lines(
    weights: Mapping[Feature, float],
    fragments: Iterable[object],
    items: int,
    spell: Callable[[str], str],
) -> Iterator[str]:
    bodies = {
        " ".join([f"({len(above)})", *map(spell, (*above[::-1], *local))]): weight
        for (local, above), weight in weights.items()
    }
    fit = [body for body in bodies if len(body.encode()) < _LONGEST_IN_ACE and body.isprintable()]
    yield f":begin :model {items}."
    yield f"{_VERSION} {FORMAT_VERSION}."
    yield f"*feature-grandparenting* := {max(len(above) for _, above in weights)}."
    yield "*feature-use-preterminal-types-p* := yes."
    yield f":begin :features {len(fit)}."
    for number, body in enumerate(fit):
        yield f"({number}) [1 {body}] {bodies[body]:.6f} {{0 0 0 0}} [0 0]"
    yield ":end :features."
    for fragment in fragments:
        # ACE reads a long line in parts, none of which may start with a bracket.
        yield _FRAGMENT + json.dumps(fragment, separators=(",", ":")).replace("(", "\\u0028")
    yield ":end :model."
