"""Trading space-filling points for estimation points."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._blocks.choice import as_blocks, gathered
from .._blocks.reading import Form
from .._criteria import Criterion, MaxPro, Projection, Reach, read_criterion
from .._inputs.arguments import whole_number
from .._inputs.arrays import Floats, Ids
from .._inputs.containers import Result
from .._metrics import EUCLIDEAN, Metric
from .._results.design import Design
from .._results.given import weight_column
from .._search.score import score
from .._search.select import select
from .._setting import UnusedWeights, read_setting
from ._criteria import EmpiricalVariance, Entropy, Estimation
from ._model import Model


@dataclass(frozen=True, eq=False)
class TwoStage(Result):
    """The result of `two_stage`. It is taken wherever a `Design` is.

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

    # The same points with their setting. Early pickles lack it.
    _whole = None

    def _as_design(self) -> Design:
        whole: Design | None = self._whole
        return whole or _design(self.design, self.best_id, self.opt_crit)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return self._as_design().__array__(dtype, copy)


def _design(rows: Any, ids: Ids, value: float) -> Design:
    """These points as a design of one run, without a setting."""
    values = np.array([value])
    return Design(
        design=rows,
        best_id=ids,
        opt_crit=value,
        fixed=ids[:0],
        start_design=rows,
        start_crit=value,
        other_designs=ids[np.newaxis],
        other_crit=values,
        start_crits=values,
        _swaps=(ids[:0], ids[:0], values[:0]),
        _candidate_count=0,
        _criterion_name="EmpiricalVariance",
        _method="two_stage",
        _metric=None,
        _scene=None,
    )


def two_stage(
    candidates: Any,
    n: int,
    model: Model,
    criterion: Criterion | str = "minimax",
    *,
    metric: Metric = EUCLIDEAN,
    scale: Any = None,
    weights: Any = None,
    targets: Any = None,
    fixed: Any = None,
    **options: Any,
) -> TwoStage:
    """Choose most points to fill the space and a few to estimate the range.

    One point after another is taken from the first stage and given to the second, for as long as
    that lowers the `EmpiricalVariance`.

    Parameters
    ----------
    candidates, n, metric, scale, targets, fixed
        As in `select`.
    model : Model
    criterion : Criterion or str
        For the first stage. The second is ``Estimation(model, 0)``.
    weights : array_like or str, optional
        As in `select`, for the `EmpiricalVariance`, and for the first stage if it takes them.
    **options
        `effort`, `seed`, `workers` and the like, for each call of `select`.

    Returns
    -------
    TwoStage

    References
    ----------
    [Pronzato2012]_, section 6.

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
    # Kriging needs every row at hand.
    if (blocks := as_blocks(candidates)) is not None:
        candidates = gathered(blocks, Form.of(metric, scale, weights, None), [targets, fixed])
    shared: dict[str, Any] = {"metric": metric, "scale": scale}
    covers = not criterion.maximised or isinstance(criterion, Reach)
    covered = targets if covers else None
    unused = UnusedWeights(weights) if isinstance(weights, str) else None
    # Weights belong to the targets, so a stage without those has no use for them.
    is_weighted = covered is targets and not isinstance(
        criterion, (Projection, MaxPro, Entropy, Estimation)
    )
    filling = {"targets": covered, "weights": weights if is_weighted else unused, "fixed": fixed}
    variances: list[float] = []
    for traded in range(n):
        first = found = select(candidates, n - traded, criterion, **filling, **shared, **options)
        if traded:
            found = select(
                candidates,
                traded,
                Estimation(model, 0),
                weights=unused,
                fixed=first,
                **shared,
                **options,
            )
        variances.append(
            score(candidates, found, judge, weights=weights, targets=targets, **shared)
        )
        if variances[-1] >= min(variances[:-1], default=math.nan):
            break
        best, count = found, traded
    scene = best._scene
    if scene is not None and (targets is not None or weights is not None):
        judged = read_setting(candidates, metric, scale, weights, targets, omit=weight_column(best))
        scene = {**scene, "targets": judged.targets, "weights": judged.weights}
    whole = replace(
        _design(best.design, best.best_id, variances[count]),
        fixed=first.fixed,
        _candidate_count=best._candidate_count,
        _metric=best._metric,
        _scene=scene,
    )
    result = TwoStage(best.design, best.best_id, variances[count], count, np.array(variances))
    object.__setattr__(result, "_whole", whole)
    return result
