"""Outlines on the globe, where a longitude and that plus a full turn are the same."""

from typing import Any

import numpy as np

from .._extras import require
from .arrays import Floats
from .caller import warn_caller

# A box that seems wider than this, and is no taller than that, is a small one across 180.
_WIDEST, _TALLEST = 300, 30


def repeated(outline: Any, turn: float) -> Any:
    """The outline, and its copies a turn to the west and to the east."""
    shapely = require("shapely", "an outline")
    shifts = [np.array([k * turn, 0]) for k in (-1, 0, 1)]
    return shapely.union_all([shapely.transform(outline, shift.__add__) for shift in shifts])


def the_short_way(polygon: Any, turn: float, west: float | None = None) -> Any:
    """A polygon whose edges take the short way round, cut to lie within a turn from `west`."""
    shapely, west = require("shapely", "an outline"), -turn / 2 if west is None else west
    shell, *holes = (
        repeated(_enclosed(shapely.get_coordinates(ring), turn), turn)
        for ring in shapely.get_rings(polygon)
    )
    world = shapely.box(west, -turn, west + turn, turn)
    return _areas(shell.difference(shapely.union_all(holes)).intersection(world))


def _enclosed(ring: Floats, turn: float) -> Any:
    shapely = require("shapely", "an outline")
    turns = np.r_[0, np.cumsum(np.round(np.diff(ring[:, 0]) / turn))]
    points = np.column_stack([ring[:, 0] - turn * turns, ring[:, 1]])
    if turns[-1]:
        # It goes round the nearer pole.
        pole = np.copysign(turn / 4, ring[:, 1].mean())
        points = np.vstack([points, [points[-1, 0], pole], [points[0, 0], pole]])
    return _areas(shapely.make_valid(shapely.Polygon(points)))


def _areas(shape: Any) -> Any:
    shapely = require("shapely", "an outline")
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(list(parts[shapely.get_dimensions(parts) == 2]))


def as_meant(polygon: Any, unit: float) -> Any:
    """A polygon in degrees, cut at 180 if it plainly crosses there, as from 179 to -179."""
    shapely = require("shapely", "an outline")
    if polygon.geom_type != "Polygon" or polygon.is_empty:
        return polygon
    ring = unit * shapely.get_coordinates(polygon.exterior)
    if not np.isfinite(ring).all() or np.abs(ring[:, 0]).max() > 180 + 1e-6:
        return polygon
    spans = np.abs(np.diff(ring[:, 0]))
    # An edge along a pole, or from -180 to 180, is the rim of the map.
    is_long = (spans > 180) & (spans < 360 - 1e-6) & (np.abs(ring[1:, 1]) < 90 - 1e-6)
    if not is_long.any():
        return polygon
    is_wide = spans[is_long].min() > _WIDEST
    is_on_rim = np.abs(ring[:, 0]).max() > 180 - 1e-6
    is_detailed = len(ring) > 8 and 360 - spans[is_long].min() <= 2 * spans[~is_long].max(initial=0)
    is_small = not is_on_rim and np.ptp(ring[:, 1]) <= _TALLEST
    if is_wide and (is_detailed or is_small or not polygon.is_valid):
        warn_caller(
            "the outline is taken to cross longitude 180; if its edges go the long way round, "
            "give them a corner midway"
        )
        return the_short_way(polygon, 360 / unit)
    if is_wide and not is_on_rim:
        warn_caller(
            "the outline is taken to go the long way round the globe; if it crosses longitude "
            "180, write its longitudes from 0 to 360"
        )
    return polygon
