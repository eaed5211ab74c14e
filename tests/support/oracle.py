"""Slow, plain answers that share no code with the engine.

Everything works on a matrix whose entry (i, j) is the distance from row i to the design point j.
"""

from itertools import combinations

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import logsumexp


def uniform(rows, columns=2, seed=0):
    return np.random.default_rng(seed).random((rows, columns))


def grid(side):
    """A square lattice, which is full of tied distances."""
    return np.indices((side, side)).reshape(2, -1).T.astype(float)


def euclidean(points):
    return cdist(points, points)


def haversine(x1, x2, radius):
    (lon1, lat1), (lon2, lat2) = np.radians(x1).T[:, :, None], np.radians(x2).T[:, None, :]
    half_chord_squared = (
        np.sin((lat1 - lat2) / 2) ** 2
        + np.cos(lat1) * np.cos(lat2) * np.sin((lon1 - lon2) / 2) ** 2
    )
    return 2 * radius * np.arcsin(np.sqrt(np.minimum(half_chord_squared, 1)))


def log_norm(logs, power):
    """The log of ``sum(x ** power) ** (1 / power)`` along the last axis, given the logs of x."""
    if np.isinf(power):
        return logs.max(axis=-1) if power > 0 else logs.min(axis=-1)
    return logsumexp(power * logs, axis=-1) / power


def coverage_of_block(outside_to_design, p=-20, q=20):
    """Royle and Nychka's criterion, in logs so that no exponent overflows."""
    if len(outside_to_design) == 0:
        return 0.0
    with np.errstate(divide="ignore", over="ignore"):
        return float(np.exp(log_norm(log_norm(np.log(outside_to_design), p), q)))


def coverage(distances, ids, p=-20, q=20):
    return coverage_of_block(np.delete(distances[:, list(ids)], list(ids), axis=0), p, q)


def coverage_of_points(points, ids, p=-20, q=20, metric=cdist):
    """The same without an N x N matrix."""
    return coverage_of_block(metric(np.delete(points, ids, axis=0), points[ids]), p, q)


def outside(distances, ids):
    return np.setdiff1d(np.arange(len(distances)), ids).tolist()


def brute_force(distances, size, criterion=coverage):
    """The lowest criterion of any design of this size."""
    return min(criterion(distances, ids) for ids in combinations(range(len(distances)), size))


def swap_values(distances, ids, slot, criterion=coverage):
    """The criterion after each outside row takes the place of ``ids[slot]``."""
    return {
        row: criterion(distances, [*ids[:slot], row, *ids[slot + 1 :]])
        for row in outside(distances, ids)
    }


def best_single_swap(distances, ids, free, criterion=coverage):
    """The lowest criterion that moving one of the first `free` points can reach."""
    trials = (swap_values(distances, ids, slot, criterion) for slot in range(free))
    return min((value for values in trials for value in values.values()), default=np.inf)


def textbook_swap(distances, start, fixed=(), criterion=coverage):
    """Give each free point in turn its best replacement, until a whole pass changes nothing."""
    ids, moved = [*start, *fixed], True
    while moved:
        moved = False
        for slot in range(len(start)):
            values = swap_values(distances, ids, slot, criterion)
            best = min(values, key=values.get)
            if values[best] < criterion(distances, ids) * (1 - 1e-12):
                ids[slot], moved = best, True
    return ids


def designs_along(history, start):
    """The design at each step of a history, the start included."""
    ids = list(start)
    yield list(ids)
    for leaving, entering in zip(history.swap_out[1:], history.swap_in[1:], strict=True):
        assert entering not in ids
        ids[ids.index(leaving)] = entering
        yield list(ids)


def weighted_coverage(targets_to_design, weights, p, q):
    """Coverage(p, q) of any targets; one on a design point, or with weight zero, costs nothing."""
    with np.errstate(divide="ignore", over="ignore"):
        logs = log_norm(np.log(targets_to_design), p) + np.log(weights)
        return float(np.exp(log_norm(logs, q)))
