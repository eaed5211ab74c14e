"""Seeded candidate sets.

They use uniform draws and plain arithmetic only, so their bits are the same on every platform and
recorded results stay valid.
"""

import numpy as np

from .case import Points


def uniform(seed: int, rows: int, columns: int) -> Points:
    """Points in the unit cube."""
    return np.random.default_rng(seed).random((rows, columns))


def clustered(seed: int, rows: int, columns: int) -> Points:
    """Five clumps of unequal width, where near neighbours dominate the row sums."""
    rng = np.random.default_rng(seed)
    centres = rng.random((5, columns))
    widths = 0.005 + 0.1 * rng.random((5, 1))
    clump = np.arange(rows) % 5
    offsets = rng.random((rows, columns)) - rng.random((rows, columns))
    return np.asarray(centres[clump] + widths[clump] * offsets)


def lon_lat(seed: int, rows: int, width: float, height: float) -> Points:
    """Longitudes and latitudes in a box of that many degrees around 10 E, 20 N."""
    return np.asarray((uniform(seed, rows, 2) - 0.5) * [width, height] + [10.0, 20.0])


def grid(*axes: Points) -> Points:
    """Every combination of the axes' values, the first varying fastest as in R."""
    return np.column_stack([mesh.ravel(order="F") for mesh in np.meshgrid(*axes, indexing="ij")])


def steps(first: float, last: float, count: int) -> Points:
    """Evenly spaced values, both ends included."""
    return np.linspace(first, last, count, dtype=np.float64)


def distinct_rows(seed: int, rows: int, count: int) -> list[int]:
    """Row numbers in random order, without repeats."""
    return [int(row) for row in np.argsort(uniform(seed + 1000, rows, 1)[:, 0])[:count]]
