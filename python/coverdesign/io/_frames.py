"""A sheet as a data frame, with a type for each column."""

import argparse
import re
from typing import Any

import numpy as np
import pandas as pd

from .._extras import require
from ._notes import note, notes_to, quoted
from ._table.gaps import complete_rows
from ._table.numerals import is_missing
from ._table.sheet import Sheet

_WHOLE = re.compile(r"\s*[-+]?[0-9]{1,40}\s*")
_CODE = re.compile(r"\s*0[0-9]+\s*")
_EXACT = 2**53


def frame_of(
    sheet: Sheet, columns: list[int], coordinates: list[int], no_data: list[float] | None
) -> pd.DataFrame:
    """These columns, of which the `coordinates` must hold numbers."""
    labels, table = sheet.distinct_labels(), {}
    for column in columns:
        values = pd.Series(_typed(sheet, column, is_coordinate=column in coordinates))
        if values.dtype.kind in "iuf" and len(rows := _no_data(sheet, [column], no_data)):
            is_long = values.dtype.kind != "f" and values.abs().max() > _EXACT
            values = values.convert_dtypes() if is_long else values
            values = values.mask(np.isin(np.arange(len(sheet)), rows))
        table[labels[column]] = values
    return pd.DataFrame(table)


def with_geometry(frame: pd.DataFrame, sheet: Sheet, no_data: list[float] | None) -> Any:
    """With the sheet's place as its points."""
    geopandas, shapely = require("geopandas", "a map"), require("shapely", "a map")
    points = sheet.points()
    shapes = shapely.points(points)
    if sheet.altitude is not None:
        heights = sheet.numbers(sheet.altitude)
        shapes = np.where(np.isnan(heights), shapes, shapely.points(np.c_[points, heights]))
    shapes[np.isnan(points).any(axis=1)] = None
    shapes[_no_data(sheet, sheet.geometry, no_data)] = None
    name = "geometry"
    while name in frame.columns:
        name += "_"
    frame[name] = geopandas.GeoSeries(shapes, crs=None if sheet.crs == "unnamed" else sheet.system)
    return geopandas.GeoDataFrame(frame, geometry=name)


def _no_data(sheet: Sheet, columns: list[int], given: list[float] | None) -> Any:
    """The rows whose numbers in these columns stand for no data."""
    try:
        is_known = ~np.isnan([sheet.numbers(column) for column in columns]).any(axis=0)
        with notes_to(lambda _: None):
            options = argparse.Namespace(drop_missing=True, no_data=given)
            rows = np.setdiff1d(
                np.flatnonzero(is_known), complete_rows(sheet, columns, [], options)[1]
            )
    except ValueError:
        # The column has an infinity, or nothing but gaps.
        is_given = pd.to_numeric(pd.Series(list(sheet.cells[columns[0]])), errors="coerce")
        return np.flatnonzero(is_given.isin(given or []))
    if len(rows) and given is None:
        cells = ", ".join(f"{sheet.numbers(column)[rows[0]]:.10g}" for column in columns)
        names = " and ".join(quoted(sheet.label(column)) for column in columns)
        note(
            f"took {cells} in {names} of {sheet.source} for no data, first in "
            f"{sheet.place(rows[0])}; if it is meant, give --no-data none"
        )
    return rows


def _typed(sheet: Sheet, column: int, *, is_coordinate: bool) -> Any:
    if sheet.cells[column].dtype.kind in "iufbMm":
        return np.asarray(sheet.cells[column])
    cells = sheet.cells[column].tolist()
    known = [cell for cell in cells if not is_missing(cell)]
    # A typed file's text is text, whatever it looks like.
    is_text = not sheet.is_text and all(isinstance(cell, str) for cell in known)
    is_code = any(isinstance(cell, str) and _CODE.fullmatch(cell) for cell in known)
    if (is_text or is_code) and not is_coordinate:
        return _as_it_is(cells)
    if known and column not in sheet.angular and all(_WHOLE.fullmatch(str(cell)) for cell in known):
        whole = [None if is_missing(cell) else int(cell) for cell in cells]
        largest = max(abs(value or 0) for value in whole)
        if largest >= 2**63:
            return _as_it_is(cells)
        if len(known) == len(cells):
            return np.array(whole, np.int64)
        if largest > _EXACT:
            return pd.array(whole, "Int64")
    is_boolean = sheet.is_boolean(column)
    if not (is_coordinate or is_boolean or sheet.is_numeric(column)):
        return _as_it_is(cells) if known or any(cells) else np.full(len(cells), np.nan)
    try:
        values = sheet.numbers(column)
    except ValueError as error:
        if (distances := with_infinities(sheet, column)) is not None:
            return distances
        if is_coordinate:
            raise
        note(f"{error}; the column is kept as text")
        return _as_it_is(cells)
    if is_boolean:
        return (
            pd.Series(values).astype("boolean") if np.isnan(values).any() else values.astype(bool)
        )
    return values


def is_infinity(cell: Any) -> bool:
    """As Python, R and spreadsheets write it."""
    return str(cell).strip().lower().removeprefix("+") in ("inf", "infinity", "∞")


def with_infinities(sheet: Sheet, column: int) -> Any:
    """A column's numbers if some are inf, as in a matrix of travel times; else None."""
    cells = np.array(sheet.cells[column].tolist(), dtype=object)
    is_infinite = np.array([is_infinity(cell) for cell in cells], dtype=bool)
    if not is_infinite.any():
        return None
    cells[is_infinite] = "0"
    finite = sheet.take(np.arange(len(sheet)))
    finite.cells[column] = cells
    return np.where(is_infinite, np.inf, finite.numbers(column))


def _as_it_is(cells: list[Any]) -> Any:
    values = (None if isinstance(cell, str) and not cell else cell for cell in cells)
    return pd.Series(np.fromiter(values, object, len(cells))).infer_objects()
