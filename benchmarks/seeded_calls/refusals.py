"""Calls that are refused or warned about."""

from collections.abc import Callable
from functools import partial
from typing import Any

import coverdesign as cd
import numpy as np
import pandas as pd
from coverdesign import kriging
from scipy.spatial.distance import cdist

from .inputs import (
    INF,
    MODEL,
    MODELS,
    NAN,
    Cases,
    Floats,
    Options,
    city_block,
    select,
    uniform,
)


def with_cell(values: Floats, value: float) -> Floats:
    changed = values.copy()
    changed[2, 1] = value
    return changed


def mistakes() -> Cases:
    points, ones = uniform(12), np.ones(12)
    matrix, twins = cdist(points, points), np.vstack([points, points])
    precomputed: Options = {"candidates": matrix, "metric": "precomputed"}
    shared: dict[str, Options] = {
        "no rows": {"candidates": np.empty((0, 2))},
        "missing": {"candidates": with_cell(points, NAN)},
        "named missing": {"candidates": pd.DataFrame(with_cell(points, NAN), columns=["x", "y"])},
        "infinite": {"candidates": with_cell(points, INF)},
        "text": {"candidates": {"x": [1, 2, 3, 4], "soil": list("abcd")}},
        "n zero": {"n": 0},
        "n large": {"n": 13},
        "n large with fixed": {"n": 11, "fixed": [0, 1]},
        "n fraction": {"n": 2.5},
        "n text": {"n": "3"},
        "nruns zero": {"nruns": 0},
        "nruns fraction": {"nruns": 1.5},
        "method": {"method": "fastest"},
        "workers": {"workers": 0},
        "seed": {"seed": "one"},
        "metric name": {"metric": "taxi"},
        "metric type": {"metric": 3},
        "metric shape": {"metric": lambda a, b: np.ones((len(a) + 1, len(b)))},
        "metric negative": {"metric": lambda a, b: -city_block(a, b)},
        "metric missing": {"metric": lambda a, b: NAN * city_block(a, b)},
        "metric text": {"metric": lambda a, b: "far"},
        "mahalanobis": {"candidates": uniform(5, 6), "metric": cd.Mahalanobis()},
        "globe of 1": {"candidates": points[:, 0], "metric": "great_circle"},
        "globe of 3": {"candidates": uniform(12, 3), "metric": "great_circle"},
        "latitude": {"candidates": with_cell(points, 95), "metric": "great_circle"},
        "not square": {"metric": "precomputed"},
        "diagonal": {**precomputed, "candidates": matrix + 1},
        "negative distance": {**precomputed, "candidates": with_cell(matrix, -1)},
        "precomputed coordinates": {**precomputed, "fixed": [[0.5, 0.5]]},
        "fixed range": {"fixed": [12]},
        "fixed negative": {"fixed": [-1]},
        "fixed fraction": {"fixed": [1.5]},
        "fixed twice": {"fixed": [1, 1]},
        "fixed columns": {"fixed": uniform(2, 3)},
        "fixed missing": {"fixed": [[NAN, 2]]},
        "fixed latitude": {"fixed": [[0, 95]], "metric": "great_circle"},
        "fixed mask": {"fixed": [True, False]},
        "start empty": {"start": []},
        "start size": {"start": [0, 1]},
        "start fixed": {"start": [0, 1, 2], "fixed": [1]},
        "start twins": {"candidates": twins, "start": [0, 12, 2]},
        "start outside": {"start": uniform(3, 2, 9)},
        "start runs": {"start": np.arange(6).reshape(2, 3), "nruns": 4},
        "start ambiguous": {"candidates": cd.grid([(0, 2)] * 2, 3), "n": 2, "start": np.eye(2)},
        "start greedy": {"start": [0, 1, 2, 3], "method": "greedy"},
    }
    of_select: dict[str, Options] = {
        "criterion name": {"criterion": "nearest"},
        "criterion type": {"criterion": cd.Minimax},
        "criterion base": {"criterion": cd.Criterion()},
        "effort zero": {"effort": 0},
        "effort endless": {"effort": INF},
        "time_limit": {"time_limit": -1},
        "executor": {"executor": 2},
        "weights count": {"weights": [1, 2]},
        "weights negative": {"weights": -ones},
        "weights missing": {"weights": NAN * ones},
        "weights zero": {"weights": 0 * ones},
        "weights name": {"weights": "people"},
        "weights few": {"weights": np.arange(12) < 2, "criterion": "maximin"},
        "weights fixed": {"weights": np.arange(12), "criterion": "maximin", "fixed": [0]},
        "targets columns": {"targets": uniform(4, 3)},
        "targets missing": {"targets": with_cell(points, NAN)},
        "targets negative": {**precomputed, "targets": with_cell(matrix[:4], -1)},
        "targets width": {**precomputed, "targets": matrix[:4, :5]},
        "scale name": {"scale": "sd"},
        "scale count": {"scale": [1, 2, 3]},
        "scale zero": {"scale": [1, 0]},
        "scale infinite": {"scale": [1, INF]},
        "scale overflow": {"candidates": points * 1e10, "scale": [1, 1e-305]},
        "scale precomputed": {**precomputed, "scale": "range"},
        "linear precomputed": {**precomputed, "criterion": kriging.MaxVariance(MODELS["matern32"])},
        "linear few": {"n": 2, "criterion": kriging.MaxVariance(MODELS["matern32"])},
        "invalid model": {"metric": "manhattan", "criterion": kriging.Entropy(MODELS["gaussian"])},
        "wendland in 5": {
            "candidates": uniform(12, 5),
            "criterion": kriging.Entropy(MODELS["wendland"]),
        },
    }
    of_cover_design: dict[str, Options] = {
        "P zero": {"P": 0},
        "P positive": {"P": 5},
        "Q zero": {"Q": 0},
        "Q negative": {"Q": -2, "method": "best"},
        "max_loop": {"max_loop": -1},
        "num_nn": {"num_nn": 0},
        "scale_type": {"scale_type": "sd"},
        "user without": {"scale_type": "user"},
        "user count": {"scale_type": "user", "R_center": [0], "R_scale": [1, 2, 3]},
        "user zero": {"scale_type": "user", "R_center": [0, 0], "R_scale": [1, 0]},
        "user ignored": {"R_center": [0, 0]},
        "scale precomputed": {**precomputed, "scale_type": "range"},
        "fixed outside": {"fixed": [[5, 5]]},
    }
    usual: Options = {"candidates": points, "n": 3, "seed": 1}
    for name, options in {**shared, **of_select}.items():
        yield f"select {name}", partial(select, **{**usual, **options})
    legacy = {"candidates": "R", "n": "nd", "metric": "DIST"}
    for name, options in {**shared, **of_cover_design}.items():
        given = {legacy.get(key, key): value for key, value in {**usual, **options}.items()}
        yield f"cover_design {name}", partial(cd.cover_design, **given)

    smooth = kriging.Model("gaussian", 1e4)
    others: dict[str, Callable[[], Any]] = {
        "Coverage": lambda: cd.Coverage(1, 1),
        "Spread": lambda: cd.Spread(-1, 1),
        "Projection": lambda: cd.Projection(2),
        "Minkowski": lambda: cd.Minkowski(0.5),
        "Mixed": lambda: cd.Mixed(-1),
        "Model name": lambda: kriging.Model("spherical", 1),
        "Model range": lambda: kriging.Model("gaussian", 0),
        "Model nugget": lambda: kriging.Model("gaussian", 1, nugget=-1),
        "Model trend": lambda: kriging.Model("gaussian", 1, trend="cubic"),
        "Model idle power": lambda: kriging.Model("gaussian", 1, power=1),
        "Model power": lambda: kriging.Model("power_exponential", 1, power=3),
        "Model distance": lambda: MODEL([-1]),
        "Estimation": lambda: kriging.Estimation(MODEL, 2),
        "score empty": lambda: cd.score(points, []),
        "score range": lambda: cd.score(points, [99]),
        "assess empty": lambda: cd.assess(np.array([], dtype=int), points),
        "variance empty": lambda: kriging.variance([], MODEL, points),
        "variance nowhere": lambda: kriging.variance(points, MODEL),
        "variance singular": lambda: kriging.variance(range(10), smooth, points),
        "variance negative": lambda: kriging.variance(
            [0, 1],
            MODELS["power"],
            [[0, 9, 0.01], [9, 0, 0.01], [0.01, 0.01, 0]],
            metric="precomputed",
        ),
        "rdist columns": lambda: cd.rdist(points, uniform(3, 3)),
        "rdist memory": lambda: cd.rdist(np.zeros(2_000_000)),
        "rdist_earth column": lambda: cd.rdist_earth([1, 2]),
        "rdist_earth radius": lambda: cd.rdist_earth(points, R=-1),
        "sample size": lambda: cd.RRandom(1).sample(3, 4),
        "sample population": lambda: cd.RRandom(1).sample(5 * 10**15, 1),
        "hypercube effort": lambda: cd.latin_hypercube(5, 2, effort=0),
        "hypercube memory": lambda: cd.latin_hypercube(10**12, 2),
        "hypercube bounds": lambda: cd.latin_hypercube(5, 2, bounds=(1, 0)),
        "refine effort": lambda: cd.refine(points, (0, 1), "maximin", effort=INF),
        "refine outside": lambda: cd.refine(points, (0, 0.5), "maximin"),
        "refine fixed": lambda: cd.refine(points, (0, 1), "maximin", fixed=[40]),
    }
    yield from others.items()
