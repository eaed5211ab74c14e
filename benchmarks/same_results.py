"""Prove that a change to the code changes no bit of any result.

    python benchmarks/same_results.py record before.json     # with the old build
    python benchmarks/same_results.py compare before.json    # with the new one

Both make the same small seeded calls through the public interface. `compare` fails if a result
differs, or the kind of an error or warning. Messages that only read differently are listed apart.
Record and compare on one machine, with the same libraries.
"""

import argparse
import contextlib
import hashlib
import io
import itertools
import json
import os
import re
import runpy
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import coverdesign as cd
import numpy as np
import pandas as pd
from coverdesign import kriging
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

Floats = NDArray[np.float64]
Options = dict[str, Any]
Cases = Iterator[tuple[str, Callable[[], Any]]]

INF, NAN = float("inf"), float("nan")
METHODS = ("best", "swap", "greedy")
# Enough to pass through every stage of a search.
EFFORT = 0.02
MOST_NUMBERS_KEPT = 500

MODEL = kriging.Model("exponential", 0.4)
MODELS = {
    "exponential": MODEL,
    "gaussian": kriging.Model("gaussian", 0.2, nugget=0.01),
    "power": kriging.Model("power_exponential", 0.3, power=1.5, trend="zero"),
    "matern32": kriging.Model("matern32", 0.3, trend="linear"),
    "matern52": kriging.Model("matern52", 0.2, nugget=0.1, trend="linear"),
    "wendland": kriging.Model("wendland", 0.6),
}
GEOMETRIC: dict[str, cd.Criterion] = {
    "coverage": cd.Coverage(),
    "coverage(-3.5,1.5)": cd.Coverage(-3.5, 1.5),
    "coverage(-inf,2)": cd.Coverage(-INF, 2),
    "coverage(-5,inf)": cd.Coverage(-5, INF),
    "minimax": cd.Minimax(),
    "total_distance": cd.TotalDistance(),
    "spread": cd.Spread(),
    "spread(-inf,-1)": cd.Spread(-INF, -1),
    "spread(-2,-inf)": cd.Spread(-2, -INF),
    "maximin": cd.Maximin(),
    "projection": cd.Projection(0.5),
}
CRITERIA: dict[str, cd.Criterion] = {
    **GEOMETRIC,
    "mean_variance": kriging.MeanVariance(MODEL),
    "max_variance": kriging.MaxVariance(MODEL),
    "empirical_variance": kriging.EmpiricalVariance(MODEL),
    "entropy": kriging.Entropy(MODEL),
    "estimation": kriging.Estimation(MODEL, 0.5),
}


def uniform(rows: int, columns: int = 2, seed: int = 1) -> Floats:
    return cd.RRandom(seed).runif(rows * columns).reshape(rows, columns)


def city_block(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.abs(first[:, np.newaxis] - second).sum(axis=2))


def uphill(first: Floats, second: Floats) -> Floats:
    """A distance that is longer one way than the other."""
    return city_block(first, second) + np.maximum(first[:, :1] - second[:, 0], 0)


def spaces(rows: int) -> dict[str, tuple[Any, Any]]:
    """Each metric, with candidates that suit it."""
    plane, solid = uniform(rows), uniform(rows, 3)
    soils = np.array(["clay", "loam", "sand"])[np.arange(rows) % 3]
    return {
        "euclidean": (plane, "euclidean"),
        "manhattan": (solid, "manhattan"),
        "chebyshev": (solid, "chebyshev"),
        "hamming": (np.floor(3 * uniform(rows, 6)), "hamming"),
        "great_circle": (plane * [360, 160] - [180, 80], "great_circle"),
        "minkowski": (solid, cd.Minkowski(3)),
        "mahalanobis": (plane @ [[1, 2], [0, 5]], cd.Mahalanobis()),
        "mixed": (pd.DataFrame(plane, columns=["x", "y"]).assign(soil=soils), cd.Mixed(0.3)),
        "precomputed": (cdist(plane, plane), "precomputed"),
        "precomputed one-way": (uphill(plane, plane), "precomputed"),
        "function": (plane, city_block),
        "function one-way": (plane, uphill),
    }


def select(candidates: Any, n: Any, criterion: Any = "coverage", **options: Any) -> cd.Design:
    return cd.select(candidates, n, criterion, **{"seed": 1, "effort": EFFORT, **options})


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


def select_at_scale() -> Cases:
    """Sizes at which "best" thins the candidates, and the searches use their index."""
    large, weights = uniform(20_000), 0.5 + uniform(20_000, 1, 2).ravel()
    for name, criterion in GEOMETRIC.items():
        yield f"{name} thinned", partial(select, large, 8, criterion)
        for method in METHODS:
            call = partial(select, uniform(500, 4), 20, criterion, method=method)
            yield f"{name} 500 {method}", call
    for name in ("coverage", "minimax", "total_distance", "maximin"):
        yield f"{name} full effort", partial(select, uniform(150), 8, name, effort=1)
        yield f"{name} thinned weights", partial(select, large, 8, name, weights=weights, fixed=[7])
        yield f"{name} large greedy", partial(select, large, 8, name, method="greedy")
    for space, (points, metric) in spaces(500).items():
        yield f"{space} 500", partial(select, points, 12, "minimax", metric=metric)
    globe = large * [360, 160] - [180, 80]
    yield "globe thinned", partial(select, globe, 8, "minimax", metric="great_circle")
    yield "thinned twice", partial(select, uniform(90_000), 6, "total_distance")
    yield "thinned targets", partial(select, uniform(200, 2, 5), 8, targets=large)
    yield "thinned grid", partial(select, cd.grid([(0, 1), (0, 1)], 150), 9, "minimax")
    yield "thinned entropy", partial(select, large, 6, CRITERIA["entropy"])
    yield "thinned mean_variance", partial(select, large[:4500], 4, CRITERIA["mean_variance"])


def cover_design() -> Cases:
    points = uniform(40, 3) * [1, 5, 20]
    variants: dict[str, Options] = {
        "range": {"scale_type": "range"},
        "unit.sd": {"scale_type": "unit.sd"},
        "user": {"scale_type": "user", "R_center": [1, 2, 3], "R_scale": [1, 4, 9]},
        "exponents": {"P": -5, "Q": 1.5},
        "minimax": {"P": -INF, "Q": INF},
        "runs": {"nruns": 3, "fixed": [3, 8]},
        "start": {"start": [0, 1, 2, 3]},
        "neighbours": {"num_nn": 6},
        "no neighbours": {"nn": False, "max_loop": 1},
        "duplicates": {"R": np.vstack([points[:9], points])},
        "grid": {"R": cd.grid([(0, 1), (0, 1)], 7)},
        "bare": {"return_grid": False, "return_transform": False},
        "miles": {"R": points, "DIST": cd.rdist_earth},
        "km": {"R": points[:, 1:], "DIST": partial(cd.rdist_earth, miles=False)},
        "annealed": {"R": uniform(130), "nd": 6},
        **{name: {"R": R, "DIST": metric} for name, (R, metric) in spaces(20).items()},
    }
    for (name, options), method in itertools.product(variants.items(), ("fields", *METHODS)):
        given: Options = {"R": points, "nd": 4, "seed": 1, "method": method, **options}
        yield f"{name} {method}", partial(cd.cover_design, **given)
    yield "large", partial(cd.cover_design, uniform(3000), 25, seed=1)


def continuous() -> Cases:
    for name, criterion in CRITERIA.items():
        for n, d in ((7, 2), (10, 3)):
            shared: Options = {"seed": 1, "effort": EFFORT / 2}
            yield f"hypercube {name} {d}", partial(cd.latin_hypercube, n, d, criterion, **shared)
            start, fixed = uniform(n, d), [1] if d == 3 else None
            call = partial(cd.refine, start, (0, 1), criterion, fixed=fixed, **shared)
            yield f"refine {name} {d}", call
    hypercube = partial(cd.latin_hypercube, seed=2, effort=EFFORT)
    for n, d in ((1, 2), (5, 1), (40, 2), (25, 8)):
        yield f"hypercube {n} x {d}", partial(hypercube, n, d)
    yield "bounds", partial(hypercube, 9, 2, bounds=[(0, 8), (-1, 1)])
    yield "correlated", partial(hypercube, 15, 2, rank_correlation=[[1, 0.6], [0.6, 1]])
    refine = partial(cd.refine, seed=2, effort=EFFORT)
    yield "refine in 5", partial(refine, uniform(6, 5), (0, 1), "minimax")
    yield "refine outside", partial(refine, uniform(6), [(0, 1), (0, 3)], "spread", fixed=[[1, 1]])
    yield "refine result", lambda: refine(select(uniform(40), 5, fixed=[1]), (0, 1), "maximin")
    yield "box_minimax", partial(cd.box_minimax, uniform(9, 3))
    yield "quasi_random", partial(cd.quasi_random, [(0, 1), (2, 5)], 20)


def measures() -> Cases:
    rows, points = [3, 9, 14, 20, 27], uniform(30)
    for space, (candidates, metric) in spaces(30).items():
        for name, criterion in CRITERIA.items():
            call = partial(cd.score, candidates, rows, criterion, metric=metric)
            yield f"score {name} {space}", call
        yield f"assess {space}", partial(cd.assess, rows, candidates, metric=metric)
        yield f"variance {space}", partial(kriging.variance, rows, MODEL, candidates, metric=metric)
    for name, criterion in CRITERIA.items():
        yield f"score {name} outside", partial(cd.score, points, uniform(4, 2, 7), criterion)
        yield f"score {name} lone", partial(cd.score, points, [2], criterion)
        weighted = partial(cd.score, points, rows, criterion, weights=points[:, 0], fixed=[3, 4])
        yield f"score {name} weighted", weighted
    for name, model in MODELS.items():
        yield f"correlation {name}", partial(model, np.linspace(0, 1, 9))
        yield f"variance {name}", partial(kriging.variance, rows, model, points)
        yield f"corrected {name}", partial(kriging.variance, rows, model, points, corrected=True)
        yield f"information {name}", partial(kriging.information, points[rows], model)
        yield f"bound {name}", partial(kriging.variance_bound, model, 5, 0.3, 0.4)
        two_stage = partial(kriging.two_stage, points, 6, model, seed=1, effort=EFFORT)
        yield f"two_stage {name}", two_stage
    result = partial(select, points, 5, nruns=3, scale="range", fixed=[[0.5, 0.5]])
    yield "assess result", lambda: cd.assess(result())
    yield "assess box", partial(cd.assess, {"a": uniform(8), "b": uniform(9, 2, 2)})
    yield "variance result", lambda: kriging.variance(result(), MODEL)
    yield "information result", lambda: kriging.information(result(), MODEL)
    yield "rdist", partial(cd.rdist, uniform(9, 5), uniform(7, 5, 2))
    yield "rdist within", partial(cd.rdist, points)
    yield "rdist_earth", partial(cd.rdist_earth, points * 80)
    yield "rdist_earth km", partial(cd.rdist_earth, points * 80, points[:3], miles=False)
    yield "density_weights", partial(cd.density_weights, points[:, 0], 0.5)
    yield "sample", lambda: cd.RRandom(3).sample(1000, 20)
    yield "sample rounding", lambda: cd.RRandom(3, "Rounding").sample(10, 20, replace=True)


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


class Printed(NamedTuple):
    status: object
    out: str
    err: str


def write_tables() -> None:
    frame = pd.DataFrame(uniform(30).round(4), columns=["x", "y"])
    frame.to_csv("plain.csv", index=False)
    frame[:4].to_csv("few.csv", index=False)
    frame.assign(y=frame.y * 200).to_csv("swapped.csv", index=False)
    frame.assign(y=frame.y.where(frame.index != 4)).to_csv("gap.csv", index=False)
    frame.assign(
        people=np.arange(30), debt=np.arange(30) - 3, none=0, built=np.arange(30) < 2
    ).to_csv("rich.csv", index=False)


def command(line: str) -> Printed:
    out, err, status = io.TextIOWrapper(io.BytesIO(), "utf-8"), io.StringIO(), None
    with (
        mock.patch.object(sys, "argv", ["coverdesign", *line.split()]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            runpy.run_module("coverdesign", run_name="__main__")
        except SystemExit as stop:
            status = stop.code
    out.seek(0)
    return Printed(status, out.read(), err.getvalue())


def commands() -> Cases:
    search = f"--seed 1 --effort {EFFORT}"
    rich = "rich.csv --columns x,y"
    for options in (
        "plain.csv -n 4",
        "plain.csv -n 4 --criterion spread:-4,-2 --metric minkowski:3 --method swap",
        "plain.csv -n 4 --criterion maximin --method greedy --scale range",
        "plain.csv -n 2 --targets few.csv",
        f"{rich} -n 4 --weights people --fixed built",
        "gap.csv -n 4 --drop-missing",
        "gap.csv -n 4",
        "absent.csv -n 4",
        "plain.csv -n 0",
        "plain.csv -n 31",
        "plain.csv -n 4 --columns x,z",
        "plain.csv -n 4 --criterion nearest",
        "plain.csv -n 4 --criterion coverage:1,1",
        "plain.csv -n 4 --criterion projection",
        "plain.csv -n 4 --criterion projection:0.5 --metric manhattan",
        "plain.csv -n 4 --criterion maximin --targets few.csv",
        "plain.csv -n 4 --metric taxi",
        "plain.csv -n 4 --metric minkowski:0",
        "plain.csv -n 4 --metric great_circle --scale range",
        "plain.csv -n 4 --metric great_circle --columns x",
        "plain.csv -n 4 --metric great_circle --targets swapped.csv",
        "plain.csv -n 4 --effort 0",
        "plain.csv -n 4 --effort inf",
        "plain.csv -n 4 --time-limit 0",
        "swapped.csv -n 4 --metric great_circle",
        f"{rich} -n 29 --fixed built",
        f"{rich} -n 4 --weights debt",
        f"{rich} -n 4 --weights none",
        f"{rich} -n 4 --weights people --fixed built --criterion maximin",
        f"{rich} -n 30 --weights people --criterion maximin",
    ):
        yield f"select {options}", partial(command, f"select {search} {options}")
    for line in (
        "score plain.csv --rows 1,5,9",
        "score plain.csv few.csv --criterion minimax",
        "score plain.csv --rows 1,31",
        "score plain.csv --rows 2,2",
        "score plain.csv",
        f"lhs -n 6 --bounds 0:1,10:20 {search}",
        f"lhs -n 6 -d 2 --bounds 1:0 {search}",
        "lhs -n 6 -d 2 --seed 1 --effort 0",
        f"lhs -n 6 {search}",
    ):
        yield line, partial(command, line)


GROUPS = (
    select_by_metric,
    select_by_option,
    select_at_scale,
    cover_design,
    continuous,
    measures,
    mistakes,
    commands,
)
_OF_DESIGN = (
    "design best_id opt_crit fixed start_design start_crit history other_designs other_crit "
    "start_crits"
)
ATTRIBUTES = {
    cd.CoverDesign: f"{_OF_DESIGN} starts nn num_nn P Q nhist nloop grid transform",
    cd.Design: _OF_DESIGN,
    kriging.TwoStage: "design best_id opt_crit estimation_points variances",
    kriging.Information: "trend rate rate_with_unknown_variance",
}


def bits(value: Any) -> Any:
    """A value as JSON that is equal only if every bit is, but for the kind of a NaN."""
    if type(value) in ATTRIBUTES:
        return {name: bits(getattr(value, name)) for name in ATTRIBUTES[type(value)].split()}
    if isinstance(value, pd.DataFrame):
        columns = {str(name): bits(column.to_numpy()) for name, column in value.items()}
        return {"index": bits(value.index.to_numpy()), **columns}
    if isinstance(value, dict):
        return {name: bits(item) for name, item in value.items()}
    if isinstance(value, np.ndarray):
        # Python prints the shortest decimal that reads back as the same float.
        numbers = repr(value.ravel().tolist())
        if value.size > MOST_NUMBERS_KEPT:
            numbers = hashlib.sha256(numbers.encode()).hexdigest()
        return f"{value.dtype}{value.shape} {numbers}"
    return repr(value)


def outcome(call: Callable[[], Any]) -> dict[str, Any]:
    """What a call gives, and apart from that, what it says."""
    result: dict[str, Any]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            value = call()
        except Exception as error:
            kinds = [
                k.__name__ for k in (ValueError, TypeError, MemoryError) if isinstance(error, k)
            ]
            result, texts = {"error": kinds or [type(error).__name__]}, [str(error)]
        else:
            if isinstance(value, Printed):
                result, texts = {"status": value.status, "out": value.out}, value.err.splitlines()
            else:
                kept = bits(value)
                result = kept if isinstance(kept, dict) else {"value": kept}
                texts = value.summary().splitlines() if isinstance(value, cd.Design) else []
    result["warnings"] = [warning.category.__name__ for warning in caught]
    texts += [str(warning.message) for warning in caught]
    # An object's address differs from run to run.
    return {"result": result, "texts": [re.sub(r"x[0-9a-f]{6,}>", "x>", text) for text in texts]}


def run_all(only: str) -> dict[str, Any]:
    outcomes, home = {}, Path.cwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            write_tables()
            for group in GROUPS:
                began = time.perf_counter()
                cases = [(f"{group.__name__}: {name}", call) for name, call in group()]
                found = {name: outcome(call) for name, call in cases if only in name}
                outcomes.update(found)
                seconds = time.perf_counter() - began
                print(f"{group.__name__:<18}{len(found):>5} calls{seconds:6.1f} s", flush=True)
        finally:
            os.chdir(home)
    return outcomes


def report(before: dict[str, Any], after: dict[str, Any]) -> int:
    """Print what differs, and return the number of changed results."""
    changed: list[str] = []
    reworded: dict[tuple[str, str], str] = {}
    for name in sorted(before.keys() | after.keys()):
        if name not in before or name not in after:
            changed.append(f"{name}\n    is {'new' if name in after else 'gone'}")
            continue
        old, new = before[name], after[name]
        if old["result"] != new["result"]:
            lines = [name]
            for part in {**old["result"], **new["result"]}:
                was, now = old["result"].get(part), new["result"].get(part)
                if was != now:
                    lines.append(f"{part}: {was!s:.100} -> {now!s:.100}")
            changed.append(
                "\n    ".join(lines + (new["texts"] if "error" in new["result"] else []))
            )
        elif old["texts"] != new["texts"]:
            # Many calls share a message; the first stands for them all.
            reworded.setdefault((" | ".join(old["texts"]), " | ".join(new["texts"])), name)
    for (was, now), name in reworded.items():
        print(f"\nTEXT    {name}\n    - {was}\n    + {now}")
    for change in changed:
        print(f"\nRESULT  {change}")
    print(f"\n{len(after)} calls: {len(changed)} changed results, {len(reworded)} changed texts")
    return len(changed)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("action", choices=["record", "compare"])
    parser.add_argument("file", type=Path)
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="the calls with TEXT in the name"
    )
    options = parser.parse_args()
    if options.action == "record":
        options.file.write_text(json.dumps(run_all(options.only), indent=1))
        return 0
    recorded = json.loads(options.file.read_text())
    before = {name: kept for name, kept in recorded.items() if options.only in name}
    if not before:
        parser.error(f"no recorded call has {options.only!r} in its name")
    return 1 if report(before, run_all(options.only)) else 0


if __name__ == "__main__":
    sys.exit(main())
