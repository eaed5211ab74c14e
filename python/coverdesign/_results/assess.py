"""Many measures of a design at once."""

import itertools
import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._inputs.arrays import Floats
from .._metrics import EUCLIDEAN, Metric
from .box_minimax import exact_is_affordable, farthest_places
from .compared import Compared, read_designs
from .design import Design
from .service import Service

_TIE = 1e-9
_DISCREPANCIES: dict[str, Any] = {
    "centred": "CD",
    "wrap_around": "WD",
    "mixture": "MD",
    "l2_star": "L2-star",
}
_MOST_COLUMNS_IN_PAIRS = 50
_NO_LENGTH = 5e-324


def assess(
    design: Any,
    candidates: Any = None,
    *,
    bounds: ArrayLike | None = None,
    metric: Metric = EUCLIDEAN,
    scale: Any = None,
    targets: Any = None,
    columns: Any = None,
    weights: Any = None,
) -> pd.DataFrame:
    """Tabulate the field's measures for one design, or for several side by side.

    Parameters
    ----------
    design : Design, TwoStage, array_like, or a list or dict of them
        A result, coordinates, or row numbers of `candidates`. A dict's keys name the columns.
    candidates : array_like or data frame, optional
        The points to cover. By default a `Design`'s own, with its metric and scale; for plain
        coordinates, the whole box.
    bounds : array_like of shape (d, 2), optional
        The box. By default the smallest around the candidates, or without them the unit cube.
    metric, scale, targets
        As in `select`. Beside `candidates`, a `Design`'s own metric and scale apply only if given
        again; leaving them out brings a warning.
    columns : list of str or int, optional
        As in `select`. By default those that a `Design` was made with.
    weights : array_like or str, optional
        What each point to cover counts in the rows ``before_*`` and ``after_*``, and in no other.
        They need `candidates`. By default a `Design`'s own, where it covers its own targets.

    Returns
    -------
    DataFrame
        A column for each design, and these rows. NaN marks what does not apply.

        ``points``
            How many.
        ``minimax``, ``minimax_index``
            The largest distance from a point to cover to the design, and the fewest design points
            at that distance from such a point (more is better).
        ``maximin``, ``maximin_index``
            The least distance within the design, and how many pairs have it (fewer is better).
        ``mean_distance``
            From a point to cover to the design.
        ``mesh_ratio``
            ``minimax`` over half of ``maximin``; low means even.
        ``box_minimax``
            See `box_minimax`. NaN past a quarter of its limits, and for metrics but the Euclidean.
        ``tree_mean``, ``tree_sd``
            Of the edges of the minimum spanning tree.
        ``centred_discrepancy``, ``wrap_around_discrepancy``, ``mixture_discrepancy``
            With ``l2_star_discrepancy``, as ``scipy.stats.qmc.discrepancy`` gives them. These and
            the next four are taken on the numeric columns, with the box as the unit cube.
        ``nn_entropy``, ``kernel_entropy``
            Shannon entropy by nearest neighbours (Kozachenko and Leonenko), and by a Gaussian
            kernel of width ``n**(-1/(d+4)) / sqrt(12)``. Higher is more even.
        ``worst_1d_projection``, ``worst_2d_projection``
            The least distance between two points in any one column, and in any two (of up to 50).
        ``aco``, ``api``
            For a result of several runs, Royle and Nychka's measures in percent: how far a run
            ends from the best, and how far it came from its start, relative to where it ended.
        ``after_mean``, ``after_median``, ``after_p95``, ``after_max``
            The mean, median, 95th percentile and largest distance from a point to cover to the
            design. A weight counts as so many copies of its point, and stretches no distance.
        ``before_mean``, ``before_median``, ``before_p95``, ``before_max``
            The same for a result's fixed points alone.
        ``spent``, ``group 'name'``
            Only for a result with a `Budget` or `Quotas`: the cost of its new points, and its count
            in each group. A name that two constraints share is numbered, as ``spent (2)``.

    References
    ----------
    [Johnson1990]_ for the indices; [Pronzato2012]_, sections 2.3 and 3.3, for the tree and
    the entropies; [Royle1997]_, section 4.

    Examples
    --------
    >>> import coverdesign as cd
    >>> table = cd.assess({"ends": [0, 8], "inside": [2, 6]}, range(9))
    >>> table.loc[["minimax", "maximin"]]
             ends  inside
    minimax   4.0     2.0
    maximin   8.0     4.0
    """
    if weights is not None and candidates is None:
        raise ValueError("weights are those of the points to cover, so give the candidates too")
    compared = read_designs(
        design, candidates, bounds, metric, scale, targets, columns=columns, weights=weights
    )
    measures = {name: _measures(one) for name, one in compared.items()}
    # Without an index, the order of the rows depends on the version of pandas.
    rows = dict.fromkeys(itertools.chain.from_iterable(measures.values()))
    return pd.DataFrame(measures, index=list(rows), dtype=float)


def _measures(one: Compared) -> dict[str, float]:
    setting = one.setting
    nearest, ties, _, between = setting.survey(one.design, one.outside, between=True)
    reported = _for_a_report(one, nearest)
    mean, exact, cube = nearest.mean(), math.nan, np.empty((len(between), 0))
    if setting.metric != "precomputed":
        points, values = one.points, setting.candidates.values
        box = np.column_stack([values.min(0), values.max(0)]) if one.box is None else one.box
        extent = np.ptp(box, axis=1)
        kept = [k for k in np.flatnonzero(extent) if k not in setting.candidates.levels]
        with np.errstate(over="ignore"):
            cube = (points - box[:, 0])[:, kept] / extent[kept]
        if not np.isfinite(cube).all():
            raise ValueError("design lies too far outside the bounds or the candidates")
        is_euclidean = setting.native.name == "euclidean"
        if (
            is_euclidean
            and extent.all()
            and exact_is_affordable(len(points), len(box), in_passing=True)
        ):
            divisors = _divisors(values, setting.scale)
            exact, places = farthest_places(points / divisors, box / divisors[:, np.newaxis])
            if one.is_sampled and setting.targets is None:
                remote = replace(setting, targets=places * divisors).survey(one.design, None)
                nearest, ties = remote.nearest, remote.ties
    # Python's floats, unlike NumPy's, divide inf by inf without a warning.
    minimax = float(nearest.max())
    within = _within(np.minimum(between, between.T))
    return {
        "points": len(between),
        "minimax": minimax,
        "minimax_index": ties[nearest >= minimax * (1 - _TIE)].min(),
        "maximin": within["maximin"],
        "maximin_index": within["maximin_index"],
        "mean_distance": mean,
        "mesh_ratio": 2 * minimax / within["maximin"] if within["maximin"] else math.inf,
        "box_minimax": exact,
        **within,
        **_in_unit_cube(cube),
        **_of_runs(one.result),
        **reported,
        # The sample of a box misses its farthest places.
        "after_max": max(reported["after_max"], minimax if one.is_sampled else 0),
    }


def _for_a_report(one: Compared, nearest: Floats) -> dict[str, float]:
    result, weights, before, amounts = one.result, one.weights, Service(), {}
    if result is not None:
        new = len(result) - result._held_count
        held = one.design[new:]
        if len(held) or one.outside is not None:
            found = one.setting.survey(held if len(held) else None, one.outside)
            before = Service.of(found.nearest, weights)
        if (job := result._kept_job()) is not None:
            amounts = job.amounts(
                result.best_id[:new], result.best_id[new:], result._candidate_count
            )
    figures = {"before": before, "after": Service.of(nearest, weights)}
    return {
        f"{when}_{name}": value
        for when, service in figures.items()
        for name, value in service._asdict().items()
    } | amounts


def _divisors(values: Floats, scale: str | list[float]) -> Floats:
    if scale == "unscaled":
        return np.ones(values.shape[1])
    if not isinstance(scale, str):
        return np.abs(scale)
    # Squares would overflow in extreme units; a power of two changes no digit.
    powers = np.frexp(np.abs(values).max(axis=0))[1]
    near_one = np.ldexp(values, -powers)
    spread = np.ptp(near_one, axis=0) if scale == "range" else near_one.std(axis=0, ddof=1)
    spread = np.ldexp(spread, powers)
    return np.where(spread > 0, spread, 1)


def _within(between: Floats) -> dict[str, float]:
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import minimum_spanning_tree

    names = ("maximin", "maximin_index", "tree_mean", "tree_sd")
    if len(between) < 2 or np.isnan(between).any():
        return dict.fromkeys(names, math.nan)
    pairs = between[np.triu_indices(len(between), 1)]
    # To SciPy a zero is no edge.
    edges = minimum_spanning_tree(csr_matrix(np.triu(np.maximum(between, _NO_LENGTH), 1))).data
    edges[edges == _NO_LENGTH] = 0
    least = float(pairs.min())
    spread = edges.std() if np.isfinite(edges).all() else math.nan
    values = (least, (pairs <= least * (1 + _TIE)).sum(), edges.mean(), spread)
    return dict(zip(names, values, strict=True))


def _in_unit_cube(cube: Floats) -> dict[str, float]:
    from scipy.spatial import KDTree, distance
    from scipy.stats import qmc

    def gaps(points: Floats) -> Floats:
        return np.asarray(KDTree(points).query(points, 2)[0])[:, 1]

    n, d = cube.shape
    inside = d > 0 and bool((np.abs(cube - 0.5) <= 0.5 + _TIE).all())
    measures = {
        f"{name}_discrepancy": qmc.discrepancy(cube.clip(0, 1), method=code) if inside else math.nan
        for name, code in _DISCREPANCIES.items()
    }
    names = ("nn_entropy", "kernel_entropy", "worst_1d_projection", "worst_2d_projection")
    if n < 2 or d == 0:
        return measures | dict.fromkeys(names, math.nan)
    log_ball = d / 2 * math.log(math.pi) - math.lgamma(d / 2 + 1)
    with np.errstate(divide="ignore"):
        by_neighbours = d * np.log(gaps(cube)).mean() + math.log(n - 1) + log_ball + np.euler_gamma
    width = n ** (-1 / (d + 4)) / math.sqrt(12)
    crowds = np.exp(-0.5 * distance.cdist(cube, cube, "sqeuclidean") / width**2).mean(axis=1)
    by_kernel = d * math.log(width * math.sqrt(2 * math.pi)) - np.log(crowds).mean()
    pairs = itertools.combinations(range(d if d <= _MOST_COLUMNS_IN_PAIRS else 0), 2)
    in_planes = min((gaps(cube[:, pair]).min() for pair in pairs), default=math.nan)
    values = (by_neighbours, by_kernel, np.diff(np.sort(cube, axis=0), axis=0).min(), in_planes)
    return measures | dict(zip(names, values, strict=True))


def _of_runs(result: Design | None) -> dict[str, float]:
    if result is None or len(result.other_crit) < 2:
        return {"aco": math.nan, "api": math.nan}
    ends = result.other_crit
    best = ends[(result.other_designs == result.best_id).all(axis=1).argmax()]
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            "aco": 100 * np.abs((ends - best) / best).mean(),
            "api": 100 * np.abs((result.start_crits - ends) / ends).mean(),
        }
