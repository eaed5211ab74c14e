"""Points held in GeoPandas objects. Whoever holds one has imported geopandas."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray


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


def in_crs_of(data: Any, model: Any) -> Any:
    """Project `data` as `model` is, if both say how they are."""
    crs = crs_of(model)
    return data if crs is None or crs_of(data) is None else data.to_crs(crs)


def point_coordinates(argument: str, frame: Any) -> tuple[NDArray[np.float64], list[str]]:
    """The x and y of each point, and their names. A missing or empty point gives NaN."""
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
