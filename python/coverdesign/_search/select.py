"""Choosing a design from candidates by any criterion."""

import math
import time
from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

import numpy as np

from .._blocks.calls import select_in_blocks
from .._blocks.choice import as_blocks, computed, gathered, is_gathered, obstacle, with_weights
from .._blocks.frames import column_names
from .._blocks.pacing import Pace
from .._blocks.reading import Form
from .._constraints import Constraint, read_constraints
from .._core import select as native_select
from .._criteria import Coverage, Criterion, MaxPro, read_criterion
from .._engine import CriterionRequest, SearchRequest
from .._inputs.arguments import number, shown, text, whole_number, worker_count
from .._inputs.caller import warn_caller
from .._inputs.containers import is_frame
from .._inputs.progress import Progress, reporting
from .._inputs.seeds import Seed, run_seeds
from .._metrics import EUCLIDEAN, Metric
from .._results.design import Design
from .._results.given import read_start, weight_column
from .._results.job import Job
from .executor import on_executor
from .task import read_task

_DEFAULT = Coverage()
_EXCESS = "Coverage(p=-inf, q=20) of the distance beyond each target's least"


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
    columns: Any = None,
    eligible: Any = None,
    constraints: Iterable[Constraint] | Constraint = (),
    phases: Iterable[int] | int | None = None,
) -> Design:
    """Choose the `n` candidates that are best by a criterion. Row numbers count from 0.

    Parameters
    ----------
    candidates : array_like or data frame of shape (N, d)
        The points to choose from. A repeated row counts each time as a point to cover, and
        coincident rows are never both chosen while another choice remains. A GeoDataFrame of
        points counts by their x and y, and by default with "great_circle" if its CRS is geographic.
        A Dask array or DataFrame need not fit in memory: under the coverage and spread families
        it is read partition by partition, and row numbers count through them all.
    n : int
        How many points to choose, besides the fixed ones.
    criterion : Criterion or str
        `Coverage`, `Minimax`, `TotalDistance`, `Reach`, `Spread`, `Maximin`, `Projection`,
        `MaxPro`, or one of `coverdesign.kriging`; plain ones also by name, as "minimax".
        If none is named it is `Coverage`, unless some targets are so far from every allowed site
        that they would set it. Then each target counts by its distance beyond the least that it
        could have, ``opt_crit`` is of that excess, and a warning names the far targets.
    metric : str, metric or callable
        "euclidean", "manhattan", "chebyshev", "hamming", "cosine", "jaccard", "great_circle"
        (longitude then latitude, unless a frame's names say otherwise; km),
        "precomputed" (`candidates` is the matrix: square, condensed, labelled or clients by sites,
        with inf for no route),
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
    fixed : array_like or Design, optional
        Points that stay in the design: row numbers, a boolean mask or the name of such a column, a
        matrix of coordinates, or all the points of a result. Whole floats are row numbers too, with
        a warning if they could be coordinates.
        Those that are no candidates count in the criterion, and come back in the result's
        ``fixed`` but not in its ``best_id``.
    start : array_like or Design, optional
        The `n` candidates that every run starts from, given likewise, or ``(nruns, n)`` row
        numbers. For "greedy", its first few points.
    method : {"best", "swap", "greedy"}
        "best" is the strongest search. "swap" exchanges points until no single swap helps.
        "greedy" adds one point at a time, so the first k of its points are a design too; for
        `Maximin` it is the method of Kennard and Stone.
    nruns : int
        How many independent runs to make; the best is returned.
    effort : float
        Multiplies the counted budget of work of "best". Results repeat at any effort.
    time_limit : float, optional
        The most seconds to take. A search that it hurries may not repeat. With ``effort=inf``
        the search takes all of that time. With an `executor` it applies to each run. If even a
        first design takes clearly longer, it is returned with a warning.
    seed : int, numpy.random.Generator or RRandom, optional
        The same seed gives the same design, whatever `workers` and `executor` are.
    workers : int, optional
        The number of threads; by default RAYON_NUM_THREADS, else OMP_NUM_THREADS, else one for
        each core. -1 is every core. With an `executor` it is for each run: by default a pool's
        simultaneous runs share the threads, and on other executors each of several runs has one.
    progress : bool or callable, optional
        By default long work shows a bar in a terminal or notebook. A function is called with the
        share of work done, from 0 to 1.
    executor : concurrent.futures.Executor, optional
        Makes the runs, one task each; for Dask, pass ``client.get_executor()``. On thread pools,
        process pools and Dask, Ctrl-C or a failed run stops the others.
    columns : list of str or int, optional
        The columns that are coordinates; the others ride along into the result's ``design``. By
        default those of a result given as `fixed` or `start`; else a GeoDataFrame's geometry; else
        all that are not named for another role.
    eligible : array_like or str, optional
        The rows that may be chosen: True or False for each, the name of such a column, or row
        numbers. The others are still covered, and may be fixed.
    constraints : list of Separation, Quotas or Budget
        Rules that the result keeps, whatever the criterion and the method. A `start` must too.
    phases : list of int, optional
        Rising totals of new points. With ``[20, 40]``, the first 20 and the first 40 rows of
        ``best_id`` are good designs too, beside the fixed points. Quotas and a budget speak of the
        whole design.

    Returns
    -------
    Design

    Raises
    ------
    ValueError
        If no design can keep the constraints, or none is found that does.

    References
    ----------
    [Royle1997]_, section 3, for "swap". Each criterion gives its own formula and source.

    Examples
    --------
    >>> import coverdesign as cd
    >>> out = cd.select(range(15), 3, "minimax")
    >>> sorted(out.best_id.tolist()), out.opt_crit
    ([2, 7, 12], 2.0)
    """
    is_default, criterion = criterion is _DEFAULT, read_criterion(criterion)
    constraints, began = read_constraints(constraints), time.monotonic()
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor, not {shown(executor)}; "
            "for Dask, pass client.get_executor()"
        )
    search = SearchRequest(
        n=whole_number("n", n, 1),
        method=text("method", method),
        start=None,
        effort=number("effort", effort),
        time_limit=math.inf if time_limit is None else number("time_limit", time_limit),
        workers=worker_count(workers),
        seeds=run_seeds(seed, whole_number("nruns", nruns, 1)),
        phases=_read_phases(phases),
    )
    names = None
    if (blocks := as_blocks(candidates, search.workers)) is not None:
        by_name = {"columns": columns, "eligible": eligible, "constraints": constraints or None}
        others = {"targets": targets, "start": start, "executor": executor, **by_name}
        others["phases"] = search.phases or None
        others[f"method={method!r}"] = method if method in ("swap", "greedy") else None
        fixed, form = computed(fixed), Form.of(metric, scale, weights, weight_column(fixed, start))
        if not is_gathered(blocks, search.n, obstacle(criterion, metric, [fixed], **others)):
            blocks = with_weights(blocks, weights)
            with reporting(progress) as report:
                pace = Pace(began + search.time_limit, report)
                design = select_in_blocks(blocks, form, criterion, fixed, search, pace)
            _warn_if_infinite(criterion, design.opt_crit)
            design._job = Job(criterion._native()).state()
            return design
        names = column_names(candidates)
        has_names = any(value is not None for value in by_name.values())
        candidates = (
            blocks.gathered() if has_names else gathered(blocks, form, [targets, fixed, start])
        )
        weights, eligible = computed(weights), computed(eligible)
    task = read_task(
        candidates,
        metric,
        scale,
        weights,
        targets,
        fixed=fixed,
        start=start,
        columns=columns,
        eligible=eligible,
        constraints=constraints,
        distance=Job(criterion._native()).radius,
    )
    setting, request, distances = task.setting, task.request, task.setting.metric == "precomputed"
    search = search._replace(
        start=setting.converted_start(
            read_start(start, setting.candidates, task.held, distances=distances),
            could_be_runs=n == 2 and not is_frame(start),
        )
    )
    name, native = (
        repr(criterion),
        CriterionRequest("default") if is_default else criterion._native(),
    )
    with reporting(progress) as report:
        if executor is None:
            found = native_select(request, native, search, report)
        else:
            found = on_executor(executor, request, native, search, report)

    _warn_if_infinite(criterion, found.value)
    native = criterion._native()
    if found.excess is not None:
        name, native = _EXCESS, CriterionRequest("excess", list(found.excess))
    design = task.design(found, (name, native), method, phases=search.phases)
    design._name_columns(names)
    return design


def _read_phases(phases: Any) -> list[int]:
    if phases is None:
        return []
    is_several = np.iterable(phases) and not isinstance(phases, str)
    return [whole_number("phases", size, 1) for size in (phases if is_several else [phases])]


def _warn_if_infinite(criterion: Criterion, value: float) -> None:
    if value != math.inf or criterion.maximised:
        return
    cause = (
        "two of its points share a value in some column, as they must if a column is constant or "
        "has fewer levels than the design has points, or if fixed points share one; "
        "use finer candidates, drop that column, or see latin_hypercube"
        if isinstance(criterion, MaxPro)
        else "the design may have too few points for this criterion, or points that coincide, "
        "or the distances may be too large for a double"
    )
    warn_caller(f"{criterion!r} is infinite for the best design found: {cause}")
