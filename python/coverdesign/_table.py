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

    def coordinates(self, named: Floats) -> Floats:
        """The points of what `read_rows` gave, once the engine has checked it."""
        is_rows = named.ndim == 1 and (named % 1 == 0).all()
        return (
            self.values[named.astype(np.int64)]
            if is_rows
            else named.reshape(-1, self.values.shape[1])
        )

    def take(self, rows: Ids) -> Any:
        """Copy these rows, in the type and with the labels that the caller gave."""
        return (
            self.source.take(rows) if isinstance(self.source, pd.DataFrame) else self.source[rows]
        )


def read_table(
    argument: str, data: object, omit: str | None = None, *, categories: bool = False
) -> Table:
    """Read one point a row; a plain vector is one column. Categories, if allowed, become codes."""
    source = _as_frame_or_array(argument, data)
    if is_geo(source):
        return Table(source, *point_coordinates(argument, source), omit)
    if isinstance(source, np.ndarray) and source.ndim == 1:
        source = source[:, np.newaxis]
    if len(source.shape) != 2:
        raise ValueError(f"{argument} must have one or two dimensions, not shape {source.shape}")
    rows, width = source.shape
    _core.ensure_memory(8.0 * rows * width, f"{argument}, of {rows} x {width} numbers,")
    is_array = isinstance(source, np.ndarray)
    if is_array and source.dtype.kind in _NUMERIC_KINDS:
        with np.errstate(over="ignore"):
            order: Any = "F" if source.flags.f_contiguous else "C"
            return Table(source, np.require(source, np.float64, ["A", order]), None, omit)
    names = list(range(width) if is_array else source.columns)
    kept = [position for position, name in enumerate(names) if name != omit]
    values, levels = np.empty((rows, len(kept)), order="F"), {}
    for column, position in enumerate(kept):
        if categories and _is_categorical(source, position):
            values[:, column], levels[column] = _codes(source, position)
        else:
            label = f"column {position if is_array else repr(str(names[position]))}"
            values[:, column] = _numbers(argument, label, _column(source, position))
    return Table(source, values, None if is_array else [str(names[k]) for k in kept], omit, levels)


def read_finite(argument: str, data: object) -> Floats:
    """Read points that the engine will not check."""
    values = read_table(argument, data).values
    if values.size == 0:
        raise ValueError(f"{argument} is empty")
    for row, column in np.argwhere(~np.isfinite(values))[:1]:
        raise ValueError(f"{argument} has {values[row, column]} in row {row}, column {column}")
    return values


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
    data = in_crs_of(data, candidates.source)
    table = read_table(argument, data, candidates.omitted, categories=bool(candidates.levels))
    table = _in_column_order(argument, table, candidates.columns)
    if not candidates.levels or table.values.shape[1] != candidates.values.shape[1]:
        return table
    for column in sorted(table.levels.keys() - candidates.levels.keys())[:1]:
        raise ValueError(
            f"column {column} holds categories in {argument}, but not in the candidates"
        )
    values = table.values.copy(order="F")
    for column, known in candidates.levels.items():
        # A category that the candidates lack joins their list, so that all tables agree on it.
        present = ~np.isnan(values[:, column])
        found, which = np.unique(values[present, column], return_inverse=True)
        names = [
            table.levels[column][int(k)] if column in table.levels else _name(k) for k in found
        ]
        codes = {name: code for code, name in enumerate(known)}
        values[present, column] = np.take([codes.setdefault(n, len(codes)) for n in names], which)
        known[:] = codes
    return Table(table.source, values, table.columns)


def _in_column_order(argument: str, table: Table, ours: list[str] | None) -> Table:
    theirs = table.columns
    if ours is None or theirs is None or ours == theirs:
        return table
    if sorted(ours) != sorted(theirs) or len(set(ours)) < len(ours):
        raise ValueError(
            f"{argument} has the columns {theirs} but the candidates have {ours}; "
            "give the same columns, or an array"
        )
    order = [theirs.index(name) for name in ours]
    levels = {order.index(column): names for column, names in table.levels.items()}
    return Table(table.source, np.asfortranarray(table.values[:, order]), ours, levels=levels)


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
    if _is_frame(data) or not _is_vector(argument, data):
        return read_like(argument, data, candidates).values
    values = read_table(argument, data).values.ravel()
    if len(values) == 0 or not isinstance(next(iter(data)), (bool, np.bool_)):
        return values
    if len(values) != len(candidates.values) or np.isnan(values).any():
        raise ValueError(
            f"{argument} is a boolean mask of length {len(values)}; it must say True or False "
            f"for each of the {len(candidates.values)} candidates"
        )
    return np.flatnonzero(values).astype(np.float64)


def _is_vector(argument: str, data: object) -> bool:
    is_series = isinstance(data, pd.Series) or _is_polars(data, "Series")
    return is_series or _as_frame_or_array(argument, data).ndim == 1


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


def _cells(source: Any, position: int) -> NDArray[Any]:
    """A column's cells as Python objects."""
    if isinstance(source, np.ndarray):
        return source[:, position].astype(object)
    if isinstance(source, pd.DataFrame):
        return source.iloc[:, position].to_numpy(dtype=object)
    return np.fromiter(source.to_series(position).to_list(), dtype=object)


def _is_categorical(source: Any, position: int) -> bool:
    if isinstance(source, pd.DataFrame):
        dtype = source.dtypes.iloc[position]
        if isinstance(dtype, pd.CategoricalDtype) or dtype.kind in _NUMERIC_KINDS:
            return bool(dtype.kind not in "iuf")
    # Text among numbers is a mistake, which reading the column as numbers will name.
    return pd.api.types.infer_dtype(_cells(source, position)) in ("string", "boolean")


def _name(level: object) -> str:
    return str(int(level) if isinstance(level, float) and level.is_integer() else level)


def _codes(source: Any, position: int) -> tuple[Floats, list[str]]:
    codes, levels = pd.factorize(_cells(source, position))
    return np.where(codes < 0, np.nan, codes), [_name(level) for level in levels]


def _column(frame: Any, position: int) -> NDArray[Any]:
    if isinstance(frame, np.ndarray):
        return frame[:, position]
    if isinstance(frame, pd.DataFrame):
        if frame.dtypes.iloc[position].kind in _NUMERIC_KINDS:
            return frame.iloc[:, position].to_numpy(dtype=np.float64, na_value=np.nan)
    elif frame.dtypes[position].is_numeric():
        return np.asarray(frame.to_series(position).cast(float).to_numpy())
    return _cells(frame, position)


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
                "drop that column or convert it, or for categories use the metric Mixed"
            )
    return values
