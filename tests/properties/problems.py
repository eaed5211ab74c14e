"""Tiny design problems, rich in ties, repeated rows, zero weights and fixed points."""

from dataclasses import dataclass, replace
from math import inf

import coverdesign as cd
import numpy as np
import pandas as pd
from coverdesign import kriging


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def chance(rng, probability):
    return rng.random() < probability


def city_blocks(x1, x2):
    return np.abs(x1[:, None] - x2).sum(axis=2)


def uphill(x1, x2):
    return city_blocks(x1, x2) + np.maximum(x2.sum(axis=1) - x1.sum(axis=1)[:, None], 0)


METRICS = {
    **{name: name for name in ("euclidean", "manhattan", "chebyshev", "hamming", "cosine")},
    **{name: name for name in ("jaccard", "great_circle", "precomputed")},
    "minkowski": cd.Minkowski(3),
    "mahalanobis": cd.Mahalanobis(),
    "mixed": cd.Mixed(0.3),
    "function": city_blocks,
    "asymmetric": uphill,
}
COVERING = (cd.Coverage, cd.Minimax, cd.TotalDistance)
SEPARATING = (cd.Spread, cd.Maximin)
BY_COLUMN = (cd.Projection, cd.MaxPro)
VARIANCES = (kriging.MeanVariance, kriging.MaxVariance, kriging.EmpiricalVariance)
INFORMATION = (kriging.Entropy, kriging.Estimation)
CRITERIA = COVERING + SEPARATING + BY_COLUMN + VARIANCES + INFORMATION
METHODS = ("best", "swap", "greedy")
EFFORT = 0.002


@dataclass(frozen=True)
class Problem:
    """Always in coordinates; `table` spells them as the metric takes them."""

    points: np.ndarray
    n: int
    criterion: cd.Criterion
    metric: object
    scale: object
    weights: np.ndarray | None
    targets: np.ndarray | None
    # Row numbers, or a matrix of coordinates that need not be candidates'.
    fixed: np.ndarray | None
    names: tuple[str, ...]

    def columns(self, points):
        """By name. Under `Mixed`, the column "soil" holds text."""
        return {
            name: [f"type {code:g}" for code in column] if name == "soil" else column
            for name, column in zip(self.names, points.T, strict=True)
        }

    def table(self, points):
        if self.metric == "precomputed":
            return city_blocks(points, self.points)
        return pd.DataFrame(self.columns(points)) if "soil" in self.names else points

    def arguments(self, table=None):
        """Those that `select` and `score` share."""
        table = table or self.table
        is_rows = self.fixed is None or self.fixed.ndim == 1
        return {
            "candidates": table(self.points),
            "criterion": self.criterion,
            "metric": self.metric,
            "scale": self.scale,
            "weights": self.weights,
            "targets": None if self.targets is None else table(self.targets),
            "fixed": self.fixed if is_rows else table(self.fixed),
        }


def draw_search(rng):
    """The arguments of `select` that `score` lacks, but for `n`."""
    return {
        "method": pick(rng, *METHODS),
        "nruns": pick(rng, 1, 1, 1, 2),
        "effort": EFFORT,
        "seed": int(rng.integers(1000)),
        "workers": pick(rng, 1, 1, 1, 2),
    }


def draw_model(rng, metric="euclidean"):
    is_flat = metric in ("euclidean", cd.Mahalanobis())
    others = ("gaussian", "matern32", "matern52", "wendland") if is_flat else ()
    correlation = pick(rng, "exponential", "power_exponential", *others)
    return kriging.Model(
        correlation,
        pick(rng, 0.5, 1.0, 2.0) * (3000 if metric == "great_circle" else 1),
        power=0.7 if correlation == "power_exponential" else None,
        nugget=pick(rng, 0, 0.01, 0.5),
        trend=pick(rng, "constant", "constant", "zero", "linear" if is_flat else "zero"),
    )


def draw_criterion(rng, kind, metric="euclidean"):
    if kind is cd.Coverage:
        return kind(pick(rng, -20, -5, -1, -3.3, -inf), pick(rng, 20, 1, 2, 0.5, 70, inf))
    if kind is cd.Spread:
        return kind(pick(rng, -20, -2, -3.3, -inf), pick(rng, -20, -2, -1, -inf))
    if kind is cd.Projection:
        return kind(pick(rng, 0, 0.3, 1))
    if kind is kriging.Estimation:
        return kind(draw_model(rng, metric), pick(rng, 0, 0.4, 1))
    return kind(draw_model(rng, metric)) if kind in VARIANCES + INFORMATION else kind()


def _draw_points(rng, rows, width, metric, step):
    """With a step they lie on a lattice, so that distances tie."""
    points = rng.random((rows, width)) * 4
    if step or metric in ("hamming", "jaccard"):
        points = np.floor(points / (step or 1)) * (step or 1)
    if metric == "great_circle":
        return (points - 2) * [90, 45]
    if metric == "cosine":
        return points - 1.25
    if metric == "jaccard":
        return points * (points > 1)
    if metric == "mixed":
        points[:, -1] = np.floor(points[:, -1])
    return points


def _with_repeats(rng, points, source):
    is_copy = rng.random(len(points)) < 0.35
    points[is_copy] = source[rng.integers(len(source), size=is_copy.sum())]
    return points


def draw_problem(rng, kinds=CRITERIA):
    kind = pick(rng, *kinds, *(kind for kind in kinds if kind in (cd.Coverage, *SEPARATING)))
    is_plain = kind in BY_COLUMN or chance(rng, 0.15)
    metric = "euclidean" if is_plain else pick(rng, *METRICS)
    width, is_kriging = pick(rng, 1, 2, 2, 2, 3), kind in VARIANCES + INFORMATION
    if metric in ("hamming", "jaccard"):
        width += 3
    elif metric in ("cosine", "mixed"):
        width = max(width, 2)
    elif metric == "great_circle" or (metric in ("chebyshev", "minkowski") and is_kriging):
        width = 2

    # The larger size is past what "best" enumerates.
    rows, step = pick(rng, 4, 6, 7, 9, 12, 12, 24), pick(rng, None, None, 1)
    points = _draw_points(rng, rows, width, metric, step)
    if chance(rng, 0.5):
        points = _with_repeats(rng, points, points)

    def further(count):
        return _with_repeats(rng, _draw_points(rng, count, width, metric, step and 0.5), points)

    targets = weights = fixed = scale = None
    if kind in COVERING + VARIANCES and chance(rng, 0.4):
        targets = further(pick(rng, 1, 3, 8))
    if kind in COVERING + SEPARATING + VARIANCES and chance(rng, 0.6):
        weights = rng.choice([0, 0.5, 1, 1, 3], rows if targets is None else len(targets))
    if chance(rng, 0.3):
        fixed = rng.permutation(rows)[: pick(rng, 1, 2)]
    elif metric != "precomputed" and chance(rng, 0.45):
        fixed = further(pick(rng, 1, 2, 3))
    if metric not in ("precomputed", "great_circle", "hamming", "jaccard") and chance(rng, 0.3):
        scale = pick(rng, "range", "unit.sd", rng.choice([0.5, 1, 3], width))

    names = tuple("abcdefgh"[:width])
    problem = Problem(
        points=points,
        n=int(rng.integers(1, min(rows // 2, 5) + 1)),
        criterion=draw_criterion(rng, kind, METRICS[metric]),
        metric=METRICS[metric],
        scale=scale,
        weights=weights,
        targets=targets,
        fixed=fixed,
        names=names,
    )
    return replace(problem, names=(*names[:-1], "soil")) if metric == "mixed" else problem
