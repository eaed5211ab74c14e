"""Small random candidate sets.

Each is built on distinct cells of a lattice, so no rows coincide, no column is constant, and no gap
is small enough for its power to overflow.
"""

import math
import random

import numpy as np

from .case import Points
from .points import grid, steps

# The shortest and longest side of a lattice, by its number of columns.
_SIDES = {1: (7, 30), 2: (3, 7), 3: (2, 4), 4: (2, 3), 5: (2, 3)}
_MOST_ROWS = 49
_STEPS = (1, 1, 1, 2, 5, 10, 250, 0.5, 0.25, 0.1, 0.3, 1 / 3, 5 / 7, 0.02)
_ORIGINS = (0, 0, 0, 1, 1, -3, 0.1, 1000)


def in_space(rng: random.Random, columns: int) -> Points:
    """A grid, part of one, or scattered points, in whole numbers or in steps that round."""
    cells = _cells(rng, columns)
    (spacing,) = rng.choices(("whole", "same", "own"), (3, 3, 4))
    if spacing == "whole":
        return np.asarray(cells + rng.choice((0, 1, -2)), dtype=np.float64)
    count = 1 if spacing == "same" else columns
    return np.asarray(cells * rng.choices(_STEPS, k=count) + rng.choices(_ORIGINS, k=count))


def on_earth(rng: random.Random) -> Points:
    """Longitudes and latitudes of a region, or of the globe with its poles and its seam."""
    if rng.random() < 0.15:
        east, north = rng.choice(((180, 90), (180, 60), (150, 90), (150, 60)))
        return grid(steps(-east, east, rng.randint(4, 7)), steps(-north, north, rng.randint(3, 5)))
    cells = _cells(rng, 2)
    step = min(rng.choice((0.1, 0.5, 1, 1, 5, 10, 15)), 90 / cells.max())
    corner = [rng.choice((-180, -88.5, -10, 0, 150)), rng.choice((-80, -45, -10, -2))]
    return np.asarray(cells * step + corner)


def distance_table(rng: random.Random) -> Points:
    """Small whole distances, which need be neither symmetric nor a metric."""
    rows, longest = rng.randint(7, 25), rng.choice((2, 4, 9, 100))
    table = np.reshape(rng.choices(range(1, longest + 1), k=rows * rows), (rows, rows))
    if rng.random() < 0.7:
        table = np.triu(table) + np.triu(table).T
    np.fill_diagonal(table, 0)
    return table.astype(np.float64)


def _cells(rng: random.Random, columns: int) -> Points:
    """Between 7 and `_MOST_ROWS` distinct rows, with no value below 0."""
    (layout,) = rng.choices(("grid", "part", "sparse", "scattered"), (50, 20, 15, 15))
    stretch = 3 if layout in ("sparse", "scattered") else 1
    sides = [stretch * rng.randint(*_SIDES[columns]) for _ in range(columns)]
    total = math.prod(sides)
    if layout == "grid" and total <= _MOST_ROWS:
        chosen = list(range(total))
    else:
        # Opposite corners differ in every column.
        chosen = [
            0,
            total - 1,
            *rng.sample(range(1, total - 1), rng.randint(5, min(total - 2, 28))),
        ]
        chosen.sort()
    if rng.random() < 0.3:
        rng.shuffle(chosen)
    cells = np.column_stack(np.unravel_index(chosen, sides, order="F")).astype(np.float64)
    if layout == "scattered":
        cells += np.reshape([0.9 * rng.random() for _ in range(cells.size)], cells.shape)
    return cells
