"""The criteria, candidates and constraints that the groups of calls share."""

from collections.abc import Callable, Iterator
from typing import Any

import coverdesign as cd
import numpy as np
import pandas as pd
from coverdesign import kriging
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

Floats = NDArray[np.float64]
Options = dict[str, Any]
Cases = Iterator[tuple[str, Callable[[], Any]]]

INF, NAN = float("inf"), float("nan")
METHODS = ("best", "swap", "greedy")
# Enough to pass through every stage of a search.
EFFORT = 0.02

MODEL = kriging.Model("exponential", 0.4)
MODELS = {
    "exponential": MODEL,
    "gaussian": kriging.Model("gaussian", 0.2, nugget=0.01),
    "power": kriging.Model("power_exponential", 0.3, power=1.5, trend="zero"),
    "matern32": kriging.Model("matern32", 0.3, trend="linear"),
    "matern52": kriging.Model("matern52", 0.2, nugget=0.1, trend="linear"),
    "wendland": kriging.Model("wendland", 0.6),
}
GEOMETRIC: dict[str, cd.Criterion] = {
    "coverage": cd.Coverage(),
    "coverage(-3.5,1.5)": cd.Coverage(-3.5, 1.5),
    "coverage(-inf,2)": cd.Coverage(-INF, 2),
    "coverage(-5,inf)": cd.Coverage(-5, INF),
    "minimax": cd.Minimax(),
    "total_distance": cd.TotalDistance(),
    "spread": cd.Spread(),
    "spread(-inf,-1)": cd.Spread(-INF, -1),
    "spread(-2,-inf)": cd.Spread(-2, -INF),
    "maximin": cd.Maximin(),
    "projection": cd.Projection(0.5),
}
CRITERIA: dict[str, cd.Criterion] = {
    **GEOMETRIC,
    "mean_variance": kriging.MeanVariance(MODEL),
    "max_variance": kriging.MaxVariance(MODEL),
    "empirical_variance": kriging.EmpiricalVariance(MODEL),
    "entropy": kriging.Entropy(MODEL),
    "estimation": kriging.Estimation(MODEL, 0.5),
}


def uniform(rows: int, columns: int = 2, seed: int = 1) -> Floats:
    return cd.RRandom(seed).runif(rows * columns).reshape(rows, columns)


def city_block(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.abs(first[:, np.newaxis] - second).sum(axis=2))


def uphill(first: Floats, second: Floats) -> Floats:
    """A distance that is longer one way than the other."""
    return city_block(first, second) + np.maximum(first[:, :1] - second[:, 0], 0)


def spaces(rows: int) -> dict[str, tuple[Any, Any]]:
    """Each metric, with candidates that suit it."""
    plane, solid = uniform(rows), uniform(rows, 3)
    soils = np.array(["clay", "loam", "sand"])[np.arange(rows) % 3]
    return {
        "euclidean": (plane, "euclidean"),
        "manhattan": (solid, "manhattan"),
        "chebyshev": (solid, "chebyshev"),
        "hamming": (np.floor(3 * uniform(rows, 6)), "hamming"),
        "great_circle": (plane * [360, 160] - [180, 80], "great_circle"),
        "minkowski": (solid, cd.Minkowski(3)),
        "mahalanobis": (plane @ [[1, 2], [0, 5]], cd.Mahalanobis()),
        "mixed": (pd.DataFrame(plane, columns=["x", "y"]).assign(soil=soils), cd.Mixed(0.3)),
        "precomputed": (cdist(plane, plane), "precomputed"),
        "precomputed one-way": (uphill(plane, plane), "precomputed"),
        "function": (plane, city_block),
        "function one-way": (plane, uphill),
    }


def select(candidates: Any, n: Any, criterion: Any = "coverage", **options: Any) -> cd.Design:
    return cd.select(candidates, n, criterion, **{"seed": 1, "effort": EFFORT, **options})


def weights_of(rows: int) -> Floats:
    return 0.5 + uniform(rows, 1, 2).ravel()


def constraint_sets(rows: int, n: int, gap: float) -> dict[str, Options]:
    """Each constraint, and all together, tight enough to bind on a design of `n` points."""
    separation = cd.Separation(gap)
    quotas = cd.Quotas(np.arange(rows) % 3, {0: (n // 2, None), 1: (1, n // 3)})
    budget = cd.Budget(0.1 + uniform(rows, 1, 6).ravel(), 0.45 * n)
    eligible = np.arange(rows) % 5 != 4
    return {
        "separation": {"constraints": [separation]},
        "quotas": {"constraints": [quotas]},
        "budget": {"constraints": [budget]},
        "eligible": {"eligible": eligible},
        "together": {
            "constraints": [cd.Separation(0.6 * gap), quotas, budget],
            "eligible": eligible,
        },
    }
