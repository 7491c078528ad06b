"""A file of τ equations, in the notation of LFG-MT."""

import os
import re
from typing import NamedTuple

from tfs.errors import InputError, Location
from tfs.lfg.lemmas import lowered
from tfs.text import read_text

ATOM, FROM_BELOW, FROM_ABOVE = "atom", "below", "above"
_UP = r"\s*[↑^]\s*"
_EQUATION = re.compile(
    rf"\(\s*[τt]{_UP}([\w\s-]*\w)\s*\)\s*=\s*"
    rf"(?:[τt]\s*\({_UP}([\w-]+)\s*\)|[τt]\s*\(\s*([\w-]+){_UP}\)|([^\s()=↑^]+))"
)


class TauEquation(NamedTuple):
    """For a source `lemma`: the target's `path` is an atom, or τ of one of the source's functions,
    or τ of the f-structure in which the source has that function."""

    lemma: str
    path: str  # attributes, with spaces between them
    kind: str
    value: str


def read_equations(path: str | os.PathLike[str], encoding: str | None = None) -> list[TauEquation]:
    found: list[TauEquation] = []
    lemma = ""
    for number, raw in enumerate(read_text(path, encoding).lines(), 1):
        place, line = Location(os.fspath(path), number), raw.partition(";")[0].strip()
        if line.endswith(":") and len(line.split()) == 1:
            lemma = lowered(line[:-1])
        elif lemma and (equation := _EQUATION.fullmatch(line)):
            steps, below, above, atom = equation.groups()
            kind = FROM_BELOW if below else FROM_ABOVE if above else ATOM
            value = atom or (below or above).upper()
            found.append(TauEquation(lemma, " ".join(steps.upper().split()), kind, value))
        elif line:
            expected = "(τ↑ PRED) = word, (τ↑ OBL) = τ(↑ OBJ) or (τ↑ XCOMP) = τ(ADJUNCT ↑)"
            raise InputError(f"expected `lemma:`, and under it lines like {expected}", place)
    if not found:
        raise InputError("the file has no equations", Location(os.fspath(path)))
    return found
