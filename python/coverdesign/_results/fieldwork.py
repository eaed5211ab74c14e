"""The tables that go into the field with a design: its assignment, backups and importance."""

from dataclasses import replace

import numpy as np
import pandas as pd

from .._core import backups as native_backups
from .._core import importance as native_importance
from .._engine import SeparationRequest
from .._inputs.arrays import Floats, Ids
from .._setting import Given, Setting
from .job import Job


def assignment_table(setting: Setting, rows: Ids, outside: Floats | None) -> pd.DataFrame:
    """For the design of these rows and those points that are no candidates."""
    found = setting.survey(rows, outside)
    points = found.owners.astype(np.int64)
    sites = np.append(rows, -1)[np.minimum(points, len(rows))]
    is_cut_off = np.isinf(found.nearest)
    weights = (
        np.ones(len(points)) if setting.weights is None else setting.weights / setting.weights.max()
    )
    columns = {
        "site": np.where(is_cut_off, -1, sites),
        "point": np.where(is_cut_off, -1, points),
        "distance": found.nearest,
        "share": weights / weights.sum(),
    }
    return pd.DataFrame(columns).rename_axis("target")


def backup_table(
    setting: Setting,
    job: Job,
    new: Ids,
    held: Given,
    count: int,
    *,
    apart: SeparationRequest | None,
    distinct: bool,
) -> pd.DataFrame:
    """For the design of the `new` rows and the points `held`."""
    rules = job.constraints if apart is None else (*job.constraints, apart)
    request = replace(setting, eligible=job.eligible, constraints=rules).request(fixed=held)
    positions, rows, values = native_backups(
        request, job.criterion, new, count, apart is not None, distinct
    )
    ranks = np.arange(len(positions)) - np.searchsorted(positions, positions) + 1
    return pd.DataFrame(
        {"site": new[positions], "rank": ranks, "backup": rows, "criterion": values}
    )


def importance_table(
    setting: Setting, job: Job, rows: Ids, new: int, outside: Floats | None
) -> pd.DataFrame:
    """For the design of these rows, of which the first are `new`, and the points `outside`."""
    sites = np.r_[rows, np.full(0 if outside is None else len(outside), -1)]
    if job.criterion.name == "kept":
        points, alone, after = _lightest_first(setting.weights, sites, new)
    else:
        # The rules decide how near a far target could be served.
        setting = replace(setting, eligible=job.eligible, constraints=job.constraints)
        request = setting.request(fixed=Given(rows[new:], outside))
        points, alone, after = native_importance(request, job.criterion, rows[:new])
    steps = np.argsort(points)
    columns = {
        "site": sites,
        "criterion": alone[steps],
        "order": steps + 1,
        "remaining": after[steps],
        "fixed": np.arange(len(sites)) >= new,
    }
    return pd.DataFrame(columns).rename_axis("point")


def _lightest_first(weights: Floats | None, sites: Ids, new: int) -> tuple[Ids, Floats, Floats]:
    """The closing order of a thinning, in which a point is worth its own weight and no more."""
    worth = np.where(sites < 0, 0.0, 1.0 if weights is None else weights[sites])
    points = np.lexsort((np.arange(len(sites)) >= new, worth)).astype(np.int64)
    after = np.append(np.cumsum(worth[points][:0:-1])[::-1], 0)
    return points, worth.sum() - worth[points], after
