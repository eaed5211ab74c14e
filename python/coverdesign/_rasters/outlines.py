"""Bringing an outline into the candidates' system."""

from typing import Any

import numpy as np

from .._extras import require
from .._inputs.meridians import repeated, the_short_way
from .._inputs.systems import angular_unit, are_alike, central_meridian, globe_of, reprojected


def outline_in(outline: Any, source: str | None, target: str | None) -> Any:
    """An outline in another system, where both are known. Its edges bend as they should. On the
    globe it holds its points whether their longitudes run from -180 or from 0."""
    shapely = require("shapely", "an outline")
    if source is not None and target is not None and not are_alike(source, target):
        outline = _moved(shapely.segmentize(outline, outline.length / 2000), source, target)
    known = target or source
    if known is not None and (unit := angular_unit(known)):
        outline = repeated(outline, 360 / unit)
    shapely.prepare(outline)
    return outline


def _moved(dense: Any, source: str, target: str) -> Any:
    shapely, moved = require("shapely", "an outline"), _corners_in(dense, source, target)
    if unit := angular_unit(target):
        return shapely.union_all(
            [the_short_way(one, 360 / unit) for one in shapely.get_parts(moved)]
        )
    if _is_torn(moved) and (globe := globe_of(target)):
        # It crosses the edge of a map of the world, so it is cut just short of that edge.
        turn = 360 / (angular_unit(globe) or 1)
        west, parts = (
            turn * (central_meridian(target) / 360 - 0.5),
            _corners_in(dense, source, globe),
        )
        cut = shapely.union_all(
            [the_short_way(one, turn, west) for one in shapely.get_parts(parts)]
        )
        cut = cut.intersection(shapely.box(west + 1e-7, -turn, west + turn - 1e-7, turn))
        moved = _corners_in(shapely.segmentize(cut, cut.length / 2000), globe, target)
    return moved if moved.is_valid else moved.buffer(0)


def _corners_in(outline: Any, source: str, target: str) -> Any:
    shapely = require("shapely", "an outline")
    moved = shapely.transform(outline, lambda points: reprojected(points, source, target))
    if not np.isfinite(shapely.get_coordinates(moved)).all():
        raise ValueError("the outline lies outside the region of the candidates' CRS")
    return moved


def _is_torn(outline: Any) -> bool:
    """Whether one of its edges, which were all short, spans most of it."""
    shapely = require("shapely", "an outline")
    rings = shapely.get_rings(shapely.get_parts(outline))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    steps = np.abs(np.diff(points[:, 0]))[np.diff(ring) == 0]
    return bool(steps.max() > max(np.ptp(points[:, 0]) / 2, outline.length / 20))
