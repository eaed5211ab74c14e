"""A good call of each public function, in which one or two arguments are then made bad."""

import inspect
import math
from dataclasses import fields
from functools import cache

import coverdesign as cd
import numpy as np
import shapely
from coverdesign import kriging

from .junk import HUGE, bad_value
from .problems import (
    BY_COLUMN,
    COVERING,
    CRITERIA,
    EFFORT,
    SEPARATING,
    chance,
    draw_criterion,
    draw_model,
    draw_problem,
    draw_search,
    pick,
)
from .verdicts import Broken, Refusal

_QUICK = {"effort": EFFORT, "seed": 1, "workers": 1}


def _select(rng):
    problem = draw_problem(rng)
    start = pick(rng, None, None, np.arange(problem.n))
    return cd.select, {"n": problem.n, "start": start, **problem.arguments(), **draw_search(rng)}


def _score(rng):
    problem = draw_problem(rng)
    ids = pick(rng, np.arange(problem.n), problem.table(problem.points[: problem.n]))
    return cd.score, {"ids": ids, **problem.arguments()}


def _cover_design(rng):
    problem = draw_problem(rng, (cd.Coverage,))
    width, scale_type = len(problem.names), pick(rng, "unscaled", "range", "unit.sd", "user")
    return cd.cover_design, {
        "R": problem.table(problem.points),
        "nd": problem.n,
        "P": problem.criterion.p,
        "Q": problem.criterion.q,
        "DIST": problem.metric,
        "fixed": pick(rng, None, [3]),
        "start": pick(rng, None, np.arange(problem.n)),
        "num_nn": 3,
        "scale_type": scale_type,
        **(
            {"R_center": np.zeros(width), "R_scale": np.ones(width)} if scale_type == "user" else {}
        ),
        "method": pick(rng, "fields", "fields", "swap", "greedy"),
        "seed": 1,
        "workers": 1,
    }


def _assess(rng):
    problem = draw_problem(rng, COVERING)
    given = problem.arguments()
    shared = {name: given[name] for name in ("candidates", "metric", "scale", "targets")}
    design = pick(rng, np.arange(problem.n), problem.table(problem.points[: problem.n]))
    if chance(rng, 0.1):
        return cd.assess, {"design": rng.random((3, 2)), "bounds": (0, 1)}
    return cd.assess, {"design": design, **shared}


def _box_criterion(rng):
    # Coverage in a box takes thousands of targets, and so is drawn seldom.
    kinds = COVERING if chance(rng, 0.1) else SEPARATING + BY_COLUMN
    return draw_criterion(rng, pick(rng, *kinds))


def _refine(rng):
    width = pick(rng, 1, 2, 2, 3)
    return cd.refine, {
        "points": rng.random((pick(rng, 1, 3, 4), width)),
        "bounds": pick(rng, (0, 1), [(0, 2)] * width),
        "criterion": _box_criterion(rng),
        "fixed": pick(rng, None, [0], rng.random((1, width))),
        **_QUICK,
    }


def _latin_hypercube(rng):
    width = pick(rng, 1, 2, 3)
    return cd.latin_hypercube, {
        "n": pick(rng, 1, 2, 4, 5),
        "d": width,
        "criterion": _box_criterion(rng),
        "bounds": pick(rng, None, [(0, 2)] * width),
        "rank_correlation": pick(rng, None, None, np.eye(width)),
        **_QUICK,
    }


def _kriging(rng):
    model, points = draw_model(rng), rng.random((8, 2)) * 4
    search = {"fixed": pick(rng, None, [0]), **_QUICK}
    return pick(
        rng,
        (kriging.Model, {part.name: getattr(model, part.name) for part in fields(model)}),
        (model.__call__, {"distances": points[0]}),
        (kriging.variance, {"design": points[:4], "model": model, "points": points}),
        (kriging.variance, {"design": [0, 1, 2, 3], "model": model, "points": points}),
        (kriging.information, {"design": points, "model": model}),
        (kriging.variance_bound, {"model": model, "n": 4, "minimax": 1.0, "maximin": 2.0}),
        (kriging.two_stage, {"candidates": points, "n": 3, "model": model, **search}),
    )


def _grids(rng):
    bounds, corners = [(0, 1), (-2, 2)], [(0, 0), (4, 0), (3, 2), (0, 3)]
    outline = shapely.Polygon(corners)
    polygon = pick(rng, corners, outline, outline.__geo_interface__)
    return pick(
        rng,
        (cd.grid, {"bounds": bounds, "shape": pick(rng, 3, (2, 3))}),
        (cd.quasi_random, {"bounds": bounds, "size": 5}),
        (cd.grid_in, {"polygon": polygon, "size": 6}),
    )


def _helpers(rng):
    points = rng.random((4, 2))
    criterion = draw_criterion(
        rng, pick(rng, cd.Coverage, cd.Spread, cd.Projection, *CRITERIA[-2:])
    )
    return pick(
        rng,
        (type(criterion), {part.name: getattr(criterion, part.name) for part in fields(criterion)}),
        pick(rng, (cd.Minkowski, {"p": 3}), (cd.Mixed, {"beta": 1})),
        (pick(rng, cd.rdist, cd.rdist_earth), {"x1": points, "x2": points[:2]}),
        (cd.density_weights, {"density": points[:, 0], "alpha": pick(rng, None, 0.5)}),
        (cd.box_minimax, {"points": points, "bounds": (0, 1)}),
    )


GOOD_CALLS = (
    *(_select, _score, _cover_design, _kriging) * 2,
    *(_select, _assess, _refine, _latin_hypercube, _grids, _helpers),
)


@cache
def _defaults(function):
    parameters = inspect.signature(function).parameters.values()
    return {one.name: one.default for one in parameters if one.kind is not one.VAR_KEYWORD}


def bad_arguments(rng, call):
    function, arguments = pick(rng, *GOOD_CALLS)(rng)
    good = _defaults(getattr(function, "__func__", function)) | arguments
    # Arrays can go wrong in more ways than the rest.
    arrays = [name for name, value in good.items() if isinstance(value, (np.ndarray, list))]
    names = [name for name in good if name != "self"] + 2 * arrays
    for _ in range(pick(rng, 1, 1, 1, 2)):
        name = pick(rng, *names)
        value = bad_value(rng, good[name])
        # A vast effort is no bad argument: it asks for a long search.
        if not (name == "effort" and any(value is huge for huge in HUGE)):
            arguments[name] = value
    out = call(function, **arguments)
    value = getattr(out, "opt_crit", out)
    if not isinstance(out, Refusal) and isinstance(value, float) and math.isnan(value):
        raise Broken(f"NaN from {function.__name__}")
