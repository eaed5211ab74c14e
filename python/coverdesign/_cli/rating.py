"""The measures of a given design, and the importance of its points."""

from typing import Any

import numpy as np
import pandas as pd

import coverdesign as cd

from .._results.fieldwork import importance_table
from .._results.given import read_given
from .._results.job import Job
from .._results.service import Service
from .._setting import Setting, read_setting
from ..io._output.writing import Output
from ..io._table.sheet import Sheet
from .further import ROLE, Further
from .problem import Problem
from .rows import importance_columns
from .tables import extended, stacked


def measures(problem: Problem, design: Any, criterion: cd.Criterion) -> dict[str, float]:
    """The criterion and the table of `assess`, for rows or coordinates."""
    value = cd.score(problem.candidates, design, criterion, **problem.arguments)
    given, fixed = problem.arguments.get, problem.arguments["fixed"]
    weights = given("weights") if problem.shares is None else problem.shares
    setting: dict[str, Any] = {name: given(name) for name in ("metric", "scale", "targets")}
    whole = problem.with_fixed(design)[0]
    found = cd.assess(whole, problem.candidates, weights=weights, **setting)["design"]
    if fixed is not None and 0 < len(fixed) < len(whole):
        # To assess, only a result has fixed points.
        own = _setting(problem)
        nearest = own.survey(*read_given("fixed", fixed, own.candidates)).nearest
        for name, figure in Service.of(nearest, weights)._asdict().items():
            found[f"before_{name}"] = figure
    return {repr(criterion): value} | {str(name): x for name, x in found.dropna().items()}


def write_ranked(
    problem: Problem, design: Any, criterion: cd.Criterion, outputs: list[Output]
) -> None:
    """Write the design's rows, then the fixed points that it lacks, each with its importance."""
    whole, is_lacking = problem.with_fixed(design)
    sheet, coordinates = _rows(problem, design, is_lacking)
    for output in outputs:
        output.check(sheet, coordinates)
    sheet = extended(sheet, _importance(problem, whole, criterion))
    for write in [output.prepare(sheet, coordinates) for output in outputs]:
        write()


def _setting(problem: Problem) -> Setting:
    others = map(problem.arguments.get, ("scale", "weights", "targets"))
    return read_setting(problem.candidates, problem.arguments["metric"], *others)


def _importance(problem: Problem, whole: Any, criterion: cd.Criterion) -> dict[str, list[Any]]:
    setting = _setting(problem)
    rows, outside, table = whole, None, setting.candidates
    if isinstance(whole, pd.DataFrame):
        named: Any = read_given("design", whole, table).named
        points = table.coordinates(named)
        rows = table.find(points)
        # A second point in one place is no candidate, since a row counts once.
        rows[pd.Index(rows).duplicated()] = -1
        outside = points[rows < 0] if (rows < 0).any() else None
    known = rows[rows >= 0]
    found = importance_table(setting, Job(criterion._native()), known, len(known), outside)
    return importance_columns(found, np.argsort(np.argsort(rows < 0, kind="stable")))


def _rows(problem: Problem, design: Any, is_lacking: Any) -> tuple[Sheet, list[int]]:
    """With the columns of their coordinates. Points that are all from one other file keep its
    form; otherwise they take that of the candidates."""
    is_marked, is_existing = np.split(is_lacking, [len(problem.marked)])
    marked, own, existing = problem.marked[is_marked], problem.design, problem.existing
    if own is not None and not is_lacking.any():
        return problem.as_given(own)
    if existing is not None and not len(design) and not len(marked):
        return problem.as_given(existing)
    rows = np.r_[design, marked] if own is None else marked
    sheet, numbers = problem.sheet.take(rows), (problem.kept[rows] + 1).tolist()
    others: list[tuple[Further | None, Any]] = [(existing, is_existing), (own, None)]
    for further, is_kept in others:
        if further is not None:
            theirs = further.sheet if is_kept is None else further.sheet.take(is_kept.nonzero()[0])
            at = 0 if further is own else len(rows)
            sheet = stacked(sheet, at, theirs, further.columns)
            numbers[at:at] = [None] * len(theirs)
    roles = ["new"] * len(design) + ["fixed"] * int(is_lacking.sum())
    return extended(sheet, {"row": numbers, ROLE: roles}), problem.space.columns
