"""The designs that a published algorithm determines, and that therefore never change.

What "best", greedy coverage, `latin_hypercube` and `refine` find may improve, so none is here.
Earlier releases are tested by these names and inputs: add to them, and change none.
"""

from functools import partial

import coverdesign as cd
import numpy as np
from scipy.spatial.distance import cdist

POINTS = cd.RRandom(7).runif(450).reshape(150, 3) * [1, 3, 9]
GLOBE = cd.RRandom(8).runif(300).reshape(150, 2) * [360, 160] - [180, 80]
LATTICE = np.array([(x, y) for x in range(9) for y in range(9)])
WEIGHTS = cd.RRandom(9).runif(150, 0.5, 2)
START = [0, 1, 2, 3, 4, 5]
METRICS = {
    "euclidean": (POINTS, "euclidean"),
    "manhattan": (POINTS, "manhattan"),
    "chebyshev": (POINTS, "chebyshev"),
    "great_circle": (GLOBE, "great_circle"),
    "minkowski": (POINTS, cd.Minkowski(3)),
    "mahalanobis": (POINTS, cd.Mahalanobis()),
    "precomputed": (cdist(POINTS, POINTS), "precomputed"),
    "function": (POINTS, cdist),
}

_fields = partial(cd.cover_design, nd=6, seed=1)
_swap = partial(cd.select, n=6, method="swap", start=START)
_kennard_stone = partial(cd.select, n=10, criterion="maximin", method="greedy")

CALLS = {
    "fields": partial(_fields, POINTS),
    "fields, runs": partial(_fields, POINTS, nruns=4, seed=2),
    "fields, fixed": partial(_fields, POINTS, fixed=[10, 20]),
    "fields, start": partial(_fields, POINTS, start=START),
    "fields, exponents": partial(_fields, POINTS, P=-5, Q=1),
    "fields, 10 neighbours": partial(_fields, POINTS, num_nn=10),
    "fields, all rows": partial(_fields, POINTS, nn=False),
    "fields, one pass": partial(_fields, POINTS, max_loop=1),
    "fields, range": partial(_fields, POINTS, scale_type="range"),
    "fields, user": partial(
        _fields, POINTS, scale_type="user", R_center=[0, 1, 2], R_scale=[1, 2, 5]
    ),
    "fields, lattice": partial(_fields, LATTICE),
    "fields, rdist_earth": partial(_fields, GLOBE, DIST=cd.rdist_earth),
    "fields, old R": lambda: _fields(POINTS, seed=cd.RRandom(1, "Rounding")),
    "cover_design's swap": partial(_fields, POINTS, start=START, method="swap"),
    **{
        f"swap, {name}": partial(_swap, POINTS, criterion=name)
        for name in ("coverage", "minimax", "total_distance", "spread", "maximin")
    },
    **{
        f"swap, {name}": partial(_swap, points, metric=metric)
        for name, (points, metric) in METRICS.items()
    },
    "swap, weights": partial(_swap, POINTS, weights=WEIGHTS),
    "swap, targets": partial(_swap, POINTS[:100], targets=POINTS[100:]),
    "swap, fixed": partial(_swap, POINTS, fixed=[10, 20], scale="range"),
    **{
        f"Kennard-Stone, {name}": partial(_kennard_stone, points, metric=metric)
        for name, (points, metric) in METRICS.items()
    },
    "Kennard-Stone, hamming": partial(_kennard_stone, np.floor(POINTS), metric="hamming"),
    "Kennard-Stone, lattice": partial(_kennard_stone, LATTICE),
    "Kennard-Stone, fixed": partial(_kennard_stone, POINTS, fixed=[10, 20]),
    "Kennard-Stone, start": partial(_kennard_stone, POINTS, start=[10, 20]),
    "Kennard-Stone, range": partial(_kennard_stone, POINTS, scale="range"),
}


def design(name):
    found = CALLS[name]()
    return {"best_id": found.best_id.tolist(), "opt_crit": float(found.opt_crit)}
