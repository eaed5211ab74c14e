"""Kriging by direct linear algebra on the bordered matrix."""

from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist


def correlation(model, distances):
    t = distances / model.range
    a, b = np.sqrt(3) * t, np.sqrt(5) * t
    return {
        "exponential": np.exp(-t),
        "gaussian": np.exp(-(t**2)),
        "power_exponential": np.exp(-(t ** (model.power or 1))),
        "matern32": (1 + a) * np.exp(-a),
        "matern52": (1 + b + b**2 / 3) * np.exp(-b),
        "wendland": np.maximum(1 - t, 0) ** 4 * (1 + 4 * t),
    }[model.correlation]


def terms(model, points):
    every = np.column_stack([np.ones(len(points)), points])
    return every[:, : {"zero": 0, "constant": 1, "linear": None}[model.trend]]


def covariance(model, design, distance=cdist):
    return correlation(model, distance(design, design)) + model.nugget * np.eye(len(design))


def _solved(model, design, points, distance):
    trend = terms(model, design)
    corner = np.zeros((trend.shape[1],) * 2)
    bordered = np.block([[covariance(model, design, distance), trend], [trend.T, corner]])
    right = np.vstack([correlation(model, distance(design, points)), terms(model, points).T])
    return np.linalg.solve(bordered, right), right


def variance(model, design, points, distance=cdist):
    weights, right = _solved(model, design, points, distance)
    return 1 - (weights * right).sum(axis=0)


def _by_rate(model, function):
    """A central difference in 1 / range."""
    step = 1e-5 / model.range
    up, down = (function(replace(model, range=1 / (1 / model.range + h))) for h in (step, -step))
    return (up - down) / (2 * step)


def rate_information(model, design):
    slope = _by_rate(model, lambda moved: covariance(moved, design))
    ratio = np.linalg.solve(covariance(model, design), slope)
    return np.trace(ratio @ ratio) / 2


def trend_information(model, design):
    return terms(model, design).T @ np.linalg.solve(covariance(model, design), terms(model, design))


def corrected_variance(model, design, points):
    slopes = _by_rate(model, lambda moved: _solved(moved, design, points, cdist)[0][: len(design)])
    added = (slopes * (covariance(model, design) @ slopes)).sum(axis=0)
    return variance(model, design, points) + added / rate_information(model, design)
