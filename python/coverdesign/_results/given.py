"""Reading the points that a caller names, where those may be an earlier result."""

from collections import Counter
from typing import Any

import numpy as np

from .._engine import Rows
from .._inputs.arrays import Floats, Ids
from .._inputs.caller import warn_caller
from .._inputs.containers import Result
from .._inputs.matrices import read_square
from .._inputs.rows import read_rows
from .._inputs.tables import Table, read_like
from .._setting import Given
from .design import Design


def as_design(data: object) -> Design | None:
    """The `Design` that a result is or holds."""
    design: Design | None = data._as_design() if isinstance(data, Result) else None
    return design


def weight_column(*data: object) -> str | None:
    """The column that held the weights of any result among these."""
    names = (design._weight_column for design in map(as_design, data) if design is not None)
    return next((name for name in names if name is not None), None)


def read_given(argument: str, data: Any, candidates: Table, *, distances: bool = False) -> Given:
    """A result means its rows where those hold its points, and otherwise its coordinates.

    `distances` says that the candidates are precomputed distances.
    """
    design = as_design(data)
    if design is None:
        named = read_rows(argument, data, candidates)
        is_points = named is not None and candidates.is_coordinates(named)
        return Given(candidates.coordinates(named) if named is not None and is_points else named)
    if distances or design._is_precomputed:
        return Given(_rows_among_distances(argument, design, candidates, distances))
    if _is_in_place(design, candidates):
        return Given(design.best_id, _outside(argument, design, candidates))
    points = read_like(argument, design, candidates).values
    if points.shape[1] != candidates.values.shape[1]:
        return Given(_rows_on_trust(argument, design, candidates, "has other columns than these"))
    outside = _outside(argument, design, candidates)
    return Given(points if outside is None else np.vstack([points, outside]))


def _outside(argument: str, design: Design, candidates: Table) -> Floats | None:
    points, degrees = design._outside_points(), design._is_in_degrees
    if points is None:
        return None
    return read_like(argument, points, candidates, lenient=True, degrees=degrees).values


def read_start(
    data: Any, candidates: Table, fixed: Given, *, distances: bool = False
) -> Rows | None:
    """As a start, a result stands for its rows but for those fixed points that stay fixed."""
    design, named = as_design(data), read_given("start", data, candidates, distances=distances)[0]
    if design is None or named is None:
        return named
    named, free = named[: len(design)], len(design) - design._held_count
    held = _unmatched(candidates.coordinates(named[free:]), _points(fixed, candidates))
    named = named[np.r_[np.ones(free, dtype=bool), held]]
    # A square of whole numbers could be taken for the rows of several starts.
    is_ambiguous = named.ndim == 2 and len(named) == named.shape[1] and (named % 1 == 0).all()
    return rows_at("start", candidates.coordinates(named), candidates) if is_ambiguous else named


def rows_at(argument: str, points: Floats, candidates: Table) -> Ids:
    """The first row that equals each point."""
    rows = candidates.find(points)
    for point in points[rows < 0][:1]:
        raise ValueError(f"{argument} has the point {point.tolist()}, which is not a candidate")
    return rows


def without(fixed: Given, design: Given, candidates: Table) -> Given:
    """The fixed points but for coordinates that the design has. The engine compares rows."""
    if fixed.outside is None and (fixed.named is None or fixed.named.ndim == 1):
        return fixed
    known = _points(design, candidates)
    named, outside = (
        part if part is None or part.ndim == 1 else part[_unmatched(part, known)] for part in fixed
    )
    return Given(named, None if outside is None else np.asarray(outside, np.float64))


def _points(given: Given, candidates: Table) -> list[tuple[float, ...]]:
    """The coordinates of what is named, but for row numbers that the engine will refuse."""
    points: list[tuple[float, ...]] = []
    for part in given:
        if part is not None and part.ndim == 1:
            is_row = (part >= 0) & (part < len(candidates.values))
            points += map(tuple, candidates.values[part[is_row].astype(np.int64)].tolist())
        elif part is not None:
            points += map(tuple, part.tolist())
    return points


def _unmatched(points: Rows, known: list[tuple[float, ...]]) -> Any:
    """Which points are left when each known one has taken away one that equals it."""
    spare, is_left = Counter(known), np.ones(len(points), dtype=bool)
    for row, point in enumerate(map(tuple, points.tolist())):
        is_left[row] = spare[point] <= 0
        spare[point] -= 1
    return is_left


def _is_in_place(design: Design, candidates: Table) -> bool:
    if design.best_id.max() >= len(candidates.values):
        return False
    try:
        points = read_like("design", design, candidates, lenient=True).values
    except ValueError:
        return False
    return np.array_equal(points, candidates.values[design.best_id])


def _rows_among_distances(argument: str, design: Design, candidates: Table, distances: bool) -> Ids:
    if not distances:
        return _rows_on_trust(argument, design, candidates, "was made from precomputed distances")
    if design._scene is not None:
        return _rows_on_trust(argument, design, candidates, "was made from coordinates")
    count, ours = len(candidates.values), _numbers(design.design, candidates)
    if design.best_id.max() < count and np.array_equal(
        ours, _numbers(candidates.take(design.best_id), candidates)
    ):
        return design.best_id
    theirs, first = _numbers(candidates.take(np.arange(count)), candidates), np.sort(ours[0])
    alike = theirs[theirs.max(axis=1) == first[-1]]
    if any(np.array_equal(np.sort(row), first) for row in alike):
        raise ValueError(
            f"{argument} was made from these distances in another order, and has no coordinates "
            "to find its points by; give their row numbers in this matrix"
        )
    return _rows_on_trust(argument, design, candidates, "was made from other distances")


def _numbers(rows: Any, candidates: Table) -> Floats:
    return read_square("design", rows, candidates.omitted).values


def _rows_on_trust(argument: str, design: Design, candidates: Table, why: str) -> Ids:
    """Where points cannot be compared, as many candidates are taken to be the same ones."""
    fault = f"{argument} {why}, so its points cannot be found among these candidates"
    if design._candidate_count != len(candidates.values) or design._outside_points() is not None:
        raise ValueError(f"{fault}; give row numbers, or coordinates with the same columns")
    warn_caller(
        f"{fault}; its row numbers were used. If the rows are in the same order, pass its best_id"
    )
    return design.best_id
