"""The library's signs that a table is no plane, for a sheet."""

import math

import numpy as np

from .._core import names_a_zone, plane_doubts
from .._errors import Argument
from .._inputs.arrays import Floats
from .._inputs.degrees import encodable
from ._frames import with_infinities
from ._notes import listed, quoted
from ._table.numerals import is_missing
from ._table.sheet import Sheet


def _suggests(metric: str, values: Floats, distance: float | None = None) -> bool:
    doubts = plane_doubts(np.asfortranarray(values), None, None, distance)
    return any(
        isinstance(piece, Argument) and metric in (piece.value or "")
        for pieces in doubts
        for piece in pieces
    )


def distances_in(sheet: Sheet, column: int) -> Floats:
    """A column's numbers, of which some may be inf."""
    try:
        return sheet.numbers(column)
    except ValueError:
        if (values := with_infinities(sheet, column)) is None:
            raise
        return np.asarray(values)


def is_matrix(sheet: Sheet, columns: list[int]) -> bool:
    """Whether these columns, but for any first one of ids, are the distances between the rows."""
    if len(columns) - len(sheet) not in (0, 1):
        return False
    try:
        values = np.column_stack([distances_in(sheet, k) for k in columns[-len(sheet) :]])
    except ValueError:
        return False
    return _suggests("precomputed", values)


def look_like_degrees(points: Floats, distance: float = math.inf) -> bool:
    """Whether points could be degrees, and lie close together, far from the origin."""
    return _suggests("great_circle", points[np.isfinite(points).all(axis=1)], distance)


def zone_doubt(sheet: Sheet) -> str | None:
    """What is wrong, if the place is eastings and northings from several zones."""
    if not sheet.geometry or sheet.degrees_per_unit or (sheet.is_map and sheet.crs is not None):
        return None
    for column, name in enumerate(map(encodable, sheet.names)):
        if not names_a_zone(name):
            continue
        zones = sorted({text.upper() for text in sheet.texts(column) if not is_missing(text)})
        points = np.asfortranarray(sheet.points()[np.isfinite(sheet.points()).all(axis=1)])
        if len(zones) > 1 and len(points) and plane_doubts(points, ["x", "y"], name, None):
            return (
                f"column {quoted(name)} of {sheet.source} names several zones, {listed(zones)}, so "
                f"{listed(map(sheet.label, sheet.geometry))} are not one plane"
            )
    return None
