"""GeoJSON: an outline, or points with their properties. Points need no extra, so GDAL is not
used."""

import json
from typing import Any

import numpy as np

from ..._inputs.arrays import Floats
from ..._inputs.geodata import geojson_crs, geojson_degrees_per_unit
from ..._inputs.regions import geojson_shapes, read_outline
from ..._inputs.systems import angular_unit
from .._table.limits import check_width
from .._table.sheet import Hints
from .shapes import Layer


def read_geojson(source: str, text: str, hints: Hints) -> Layer:
    """Read the points, or else the polygons."""
    try:
        document = json.loads(text)
        kinds = {shape["type"] for shape in geojson_shapes(document)}
        is_outline = bool(kinds & {"Polygon", "MultiPolygon"})
        points, features = (np.empty((0, 3)), []) if is_outline else _points(document)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"{source} is not valid JSON in line {error.lineno}: {error.msg}"
        ) from None
    except (AttributeError, LookupError, TypeError, ValueError, RecursionError, OverflowError):
        raise ValueError(f"{source} is no GeoJSON of polygons or of points") from None
    outline = read_outline(document) if is_outline else None
    extent = points[:, :2] if outline is None else np.reshape(outline.bounds, (2, 2))
    crs, unit = geojson_crs(document), geojson_degrees_per_unit(document, extent)
    if crs is None and unit is None and hints.crs is not None:
        crs, unit = hints.crs, angular_unit(hints.crs)
    properties = [feature["properties"] for feature in features]
    keys = list(dict.fromkeys(key for row in properties for key in row))
    check_width(source, len(keys))
    cells = [np.fromiter((row.get(key) for row in properties), dtype=object) for key in keys]
    ids = np.fromiter((feature["id"] for feature in features), dtype=object)
    has_ids = any(one is not None for one in ids)
    return Layer(source, crs, unit, points, keys, cells, ids if has_ids else None, "id", outline)


def _points(document: Any) -> tuple[Floats, list[dict[str, Any]]]:
    points, features = [], []
    for feature in document.get("features", [document]):
        for shape in geojson_shapes(feature) or [{"type": "Point", "coordinates": []}]:
            places = {"Point": [shape["coordinates"]], "MultiPoint": shape["coordinates"]}
            for place in places[shape["type"]]:
                x, y = place[:2] or (np.nan, np.nan)
                points.append(
                    (
                        float(x),
                        float(y),
                        float(place[2]) if place[2:] and place[2] is not None else np.nan,
                    )
                )
                features.append(
                    {"id": feature.get("id"), "properties": dict(feature.get("properties") or {})}
                )
    return np.array(points).reshape(-1, 3), features
