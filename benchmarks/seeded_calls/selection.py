"""`select` by each criterion, metric and option."""

import itertools
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import coverdesign as cd
import numpy as np
import pandas as pd
from coverdesign import kriging
from scipy.spatial.distance import cdist

from .inputs import (
    CRITERIA,
    METHODS,
    MODELS,
    Cases,
    Floats,
    Options,
    select,
    spaces,
    uniform,
)


def select_by_metric() -> Cases:
    """Pairs that do not go together stay in, since their refusal is behaviour too."""
    for (name, criterion), method in itertools.product(CRITERIA.items(), METHODS):
        # "best" enumerates the first size, and anneals the second.
        for rows, n in [(12, 3), (48, 7)] if method == "best" else [(48, 7)]:
            for space, (points, metric) in spaces(rows).items():
                call = partial(select, points, n, criterion, metric=metric, method=method)
                yield f"{name} {space} {method} {n} of {rows}", call


def select_by_option() -> Cases:
    points, weights = uniform(48), 0.5 + uniform(48, 1, 2).ravel()
    targets, outside = uniform(35, 2, 3), uniform(2, 2, 4)
    variants: dict[str, Options] = {
        "weights": {"weights": weights},
        "zero weights": {"weights": weights * (np.arange(48) % 4 > 0)},
        "targets": {"targets": targets},
        "weighted targets": {"targets": targets, "weights": weights[:35]},
        "fixed rows": {"fixed": [5, 2]},
        "fixed outside": {"fixed": np.vstack([outside, points[:1]])},
        "start": {"start": range(7)},
        "a start a run": {"start": np.arange(14).reshape(2, 7), "nruns": 2},
        "nruns": {"nruns": 3, "fixed": [0]},
        "range": {"candidates": points * [1, 9], "scale": "range"},
        "unit.sd": {"candidates": points * [1, 9], "scale": "unit.sd"},
        "divisors": {"scale": [2, 0.5]},
        "duplicates": {"candidates": np.vstack([points, points[:20]]), "fixed": [3]},
        "few distinct": {"candidates": np.tile(points[:5], (3, 1))},
        "grid": {"candidates": cd.grid([(0, 1), (0, 1)], 7)},
        "line": {"candidates": np.linspace(0, 1, 30), "n": 3},
        "every row": {"candidates": points[:7]},
        "every free row": {"candidates": points[:9], "fixed": [4, 1]},
        "one point": {"n": 1},
    }
    for (name, criterion), method in itertools.product(CRITERIA.items(), METHODS):
        for variant, options in variants.items():
            given: Options = {"candidates": points, "n": 7, "method": method, **options}
            yield f"{name} {variant} {method}", partial(select, criterion=criterion, **given)
    for (name, model), method in itertools.product(MODELS.items(), METHODS):
        for family in (kriging.MeanVariance, kriging.MaxVariance, kriging.Entropy):
            call = partial(select, points, 7, family(model), method=method)
            yield f"{family.__name__} {name} {method}", call
    frame = pd.DataFrame(points, columns=["x", "y"]).assign(people=weights)
    matrix, to_targets = cdist(points, points), cdist(targets, points)
    yield "weights by name", partial(select, frame, 7, weights="people")
    yield "matrix of targets", partial(select, matrix, 7, metric="precomputed", targets=to_targets)
    yield "greedy from two", partial(select, points, 7, "maximin", method="greedy", start=[9, 4])
    yield "numpy seed", lambda: select(points, 7, seed=np.random.default_rng(5), nruns=2)
    yield "R seed", lambda: select(points, 7, seed=cd.RRandom(5), nruns=2)
    yield "one worker", partial(select, points, 7, workers=1, nruns=2)
    yield "executor", partial(on_threads, points)


def on_threads(points: Floats) -> cd.Design:
    with ThreadPoolExecutor(2) as executor:
        return select(points, 7, "minimax", nruns=3, executor=executor)
