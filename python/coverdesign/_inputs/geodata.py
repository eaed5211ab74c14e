"""Points and reference systems of geodata. Whoever holds a GeoPandas object has imported it."""

import re
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .systems import WGS84, angular_unit, other_radius

# Release 0.1.0 knew these to be in degrees without pyproj, and so must later ones.
_IN_DEGREES = re.compile(r"(CRS84|\D4326|\D4269|\D4258)$")


def is_geo(data: object) -> bool:
    """Whether this is a GeoDataFrame or a GeoSeries."""
    geopandas = sys.modules.get("geopandas")
    return geopandas is not None and isinstance(data, (geopandas.GeoDataFrame, geopandas.GeoSeries))


def crs_of(data: Any) -> Any:
    """The coordinate reference system, if there is one."""
    return getattr(data, "crs", None) if is_geo(data) else None


def in_degrees(data: Any) -> bool:
    """Whether the coordinates are known to be longitude and latitude."""
    crs = crs_of(data)
    return crs is not None and bool(crs.is_geographic)


def degrees_per_unit(data: Any) -> float | None:
    """The angular unit of a geographic CRS, such as 0.9 for grads; None for any other."""
    return angular_unit(crs_of(data))


def radius_of(data: Any) -> float | None:
    """In km, if the CRS is of another body than the Earth."""
    return other_radius(crs_of(data))


def in_degree_range(points: NDArray[np.float64]) -> bool:
    """Whether these could be longitudes and latitudes, but for rounding at a pole."""
    return not (np.abs(points) > [360 + 1e-6, 90 + 1e-6]).any()


def geojson_degrees_per_unit(
    document: Mapping[str, Any], points: NDArray[np.float64]
) -> float | None:
    """GeoJSON is in degrees, unless its "crs" says otherwise or these points of it cannot be."""
    crs = geojson_crs(document) or WGS84
    try:
        unit = 1.0 if _IN_DEGREES.search(crs) else angular_unit(crs)
    except (ImportError, ValueError):
        return None
    return unit if unit is not None and in_degree_range(unit * points) else None


def geojson_crs(document: Mapping[str, Any]) -> str | None:
    """What its "crs" member names, if it has one. A link is never followed."""
    crs = document.get("crs")
    if not isinstance(crs, Mapping):
        return None if crs is None else str(crs)
    properties = crs.get("properties")
    if isinstance(properties, Mapping) and "name" in properties:
        return str(properties["name"])
    # Older files give a code, or a link that ends in one.
    codes = re.findall(r"\b\d{4,6}\b", str(crs))
    return f"EPSG:{codes[-1]}" if codes else "unnamed"


def in_crs_of(data: Any, model: Any) -> Any:
    """Project `data` as `model` is, if both say how they are."""
    crs = crs_of(model)
    is_bare = is_geo(data) and hasattr(data, "geometry") and crs_of(data) is None
    if is_bare and degrees_per_unit(model) not in (None, 1):
        return data.set_crs(crs)
    return data if crs is None or crs_of(data) is None else data.to_crs(crs)


def point_coordinates(argument: str, frame: Any) -> tuple[NDArray[np.float64], list[str]]:
    """Each point's x and y, in the frame's own unit, and their names. A missing point gives NaN."""
    try:
        shapes = frame.geometry
    except AttributeError:
        raise ValueError(f"{argument} has no active geometry; call set_geometry first") from None
    kinds = shapes.geom_type.to_numpy(dtype=object, na_value="Point")
    for row in np.flatnonzero(kinds != "Point")[:1]:
        raise ValueError(
            f"{argument} has a {kinds[row]} in row {row}, not a point; "
            "use the centroids, or grid_in for points inside an outline"
        )
    names = ["lon", "lat"] if in_degrees(frame) else ["x", "y"]
    return np.column_stack([shapes.x, shapes.y]), names
