"""One of each thing that users pickle, and what they do with it afterwards.

Earlier releases are tested by these names and inputs: add to them, and change none.
"""

from functools import partial

import coverdesign as cd
import numpy as np
import pandas as pd
from coverdesign import kriging
from scipy.spatial.distance import cdist

POINTS = cd.RRandom(1).runif(28).reshape(14, 2)
ELSEWHERE = cd.RRandom(2).runif(12).reshape(6, 2)
MODEL = kriging.Model("exponential", 0.4)


def pandas_frame():
    return pd.DataFrame(POINTS, index=[f"site {k}" for k in range(14)], columns=["x", "y"])


def polars_frame():
    import polars as pl

    return pl.DataFrame({"x": POINTS[:, 0], "y": POINTS[:, 1]})


def geo_frame():
    import geopandas

    places = geopandas.points_from_xy(*(POINTS * 60).T)
    return geopandas.GeoDataFrame({"name": list("abcdefghijklmn")}, geometry=places, crs=4326)


def peopled():
    return pandas_frame().assign(people=np.arange(1.0, 15))


def soils():
    return pandas_frame().assign(soil=pd.Categorical(["clay", "sand"] * 7), wet=POINTS[:, 0] > 0.5)


def city_block():
    """A function that pickle cannot store."""
    return lambda first, second: cdist(first, second, "cityblock")


def blocks():
    import dask.array

    return dask.array.from_array(POINTS, chunks=(5, 2))


def surveyed():
    return soils().assign(cost=np.arange(14.0) % 5, is_open=np.arange(14) != 6)


# The arguments of `select` and `score`; made on demand, as some need an optional library.
PROBLEMS = {
    "array": lambda: {"candidates": POINTS},
    "vector": lambda: {"candidates": np.arange(14), "criterion": "minimax"},
    "pandas": lambda: {"candidates": pandas_frame(), "criterion": "maximin", "scale": "range"},
    "polars": lambda: {"candidates": polars_frame(), "criterion": "total_distance"},
    "geopandas": lambda: {"candidates": geo_frame()},
    "targets": lambda: {"candidates": POINTS, "targets": ELSEWHERE, "weights": range(1, 7)},
    "named_weights": lambda: {"candidates": peopled(), "weights": "people"},
    "fixed_rows": lambda: {"candidates": POINTS, "fixed": [4, 1], "scale": [1, 3]},
    "fixed_outside": lambda: {"candidates": POINTS, "fixed": [POINTS[3], *ELSEWHERE[:2]]},
    "mixed": lambda: {"candidates": soils(), "metric": cd.Mixed(0.5)},
    "minkowski": lambda: {"candidates": POINTS, "metric": cd.Minkowski(3)},
    "mahalanobis": lambda: {"candidates": POINTS, "metric": cd.Mahalanobis()},
    "precomputed": lambda: {"candidates": cdist(POINTS, POINTS), "metric": "precomputed"},
    "function": lambda: {"candidates": POINTS, "metric": cdist},
    "unpicklable": lambda: {"candidates": POINTS, "metric": city_block()},
    "kriging": lambda: {"candidates": POINTS, "criterion": kriging.MeanVariance(MODEL)},
    "reach": lambda: {"candidates": POINTS, "criterion": cd.Reach(0.3), "weights": range(1, 15)},
    "cosine": lambda: {"candidates": POINTS - 0.5, "metric": "cosine"},
    "jaccard": lambda: {"candidates": cdist(POINTS, ELSEWHERE) < 0.6, "metric": "jaccard"},
    "clients": lambda: {"candidates": cdist(ELSEWHERE, POINTS), "metric": "precomputed"},
    "columns": lambda: {"candidates": surveyed(), "columns": ["x", "y"]},
    "blocks": lambda: {"candidates": blocks()},
}

CONSTRAINTS = {
    "separation": lambda: cd.Separation(0.5),
    "separation_on": lambda: cd.Separation(0.25, on=POINTS[:, :1], metric="manhattan"),
    "quotas": lambda: cd.Quotas(["clay", "sand"] * 7, {"clay": (2, None)}),
    "quotas_proportional": lambda: cd.Quotas(np.arange(14) % 3, "proportional"),
    "budget": lambda: cd.Budget(np.arange(14.0) % 5, 4),
}


def _design(problem):
    return cd.select(n=3, method="swap", nruns=2, seed=1, **PROBLEMS[problem]())


def _constrained_by_name():
    rules = [cd.Separation(0.3), cd.Quotas("soil", (1, 2)), cd.Budget("cost", 7)]
    return cd.select(
        surveyed(), 3, columns=["x", "y"], eligible="is_open", constraints=rules, seed=1
    )


def _stream(sample_kind):
    stream = cd.RRandom(123, sample_kind)
    # Past the 624 words after which the generator refills.
    stream.runif(700)
    stream.sample(50, 5)
    return stream


_cover = partial(cd.cover_design, nd=3, seed=1)

MAKERS = {
    **{f"design_{problem}": partial(_design, problem) for problem in PROBLEMS},
    "design_best": lambda: cd.select(POINTS, 3, seed=1),
    "design_greedy": lambda: cd.select(POINTS, 3, "maximin", method="greedy"),
    "design_constrained": lambda: cd.select(
        POINTS, 3, constraints=[CONSTRAINTS[name]() for name in ("separation", "quotas")], seed=1
    ),
    "design_constrained_by_name": _constrained_by_name,
    "design_eligible": lambda: cd.select(POINTS, 3, eligible=range(8), fixed=[12], seed=1),
    "thin": lambda: cd.thin(POINTS, 0.3, seed=1),
    "thin_weights": lambda: cd.thin(POINTS, 0.3, weights=range(1, 15), fixed=[2], seed=1),
    "within": lambda: cd.cover_within(POINTS, 0.4, seed=1),
    "within_share": lambda: cd.cover_within(
        POINTS, 0.4, times=2, share=0.7, constraints=cd.Separation(0.2), seed=1
    ),
    **CONSTRAINTS,
    "cover_array": lambda: _cover(POINTS, nruns=2, fixed=[2]),
    "cover_pandas": lambda: _cover(pandas_frame(), scale_type="range", P=-5, Q=5, nn=6),
    "cover_user": lambda: _cover(POINTS, scale_type="user", R_center=[1, 2], R_scale=[3, 1]),
    "cover_bare": lambda: _cover(POINTS, return_grid=False, return_transform=False),
    "cover_miles": lambda: _cover(POINTS, DIST=cd.rdist_earth),
    "cover_km": lambda: _cover(POINTS, DIST=partial(cd.rdist_earth, miles=False)),
    "two_stage": lambda: kriging.two_stage(POINTS, 4, MODEL, seed=1),
    "information": lambda: kriging.information(
        POINTS, kriging.Model("matern32", 1, trend="linear")
    ),
    "coverage": lambda: cd.Coverage(-np.inf, 2),
    "minimax": cd.Minimax,
    "total_distance": cd.TotalDistance,
    "spread": lambda: cd.Spread(-5, -2),
    "maximin": cd.Maximin,
    "reach": lambda: cd.Reach(0.3),
    "max_pro": cd.MaxPro,
    "projection": lambda: cd.Projection(0.25),
    "mean_variance": lambda: kriging.MeanVariance(MODEL),
    "max_variance": lambda: kriging.MaxVariance(MODEL),
    "empirical_variance": lambda: kriging.EmpiricalVariance(MODEL),
    "entropy": lambda: kriging.Entropy(MODEL),
    "estimation": lambda: kriging.Estimation(MODEL, 0.25),
    "minkowski": lambda: cd.Minkowski(3),
    "mahalanobis": cd.Mahalanobis,
    "mixed": lambda: cd.Mixed(2.5),
    "model_exponential": lambda: MODEL,
    "model_gaussian": lambda: kriging.Model("gaussian", 0.3, nugget=0.1),
    "model_power": lambda: kriging.Model("power_exponential", 0.3, power=1.5, trend="zero"),
    "model_matern32": lambda: kriging.Model("matern32", 0.3, trend="linear"),
    "model_matern52": lambda: kriging.Model("matern52", 0.3),
    "model_wendland": lambda: kriging.Model("wendland", 0.8),
    "stream": partial(_stream, "Rejection"),
    "stream_rounding": partial(_stream, "Rounding"),
}


def _is_drawn(ax):
    from matplotlib import pyplot

    pyplot.close(ax.figure)
    # A pairs plot draws in panels within the axes.
    return any(panel.has_data() for panel in [*ax.figure.axes, *ax.child_axes])


def uses(name, value):
    """Calls whose results show that `value` came back whole, its private parts too."""
    rows = [0, 3, 5, 9]
    if isinstance(value, cd.Design):
        problem = PROBLEMS.get(name.removeprefix("design_"), PROBLEMS["array"])
        measures = ["points", "minimax", "maximin", "mean_distance"]
        # A result warns if it is scored by a metric that is not its own; its rows do not.
        ids = value.best_id if name in ("cover_miles", "cover_km") else value
        return {
            "len": lambda: len(value),
            "asarray": lambda: np.asarray(value),
            "column": lambda: value[:, 0],
            "score": lambda: cd.score(ids=ids, **problem()),
            "assess": lambda: cd.assess(value).loc[measures].to_numpy(),
            "variance": lambda: kriging.variance(value, MODEL),
            "plot": lambda: _is_drawn(value.plot()),
            "plot_swaps": lambda: _is_drawn(value.plot_swaps()),
            "plot_history": lambda: _is_drawn(value.plot_history()),
            "assignment": value.assignment,
            "backups": lambda: value.backups(2),
        }
    if isinstance(value, (cd.Separation, cd.Quotas, cd.Budget)):
        # Every design of so small a problem is tried, so no better search changes the result.
        return {"select": lambda: cd.select(POINTS, 3, constraints=value, seed=1).opt_crit}
    if isinstance(value, cd.Criterion):
        return {"score": lambda: cd.score(POINTS, rows, value)}
    if isinstance(value, (cd.Minkowski, cd.Mahalanobis, cd.Mixed)):
        candidates = soils() if isinstance(value, cd.Mixed) else POINTS
        return {"score": lambda: cd.score(candidates, rows, metric=value)}
    if isinstance(value, kriging.Model):
        return {
            "call": lambda: value([0, 0.1, 0.5]),
            "variance": lambda: kriging.variance(rows, value, POINTS),
        }
    if isinstance(value, kriging.TwoStage):
        return {"score": lambda: cd.score(POINTS, value.best_id, kriging.EmpiricalVariance(MODEL))}
    if isinstance(value, cd.RRandom):
        return {"continue": lambda: [value.runif(3), value.sample(1000, 5)]}
    return {}


def words_of_summary(design):
    """The criterion and method, which a design tells only here. The layout may change."""
    lines = dict(line.split(maxsplit=1) for line in design.summary().splitlines()[1:])
    return [*lines["criterion"].split(" = "), lines["method"]]
