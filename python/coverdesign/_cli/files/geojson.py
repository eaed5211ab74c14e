"""GeoJSON: an outline to fill, or points with their properties."""

import json
from typing import Any

import numpy as np

from ..._inputs.arrays import Floats
from ..._inputs.geodata import geojson_degrees_per_unit
from ..._inputs.lattices import fill_outline
from ..._inputs.regions import geojson_shapes, read_outline
from ..console import note
from .limits import check_width
from .sheet import Hints, Sheet


def read_geojson(source: str, text: str, hints: Hints) -> Sheet:
    """Read the points, or lay a grid in the polygons."""
    try:
        document = json.loads(text)
        kinds = {shape["type"] for shape in geojson_shapes(document)}
        is_outline = bool(kinds & {"Polygon", "MultiPolygon"})
        points, properties = (np.empty((0, 2)), []) if is_outline else _points(document)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"{source} is not valid JSON in line {error.lineno}: {error.msg}"
        ) from None
    except (AttributeError, LookupError, TypeError, ValueError, RecursionError, OverflowError):
        raise ValueError(f"{source} is no GeoJSON of polygons or of points") from None
    if is_outline:
        outline = read_outline(document)
        unit = geojson_degrees_per_unit(document, np.reshape(outline.bounds, (2, 2)))
        points = fill_outline(outline, hints.grid_size, unit)
        note(f"laid {len(points):,} grid points in the outline of {source}; see --grid-size")
    else:
        unit = geojson_degrees_per_unit(document, points)
    if not len(points):
        raise ValueError(f"{source} has no points")
    keys = list(dict.fromkeys(key for row in properties for key in row))
    check_width(source, len(keys))
    names = ["x", "y"] if unit is None else ["lon", "lat"]
    cells = [np.fromiter((row.get(key) for row in properties), dtype=object) for key in keys]
    for name, values in zip(names, points.T, strict=True):
        # Points that we wrote have their coordinates among their properties too.
        if name in keys and cells[keys.index(name)].tolist() == values.tolist():
            cells[keys.index(name)] = values
        else:
            keys.append(name)
            cells.append(values)
    geometry = [len(keys) - 1 - keys[::-1].index(name) for name in names]
    lines = np.arange(1, len(points) + 1)
    crs = document.get("crs")
    return Sheet(
        source, keys, cells, lines, "feature", geometry=geometry, crs=crs, degrees_per_unit=unit
    )


def _points(document: Any) -> tuple[Floats, list[dict[str, Any]]]:
    points, properties = [], []
    for feature in document.get("features", [document]):
        for shape in geojson_shapes(feature) or [{"type": "Point", "coordinates": []}]:
            places = {"Point": [shape["coordinates"]], "MultiPoint": shape["coordinates"]}
            for place in places[shape["type"]]:
                x, y = place[:2] or (np.nan, np.nan)
                points.append((float(x), float(y)))
                properties.append(dict(feature.get("properties") or {}))
    return np.array(points).reshape(-1, 2), properties
