"""Values that are missing, or that only say so."""

import argparse

import numpy as np
from numpy.typing import NDArray

from ..._inputs.arrays import Floats, Ids
from .._notes import note, quoted
from .sheet import Sheet

_NINES = [99, 999, 9999, 99_999, 999_999, 9_999_999, 99_999_999]
_SENTINELS = [
    *(-(whole + tail) for whole in _NINES for tail in (0, 0.9, 0.99, 0.999, 0.9999)),
    *(whole + tail for whole in _NINES[1:] for tail in (0, 0.9, 0.99)),
    *(-999.25, -888, -8888, -9998, -32_767, -32_768, 32_767, 65_535, -(2**31), 2**31 - 1),
]
# So do the largest numbers of single precision, and netCDF's and Surfer's fill values.
_VAST = 1e20
# No land is within this many degrees of where the equator meets the prime meridian.
_NULL_ISLAND = 3


def complete_rows(
    sheet: Sheet, columns: list[int], categorical: list[int], options: argparse.Namespace
) -> tuple[Sheet, Ids]:
    """The rows that have a value in each of these columns, and their positions. The others are an
    error, unless the options drop them."""
    gaps = np.zeros(len(sheet), dtype=bool)
    first: tuple[int, str] = (len(sheet), "")
    for column in dict.fromkeys(columns):
        values = None if column in categorical else sheet.numbers(column)
        is_missing = sheet.texts(column) == "" if values is None else np.isnan(values)
        found = (
            is_missing if values is None else is_missing | _no_data(sheet, column, options.no_data)
        )
        gaps |= found
        if found.any() and (row := int(found.argmax())) < first[0]:
            what = (
                "a missing value"
                if is_missing[row]
                else f"{sheet.numbers(column)[row]:.10g}, which stands for no data,"
            )
            first = row, f"{what} in {sheet.place(row)}, column {quoted(sheet.label(column))}"
    if options.no_data is None and sheet.geometry and {*sheet.geometry} <= {*columns}:
        found = _at_a_lone_origin(sheet, gaps)
        gaps |= found
        if found.any() and (row := int(found.argmax())) < first[0]:
            first = (
                row,
                "the place (0, 0), far from all others, which stands for no data, in "
                f"{sheet.place(row)}",
            )
    if not gaps.any():
        return sheet, np.arange(len(sheet))
    if not options.drop_missing or gaps.all():
        mend = "every row has one" if gaps.all() else "fill it in, or use --drop-missing"
        meant = "; if it is meant, give --no-data none" * (
            "no data" in first[1] and options.no_data is None
        )
        raise ValueError(f"{sheet.source} has {first[1]}; {mend}{meant}")
    note(f"left out {gaps.sum()} of the rows of {sheet.source}, first for {first[1]}")
    kept = np.flatnonzero(~gaps)
    return sheet.take(kept), kept


def _no_data(sheet: Sheet, column: int, given: list[float] | None) -> NDArray[np.bool_]:
    """The values that are `given`; or without any, the usual ones where they lie far from the
    rest."""
    values = sheet.numbers(column)
    if given is not None:
        # A raster in single precision holds only the nearest value that it can.
        return np.isin(values, given) | np.isin(
            values, np.clip(given, -3.4028235e38, 3.4028235e38).astype(np.float32)
        )
    found = np.zeros(len(values), dtype=bool)
    ends = np.fmin.reduce(values), np.fmax.reduce(values)
    if not any(abs(end) >= _VAST or _is_sentinel(np.array([end]))[0] for end in ends):
        return found
    is_suspect = _is_sentinel(values) | (np.abs(values) >= _VAST)
    others = values[~is_suspect & ~np.isnan(values)]
    if len(others) < 2:
        return found
    low, high = others.min(), others.max()
    found = is_suspect & ((values < low - (high - low)) | (values > high + (high - low)))
    if sheet.degrees_per_unit and column in sheet.geometry:
        limit = (360, 90)[sheet.geometry.index(column)] / sheet.degrees_per_unit
        return np.asarray(found | (is_suspect & (np.abs(values) > limit)))
    return np.asarray(found | (is_suspect & (values < 0) & (low >= 0)))


def _is_sentinel(values: Floats) -> NDArray[np.bool_]:
    return np.isin(values, _SENTINELS) | np.isin(values, np.array(_SENTINELS, np.float32))


def _at_a_lone_origin(sheet: Sheet, gaps: NDArray[np.bool_]) -> NDArray[np.bool_]:
    across, up = map(sheet.numbers, sheet.geometry)
    found = (across == 0) & (up == 0)
    others = sheet.points()[~found & ~gaps] if found.any() else np.empty((0, 2))
    if len(others) < 3:
        return np.zeros(len(sheet), dtype=bool)
    nearest = np.hypot(*others.T).min()
    # A grid over the globe has a point there by right.
    is_at_sea = (
        bool(sheet.degrees_per_unit)
        and nearest > _NULL_ISLAND
        and (others != 0).all(axis=1).mean() > 0.9
        and (others * 4 % 1 != 0).any()
    )
    return np.asarray(found & (is_at_sea or nearest > 2 * np.hypot(*np.ptp(others, axis=0))))
