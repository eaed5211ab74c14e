"""Every metric and every criterion, each with an independent formula, for the contract tests."""

from functools import partial

import coverdesign as cd
import numpy as np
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


# Name: the metric as `select` takes it, its formula, and a source of points.
METRICS = {
    "euclidean": ("euclidean", cdist, _cube),
    "manhattan": ("manhattan", partial(cdist, metric="cityblock"), _cube),
    "chebyshev": ("chebyshev", partial(cdist, metric="chebyshev"), _cube),
    "minkowski": (cd.Minkowski(3), partial(cdist, metric="minkowski", p=3), _cube),
    "hamming": ("hamming", lambda a, b: (a[:, None] != b).sum(axis=2) * 1.0, _codes),
    "great_circle": ("great_circle", partial(haversine, radius=6378.388), _places),
    "precomputed": ("precomputed", cdist, _cube),
    "function": (cdist, cdist, _cube),
    "asymmetric": (_uphill, _uphill, _cube),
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

every_metric = pytest.mark.parametrize("metric", METRICS)
every_coverage = pytest.mark.parametrize("criterion", COVERAGES)


class CoverageCase:
    """A problem, as arguments of `select` and as a plain function of row numbers."""

    def __init__(self, metric, criterion, rows, *, targets=None, weighted=False, seed=0):
        given, distance, draw = METRICS[metric]
        self.criterion, self.p, self.q = COVERAGES[criterion]
        points = draw(rows, seed)
        covered = points if targets is None else draw(targets, seed + 1)
        self.distances = distance(covered, points)
        self.weights = np.ones(len(covered))
        self.candidates, self.options = points, {"metric": given}
        if metric == "precomputed":
            self.candidates, covered = distance(points, points), self.distances
        if targets is not None:
            self.options["targets"] = covered
        if weighted:
            self.weights = np.random.default_rng(seed).choice([0, 0.5, 1, 3], len(covered))
            self.options["weights"] = self.weights

    def value(self, ids):
        return weighted_coverage(self.distances[:, list(ids)], self.weights, self.p, self.q)

    def select(self, n, **options):
        return cd.select(self.candidates, n, self.criterion, **self.options, seed=1, **options)

    def score(self, ids):
        return cd.score(self.candidates, ids, self.criterion, **self.options)
