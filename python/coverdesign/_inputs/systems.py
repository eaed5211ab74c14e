"""Coordinate reference systems, by any name or definition that pyproj takes."""

import functools
import math
from typing import Any

import numpy as np

from .._extras import require
from .arrays import Floats

# Longitude and latitude in degrees, as GeoJSON, KML and GPX have them. It is known without pyproj.
WGS84 = "EPSG:4326"
_NAMES_OF_WGS84 = (
    WGS84,
    "4326",
    "OGC:CRS84",
    "urn:ogc:def:crs:OGC:1.3:CRS84",
    "urn:ogc:def:crs:EPSG::4326",
)
# A projection whose scale is this far from one is no measure of the ground.
_MOST_DISTORTION = 0.005
# Every ellipsoid and sphere that stands for the Earth has a radius between these.
_EARTH_KM = (6350, 6400)


@functools.cache
def system(crs: str) -> Any:
    """The horizontal part of a system, as pyproj has it."""
    pyproj = require("pyproj", f"the CRS {crs[:40]!r}")
    try:
        found = pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise ValueError(
            f"the CRS {crs[:60]!r} is unknown; give a code such as EPSG:32618"
        ) from None
    return found.sub_crs_list[0] if found.is_compound else found


def angular_unit(crs: Any) -> float | None:
    """The degrees in a geographic system's unit, such as 0.9 for grads; None for any other."""
    if isinstance(crs, str):
        return 1.0 if crs in _NAMES_OF_WGS84 else angular_unit(system(crs))
    if crs is None or not crs.is_geographic:
        return None
    # Definitions give the unit in radians, to some 15 digits; a degree must come out as 1.
    return float(f"{math.degrees(crs.axis_info[0].unit_conversion_factor):.12g}")


def metres_per_unit(crs: str) -> float:
    """Of a system that is not geographic."""
    return float(system(crs).axis_info[0].unit_conversion_factor)


def are_alike(first: str, second: str) -> bool:
    """Whether a point has the same x and y in both."""
    if first == second or {first, second} <= {*_NAMES_OF_WGS84}:
        return True
    return bool(system(first).equals(system(second), ignore_axis_order=True))


def name_of(crs: str) -> str:
    """A name for messages."""
    return "WGS 84" if crs in _NAMES_OF_WGS84 else str(system(crs).name)


def reprojected(points: Floats, source: str, target: str) -> Floats:
    """Points with x or longitude first. One that the target cannot hold becomes infinite."""
    if are_alike(source, target):
        return points
    pyproj = require("pyproj", "reprojecting")
    try:
        transformer = pyproj.Transformer.from_crs(system(source), system(target), always_xy=True)
    except pyproj.exceptions.ProjError:
        raise ValueError(f"no way is known from {name_of(source)} to {name_of(target)}") from None
    return np.column_stack(transformer.transform(points[:, 0], points[:, 1]))


def globe_of(crs: str) -> str | None:
    """The longitudes and latitudes that a projection is made from."""
    return str(system(crs).geodetic_crs.to_wkt()) if system(crs).is_projected else None


def central_meridian(crs: str) -> float:
    """Of a projection, in degrees."""
    operation = (
        system(crs).source_crs if system(crs).is_bound else system(crs)
    ).coordinate_operation
    for one in operation.params if operation else []:
        if one.name.startswith("Longitude of"):
            return math.degrees(one.value * one.unit_conversion_factor)
    return 0.0


def other_radius(crs: Any) -> float | None:
    """The mean radius in km of a system's body, unless that is the Earth, which has one radius
    for all its datums."""
    if crs is None or (isinstance(crs, str) and crs in _NAMES_OF_WGS84):
        return None
    body = (system(crs) if isinstance(crs, str) else crs).ellipsoid
    if body is None:
        return None
    radius = float(2 * body.semi_major_metre + body.semi_minor_metre) / 3000
    return None if _EARTH_KM[0] < radius < _EARTH_KM[1] else radius


def distorts(crs: str, points: Floats) -> bool:
    """Whether a projection misstates distances among these points, as Web Mercator does.

    It is judged by the axes of Tissot's ellipse, since a map that shears can be true along both x
    and y.
    """
    globe = globe_of(crs)
    if globe is None:
        return False
    spans = points @ np.array([[1, 0, 1, 1], [0, 1, 1, -1]])
    rows = np.r_[spans.argmin(0), spans.argmax(0), 0 : len(points) : 1 + len(points) // 200]
    some, step, unit = points[rows], 10 / metres_per_unit(crs), angular_unit(globe) or 1
    here, sides = unit * reprojected(some, crs, globe), []
    for side in np.eye(2):
        there = unit * reprojected(some + step * side, crs, globe)
        bearing, _, length = system(crs).get_geod().inv(*here.T, *there.T)
        sides.append(length / 10 * [np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
    ground = np.transpose(sides, (2, 1, 0))
    axes = np.linalg.svd(ground[np.isfinite(ground).all(axis=(1, 2))], compute_uv=False)
    return bool((np.abs(axes - 1) > _MOST_DISTORTION).any())
