"""Reading points, in any container, as a checked table of doubles."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .._core import ensure_memory
from .._engine import Rows
from .arrays import Floats, Ids
from .containers import (
    NUMERIC_KINDS,
    as_frame_or_array,
    category_codes,
    category_name,
    column_numbers,
    is_categorical,
)
from .geodata import in_crs_of, is_geo, point_coordinates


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

    def coordinates(self, named: Rows) -> Floats:
        """The points of what `read_rows` gave, once the engine has checked it."""
        is_rows = named.ndim == 1 and (named % 1 == 0).all()
        return (
            self.values[named.astype(np.int64)]
            if is_rows
            else np.asarray(named, np.float64).reshape(-1, self.values.shape[1])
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
    source = as_frame_or_array(argument, data)
    if is_geo(source):
        return Table(source, *point_coordinates(argument, source), omit)
    if isinstance(source, np.ndarray) and source.ndim == 1:
        source = source[:, np.newaxis]
    if len(source.shape) != 2:
        raise ValueError(f"{argument} must have one or two dimensions, not shape {source.shape}")
    rows, width = source.shape
    ensure_memory(8.0 * rows * width, f"{argument}, of {rows} x {width} numbers,")
    is_array = isinstance(source, np.ndarray)
    if is_array and source.dtype.kind in NUMERIC_KINDS:
        with np.errstate(over="ignore"):
            order: Any = "F" if source.flags.f_contiguous else "C"
            return Table(source, np.require(source, np.float64, ["A", order]), None, omit)
    names = list(range(width) if is_array else source.columns)
    kept = [position for position, name in enumerate(names) if name != omit]
    values, levels = np.empty((rows, len(kept)), order="F"), {}
    for column, position in enumerate(kept):
        if categories and is_categorical(source, position):
            values[:, column], levels[column] = category_codes(source, position)
        else:
            label = f"column {position if is_array else repr(str(names[position]))}"
            values[:, column] = column_numbers(argument, label, source, position)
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
    source = as_frame_or_array(argument, data)
    names = list(getattr(source, "columns", []))
    if names.count(name) != 1:
        found = f"the columns {names}" if names else "no column names"
        raise ValueError(f"weights={name!r} must name one column, but {argument} has {found}")
    column = column_numbers(argument, f"column {name!r}", source, names.index(name))
    return np.asarray(column, dtype=np.float64)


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
            table.levels[column][int(k)] if column in table.levels else category_name(k)
            for k in found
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
