"""Choosing a design from candidates by any criterion."""

import copy
import math
from concurrent.futures import Executor
from typing import Any

import numpy as np

from .._core import select as native_select
from .._criteria import Coverage, Criterion, read_criterion
from .._engine import SearchRequest
from .._inputs.arguments import number, shown, text, whole_number, worker_count
from .._inputs.progress import Progress, reporting
from .._inputs.rows import read_rows
from .._inputs.seeds import Seed, run_seeds
from .._metrics import EUCLIDEAN, Metric
from .._results.design import Design, design_parts
from .._results.stored import StoredSetting
from .._setting import read_setting
from .executor import on_executor

_DEFAULT = Coverage()


def select(
    candidates: Any,
    n: int,
    criterion: Criterion | str = _DEFAULT,
    *,
    metric: Metric = EUCLIDEAN,
    scale: Any = None,
    weights: Any = None,
    targets: Any = None,
    fixed: Any = None,
    start: Any = None,
    method: str = "best",
    nruns: int = 1,
    effort: float = 1.0,
    time_limit: float | None = None,
    seed: Seed = None,
    workers: int | None = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Design:
    """Choose the `n` candidates that are best by a criterion. Row numbers count from 0.

    Parameters
    ----------
    candidates : array_like or data frame of shape (N, d)
        The points to choose from. A repeated row counts each time as a point to cover, and
        coincident rows are never both chosen while another choice remains. A GeoDataFrame of
        points counts by their x and y, and by default with "great_circle" if its CRS is geographic.
    n : int
        How many points to choose, besides the fixed ones.
    criterion : Criterion or str
        `Coverage`, `Minimax`, `TotalDistance`, `Spread`, `Maximin`, `Projection`, `MaxPro`, or one
        of `coverdesign.kriging`; plain ones also by name, as "minimax".
    metric : str, metric or callable
        "euclidean", "manhattan", "chebyshev", "hamming", "cosine", "jaccard", "great_circle"
        (longitude and latitude; km), "precomputed" (`candidates` is the N x N matrix),
        `Minkowski`, `Mahalanobis`, `Mixed`, or a function that takes arrays of shapes (m, d) and
        (k, d) and returns their (m, k) distances.
    scale : {"range", "unit.sd"} or array_like of shape (d,), optional
        How columns are scaled before distances are taken, or what to divide each by.
    weights : array_like or str, optional
        A factor on each target's distance. A name means that column of the targets (by default,
        of the candidates), which is then no coordinate. Under the spread family each distance is
        multiplied by the weights of both its ends, and a row of weight zero is never chosen.
    targets : array_like or data frame of shape (M, d), optional
        The points to cover; by default the candidates. With "precomputed", their (M, N)
        distances to the candidates.
    fixed : array_like, optional
        Points that stay in the design: row numbers, a boolean mask, or a matrix of coordinates.
        Those that are no candidates count in the criterion, and come back in the result's
        ``fixed`` but not in its ``best_id``.
    start : array_like, optional
        The `n` candidates that every run starts from, or ``(nruns, n)`` row numbers. For
        "greedy", its first few points.
    method : {"best", "swap", "greedy"}
        "best" is the strongest search. "swap" exchanges points until no single swap helps.
        "greedy" adds one point at a time, so the first k of its points are a design too; for
        `Maximin` it is the method of Kennard and Stone.
    nruns : int
        How many independent runs to make; the best is returned.
    effort : float
        Multiplies the counted budget of work of "best". Results repeat at any effort.
    time_limit : float, optional
        The most seconds to search. A search that it hurries may not repeat. With ``effort=inf``
        the search takes all of that time. With an `executor` it applies to each run.
    seed : int, numpy.random.Generator or RRandom, optional
        The same seed gives the same design, whatever `workers` and `executor` are.
    workers : int, optional
        The number of threads; by default one for each core.
    progress : bool or callable, optional
        By default long work shows a bar in a terminal or notebook. A function is called with the
        share of work done, from 0 to 1.
    executor : concurrent.futures.Executor, optional
        Makes the runs, one task each; for Dask, pass ``client.get_executor()``.

    Returns
    -------
    Design

    Examples
    --------
    >>> import coverdesign as cd
    >>> out = cd.select(range(15), 3, "minimax")
    >>> sorted(out.best_id.tolist()), out.opt_crit
    ([2, 7, 12], 2.0)
    """
    criterion = read_criterion(criterion)
    setting = read_setting(candidates, metric, scale, weights, targets)
    request = setting.request(fixed=read_rows("fixed", fixed, setting.candidates))
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor, not {shown(executor)}; "
            "for Dask, pass client.get_executor()"
        )
    search = SearchRequest(
        n=whole_number("n", n, 1),
        method=text("method", method),
        start=read_rows("start", start, setting.candidates),
        effort=number("effort", effort),
        time_limit=math.inf if time_limit is None else number("time_limit", time_limit),
        workers=worker_count(workers),
        seeds=run_seeds(seed, whole_number("nruns", nruns, 1)),
    )
    with reporting(progress) as report:
        if executor is None:
            found = native_select(request, criterion._native(), search, report)
        else:
            found = on_executor(executor, request, criterion._native(), search, report)

    parts, outside = design_parts(setting.candidates, found), None
    if len(found.outside):
        outside = found.outside
        parts["fixed"] = copy.deepcopy(fixed if hasattr(fixed, "shape") else np.asarray(fixed))
    return Design(
        **parts,
        _criterion_name=repr(criterion),
        _method=method,
        _metric=setting.metric,
        _scene=StoredSetting.of(setting, outside).state(),
    )
