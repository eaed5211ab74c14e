"""Rating a given design by any criterion."""

from typing import Any

from .._core import score as native_score
from .._criteria import Coverage, Criterion, read_criterion
from .._inputs.rows import read_rows
from .._metrics import EUCLIDEAN, Metric
from .._results.design import Design
from .._setting import read_setting

_DEFAULT = Coverage()


def score(
    candidates: Any,
    ids: Any,
    criterion: Criterion | str = _DEFAULT,
    *,
    metric: Metric = EUCLIDEAN,
    scale: Any = None,
    weights: Any = None,
    targets: Any = None,
    fixed: Any = None,
) -> float:
    """Compute the criterion of a given design.

    Parameters
    ----------
    candidates, criterion, metric, scale, weights, targets
        As in `select`.
    ids : array_like or Design
        The design: a result, row numbers, a boolean mask, or a matrix of any coordinates.
    fixed : array_like, optional
        Further design points, given likewise. One that `ids` names too counts once.

    Returns
    -------
    float

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.score(range(15), [2, 7, 12], "minimax")
    2.0
    """
    native = read_criterion(criterion)._native()
    setting = read_setting(candidates, metric, scale, weights, targets)
    if isinstance(ids, Design):
        is_same = ids._candidate_count == len(setting.candidates.values)
        # Fixed points that are given again must not count twice.
        ids = (
            ids.best_id
            if is_same and fixed is not None
            else ids._rows_or_coordinates(same_candidates=is_same)
        )
    table = setting.candidates
    rows = {"ids": read_rows("ids", ids, table), "fixed": read_rows("fixed", fixed, table)}
    return native_score(setting.request(**rows), native)
