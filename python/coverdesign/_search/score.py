"""Rating a given design by any criterion."""

from typing import Any

from .._blocks.calls import score_in_blocks
from .._blocks.choice import as_blocks, computed, gathered, is_gathered, obstacle, with_weights
from .._blocks.reading import Form
from .._core import score as native_score
from .._criteria import Coverage, Criterion, read_criterion
from .._inputs.doubts import warn_if_no_plane
from .._metrics import EUCLIDEAN, Metric
from .._results.given import as_design, columns_for, read_given, weight_column, without
from .._results.measured import metric_among, warn_of_dropped_metric, warn_of_scale_not_lent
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
    columns: Any = None,
) -> float:
    """Compute the criterion of a given design.

    Parameters
    ----------
    candidates, criterion, metric, scale, weights, targets
        As in `select`. A result does not lend its metric or its scale; leaving them out warns.
    ids : array_like, Design or TwoStage
        The design: a result, row numbers, a boolean mask, or a matrix of any coordinates. A result
        means its points, all the fixed ones included, wherever they lie among these candidates.
    fixed : array_like, optional
        Further design points, given likewise. One that `ids` names too counts once.
    columns : list of str or int, optional
        As in `select`. By default those that a result was made with.

    Returns
    -------
    float

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.score(range(15), [2, 7, 12], "minimax")
    2.0
    """
    criterion, omit = read_criterion(criterion), weight_column(ids, fixed)
    native = criterion._native()
    # A design pickled by 0.1.0 is promised to score as it did, also where warnings are errors.
    designs = [one for one in map(as_design, (ids, fixed)) if one is not None]
    made = [one for one in designs if metric is EUCLIDEAN and not one._is_of_format_1]
    if (blocks := as_blocks(candidates)) is not None:
        ids, fixed, form = computed(ids), computed(fixed), Form.of(metric, scale, weights, omit)
        has_columns = columns is not None or any(one._picked for one in designs)
        others = {"targets": targets, "columns": has_columns or None}
        if not is_gathered(blocks, 1, obstacle(criterion, metric, [ids, fixed], **others)):
            return score_in_blocks(with_weights(blocks, weights), form, criterion, ids, fixed, made)
        candidates = (
            blocks.gathered() if has_columns else gathered(blocks, form, [targets, ids, fixed])
        )
        weights = computed(weights)
    metric = metric_among(candidates, metric, [ids, fixed])
    picked = columns_for(candidates, columns, [ids, fixed])
    setting = read_setting(
        candidates, metric, scale, weights, targets, omit=omit, picked=picked, as_it_comes=True
    )
    if metric is EUCLIDEAN:
        warn_of_dropped_metric(setting, made)
        # A result has had its own warning.
        if setting.metric == "euclidean" and not designs:
            warn_if_no_plane(setting.candidates)
    if scale is None:
        warn_of_scale_not_lent(setting, designs)
    table, distances = setting.candidates, setting.metric == "precomputed"
    design = read_given("ids", ids, table, distances=distances)
    further = read_given("fixed", fixed, table, distances=distances)
    if as_design(ids) is not None or (design.named is not None and design.named.ndim == 2):
        further = without(further, design, table)
    return native_score(setting.request(ids=design, fixed=further), native)
