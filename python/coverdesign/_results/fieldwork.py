"""The tables that go into the field with a design: its assignment and its backups."""

from dataclasses import replace

import numpy as np
import pandas as pd

from .._core import backups as native_backups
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


def backup_table(setting: Setting, job: Job, new: Ids, held: Given, count: int) -> pd.DataFrame:
    """For the design of the `new` rows and the points `held`."""
    request = replace(setting, eligible=job.eligible, constraints=job.constraints).request(
        fixed=held
    )
    positions, rows, values = native_backups(request, job.criterion, new, count, False, False)
    ranks = np.arange(len(positions)) - np.searchsorted(positions, positions) + 1
    return pd.DataFrame(
        {"site": new[positions], "rank": ranks, "backup": rows, "criterion": values}
    )
