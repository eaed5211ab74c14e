"""Tables of many columns and matrices of distances, where no tree helps."""

import itertools
from functools import partial

import coverdesign as cd
import numpy as np
from scipy.spatial.distance import cdist

from .inputs import (
    INF,
    Cases,
    Options,
    constraint_sets,
    select,
    uniform,
    weights_of,
)

NAMES = ("total_distance", "coverage", "minimax", "maximin")


def wide_tables() -> Cases:
    # Sketches begin at 24 columns, and pools past 1,500 rows.
    for rows, columns in itertools.product((1400, 3000), (23, 24, 128)):
        table = uniform(rows, columns)
        for name in NAMES if columns == 24 or rows == 1400 else ("total_distance", "maximin"):
            yield f"{name} {rows} x {columns}", partial(select, table, 6, name)
    table = uniform(1600, 32)
    variants: dict[str, Options] = {
        "float32": {"candidates": table.astype(np.float32)},
        "by column": {"candidates": np.asfortranarray(table)},
        "cosine": {"candidates": table - 0.5, "metric": "cosine"},
        "manhattan": {"metric": "manhattan"},
        "jaccard": {"candidates": table < 0.3, "metric": "jaccard"},
        "one point": {"n": 1},
        "weights and fixed": {"weights": weights_of(1600), "fixed": [3]},
        "separation": {"constraints": [cd.Separation(2.2)]},
    }
    of_sums: dict[str, Options] = {
        "scaled": {"scale": "unit.sd"},
        "targets": {"targets": uniform(500, 32, 3)},
        "start": {"start": range(6), "nruns": 2},
        "eligible": {"eligible": np.arange(1600) > 40},
        "fixed outside": {"fixed": uniform(2, 32, 4)},
        "duplicates": {"candidates": np.vstack([table, table[:200]])},
        "flat": {"candidates": np.tile(uniform(1600), 16)},
        "60 points": {"n": 60, "effort": 0.3},
        "too many points for pools": {"n": 170},
        "enumerated": {"candidates": table[:14], "n": 3},
        "greedy": {"method": "greedy"},
        "swap": {"method": "swap"},
    }
    for name in NAMES:
        for variant, options in {
            **variants,
            **(of_sums if name == "total_distance" else {}),
        }.items():
            given: Options = {"candidates": table, "n": 6, "criterion": name, **options}
            yield f"{name} {variant}", partial(select, **given)
    large = uniform(12_000, 64)
    yield "total_distance 12,000 x 64", partial(select, large, 20, "total_distance")
    farthest: dict[str, Options] = {
        **{name: {"metric": name} for name in ("euclidean", "manhattan", "cosine")},
        "float32": {"candidates": large.astype(np.float32)},
        "jaccard": {"candidates": large < 0.3, "metric": "jaccard"},
        "fixed": {"fixed": [3], "nruns": 2},
        "weights": {"weights": weights_of(12_000)},
        "one point": {"n": 1},
        "not sketched": {"candidates": large[:3000]},
    }
    for variant, options in farthest.items():
        given = {"candidates": large, "n": 40, "criterion": "maximin", **options}
        yield f"greedy maximin {variant}", partial(select, method="greedy", **given)


def matrices() -> Cases:
    points = uniform(1600, 3)
    exact = cdist(points, points)
    noise = 1e-9 * uniform(1600, 1, 5)
    kinds = {
        "symmetric": exact,
        "symmetric but for rounding": exact * (1 + noise),
        "one-way": exact * (1 + 1e8 * noise),
        "float32": exact.astype(np.float32),
        "clients by sites": exact[:700],
        "with no route": np.where(exact > 0.9, INF, exact),
    }
    for (kind, matrix), name in itertools.product(kinds.items(), NAMES):
        yield f"{name} {kind}", partial(select, matrix, 8, name, metric="precomputed")
    on_matrix = partial(select, exact, 8, metric="precomputed")
    for name in NAMES:
        yield f"{name} greedy", partial(on_matrix, name, method="greedy")
        yield (
            f"{name} together",
            partial(on_matrix, name, **constraint_sets(1600, 8, 0.4)["together"]),
        )
    yield "function", partial(select, points, 8, "total_distance", metric=cdist)
    # With so few points each target lists every site, which is more pairs than are ever listed.
    large = partial(select, cdist(uniform(5000), uniform(5000)), 3, metric="precomputed")
    yield "too many pairs minimax", partial(large, "minimax")
    yield "too many pairs reach", partial(large, cd.Reach(0.9))
    yield (
        "too many pairs separation",
        partial(large, "total_distance", constraints=[cd.Separation(0.55)]),
    )
