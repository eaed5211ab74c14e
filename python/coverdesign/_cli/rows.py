"""A design's rows as they are written, with the columns that the options add."""

import math
from collections import defaultdict, deque
from typing import Any

import numpy as np
import pandas as pd

import coverdesign as cd

from .._inputs.arrays import Ids
from .._inputs.tables import read_like
from ..io._table.sheet import Sheet
from .further import BACKUP, ROLE
from .problem import Problem
from .tables import extended, stacked

# The library's "criterion" is taken, for a backup's.
_IMPORTANCE = {"without": "criterion", "order": "order", "remaining": "remaining"}


def design_rows(
    problem: Problem,
    design: cd.Design,
    backups: pd.DataFrame | None,
    importance: pd.DataFrame | None,
) -> Sheet:
    """The new points, the fixed ones, and any backups."""
    new, existing = design.best_id[: len(design) - design._held_count], problem.existing
    rows, count = np.r_[new, problem.marked], 0 if existing is None else len(existing.sheet)
    spare = np.array([] if backups is None else backups["backup"], dtype=np.int64)
    sheet, held = problem.sheet.take(np.r_[rows, spare]), len(problem.marked) + count
    if existing is not None:
        sheet = stacked(sheet, len(rows), existing.sheet, existing.columns)
    numbers, added = problem.kept + 1, dict[str, list[Any]]()
    if backups is not None or existing is not None or importance is not None:
        added["row"] = [*numbers[rows].tolist(), *[None] * count, *numbers[spare].tolist()]
        added[ROLE] = ["new"] * len(new) + ["fixed"] * held + [BACKUP] * len(spare)
    if backups is not None:
        blank = [None] * (len(new) + held)
        added["backup_for"] = blank + numbers[backups["site"].to_numpy()].tolist()
        added |= {name: blank + backups[name].tolist() for name in ("rank", "criterion")}
    if totals := problem.reader.options.phases:
        phases = np.searchsorted(totals, np.arange(len(new)), side="right") + 1
        added["phase"] = [*phases.tolist(), *[0] * held, *[None] * len(spare)]
    if importance is not None:
        points = [*range(len(new)), *_fixed_places(problem, design, len(new))]
        columns = importance_columns(importance, np.array(points))
        added |= {name: cells + [None] * len(spare) for name, cells in columns.items()}
    return extended(sheet, added) if added else sheet


def importance_columns(table: pd.DataFrame, points: Ids) -> dict[str, list[Any]]:
    """For these rows of the library's table. A criterion with no value is left empty."""
    return {
        ours: [None if math.isnan(cell) else cell for cell in table[theirs].iloc[points].tolist()]
        for ours, theirs in _IMPORTANCE.items()
    }


def _fixed_places(problem: Problem, design: cd.Design, new: int) -> list[int]:
    """Where the library lists each marked row and each existing site: it has those that are
    candidates first."""
    if problem.existing is None:
        places = {row: k for k, row in enumerate(design.best_id.tolist())}
        return [places[row] for row in problem.marked.tolist()]
    setting, outside = design._whole_setting()
    points = setting.candidates.values[design.best_id[new:]]
    points = points if outside is None else np.vstack([points, outside])
    at: defaultdict[tuple[float, ...], deque[int]] = defaultdict(deque)
    for k, point in enumerate(points.tolist(), new):
        at[tuple(point)].append(k)
    given = read_like("fixed", problem.arguments["fixed"], setting.candidates).values
    twins = (at[tuple(point)] for point in given.tolist())
    return [own.popleft() if len(own) > 1 else own[0] for own in twins]
