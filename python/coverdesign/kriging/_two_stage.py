"""Trading space-filling points for estimation points."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._criteria import Criterion, read_criterion
from .._inputs.arguments import whole_number
from .._inputs.arrays import Floats, Ids
from .._metrics import EUCLIDEAN, Metric
from .._search.score import score
from .._search.select import select
from ._criteria import EmpiricalVariance, Estimation
from ._model import Model


@dataclass(frozen=True, eq=False)
class TwoStage:
    """The result of `two_stage`.

    Attributes
    ----------
    design : ndarray or data frame
        The chosen rows as given.
    best_id : ndarray of int
        Their row numbers: the estimation points, the space-filling ones, then the fixed.
    opt_crit : float
        The design's `EmpiricalVariance`.
    estimation_points : int
        How many points were traded.
    variances : ndarray
        The `EmpiricalVariance` with 0, 1, 2, ... of them, as far as was tried.

    Examples
    --------
    >>> import coverdesign as cd
    >>> out = cd.kriging.two_stage(range(30), 4, cd.kriging.Model("exponential", 3), seed=1)
    >>> bool(out.opt_crit == out.variances.min())
    True
    """

    __module__ = "coverdesign.kriging"

    design: Any
    best_id: Ids
    opt_crit: float
    estimation_points: int
    variances: Floats


def two_stage(
    candidates: Any,
    n: int,
    model: Model,
    criterion: Criterion | str = "minimax",
    *,
    metric: Metric = EUCLIDEAN,
    scale: Any = None,
    targets: Any = None,
    fixed: Any = None,
    **options: Any,
) -> TwoStage:
    """Choose most points to fill the space and a few to estimate the range (section 6).

    One point after another is taken from the first stage and given to the second, for as long as
    that lowers the `EmpiricalVariance`.

    Parameters
    ----------
    candidates, n, metric, scale, targets, fixed
        As in `select`.
    model : Model
    criterion : Criterion or str
        For the first stage. The second is ``Estimation(model, 0)``.
    **options
        `effort`, `seed`, `workers` and the like, for each call of `select`.

    Returns
    -------
    TwoStage

    Examples
    --------
    >>> import coverdesign as cd
    >>> model = cd.kriging.Model("exponential", 1 / 7)
    >>> out = cd.kriging.two_stage(cd.grid([(0, 1), (0, 1)], 11), 7, model, seed=1)
    >>> len(out.design), out.estimation_points > 0
    (7, True)
    """
    n, criterion, judge = (
        whole_number("n", n, 1),
        read_criterion(criterion),
        EmpiricalVariance(model),
    )
    shared: dict[str, Any] = {"metric": metric, "scale": scale}
    covered = None if criterion.maximised else targets
    variances: list[float] = []
    for traded in range(n):
        found = select(
            candidates, n - traded, criterion, targets=covered, fixed=fixed, **shared, **options
        )
        held = found._rows_or_coordinates(same_candidates=True)
        if traded:
            found = select(
                candidates, traded, Estimation(model, 0), fixed=held, **shared, **options
            )
        variances.append(score(candidates, found, judge, targets=targets, **shared))
        if variances[-1] >= min(variances[:-1], default=math.nan):
            break
        best, count = found, traded
    return TwoStage(best.design, best.best_id, variances[count], count, np.array(variances))
