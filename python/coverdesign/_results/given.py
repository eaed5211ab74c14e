"""Reading the points that a caller names, where those may be an earlier result."""

from collections import Counter
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
import pandas as pd

from .._constraint_values import Held
from .._engine import Rows
from .._inputs.arrays import Floats, Ids
from .._inputs.caller import warn_caller
from .._inputs.columns import Picked, pick_columns, whole_table
from .._inputs.containers import Result, dimensions, is_frame
from .._inputs.geodata import in_crs_of
from .._inputs.matrices import read_square, site_labels
from .._inputs.rows import read_rows
from .._inputs.tables import Table, read_finite, read_like
from .._setting import Given
from .design import Design

# Distances that were kept in single precision differ by less.
_ROUNDING = 1e-6


def as_design(data: object) -> Design | None:
    """The `Design` that a result is or holds."""
    design: Design | None = data._as_design() if isinstance(data, Result) else None
    return design


def weight_column(*data: object) -> str | None:
    """The column that held the weights of any result among these."""
    names = (design._weight_column for design in map(as_design, data) if design is not None)
    return next((name for name in names if name is not None), None)


def columns_for(
    candidates: Any, columns: Any, results: Iterable[object], roles: Collection[Any] = ()
) -> Picked | None:
    """Which columns are coordinates, where any of these results remembers its own."""
    remembered = (design._picked for design in map(as_design, results) if design is not None)
    return pick_columns(candidates, columns, roles, next(filter(None, remembered), None))


def held_points(data: Any, given: Given, candidates: Table) -> Held | None:
    """The fixed points, unless all are known as rows."""
    named, design = given.named, as_design(data)
    if named is None or (given.outside is None and not candidates.is_coordinates(named)):
        return None
    points = candidates.coordinates(named)
    points = points if given.outside is None else np.vstack([points, given.outside])
    frame = whole_table(
        "fixed",
        data if design is not None or is_frame(data) or dimensions("fixed", data) == 2 else points,
    )
    if design is not None and len(frame) < len(points):
        frame = _with_outside_rows(design)
    return Held(points, frame if frame is not None and len(frame) == len(points) else None)


def _with_outside_rows(design: Design) -> Any:
    """A result's rows, then those of the frame of its fixed points that are no candidates."""
    frame, rows = design.fixed, None if design._job is None else design._job["outside_rows"]
    if (
        rows is None
        or not isinstance(frame, pd.DataFrame)
        or not isinstance(design.design, pd.DataFrame)
    ):
        return None
    return pd.concat([design.design, in_crs_of(frame.iloc[rows], design.design)])


def all_points(argument: str, design: Design) -> Floats:
    """The coordinates of its rows, then of its fixed points that are no candidates."""
    design._require_coordinates(argument)
    points, outside = read_finite(argument, design), design._outside_points()
    return points if outside is None else np.vstack([points, read_finite(argument, outside)])


def read_given(argument: str, data: Any, candidates: Table, *, distances: bool = False) -> Given:
    """A result means its rows where those hold its points, and otherwise its coordinates.

    `distances` says that the candidates are precomputed distances.
    """
    design = as_design(data)
    if design is None:
        named = read_rows(argument, data, candidates)
        if named is None or not candidates.is_coordinates(named):
            return Given(named)
        points = candidates.coordinates(named)
        return Given(candidates.in_own_order(argument, points) if named.ndim == 1 else points)
    if distances or design._is_precomputed:
        return Given(_rows_among_distances(argument, design, candidates, distances))
    if _is_in_place(design, candidates):
        return Given(design.best_id, outside_of(argument, design, candidates))
    further = design._outside_points()
    if isinstance(further, np.ndarray) and further.shape[1] == 2 and candidates.is_latitude_first:
        # Unnamed points are all in one order.
        return Given(candidates.in_own_order(argument, all_points(argument, design)))
    points = read_like(argument, design, candidates).values
    if points.shape[1] != candidates.values.shape[1]:
        return Given(_rows_on_trust(argument, design, candidates, "has other columns than these"))
    outside = outside_of(argument, design, candidates)
    return Given(points if outside is None else np.vstack([points, outside]))


def outside_of(argument: str, design: Design, candidates: Table) -> Floats | None:
    """Its fixed points that were no candidates, in the columns and the unit of these."""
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
    if design.best_id.max(initial=0) >= len(candidates.values):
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
    count, ids = len(candidates.values), design.best_id
    ours = _numbers(design.design, candidates)
    there = _numbers(candidates.take(ids), candidates) if ids.max() < count else ours[:0]
    if _are_close(ours, there):
        return ids
    if (rows := _rows_by_label(argument, design, candidates)) is not None:
        return rows
    if candidates.values.shape[1] != count:
        # Clients by sites, where the order of the clients says nothing of the sites.
        ours, there = np.sort(ours), np.sort(there)
        if _are_close(ours, there):
            return ids
    first = _unit_free(ours[:1])
    if not _are_close(first, _unit_free(there[:1])):
        theirs = _unit_free(_numbers(candidates.take(np.arange(count)), candidates))
        sums = [part.sum(axis=1, where=np.isfinite(part)) for part in (theirs, first)]
        alike = theirs[np.isclose(sums[0], sums[1], rtol=_ROUNDING)]
        if any(_are_close(np.sort(row), np.sort(first[0])) for row in alike):
            raise ValueError(
                f"{argument} was made from these distances in another order, and has no "
                "coordinates or labels to find its points by; give their row numbers in this matrix"
            )
    return _rows_on_trust(argument, design, candidates, "was made from other distances")


def _rows_by_label(argument: str, design: Design, candidates: Table) -> Ids | None:
    ours = design._site_labels()
    if ours is None:
        return None
    is_numbered = ours == [str(row) for row in design.best_id]
    numbers = {str(row) for row in range(design._candidate_count)}
    for theirs in site_labels(candidates):
        counts = Counter(theirs)
        # Mere row numbers survive in a reordered frame, but are not the labels 1, 2, 3 of another.
        is_foreign = is_numbered and not numbers.issuperset(theirs)
        if is_foreign or max(counts[label] for label in ours) != 1 or len({*ours}) < len(ours):
            continue
        rows = {label: row for row, label in enumerate(theirs)}
        for label in (label for label in ours if label not in rows):
            pairs = zip(ours, design.best_id, strict=True)
            is_renamed = all(rows.get(name, row) == row for name, row in pairs)
            if is_renamed and len(theirs) == design._candidate_count:
                return None
            raise ValueError(f"{argument} has the site {label!r}, which these distances lack")
        return np.array([rows[label] for label in ours], dtype=np.int64)
    return None


def _are_close(ours: Floats, theirs: Floats) -> bool:
    with np.errstate(all="ignore"):
        return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=_ROUNDING, atol=0)


def _unit_free(rows: Floats) -> Floats:
    """Each row over its largest finite distance."""
    largest = np.abs(rows).max(axis=1, keepdims=True, where=np.isfinite(rows), initial=0)
    return np.asarray(rows / np.where(largest > 0, largest, 1))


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
