"""`Reach`, `thin` and `cover_within`, which go by a radius."""

import itertools
from functools import partial

import coverdesign as cd
import numpy as np
from scipy.spatial.distance import cdist

from .inputs import (
    EFFORT,
    METHODS,
    Cases,
    Options,
    constraint_sets,
    select,
    uniform,
    weights_of,
)


def reach() -> Cases:
    points = uniform(200)
    variants: dict[str, Options] = {
        "plain": {},
        "tiny": {"candidates": points[:12], "n": 3},
        "weights": {"weights": weights_of(200), "nruns": 2},
        "targets": {"targets": uniform(90, 2, 3), "fixed": [4]},
        "start": {"start": range(7)},
        "all reached": {"criterion": cd.Reach(0.6)},
        "matrix": {"candidates": cdist(points, points), "metric": "precomputed"},
        "5,000": {"candidates": uniform(5000), "n": 20, "criterion": cd.Reach(0.08)},
    }
    for (name, options), method in itertools.product(variants.items(), METHODS):
        given: Options = {"candidates": points, "n": 7, "criterion": cd.Reach(0.17), **options}
        yield f"{name} {method}", partial(select, method=method, **given)
    for radius, method in itertools.product((0.02, 0.07), ("best", "greedy")):
        yield (
            f"30,000 within {radius} {method}",
            partial(select, uniform(30_000), 8, cd.Reach(radius), method=method),
        )
    yield "wide", partial(select, uniform(1600, 30), 8, cd.Reach(1.8))


def thin() -> Cases:
    points = uniform(300)
    variants: dict[str, Options] = {
        "plain": {},
        "coolings": {"effort": 0.2, "nruns": 2},
        "fixed": {"fixed": [0, 1, 2]},
        "duplicates": {"candidates": np.vstack([points[:200], points[:100]])},
        "all stay": {"distance": 1e-6},
        "one stays": {"distance": 2},
        "matrix": {"candidates": cdist(points, points), "metric": "precomputed"},
        "globe": {"candidates": points * 80, "metric": "great_circle", "distance": 900},
        "wide": {"candidates": uniform(300, 30), "distance": 1.9},
        # A size that cannot be kept is slow to give up, so these have few rows.
        **{
            name: {"candidates": points[:36], "distance": 0.2, **options}
            for name, options in constraint_sets(36, 10, 0.4).items()
        },
        "quotas too large": {"constraints": [cd.Quotas(np.arange(300) % 2, 90)]},
        "3,000": {"candidates": uniform(3000), "distance": 0.03, "effort": 0.1},
        "30,000": {"candidates": uniform(30_000), "distance": 0.01},
        "30,000 crowded": {"candidates": uniform(30_000), "distance": 0.045},
        "30,000 very crowded": {"candidates": uniform(30_000), "distance": 0.15},
        "4,500 quotas": {
            "candidates": uniform(4500),
            "constraints": [cd.Quotas(np.arange(4500) % 3, (2, 5))],
        },
    }
    for (name, options), method in itertools.product(variants.items(), ("best", "greedy")):
        given: Options = {
            "candidates": points,
            "distance": 0.1,
            "seed": 1,
            "effort": EFFORT,
            **options,
        }
        call = partial(cd.thin, method=method, **given)
        yield f"{name} {method}", call
        yield (
            f"{name} weights {method}",
            partial(call, weights=weights_of(len(given["candidates"]))),
        )
    yield (
        "equal weights",
        partial(cd.thin, points, 0.1, weights=np.full(300, 2), seed=1, effort=EFFORT),
    )
    yield "in turn", thin_in_turn


def thin_in_turn() -> cd.Design:
    """Too many rows to look around each without a tree, in clusters too small to be crowded."""
    clusters = np.repeat(uniform(800, 90) < 0.5, 200, axis=0)
    sets = np.hstack([clusters, uniform(len(clusters), 14, 2) < 0.5])
    return cd.thin(sets, 0.3, metric="jaccard", seed=1, effort=EFFORT)


def cover_within() -> Cases:
    points = uniform(60)
    variants: dict[str, Options] = {
        "plain": {},
        "weights": {"weights": weights_of(60) * (np.arange(60) % 4 > 0), "nruns": 2},
        "targets": {"targets": uniform(40, 2, 3), "fixed": [4]},
        "duplicates": {"candidates": np.vstack([points, points[:20]])},
        "fixed suffice": {"fixed": [0, 1], "radius": 2},
        "out of reach": {"targets": [[0.5, 0.5], [3, 3]]},
        "matrix": {"candidates": cdist(points, points), "metric": "precomputed"},
        **constraint_sets(60, 18, 0.15),
        "budget too small": {"constraints": [cd.Budget(weights_of(60), 2)]},
        "too far apart": {"constraints": [cd.Separation(0.45)]},
    }
    goals: dict[str, Options] = {
        "all": {},
        "twice": {"times": 2},
        "most": {"share": 0.9},
        "most twice": {"share": 0.8, "times": 2},
    }
    cover = partial(cd.cover_within, seed=1, effort=EFFORT)
    for (goal, aim), method in itertools.product(goals.items(), ("best", "greedy")):
        for name, options in variants.items():
            given: Options = {"candidates": points, "radius": 0.26, **aim, **options}
            yield f"{name} {goal} {method}", partial(cover, method=method, **given)
        yield f"5,000 {goal} {method}", partial(cover, uniform(5000), 0.25, method=method, **aim)
    yield "30,000", partial(cover, uniform(30_000), 0.1)
    yield "30,000 narrow greedy", partial(cover, uniform(30_000), 0.02, method="greedy")
    yield (
        "4,500 together",
        partial(cover, uniform(4500), 0.25, **constraint_sets(4500, 16, 0.15)["together"]),
    )
    yield "wide", partial(cover, uniform(600, 30), 1.9)
