"""Every metric and every criterion, each with an independent formula, for the contract tests."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from oracle import haversine, uniform, weighted_coverage
from scipy.spatial.distance import cdist


def _uphill(x1, x2):
    return cdist(x1, x2) + np.maximum(x2[:, 0] - x1[:, :1], 0)


def _cube(rows, seed):
    return uniform(rows, 3, seed)


def _codes(rows, seed):
    return np.floor(uniform(rows, 6, seed) * 5)


def _places(rows, seed):
    return (uniform(rows, 2, seed) - 0.5) * [360, 170]


def _directions(rows, seed):
    return uniform(rows, 4, seed) - 0.3


def _sets(rows, seed):
    return np.floor(uniform(rows, 120, seed) ** 4 * 3)


def _exact_zeros(formula):
    """SciPy puts a row a rounding error away from itself, which soft exponents magnify."""
    return lambda a, b: formula(a, b) * (a[:, None] != b).any(axis=2)


def _correlated(rows, seed):
    return _cube(rows, seed) @ [[1, 20, 0], [0, 10, 0.1], [0.5, 0, 0.2]]


def _numbers_and_codes(rows, seed):
    points = uniform(rows, 4, seed)
    points[:, 1::2] = np.floor(points[:, 1::2] * 3)
    return points


def _with_categories(points):
    frame = pd.DataFrame(points, columns=["x", "soil", "y", "crop"])
    return frame.assign(soil=frame.soil.map("type {}".format), crop=frame.crop.astype("category"))


def _mixed(x1, x2, beta):
    differing = (x1[:, None, 1::2] != x2[:, 1::2]).sum(axis=2)
    return np.sqrt(cdist(x1[:, ::2], x2[:, ::2], "sqeuclidean") + beta * differing)


@dataclass(frozen=True)
class MetricCase:
    """The metric as `select` takes it, its formula, and a source of points."""

    given: object
    formula: Callable
    draw: Callable
    # The formula's keywords that depend on the candidates.
    fit: Callable = lambda candidates: {}
    container: Callable = np.asarray

    def distance(self, candidates):
        return partial(self.formula, **self.fit(candidates))

    def table(self, points, candidates):
        """Points as `select` takes them under this metric."""
        if self.given == "precomputed":
            return self.formula(points, candidates)
        return self.container(points)


METRICS = {
    "euclidean": MetricCase("euclidean", cdist, _cube),
    "manhattan": MetricCase("manhattan", partial(cdist, metric="cityblock"), _cube),
    "chebyshev": MetricCase("chebyshev", partial(cdist, metric="chebyshev"), _cube),
    "minkowski": MetricCase(cd.Minkowski(3), partial(cdist, metric="minkowski", p=3), _cube),
    "mahalanobis": MetricCase(
        cd.Mahalanobis(),
        partial(cdist, metric="mahalanobis"),
        _correlated,
        fit=lambda candidates: {"VI": np.linalg.inv(np.cov(candidates.T))},
    ),
    "mixed": MetricCase(
        cd.Mixed(0.3), partial(_mixed, beta=0.3), _numbers_and_codes, container=_with_categories
    ),
    "hamming": MetricCase("hamming", lambda a, b: (a[:, None] != b).sum(axis=2) * 1.0, _codes),
    "cosine": MetricCase("cosine", _exact_zeros(partial(cdist, metric="cosine")), _directions),
    "jaccard": MetricCase("jaccard", lambda a, b: cdist(a != 0, b != 0, "jaccard"), _sets),
    "great_circle": MetricCase("great_circle", partial(haversine, radius=6378.388), _places),
    "precomputed": MetricCase("precomputed", cdist, _cube),
    "function": MetricCase(cdist, cdist, _cube),
    "asymmetric": MetricCase(_uphill, _uphill, _cube),
}

# Name: the criterion and its exponents.
COVERAGES = {
    "default": (cd.Coverage(), -20, 20),
    "splus": (cd.Coverage(-5, 1), -5, 1),
    "odd": (cd.Coverage(-3.3, 70), -3.3, 70),
    "soft": (cd.Coverage(-0.05, 0.5), -0.05, 0.5),
    "k-means": (cd.Coverage(-np.inf, 2), -np.inf, 2),
    "minimax": (cd.Minimax(), -np.inf, np.inf),
    "total": (cd.TotalDistance(), -np.inf, 1),
}

MODEL = cd.kriging.Model("exponential", 0.5, nugget=0.01)
CRITERIA = [
    *(cd.Coverage(), cd.Coverage(-5, 1), cd.Minimax(), cd.TotalDistance(), cd.Reach(0.3)),
    *(cd.Spread(), cd.Maximin(), cd.Projection(0.5), cd.MaxPro()),
    *(cd.kriging.MeanVariance(MODEL), cd.kriging.MaxVariance(MODEL), cd.kriging.Entropy(MODEL)),
    *(cd.kriging.EmpiricalVariance(MODEL), cd.kriging.Estimation(MODEL, 0.5)),
]

every_metric = pytest.mark.parametrize("metric", METRICS)
every_coverage = pytest.mark.parametrize("criterion", COVERAGES)


class CoverageCase:
    """A problem, as arguments of `select` and as a plain function of row numbers."""

    def __init__(self, metric, criterion, rows, *, targets=None, weighted=False, seed=0):
        metric = METRICS[metric]
        self.criterion, self.p, self.q = COVERAGES[criterion]
        points = metric.draw(rows, seed)
        covered = points if targets is None else metric.draw(targets, seed + 1)
        self.distances = metric.distance(points)(covered, points)
        self.weights = np.ones(len(covered))
        self.candidates, self.options = metric.table(points, points), {"metric": metric.given}
        if targets is not None:
            self.options["targets"] = metric.table(covered, points)
        if weighted:
            self.weights = np.random.default_rng(seed).choice([0, 0.5, 1, 3], len(covered))
            self.options["weights"] = self.weights

    def value(self, ids):
        return weighted_coverage(self.distances[:, list(ids)], self.weights, self.p, self.q)

    def select(self, n, **options):
        return cd.select(self.candidates, n, self.criterion, **self.options, seed=1, **options)

    def score(self, ids):
        return cd.score(self.candidates, ids, self.criterion, **self.options)
