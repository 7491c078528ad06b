"""A conditional maximum-entropy model with a Gaussian prior, fitted by L-BFGS.

A `.mem` file has only whole local trees, which a small treebank seldom repeats. So parts of them
are weighed too, and each part's weight is added to every local tree that has it.
"""

from array import array
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.sparse import csr_matrix

from tfs.progress import track
from tfs.rank_training.choices import Choice
from tfs.ranking.features import Feature, is_form, nodes_of

VARIANCES = (0.35, 0.7, 1.4, 2.8)
_FOLDS = 5
_MOST_ITEMS_IN_FOLDS = 1000
# How freely a weight may move, by its number of ancestors. Chosen by cross-validation.
_SCALES = (1.0, 0.8, 0.8, 0.6)
_LEAST_WEIGHT = 1e-4

Vector = NDArray[np.float64]


class _Problem(NamedTuple):
    """A row for each reading, and a column for each node: a local tree with all its ancestors."""

    counts: Any
    item: NDArray[np.int64]
    is_preferred: NDArray[np.bool_]

    def rows(self, chosen: NDArray[np.bool_]) -> "_Problem":
        return _Problem(self.counts[chosen], self.item[chosen], self.is_preferred[chosen])

    def loss(self, node_weights: Vector) -> tuple[float, Vector]:
        """The negative log-likelihood, and its gradient."""
        is_first = np.r_[True, np.diff(self.item) != 0]
        starts, owner = np.flatnonzero(is_first), np.cumsum(is_first) - 1

        def normalised(scores: Vector) -> tuple[float, Vector]:
            best = np.maximum.reduceat(scores, starts)
            mass = np.exp(scores - best[owner])
            total = np.add.reduceat(mass, starts)
            return float((np.log(total) + best).sum()), mass / total[owner]

        scores = self.counts @ node_weights
        of_all, expected = normalised(scores)
        of_preferred, observed = normalised(np.where(self.is_preferred, scores, -np.inf))
        return of_all - of_preferred, self.counts.T @ (expected - observed)


class MaxentTrainer:
    def __init__(self) -> None:
        self.items = 0
        self._nodes: dict[Feature, int] = {}
        self._columns, self._row_ends = array("i"), array("q", [0])
        self._item, self._is_preferred = array("q"), array("b")

    def add(self, choice: Choice) -> None:
        nodes = self._nodes
        for at, reading in enumerate(choice.readings):
            self._columns.extend([nodes.setdefault(each, len(nodes)) for each in nodes_of(reading)])
            self._row_ends.append(len(self._columns))
            self._item.append(self.items)
            self._is_preferred.append(at < choice.preferred)
        self.items += 1

    def fit(self, ancestors: int, variance: float | None) -> tuple[dict[Feature, float], float]:
        """The weights, and the variance, which is found by cross-validation if need be."""
        counts = csr_matrix((np.ones(len(self._columns)), self._columns, self._row_ends))
        counts.sum_duplicates()
        problem = _Problem(counts, np.array(self._item), np.array(self._is_preferred, dtype=bool))
        of_nodes, features = _incidence([list(each.prefixes(ancestors)) for each in self._nodes])
        of_features, _ = _incidence([list(_parts(each)) for each in features])
        of_features = of_features.multiply(
            np.array([_SCALES[len(each.ancestors)] for each in features])[:, None]
        ).tocsr()
        tying = of_nodes @ of_features
        variance = variance or _best_variance(problem, tying)
        weights = of_features @ _fitted(problem, tying, variance, np.zeros(tying.shape[1]))
        kept = zip(features, weights.tolist(), strict=True)
        return {each: weight for each, weight in kept if abs(weight) >= _LEAST_WEIGHT}, variance


def _parts(feature: Feature) -> Iterator[Hashable]:
    yield feature
    mother, *daughters = feature.local
    if not (feature.ancestors or is_form(daughters[0])):
        yield "mother", mother
        for position, daughter in enumerate(daughters):
            yield from (("daughter", daughter), (mother, position, daughter))


def _incidence(rows: list[list[Any]]) -> tuple[Any, list[Any]]:
    """A matrix that counts what each row has, and what its columns stand for."""
    numbers: dict[Any, int] = {}
    columns = [numbers.setdefault(each, len(numbers)) for row in rows for each in row]
    matrix = csr_matrix((np.ones(len(columns)), columns, np.cumsum([0, *map(len, rows)])))
    matrix.sum_duplicates()
    return matrix, list(numbers)


def _fitted(problem: _Problem, tying: Any, variance: float, start: Vector) -> Vector:
    def objective(weights: Vector) -> tuple[float, Vector]:
        loss, gradient = problem.loss(tying @ weights)
        penalty = float(weights @ weights) / (2 * variance)
        return loss + penalty, tying.T @ gradient + weights / variance

    options: Any = {"maxiter": 200, "ftol": 1e-6, "maxcor": 5}
    found: Vector = minimize(objective, start, jac=True, method="L-BFGS-B", options=options).x
    return found


def _best_variance(problem: _Problem, tying: Any) -> float:
    """By the likelihood of held-out items, which is steadier than their accuracy."""
    items = int(problem.item[-1]) + 1
    if items < 2 * _FOLDS:
        return VARIANCES[1]
    step = -(-items // _MOST_ITEMS_IN_FOLDS)
    problem = problem.rows(problem.item % step == 0)
    used = np.unique(problem.counts.indices)
    problem, tying = problem._replace(counts=problem.counts[:, used]), tying[used]
    tying = tying[:, np.unique(tying.indices)]
    losses = dict.fromkeys(VARIANCES, 0.0)
    for fold in track(range(_FOLDS), "Cross-validating", _FOLDS):
        is_held = problem.item // step % _FOLDS == fold
        seen, held, weights = (
            problem.rows(~is_held),
            problem.rows(is_held),
            np.zeros(tying.shape[1]),
        )
        for variance in VARIANCES:
            weights = _fitted(seen, tying, variance, weights)
            losses[variance] += held.loss(tying @ weights)[0]
    return min(losses, key=losses.__getitem__)
