"""Log-linear models over named features, with a Gaussian prior, fitted by L-BFGS."""

from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
_ITERATIONS = 70
_LEAST_WEIGHT = 0.01


class _Rows:
    """A sparse matrix that grows by rows, with a column for each name."""

    def __init__(self) -> None:
        self.names: dict[str, int] = {}
        self._columns, self._values, self._ends = array("i"), array("f"), array("q", [0])

    def add(self, names: Iterable[str], values: Iterable[float]) -> None:
        known = self.names
        self._columns.extend([known.setdefault(name, len(known)) for name in names])
        self._values.extend(values)
        self._ends.append(len(self._columns))

    def matrix(self) -> Any:
        from scipy.sparse import csr_matrix

        shape = (len(self._ends) - 1, len(self.names))
        return csr_matrix((np.array(self._values), self._columns, self._ends), shape=shape)


def _fitted(loss: Callable[[Vector], tuple[float, Vector]], size: int, variance: float) -> Vector:
    from scipy.optimize import minimize

    def penalised(weights: Vector) -> tuple[float, Vector]:
        value, gradient = loss(weights)
        return value + float(np.square(weights).sum()) / (
            2 * variance
        ), gradient + weights / variance

    options: Any = {"maxiter": _ITERATIONS, "maxcor": 5}
    result = minimize(penalised, np.zeros(size), jac=True, method="L-BFGS-B", options=options)
    return np.asarray(result.x)


class ClassExamples:
    """For choosing a label. A feature has a weight for each label that it was seen with."""

    def __init__(self) -> None:
        self._rows = _Rows()
        self._labels: dict[str, int] = {}
        self._answers = array("i")

    def add(self, features: Sequence[str], label: str) -> None:
        self._rows.add(features, [1.0] * len(features))
        self._answers.append(self._labels.setdefault(label, len(self._labels)))

    def fit(self, variance: float) -> dict[str, dict[str, float]]:
        """By feature, and then by label."""
        labels, names = list(self._labels), list(self._rows.names)
        if len(labels) == 1:
            return {names[0]: {labels[0]: 1.0}}
        matrix = self._rows.matrix()
        answers = np.eye(len(labels), dtype=np.float32)[self._answers]
        observed = matrix.T @ answers
        rows, columns = np.nonzero(observed)
        table = np.zeros(observed.shape, np.float32)

        def loss(weights: Vector) -> tuple[float, Vector]:
            table[rows, columns] = weights
            scores = matrix @ table
            scores -= scores.max(axis=1, keepdims=True)
            mass = np.exp(scores)
            totals = mass.sum(axis=1, keepdims=True)
            value = np.log(totals).sum(dtype=float) - (scores * answers).sum(dtype=float)
            return float(value), (matrix.T @ (mass / totals - answers))[rows, columns]

        found: dict[str, dict[str, float]] = {}
        for row, column, weight in zip(
            rows, columns, _fitted(loss, len(rows), variance), strict=True
        ):
            if abs(weight) >= _LEAST_WEIGHT:
                found.setdefault(names[row], {})[labels[column]] = round(float(weight), 3)
        return found


class ChoiceExamples:
    """For choosing one of several candidates, each of which has features with values."""

    def __init__(self) -> None:
        self._rows = _Rows()
        self._starts = [0]
        self._answers: list[int] = []

    def add(self, candidates: Sequence[Mapping[str, float]], answer: int) -> None:
        for features in candidates:
            self._rows.add(features, features.values())
        self._answers.append(self._starts[-1] + answer)
        self._starts.append(self._starts[-1] + len(candidates))

    def fit(self, variance: float) -> dict[str, float]:
        if not self._answers:
            return {}
        matrix = self._rows.matrix()
        starts, sizes = self._starts[:-1], np.diff(self._starts)

        def loss(weights: Vector) -> tuple[float, Vector]:
            scores = matrix @ weights
            scores -= np.repeat(np.maximum.reduceat(scores, starts), sizes)
            mass = np.exp(scores)
            totals = np.add.reduceat(mass, starts)
            errors = mass / np.repeat(totals, sizes)
            errors[self._answers] -= 1
            return float(np.log(totals).sum() - scores[self._answers].sum()), matrix.T @ errors

        weights = _fitted(loss, matrix.shape[1], variance).tolist()
        named = zip(self._rows.names, weights, strict=True)
        return {name: round(weight, 3) for name, weight in named if abs(weight) >= _LEAST_WEIGHT}
