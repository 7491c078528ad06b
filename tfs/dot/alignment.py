"""Links between the words of sentence pairs: read from a file, or learnt."""

import os
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from tfs.errors import InputError, Location
from tfs.text import read_text
from tfs.text.wording import counted

Links = list[tuple[int, int]]
_Sentences = Sequence[Sequence[str]]
_LINK = re.compile(r"(\d{1,9})-(\d{1,9})")
_ROUNDS = (5, 4)  # of IBM model 1, and then of the HMM
_UNLINKED = 0.15
_LONGEST_JUMP = 7
_LEAST_POSTERIOR = 0.45


def read_links(
    path: str | os.PathLike[str], lengths: Sequence[tuple[int, int] | None], encoding: str | None
) -> list[Links]:
    """A line for each pair, with links like `0-2`: source and target word, counted from 0."""
    lines, file = read_text(path, encoding).lines(), os.fspath(path)
    while len(lines) > len(lengths) and not lines[-1].strip():
        lines.pop()
    if len(lines) != len(lengths):
        message = (
            f"it has {counted(len(lines), 'line')} for {counted(len(lengths), 'sentence pair')}"
        )
        raise InputError(message, Location(file, min(len(lines), len(lengths)) + 1))
    found: list[Links] = []
    for number, (line, sizes) in enumerate(zip(lines, lengths, strict=True), 1):
        found.append([])
        for text in line.split():
            if not (link := _LINK.fullmatch(text)):
                raise InputError(
                    f"{text[:30]!r} is no link; write one like 0-2", Location(file, number)
                )
            if sizes and (int(link[1]) >= sizes[0] or int(link[2]) >= sizes[1]):
                raise InputError(
                    f"the link {text} is out of range: the sentences have {sizes[0]} and "
                    f"{sizes[1]} words, counted from 0",
                    Location(file, number),
                )
            found[-1].append((int(link[1]), int(link[2])))
    return found


def learn_links(sources: _Sentences, targets: _Sentences) -> list[Links]:
    """Two HMMs, one for each direction, trained to agree (Liang, Taskar and Klein 2006)."""
    cells: dict[tuple[str, str], int] = {}
    grids = [
        np.array(
            [[cells.setdefault((s, t), len(cells)) for t in ("", *target)] for s in ("", *source)]
        )
        for source, target in zip(sources, targets, strict=True)
    ]
    ways = [
        _Direction([cell[side] for cell in cells], [g.T if side else g for g in grids])
        for side in (0, 1)
    ]
    for has_jumps in [False] * _ROUNDS[0] + [True] * _ROUNDS[1]:
        forward, backward = (way.posteriors(has_jumps) for way in ways)
        agreed = [a * b.T for a, b in zip(forward, backward, strict=True)]
        ways[0].learn(agreed, forward)
        ways[1].learn([each.T for each in agreed], backward)
    return [
        [(s, t) for s, t in np.argwhere(a + b.T > 2 * _LEAST_POSTERIOR).tolist()]
        for a, b in zip(forward, backward, strict=True)
    ]


class _Direction:
    """Each column's word comes from one row's. A grid's first row and column are for no word."""

    def __init__(self, givers: list[str], grids: list[Any]) -> None:
        self._givers = np.unique(givers, return_inverse=True)[1]
        self._grids = [grid[:, 1:] for grid in grids]
        self._cells = np.concatenate([grid.ravel() for grid in self._grids])
        self._chances = np.ones(len(givers))
        self._jumps = np.ones(2 * _LONGEST_JUMP + 1)

    def posteriors(self, has_jumps: bool) -> list[Any]:
        jumps = np.full(len(self._jumps), 0.1)
        found = []
        for grid in self._grids:
            chances = self._chances[grid]
            linked, unlinked = (1 - _UNLINKED) * chances[1:], _UNLINKED * chances[0]
            if has_jumps:
                found.append(self._along(linked, unlinked, jumps))
            else:
                found.append(linked / (linked.sum(axis=0) + len(linked) * unlinked))
        if has_jumps:
            self._jumps = jumps
        return found

    def _along(self, linked: Any, unlinked: Any, jumps: Any) -> Any:
        """Forward and backward. A word with no link leaves the position where it was."""
        rows, columns = linked.shape
        places = np.arange(rows)
        kinds = np.clip(places - places[:, None], -_LONGEST_JUMP, _LONGEST_JUMP) + _LONGEST_JUMP
        moves = self._jumps[kinds] / self._jumps[kinds].sum(axis=1, keepdims=True)
        before, after = np.full((columns + 1, rows), 1 / rows), np.ones((columns + 1, rows))
        scales = np.empty(columns)
        for at in range(columns):
            step = (before[at] @ moves) * linked[:, at] + before[at] * unlinked[at]
            scales[at] = step.sum()
            before[at + 1] = step / scales[at]
        for at in reversed(range(columns)):
            onward = moves @ (linked[:, at] * after[at + 1]) + unlinked[at] * after[at + 1]
            after[at] = onward / scales[at]
        arriving = linked.T * after[1:] / scales[:, None]
        jumps += np.bincount(
            kinds.ravel(), ((before[:-1].T @ arriving) * moves).ravel(), len(jumps)
        )
        return ((before[:-1] @ moves) * arriving).T

    def learn(self, agreed: list[Any], own: list[Any]) -> None:
        rows = (
            np.vstack([1 - mine.sum(axis=0), both]) for both, mine in zip(agreed, own, strict=True)
        )
        weights = np.concatenate([each.ravel() for each in rows])
        counts = np.bincount(self._cells, np.maximum(weights, 0), len(self._chances)) + 1e-9
        self._chances = counts / np.bincount(self._givers, counts)[self._givers]
