"""`select` and `score` on blocks: from their arguments to their results."""

import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._core import score, select
from .._criteria import Criterion
from .._engine import MetricRequest, SearchRequest, SettingRequest
from .._inputs.arrays import Floats, Ids
from .._inputs.containers import one_point_a_row
from .._results.design import Design
from .._results.given import as_design
from .._results.measured import warn_of_dropped_metric, warn_of_scale_not_lent
from .._results.stored import StoredSetting
from .choice import plainly_fits
from .frames import plain
from .named import Named, find_named
from .pacing import Pace
from .reading import Form, Reader, Sample, survey_table
from .review import Review
from .search import BlockSearch, Outcome
from .source import Block, Blocks, changed


def select_in_blocks(
    blocks: Blocks, form: Form, criterion: Criterion, fixed: Any, search: SearchRequest, pace: Pace
) -> Design:
    """Choose a design."""
    _check_search(criterion, search)
    reader = survey_table(blocks, form, pace.step(0.05))
    if form.scale is None:
        warn_of_scale_not_lent(reader.box, [fixed])
    held = find_named(blocks, reader, weighs_points=criterion.maximised, fixed=fixed)
    if search.n > (most := len(blocks) - len(held.rows)):
        aside = f", of which {len(held.rows)} are fixed" if len(held.rows) else ""
        raise ValueError(
            f"n={search.n} must be from 1 to {most}: there are {len(blocks)} candidates{aside}"
        )
    _check_weights_of(held, "fixed", criterion)
    found = BlockSearch(blocks, reader, criterion, held, search, pace).run()
    return _design(blocks, reader, criterion, found, held, fixed)


def score_in_blocks(
    blocks: Blocks, form: Form, criterion: Criterion, ids: Any, fixed: Any, made: list[Design]
) -> float:
    """Rate a design. Those results that are `made` with another metric bring a warning."""
    reader = survey_table(blocks, form, None)
    warn_of_dropped_metric(reader.box, made)
    if form.scale is None:
        warn_of_scale_not_lent(reader.box, [ids, fixed])
    named = find_named(blocks, reader, weighs_points=criterion.maximised, ids=ids, fixed=fixed)
    sample = named.sample
    if not len(named.rows) + len(named.outside):
        raise ValueError("ids is empty; name at least one row")
    if not criterion.maximised:
        review = Review(reader, criterion._native(), [named.points(sample)])
        return blocks.fold_all(review.of_block, review.merge, None)[0].value
    if not sample.weights.any():
        return 0.0
    weights = sample.weights if reader.is_weighted else None
    request = reader.request(sample.values, weights, fixed=named.among(sample))
    return score(request, criterion._native())


def _check_search(criterion: Criterion, search: SearchRequest) -> None:
    """Have the engine refuse a wrong effort or time limit before any block is read."""
    metric = MetricRequest("euclidean")
    one_row = SettingRequest(np.zeros((1, 1)), None, None, None, [], metric, "unscaled")
    select(one_row, criterion._native(), search._replace(n=1), None)


def _check_weights_of(named: Named, argument: str, criterion: Criterion) -> None:
    """The engine would name the row by its place among the representatives."""
    weights = named.sample.weights[named.sample.places(named.rows)]
    for row in named.rows[(weights == 0) & criterion.maximised][:1]:
        raise ValueError(
            f"weights is zero in row {row}, which is in {argument}; the spread would be zero"
        )


def _design(
    blocks: Blocks, reader: Reader, criterion: Criterion, found: Outcome, held: Named, fixed: Any
) -> Design:
    sample, start = found.sample, found.starts[found.best]
    leaving, entering, free = _net_swaps(reader, sample, start, found.design)
    best_id, start = np.r_[free, held.rows], np.r_[start, held.rows]
    read = sample.take(sample.places(np.union1d(best_id, start)))
    table = reader.form.setting(blocks.take(read.rows)).candidates
    for row in read.rows[(table.values != read.values).any(axis=1)][:1]:
        raise changed(f"row {row} has other values than it had")
    table = replace(table, source=plain(table.source, reader.form, [fixed]))
    designs = np.hstack([found.starts, np.tile(held.rows, (len(found.starts), 1))])
    values, swap_values = found.start_values.copy(), np.full(len(leaving), np.nan)
    designs[found.best], values[found.best], swap_values[-1:] = best_id, found.value, found.value
    outside = held.outside if len(held.outside) else None
    if outside is not None and as_design(fixed) is not None:
        fixed = np.vstack([sample.values[sample.places(held.rows)], outside])
    stored = replace(
        StoredSetting.of(reader.box, outside),
        values=sample.values,
        weights=sample.weights if reader.is_weighted else None,
        transform=reader.transform,
        rows=sample.rows,
    )
    width = sample.values.shape[1]
    design = Design(
        design=table.take(read.places(best_id)),
        best_id=best_id,
        opt_crit=float(found.value),
        fixed=held.rows if outside is None else copy.deepcopy(one_point_a_row(fixed, width)),
        start_design=table.take(read.places(start)),
        start_crit=float(found.start_values[found.best]),
        other_designs=designs,
        other_crit=values,
        start_crits=found.start_values,
        _swaps=(leaving, entering, swap_values),
        _candidate_count=len(blocks),
        _criterion_name=repr(criterion),
        _method="best",
        _route=found.route,
        _metric=reader.box.metric,
        _scene=stored.state(),
    )
    design._name_columns(stored.columns)
    design._read_whole = partial(_whole_setting, blocks, reader.form, outside)
    return design


def _net_swaps(reader: Reader, sample: Sample, start: Ids, end: Ids) -> tuple[Ids, Ids, Ids]:
    """The rows that leave, the nearest entering one for each, and the design in that order."""
    design, slots = start.copy(), np.flatnonzero(~np.isin(start, end))
    entering = end[~np.isin(end, start)]
    points = reader.scaled(sample.values)
    for slot in slots:
        gaps = points[sample.places(entering)] - points[sample.places(start[slot : slot + 1])]
        nearest = np.hypot.reduce(np.abs(gaps), axis=1).argmin()
        design[slot], entering = entering[nearest], np.delete(entering, nearest)
    return start[slots], design[slots], design


def _whole_setting(blocks: Blocks, form: Form, outside: Floats | None) -> StoredSetting | None:
    if not plainly_fits(blocks):
        return None
    return StoredSetting.of(form.setting(Block(blocks.gathered())), outside)
