"""Reading points as people hold them: arrays, lists, and pandas or polars frames."""

import decimal
import numbers
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _core
from ._arguments import shown
from ._geo import in_crs_of, is_geo, point_coordinates

Floats = NDArray[np.float64]
Ids = NDArray[np.int64]

_NUMERIC_KINDS = "biuf"


@dataclass(frozen=True)
class Table:
    """The caller's points, and their coordinates as a contiguous array of doubles."""

    source: Any
    values: Floats
    columns: list[str] | None
    # A column that is no coordinate, here or in any table read like this one.
    omitted: str | None = None
    # For each categorical column, the names that its codes stand for.
    levels: dict[int, list[str]] = field(default_factory=dict)

    def take(self, rows: Ids) -> Any:
        """Copy these rows, in the type and with the labels that the caller gave."""
        return (
            self.source.take(rows) if isinstance(self.source, pd.DataFrame) else self.source[rows]
        )


def read_table(argument: str, data: object, omit: str | None = None) -> Table:
    """Read one point a row; a plain vector is one column."""
    source = _as_frame_or_array(argument, data)
    if is_geo(source):
        return Table(source, *point_coordinates(argument, source), omit)
    if isinstance(source, np.ndarray) and source.ndim == 1:
        source = source[:, np.newaxis]
    if len(source.shape) != 2:
        raise ValueError(f"{argument} must have one or two dimensions, not shape {source.shape}")
    rows, width = source.shape
    _core.ensure_memory(8.0 * rows * width, f"{argument}, of {rows} x {width} numbers,")
    if isinstance(source, np.ndarray):
        return Table(source, _array_values(argument, source), None, omit)
    kept = [(position, str(name)) for position, name in enumerate(source.columns) if name != omit]
    values = np.empty((rows, len(kept)), order="F")
    for out, (position, name) in zip(values.T, kept, strict=True):
        out[:] = _numbers(argument, f"column {name!r}", _column(source, position))
    return Table(source, values, [name for _, name in kept], omit)


def read_column(argument: str, data: object, name: str) -> Floats:
    """Read the column of weights with this name."""
    source = _as_frame_or_array(argument, data)
    names = list(getattr(source, "columns", []))
    if names.count(name) != 1:
        found = f"the columns {names}" if names else "no column names"
        raise ValueError(f"weights={name!r} must name one column, but {argument} has {found}")
    column = _column(source, names.index(name))
    return np.asarray(_numbers(argument, f"column {name!r}", column), dtype=np.float64)


def read_like(argument: str, data: object, candidates: Table) -> Table:
    """Read further points; named columns are matched to the candidates' by name."""
    table = read_table(argument, in_crs_of(data, candidates.source), candidates.omitted)
    ours, theirs = candidates.columns, table.columns
    if ours is None or theirs is None or ours == theirs:
        return table
    if sorted(ours) != sorted(theirs) or len(set(ours)) < len(ours):
        raise ValueError(
            f"{argument} has the columns {theirs} but the candidates have {ours}; "
            "give the same columns, or an array"
        )
    order = [theirs.index(name) for name in ours]
    return Table(table.source, np.asfortranarray(table.values[:, order]), ours)


def read_vector(argument: str, data: object) -> Floats:
    """Read a number, or one row or column of numbers."""
    values = read_table(argument, [data] if np.isscalar(data) else data).values
    if min(values.shape) > 1:
        raise ValueError(f"{argument} must be a vector, not a table of shape {values.shape}")
    return values.ravel()


def read_rows(argument: str, data: Any, candidates: Table) -> Floats | None:
    """Read row numbers or a boolean mask as a vector, and coordinates as a matrix."""
    if data is None:
        return None
    if isinstance(data, (set, frozenset)):
        data = sorted(data)
    elif isinstance(data, numbers.Number) or (isinstance(data, np.ndarray) and data.ndim == 0):
        data = np.atleast_1d(np.asarray(data))
    table = read_like(argument, data, candidates) if _is_frame(data) else read_table(argument, data)
    if _is_frame(data) or np.ndim(data) != 1:
        return table.values
    values = table.values.ravel()
    if len(values) == 0 or not isinstance(next(iter(data)), (bool, np.bool_)):
        return values
    if len(values) != len(candidates.values) or np.isnan(values).any():
        raise ValueError(
            f"{argument} is a boolean mask of length {len(values)}; it must say True or False "
            f"for each of the {len(candidates.values)} candidates"
        )
    return np.flatnonzero(values).astype(np.float64)


def _is_polars(data: object, kind: str) -> bool:
    # Whoever holds a polars object has imported polars.
    return "polars" in sys.modules and isinstance(data, getattr(sys.modules["polars"], kind))


def _is_frame(data: object) -> bool:
    named_array = isinstance(data, np.ndarray) and data.dtype.names is not None
    is_pandas = isinstance(data, (pd.DataFrame, Mapping)) or is_geo(data)
    return named_array or is_pandas or _is_polars(data, "DataFrame")


def _as_frame_or_array(argument: str, data: Any) -> Any:
    if type(data) is np.ndarray and data.dtype.names is None:
        return data
    if isinstance(data, pd.DataFrame) or _is_polars(data, "DataFrame"):
        return data
    if is_geo(data):
        return data.to_frame(data.name or "geometry")
    if isinstance(data, pd.Series) or _is_polars(data, "Series"):
        return data.to_frame()
    if isinstance(data, Mapping) or (isinstance(data, np.ndarray) and data.dtype.names):
        return pd.DataFrame(data)
    if isinstance(data, np.ma.MaskedArray) and np.ma.is_masked(data):
        return np.where(data.mask, np.nan, data.data)
    try:
        array = np.asarray(data)
        if array.dtype.kind in "US" and not isinstance(data, np.ndarray):
            # NumPy turns a list's numbers into text if one cell is; keep them, to name that cell.
            array = np.asarray(data, dtype=object)
    except ValueError as error:
        raise ValueError(f"the rows of {argument} differ in length; make them equal") from error
    if array.ndim == 0:
        raise TypeError(f"{argument} must be an array, a list or a data frame, not {shown(data)}")
    return array


def _array_values(argument: str, array: NDArray[Any]) -> Floats:
    if array.dtype.kind not in _NUMERIC_KINDS:
        values = np.empty(array.shape, order="F")
        for position, column in enumerate(array.T):
            values[:, position] = _numbers(argument, f"column {position}", column)
        return values
    with np.errstate(over="ignore"):
        return np.require(array, np.float64, ["A", "F" if array.flags.f_contiguous else "C"])


def _column(frame: Any, position: int) -> NDArray[Any]:
    if isinstance(frame, pd.DataFrame):
        series = frame.iloc[:, position]
        if series.dtype.kind in _NUMERIC_KINDS:
            return series.to_numpy(dtype=np.float64, na_value=np.nan)
        return series.to_numpy(dtype=object)
    column = frame.to_series(position)
    if column.dtype.is_numeric():
        return np.asarray(column.cast(float).to_numpy())
    return np.fromiter(column.to_list(), dtype=object)


def _numbers(argument: str, label: str, column: NDArray[Any]) -> NDArray[Any]:
    """Missing values become NaN, for the engine to report."""
    if column.dtype.kind in _NUMERIC_KINDS:
        return column
    values = np.full(len(column), np.nan)
    for row, cell in enumerate(column):
        if isinstance(cell, (numbers.Real, decimal.Decimal, np.bool_)) and column.dtype.kind == "O":
            try:
                values[row] = float(cell)
            except OverflowError:
                values[row] = np.inf
        elif cell is not None and cell is not pd.NA:
            raise ValueError(
                f"{argument} has {shown(cell)} in row {row}, {label}, which is not a real number; "
                "drop that column or convert it"
            )
    return values
