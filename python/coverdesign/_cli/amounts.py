"""What a given design costs, and its count in each group. A rule that it breaks gets a note."""

import math
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from .._inputs.arrays import Floats
from ..io._notes import note, quoted
from ..io._table.sheet import Sheet
from .problem import Problem
from .rules import Rules, group_name


def amounts(problem: Problem, rules: Rules, design: Any) -> dict[str, float]:
    """Named as `assess` names a result's, and by their column where there are several."""
    found: dict[str, float] = {}
    for column, total in rules.budgets:
        label = quoted(problem.sheet.label(column))
        spent = float(_costs(problem, design, column).sum())
        found["spent" + f" of {label}" * (len(rules.budgets) > 1)] = spent
        if spent > total and not math.isclose(spent, total):
            note(f"the design spends {spent:.10g} of {label}, over the --budget of {total:.10g}")
    for column, limits in rules.quotas:
        label = quoted(problem.sheet.label(column))
        for group, count in _counts(problem, design, column).items():
            found[f"group {group!r}" + f" of {label}" * (len(rules.quotas) > 1)] = count
            own = limits.get(group) if isinstance(limits, dict) else limits
            if isinstance(own, tuple) and (
                count < own[0] or (own[1] is not None and count > own[1])
            ):
                note(f"the count in group {quoted(group)}, {count}, is outside its --quotas")
    return found


def _costs(problem: Problem, design: Any, column: int) -> Floats:
    """Of the points that are not fixed: as their own file has them, or else as candidates."""
    if not len(design):
        raise ValueError("--budget adds up the new points; name those by a second file or --rows")
    ours, fixed, label = problem.sheet, problem.arguments["fixed"], problem.sheet.label(column)
    costs, is_new = ours.numbers(column), np.ones(len(design), dtype=bool)
    if problem.design is None:
        sheet, costs = ours.take(design), costs[design]
    elif (sheet := problem.design.sheet).matches(label):
        costs = sheet.numbers(sheet.find(label, "--budget"))
    else:
        known = dict(zip(_points(problem, problem.candidates)[::-1], costs[::-1], strict=True))
        costs = np.array([known.get(point, np.nan) for point in _points(problem, design)])
    if isinstance(design, pd.DataFrame) or isinstance(fixed, pd.DataFrame):
        held = set() if fixed is None else set(_points(problem, fixed))
        is_new = np.array([point not in held for point in _points(problem, design)])
    elif fixed is not None:
        is_new = ~np.isin(design, fixed)
    for row in np.flatnonzero(is_new & np.isnan(costs))[:1]:
        raise ValueError(
            f"--budget: the point in {sheet.place(int(row))} of {sheet.source} has no "
            f"{quoted(label)}; give it one, or name the point in --existing"
        )
    return np.asarray(costs[is_new])


def _points(problem: Problem, named: Any) -> list[tuple[Any, ...]]:
    frame = named if isinstance(named, pd.DataFrame) else problem.candidates.iloc[named]
    return list(frame.itertuples(index=False, name=None))


def _counts(problem: Problem, design: Any, column: int) -> dict[str | None, int]:
    """With the fixed points, and with the candidates' groups that have none."""

    def groups(sheet: Sheet, own: int) -> Any:
        return np.array(list(map(group_name, sheet.cells[own].tolist())), dtype=object)

    ours, file, existing = groups(problem.sheet, column), problem.design, problem.existing
    new = ours[design] if file is None else groups(file.sheet, file.columns[column])
    held = ours[problem.marked]
    if existing is not None:
        held = np.r_[held, groups(existing.sheet, existing.columns[column])]
    counts = Counter([*new, *held[problem.with_fixed(design)[1]]])
    return dict.fromkeys(ours.tolist(), 0) | counts
