"""Reading the points that a caller names: by row number, by mask or by coordinates."""

import numbers
import reprlib
from typing import Any

import numpy as np

from .._engine import Rows
from .arguments import shown
from .arrays import Floats
from .caller import warn_caller
from .containers import is_frame, is_vector
from .tables import Table, read_like, read_table


def read_rows(argument: str, data: Any, candidates: Table) -> Rows | None:
    """Read row numbers or a boolean mask as a vector, and coordinates as a matrix."""
    if data is None:
        return None
    if isinstance(data, str):
        raise TypeError(_no_labels(argument, data))
    if isinstance(data, (set, frozenset)):
        try:
            data = sorted(data)
        except TypeError:
            raise TypeError(f"{argument} must hold row numbers, not {shown(data)}") from None
    elif isinstance(data, numbers.Number) or (isinstance(data, np.ndarray) and data.ndim == 0):
        data = np.atleast_1d(np.asarray(data))
    if is_frame(data) or not is_vector(argument, data):
        points = read_like(argument, data, candidates).values
        _warn_of_flat_matrix(argument, points, candidates)
        return points
    cells = np.asarray(data)
    if cells.dtype.kind in "OU":
        for cell in np.asarray(data, dtype=object):
            if isinstance(cell, str):
                raise ValueError(_no_labels(argument, cell))
    values = read_table(argument, data).values.ravel()
    if len(values) == 0 or not isinstance(next(iter(data)), (bool, np.bool_)):
        if _has_integers(data) and (np.abs(values) < 2**53).all():
            return values.astype(np.int64)
        _warn_of_whole_floats(argument, values, candidates)
        return values
    if len(values) != len(candidates.values) or np.isnan(values).any():
        raise ValueError(
            f"{argument} is a boolean mask of length {len(values)}; it must say True or False "
            f"for each of the {len(candidates.values)} candidates"
        )
    return np.flatnonzero(values).astype(np.int64)


def _no_labels(argument: str, label: str) -> str:
    return (
        f"{argument} has {shown(label)}, but rows go by number, from 0, not by label; give row "
        "numbers, as frame.index.get_indexer(labels) does, or a table of coordinates"
    )


def _has_integers(data: Any) -> bool:
    array = np.asarray(data)
    if array.dtype.kind == "O":
        return all(isinstance(item, numbers.Integral) for item in array)
    return array.dtype.kind in "iu"


def _are_rows(values: Floats, candidates: Table) -> bool:
    """Whether the engine will take these as row numbers. If not, it has its own say."""
    is_row = (values == np.floor(values)) & (values >= 0) & (values < len(candidates.values))
    return bool(is_row.all()) and len(np.unique(values)) == len(values) > 0


def _warn_of_whole_floats(argument: str, values: Floats, candidates: Table) -> None:
    """Whole floats mean rows, though they may be other points among the candidates."""
    table = candidates.values
    columns = table.shape[1]
    if columns not in (1, len(values)) or candidates.levels or not _are_rows(values, candidates):
        return
    points = values.reshape(-1, columns)
    if argument == "start":
        # A start can only be candidates.
        is_likely = (
            np.isin(points, table).all() if columns == 1 else (table == points).all(axis=1).any()
        )
    else:
        is_likely = ((table.min(axis=0) <= points) & (points <= table.max(axis=0))).all()
    by_row = table[values.astype(np.int64)]
    if is_likely and not np.array_equal(np.sort(by_row, axis=0), np.sort(points, axis=0)):
        warn_caller(
            f"{argument}={_spelt(values)} is read as row numbers, but could be coordinates; write "
            f"integers for rows, {argument}={_spelt(values.astype(np.int64))}, or a matrix for "
            f"coordinates, {argument}={_spelt(points)}"
        )


def _warn_of_flat_matrix(argument: str, points: Floats, candidates: Table) -> None:
    """One line of the wrong width means rows, though it looks like a point."""
    columns = candidates.values.shape[1]
    is_flat = len(points) == 1 and points.shape[1] not in (1, columns)
    # A line of `start` is a run's rows.
    if is_flat and argument != "start" and _are_rows(points[0], candidates):
        rows = points[0].astype(np.int64)
        warn_caller(
            f"{argument} is a matrix of {len(rows)} columns, but the candidates have {columns}, so "
            f"it is read as row numbers; write a vector for rows, {argument}={_spelt(rows)}, or "
            f"a matrix of shape (k, {columns}) for coordinates"
        )


def _spelt(values: Rows) -> str:
    return reprlib.repr(values[:7].tolist())
