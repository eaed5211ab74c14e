"""Designs whose size follows from a distance."""

import math
from collections.abc import Iterable
from typing import Any

from .._blocks.choice import as_blocks, computed, is_gathered
from .._constraints import Constraint
from .._core import cover_within as native_cover_within
from .._core import thin as native_thin
from .._criteria import Reach
from .._engine import CriterionRequest, SeparationRequest, SizingRequest
from .._inputs.arguments import number, text, whole_number, worker_count
from .._inputs.progress import Progress, reporting
from .._inputs.seeds import Seed, run_seeds
from .._metrics import EUCLIDEAN, Metric
from .._results.design import Design
from .task import read_task


def cover_within(
    candidates: Any,
    radius: float,
    *,
    times: int = 1,
    share: float = 1.0,
    metric: Metric = EUCLIDEAN,
    scale: Any = None,
    weights: Any = None,
    targets: Any = None,
    fixed: Any = None,
    columns: Any = None,
    eligible: Any = None,
    constraints: Iterable[Constraint] | Constraint = (),
    method: str = "best",
    nruns: int = 1,
    effort: float = 1.0,
    time_limit: float | None = None,
    seed: Seed = None,
    workers: int | None = None,
    progress: Progress = None,
) -> Design:
    """Choose the fewest candidates that leave no target farther than a radius.

    The design is the least set of which ``times`` points u have ``d(x, u) <= radius``, for targets
    x that make up a ``share`` of the weight.

    This is the location set covering problem. The count is the least found, not a proven one.

    Parameters
    ----------
    candidates : array_like or data frame of shape (N, d)
        As in `select`.
    radius : float
        In the units of the metric, after any scaling. A target exactly this far away is reached.
    times : int
        How many points, the fixed ones among them, must reach a target.
    share : float
        The share of the targets' weight that must be reached, above 0 and at most 1.
    weights : array_like or str, optional
        What each target counts toward the share. They do not stretch the radius, and a target of
        weight zero need not be reached.
    method : {"best", "greedy"}
        "greedy" adds the point that reaches most until the goal is met; "best" then takes points
        away for as long as it can mend the loss.
    nruns : int
        How many independent runs to make. Only the best is kept.
    metric, scale, targets, fixed, columns, eligible, constraints
        As in `select`.
    effort, time_limit, seed, workers, progress
        As in `select`. However short the time limit, the design meets the goal.

    Returns
    -------
    Design
        Its ``opt_crit`` is the weight that is reached, and its new rows are in ascending order.

    Raises
    ------
    ValueError
        If the goal needs targets that too few candidates reach, which it names; or if no design is
        found that keeps the constraints.

    References
    ----------
    [spopt]_

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.cover_within(range(15), 2).best_id
    array([ 2,  7, 12])
    """
    goal = (
        number("radius", radius),
        float(whole_number("times", times, 1)),
        number("share", share),
    )
    name, search = repr(Reach(radius)), _search(method, nruns, effort, time_limit, seed, workers)
    task = read_task(
        _in_memory(candidates, "cover_within"),
        metric,
        scale,
        computed(weights),
        targets,
        fixed=computed(fixed),
        columns=columns,
        eligible=computed(eligible),
        constraints=constraints,
        distance=goal[0],
    )
    with reporting(progress) as report:
        found = native_cover_within(task.request, goal, search, report)
    reached = "every target" if share == 1 else f"{100 * goal[2]:.6g}% of the weight"
    often = "" if times == 1 else f" {int(times)} times"
    words = f"the fewest points that reach {reached}{often} within {goal[0]:g}"
    return task.design(found, (name, CriterionRequest("reach", goal[:2])), method, goal=words)


def thin(
    candidates: Any,
    distance: float,
    *,
    metric: Metric = EUCLIDEAN,
    scale: Any = None,
    weights: Any = None,
    fixed: Any = None,
    columns: Any = None,
    eligible: Any = None,
    constraints: Iterable[Constraint] | Constraint = (),
    method: str = "best",
    nruns: int = 1,
    effort: float = 1.0,
    time_limit: float | None = None,
    seed: Seed = None,
    workers: int | None = None,
    progress: Progress = None,
) -> Design:
    """Keep the most rows of which no two are closer than a distance.

    The design has the largest ``sum of w(u)`` such that ``d(u, v) >= distance`` for all its pairs.

    The count is the most found, not a proven one. Memory grows with the rows, not the close pairs.

    Parameters
    ----------
    candidates : array_like or data frame of shape (N, d)
        As in `select`.
    distance : float
        In the units of the metric, after any scaling. Rows exactly this far apart may both stay.
    weights : array_like or str, optional
        With them the heaviest such set is kept, rather than the largest. They do not stretch the
        distance, and a row of weight zero is never kept.
    fixed : array_like or Design, optional
        As in `select`. These all stay, even if they are closer to each other.
    method : {"best", "greedy"}
        "greedy" keeps the least crowded row again and again; "best" then anneals that set.
    nruns : int
        How many independent runs to make. Only the best is kept.
    metric, scale, columns, eligible, constraints, effort, time_limit, seed, workers, progress
        As in `select`.

    Returns
    -------
    Design
        Its ``opt_crit`` is the number of rows kept, or their weight. The new ones are in ascending
        order.

    References
    ----------
    [spThin]_ poses the same problem.

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.thin([0, 1, 2, 3, 4], 2).best_id
    array([0, 2, 4])
    >>> cd.thin([0, 1, 2, 3, 4], 2, weights=[1, 5, 1, 5, 1]).best_id
    array([1, 3])
    """
    distance = number("distance", distance)
    search = _search(method, nruns, effort, time_limit, seed, workers)
    task = read_task(
        _in_memory(candidates, "thin"),
        metric,
        scale,
        computed(weights),
        None,
        fixed=computed(fixed),
        columns=columns,
        eligible=computed(eligible),
        constraints=constraints,
        distance=distance,
    )
    with reporting(progress) as report:
        found = native_thin(task.request, distance, search, report)
    name, most = ("rows kept", "most") if weights is None else ("weight kept", "heaviest")
    return task.design(
        found,
        (name, CriterionRequest("kept")),
        method,
        goal=f"the {most} rows with no two closer than {distance:g}",
        own_rule=SeparationRequest(distance, is_scaled=True),
    )


def _search(
    method: str,
    nruns: int,
    effort: float,
    time_limit: float | None,
    seed: Seed,
    workers: int | None,
) -> SizingRequest:
    return SizingRequest(
        method=text("method", method),
        effort=number("effort", effort),
        time_limit=math.inf if time_limit is None else number("time_limit", time_limit),
        workers=worker_count(workers),
        seeds=run_seeds(seed, whole_number("nruns", nruns, 1)),
    )


def _in_memory(candidates: Any, function: str) -> Any:
    blocks = as_blocks(candidates)
    return (
        blocks.gathered() if blocks is not None and is_gathered(blocks, 1, function) else candidates
    )
