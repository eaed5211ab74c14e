"""The legacy call."""

import math
import warnings
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._core import cover_design as native_cover_design
from .._engine import CoverRequest
from .._errors import Wording
from .._inputs.arguments import flag, number, text, worker_count
from .._inputs.containers import is_frame
from .._inputs.matrices import read_square
from .._inputs.progress import Progress, reporting
from .._inputs.seeds import Seed, start_sampler
from .._inputs.tables import read_table, read_vector
from .._metrics import Metric, Mixed, globe_of, native_metric, rdist, warn_of_latitude_first
from .._results.design import CoverDesign, design_parts
from .._results.given import read_given, read_start
from .._results.stored import StoredSetting
from .._setting import Setting


def cover_design(
    R: Any,
    nd: float,
    P: float = -20,
    Q: float = 20,
    nruns: int = 1,
    DIST: Metric | None = None,
    fixed: Any = None,
    start: Any = None,
    nn: bool | int | None = True,
    *,
    num_nn: int = 100,
    scale_type: str = "unscaled",
    R_center: ArrayLike | None = None,
    R_scale: ArrayLike | None = None,
    max_loop: int = 20,
    return_grid: bool = True,
    return_transform: bool = True,
    verbose: bool = False,
    method: str = "fields",
    seed: Seed = None,
    workers: int | None = None,
    progress: Progress = None,
) -> CoverDesign:
    """Choose a space-filling design, as R's ``fields::cover.design`` does.

    The search swaps points to lower the coverage criterion of Royle and Nychka,
    ``(sum over other rows x of (sum over design points u of d(x, u)**P)**(Q/P))**(1/Q)``.
    With the same arguments and seed it gives fields' design. Row numbers count from 0.

    Parameters
    ----------
    R : array_like or data frame of shape (N, d)
        The candidates. A vector is one column. Duplicate rows count once, with a warning.
    nd : int
        How many points to choose, besides the fixed ones.
    P, Q : float
        The exponents. ``P=-inf, Q=inf`` is the minimax criterion.
    nruns : int
        How many random starts to try; the best run is returned.
    DIST : str, metric or callable, optional
        "euclidean" (the default), "manhattan", "chebyshev", `rdist_earth`, any other `metric` of
        `select`, or a function that takes arrays of shapes (m, d) and (n, d) and returns their
        (m, n) distances.
    fixed : array_like, optional
        Points that stay in the design: row numbers, a boolean mask, or a matrix of candidates'
        coordinates. Whole floats are row numbers too, with a warning if they could be coordinates.
    start : array_like, optional
        Where every run starts, given likewise; its length then replaces `nd`. An array of
        ``(nruns, nd)`` row numbers gives each run its own start.
    nn : bool, int or None
        Whether a point tries only its `num_nn` nearest rows. A number above 1 is that count.
    num_nn : int
        How many nearest rows.
    scale_type : {"unscaled", "range", "unit.sd", "user"}
        How columns are scaled before distances are taken.
    R_center, R_scale : array_like of shape (d,), optional
        The centre and scale for "user". Given a scale but no centre, method "fields" centres on
        the column means, as fields does.
    max_loop : int
        The most passes that a run of method "fields" makes.
    return_grid, return_transform : bool
        Whether the result has the candidates as ``grid``, and the scaling as ``transform``.
    verbose : bool
        Print each run's criterion and the winning run's swaps.
    method : {"fields", "swap", "greedy", "best"}
        "fields" replays fields, with its rounding errors and its early stop. "swap" is the same
        algorithm in sound arithmetic, run until no single swap helps. "greedy" and "best" are
        those of `select`.
    seed : int, numpy.random.Generator or RRandom, optional
        An int is R's ``set.seed``.
    workers : int, optional
        The number of threads; by default as in `select`, and -1 for every core. It never changes
        the result.
    progress : bool or callable, optional
        By default long work shows a bar in a terminal or notebook. A function is called with the
        share of work done, from 0 to 1.

    Returns
    -------
    CoverDesign

    References
    ----------
    [Royle1997]_, equation (1) and section 3.

    Examples
    --------
    R's ``set.seed(123); cover.design(matrix(runif(600), ncol=3), 10)``:

    >>> import coverdesign as cd
    >>> stream = cd.RRandom(123)
    >>> candidates = stream.runif(600).reshape(-1, 3, order="F")
    >>> cd.cover_design(candidates, 10, seed=stream).best_id + 1
    array([120,  29,  97,  67,  45,  36, 187,  84,  46, 138])
    """
    return_grid, verbose = flag("return_grid", return_grid), flag("verbose", verbose)
    return_transform = flag("return_transform", return_transform)
    if isinstance(DIST, str) and DIST == "precomputed":
        table = read_square("R", R)
    else:
        table = read_table("R", R, categories=isinstance(DIST, Mixed))
    given_metric = (globe_of(R) or rdist) if DIST is None else DIST
    metric = native_metric("DIST", given_metric, table.levels)
    warn_of_latitude_first("R", table, metric)
    if metric.name == "great_circle":
        table = table.on_globe()
    setting = Setting(table, None, None, given_metric, metric, "unscaled")
    unit = table.degrees_per_unit or 1
    distances = metric.name == "precomputed"
    held = read_given("fixed", fixed, table, distances=distances)
    if held.outside is not None:
        raise ValueError(
            f"fixed has the point {held.outside[0].tolist()}, which is not a candidate; "
            "add it to R, or use select"
        )
    request = CoverRequest(
        values=setting.converted(table.values),
        columns=table.columns,
        nd=number("nd", nd),
        p=number("P", P),
        q=number("Q", Q),
        nruns=number("nruns", nruns),
        metric=metric,
        lenient_metric=callable(given_metric),
        fixed=setting.converted(held.named),
        start=setting.converted_start(
            read_start(start, table, held, distances=distances),
            could_be_runs=number("nd", nd) == 2 and not is_frame(start),
        ),
        nn=_flag_or_count(nn),
        num_nn=number("num_nn", num_nn),
        scale_type=text("scale_type", scale_type),
        center=None if R_center is None else (unit * read_vector("R_center", R_center)).tolist(),
        scale=None if R_scale is None else read_vector("R_scale", R_scale).tolist(),
        max_loop=number("max_loop", max_loop),
        method=text("method", method),
        workers=worker_count(workers),
    )
    sampler = start_sampler(seed)
    with reporting(progress) as report:
        outcome = native_cover_design(request, sampler, report)
    for message in outcome.warnings:
        warnings.warn(Wording().sentence(message), stacklevel=2)

    center = outcome.center / unit
    transform = {
        "x_center": center,
        "x_scale": outcome.scale / (unit if scale_type in ("range", "unit.sd") else 1),
        "x_scale_type": scale_type,
    }
    scaling = None if scale_type == "unscaled" else (center, outcome.scale)
    stored = StoredSetting(
        given_metric,
        table.values,
        table.columns,
        transform=scaling,
        levels=table.levels,
        degrees_per_unit=unit,
    )
    result = CoverDesign(
        **design_parts(table, outcome.selection),
        _criterion_name=f"Coverage(p={request.p:g}, q={request.q:g})",
        _method=method,
        _metric=given_metric,
        _scene=stored.state() if return_grid else None,
        starts=outcome.selection.starts,
        nloop=outcome.nloop,
        nn=outcome.nn,
        num_nn=int(outcome.num_nn) if outcome.num_nn.is_integer() else outcome.num_nn,
        P=P,
        Q=Q,
        grid=table.source if return_grid else None,
        transform=transform if return_transform else None,
    )
    if verbose:
        for run, values in enumerate(zip(result.start_crits, result.other_crit, strict=True)):
            print("run {}: from {:.7g} to {:.7g}".format(run, *values))
        print(result.history.to_string(index=False))
    return result


def _flag_or_count(nn: object) -> float:
    if nn is None or nn is pd.NA:
        return math.nan
    return float(nn) if isinstance(nn, (bool, np.bool_)) else number("nn", nn)
