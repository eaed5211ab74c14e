"""Calls that must agree: a result and its score, and one problem put in two ways."""

import math
from dataclasses import replace

import coverdesign as cd
import geopandas
import numpy as np
import pandas as pd
import polars
from coverdesign import kriging

from .problems import (
    COVERING,
    EFFORT,
    chance,
    draw_problem,
    draw_search,
    pick,
    uphill,
)
from .verdicts import Broken, Refusal


def expect_same(what, problem, expected, found, unit=1.0):
    """Equal but for rounding, or both refused. Near zero, rounding is relative to `unit`."""
    if isinstance(expected, Refusal) or isinstance(found, Refusal):
        if type(expected) is type(found):
            return
        what += " is refused on one side"
    else:
        # Solving with a covariance matrix loses digits.
        tolerance = 1e-6 if hasattr(problem.criterion, "model") else 1e-9
        if math.isclose(expected, found, rel_tol=tolerance, abs_tol=tolerance * unit / 1000):
            return
    name = type(problem.criterion).__name__ + ", asymmetric" * (problem.metric is uphill)
    raise Broken(f"{what}, {name}", f"{expected}, then {found}")


def _as_people_have_them(rng, problem):
    """The arguments, with precomputed distances in any of their forms."""
    shared = problem.arguments()
    if problem.metric != "precomputed":
        return shared
    matrix = shared["candidates"]
    if isinstance(problem.criterion, COVERING) and chance(rng, 0.4):
        matrix[matrix > np.quantile(matrix, 0.8)] = np.inf
    if problem.targets is None and chance(rng, 0.4):
        return shared | {"candidates": matrix[np.triu_indices(len(matrix), 1)]}
    if problem.targets is not None and isinstance(problem.criterion, COVERING) and chance(rng, 0.5):
        return shared | {"candidates": shared["targets"], "targets": None}
    return shared


def score_of_a_selection(rng, call):
    problem = draw_problem(rng)
    shared = _as_people_have_them(rng, problem)
    out = call(cd.select, n=problem.n, **shared, **draw_search(rng))
    if isinstance(out, Refusal):
        return
    forms = {
        "the Design": {"ids": out, "fixed": None},
        "the Design and fixed": {"ids": out},
        "best_id and its own fixed": {"ids": out.best_id, "fixed": out.fixed},
    }
    # A new point that had to lie on fixed coordinates would, in `ids`, name that fixed point.
    new = out.best_id[: problem.n]
    held = problem.fixed if np.ndim(problem.fixed) == 2 else problem.points[:0]
    if not (problem.points[new, np.newaxis] == held).all(axis=2).any():
        forms["the new rows and fixed"] = {"ids": new}
    for form, given in forms.items():
        expect_same(f"score of {form}", problem, out.opt_crit, call(cd.score, **shared | given))


def score_of_a_cover_design(rng, call):
    problem = draw_problem(rng, (cd.Coverage,))
    # Unlike `score`, fields counts a repeated row once.
    points = rng.permutation(np.unique(problem.points, axis=0))
    scale = problem.scale if isinstance(problem.scale, str) else None
    fixed = pick(rng, None, np.array([0]))
    problem = replace(problem, points=points, scale=scale, fixed=fixed, weights=None, targets=None)
    shared = problem.arguments()
    out = call(
        cd.cover_design,
        R=shared["candidates"],
        nd=problem.n,
        P=problem.criterion.p,
        Q=problem.criterion.q,
        DIST=problem.metric,
        fixed=fixed,
        nn=False,
        scale_type=scale or "unscaled",
        method=pick(rng, "fields", "fields", "swap", "greedy"),
        seed=1,
        workers=1,
    )
    if not isinstance(out, Refusal):
        for ids in (out, out.best_id):
            found = call(cd.score, ids=ids, **shared)
            expect_same("score of a CoverDesign", problem, out.opt_crit, found)


def score_of_two_stages(rng, call):
    problem = draw_problem(rng, (kriging.EmpiricalVariance,))
    shared = problem.arguments()
    del shared["weights"]
    first = shared | {"criterion": pick(rng, *COVERING, cd.Maximin)()}
    search = {"effort": EFFORT, "seed": 1, "workers": 1}
    out = call(kriging.two_stage, n=problem.n, model=problem.criterion.model, **first, **search)
    if not isinstance(out, Refusal):
        for given in ({"ids": out, "fixed": None}, {"ids": out.best_id}):
            found = call(cd.score, **shared | given)
            expect_same("score of a TwoStage", problem, out.opt_crit, found)


def _draw_design(rng):
    """A problem, and a design for it: row numbers, or the coordinates of those rows."""
    problem = draw_problem(rng)
    ids = rng.permutation(len(problem.points))[: problem.n + 1]
    as_rows = problem.metric == "precomputed" or chance(rng, 0.7)
    return problem, ids if as_rows else problem.points[ids]


def _score(call, problem, ids):
    return call(cd.score, ids=ids if ids.ndim == 1 else problem.table(ids), **problem.arguments())


def _with_points(problem, ids, change):
    """Apply a change to every matrix of coordinates."""

    def changed(points):
        return points if points is None or points.ndim == 1 else change(points)

    parts = {name: changed(getattr(problem, name)) for name in ("points", "targets", "fixed")}
    return replace(problem, **parts), changed(ids)


def order_of_rows(rng, call):
    problem, ids = _draw_design(rng)
    order = rng.permutation(len(problem.points))
    covered = order if problem.targets is None else rng.permutation(len(problem.targets))

    def renamed(given):
        if given is None:
            return None
        return rng.permutation(order.argsort()[given] if given.ndim == 1 else given)

    other = replace(
        problem,
        points=problem.points[order],
        targets=None if problem.targets is None else problem.targets[covered],
        weights=None if problem.weights is None else problem.weights[covered],
        fixed=renamed(problem.fixed),
    )
    before, after = _score(call, problem, ids), _score(call, other, renamed(ids))
    expect_same("reordering rows", problem, before, after)


def order_of_columns(rng, call):
    problem, ids = _draw_design(rng)
    while problem.metric == "great_circle" or len(problem.names) == 1:
        problem, ids = _draw_design(rng)
    order = np.roll(np.arange(len(problem.names)), 1)
    other, other_ids = _with_points(problem, ids, lambda points: points[:, order])
    other = replace(other, names=tuple(problem.names[k] for k in order))
    if isinstance(problem.scale, np.ndarray):
        other = replace(other, scale=problem.scale[order])
    before, after = _score(call, problem, ids), _score(call, other, other_ids)
    expect_same("reordering columns", problem, before, after)


def _in_other_units(rng, problem, ids):
    """The problem in other units, and what those multiply its distances by."""
    metric, width = problem.metric, len(problem.names)
    units = (1e-6, 0.3048, 2.0, 1000.0, 1e9)
    if metric == "great_circle":
        turn = [pick(rng, 360, 180, -33.3), 0]
        return *_with_points(problem, ids, lambda points: points + turn), 1.0
    is_free = problem.scale is not None or metric in ("hamming", "jaccard", cd.Mahalanobis())
    factors = rng.choice(units, width) if is_free else np.full(width, pick(rng, *units))
    stretch = 1.0 if is_free or metric == "cosine" else factors[0]
    # A change of origin too, as from Celsius to Fahrenheit, where the origin has no meaning.
    is_linear = hasattr(problem.criterion, "model") and problem.criterion.model.trend == "linear"
    shift = 0 if metric in ("cosine", "jaccard") else pick(rng, 0, 0, 4 if is_linear else 32)
    if "soil" in problem.names:
        factors[-1] = 1
        problem = replace(problem, metric=cd.Mixed(metric.beta * stretch**2))
    if isinstance(problem.scale, np.ndarray):
        problem = replace(problem, scale=problem.scale * factors)
    return *_with_points(problem, ids, lambda points: (points + shift) * factors), stretch


def change_of_units(rng, call):
    problem, ids = _draw_design(rng)
    other, other_ids, stretch = _in_other_units(rng, problem, ids)
    criterion, factor, term = problem.criterion, stretch, 0.0
    if hasattr(criterion, "model"):
        model = replace(criterion.model, range=criterion.model.range * stretch)
        other, factor = replace(other, criterion=replace(criterion, model=model)), 1.0
        if isinstance(criterion, kriging.Estimation):
            slopes = len(problem.names) if model.trend == "linear" else 0
            factor = stretch ** (2 * slopes * criterion.alpha + 2 * (1 - criterion.alpha))
    elif isinstance(criterion, cd.MaxPro):
        factor = stretch**-2
    elif isinstance(criterion, cd.Projection):
        factor, term = 1.0, math.log(stretch)
    before, after = _score(call, problem, ids), _score(call, other, other_ids)
    if not isinstance(after, Refusal):
        after = (after - term) / factor
    expect_same(
        "changing units", problem, before, after, 3000 if problem.metric == "great_circle" else 1
    )


def _frame(problem, container, points, **more):
    if problem.metric == "precomputed":
        columns = {f"to {k}": column for k, column in enumerate(problem.table(points).T)}
    else:
        columns = problem.columns(points)
    if container == "polars":
        return polars.DataFrame(columns | more)
    # Labels that differ from the positions, which are what row numbers mean.
    index = np.arange(len(points))[::-1]
    if container == "pandas":
        return pd.DataFrame(columns | more, index=index)
    crs = 4326 if problem.metric == "great_circle" else None
    shapes = geopandas.points_from_xy(*points.T, crs=crs)
    return geopandas.GeoDataFrame(more, geometry=shapes, index=index)


def kind_of_container(rng, call):
    problem, search = draw_problem(rng), draw_search(rng)
    is_mixed = "soil" in problem.names
    is_map = len(problem.names) == 2 and not is_mixed and problem.metric != "precomputed"
    container = pick(rng, "polars", "polars" if is_mixed else "pandas", *["geopandas"] * is_map)
    given = problem.arguments(lambda points: _frame(problem, container, points))
    if problem.weights is not None and chance(rng, 0.5):
        owner = "candidates" if problem.targets is None else "targets"
        points = problem.points if problem.targets is None else problem.targets
        given |= {
            owner: _frame(problem, container, points, need=problem.weights),
            "weights": "need",
        }
    if container == "geopandas" and problem.metric == "great_circle":
        del given["metric"]

    def found(arguments):
        out = call(cd.select, n=problem.n, **arguments, **search)
        if isinstance(out, Refusal):
            return "refused", out
        return (out.best_id.tolist(), out.opt_crit), out

    (first, plain), (second, framed) = found(problem.arguments()), found(given)
    if first != second:
        shown = (
            out if key == "refused" else key for key, out in ((first, plain), (second, framed))
        )
        raise Broken(f"another design from {container}", "{}, then {}".format(*shown))
    if first != "refused":
        again = call(cd.score, **given | {"ids": framed, "fixed": None})
        expect_same(f"score of a Design from {container}", problem, framed.opt_crit, again)
