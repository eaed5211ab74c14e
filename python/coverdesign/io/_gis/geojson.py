"""GeoJSON and its kin: an outline, or points, with their properties. GeoJSON's points need no
extra, so GDAL is not used for it."""

import json
import re
from typing import Any

import numpy as np

from ..._extras import require
from ..._inputs.arrays import Floats
from ..._inputs.geodata import geojson_crs, geojson_degrees_per_unit
from ..._inputs.regions import geojson_shapes
from ..._inputs.systems import angular_unit
from .._table.limits import check_width
from .._table.sheet import Hints
from .layers import joined, private_folder, read_features
from .shapes import Layer, outline_layer

_FAULTS = (AttributeError, LookupError, TypeError, ValueError, RecursionError, OverflowError)
_GAP = re.compile(r"[\s\x1e]*")


def read_geojson(source: str, text: str, hints: Hints) -> Layer:
    """Read the polygons, or else the points."""
    try:
        document = _document(text)
        is_other = document.get("type") == "Topology" or "geometryType" in document
        kinds = set() if is_other else {shape["type"] for shape in geojson_shapes(document)}
        is_outline = bool(kinds & {"Polygon", "MultiPolygon"})
        is_points = not is_outline and not is_other
        points, features = _points(document) if is_points else (np.empty((0, 3)), [])
    except json.JSONDecodeError as error:
        raise ValueError(
            f"{source} is not valid JSON in line {error.lineno}: {error.msg}"
        ) from None
    except _FAULTS:
        raise ValueError(f"{source} is no GeoJSON of polygons or of points") from None
    if is_other:
        return _through_gdal(source, document, hints)
    extent = points[:, :2]
    if is_outline:
        shapes, owners, features = _polygons(document)
        extent = require("shapely", "an outline").get_coordinates(shapes)
    crs, unit = geojson_crs(document), geojson_degrees_per_unit(document, extent)
    if crs is None and unit is None and hints.crs is not None:
        crs, unit = hints.crs, angular_unit(hints.crs)
    properties = [feature["properties"] for feature in features]
    keys = list(dict.fromkeys(key for row in properties for key in row))
    check_width(source, len(keys))
    cells = [np.fromiter((row.get(key) for row in properties), dtype=object) for key in keys]
    if is_outline:
        table = dict(zip(keys, cells, strict=True))
        return outline_layer(Layer(source, crs, unit), shapes, np.array(owners), table)
    ids = np.fromiter((feature["id"] for feature in features), dtype=object)
    has_ids = any(one is not None for one in ids)
    return Layer(source, crs, unit, points, keys, cells, ids if has_ids else None, "id")


def _document(text: str) -> Any:
    """One object, or a sequence of features as one collection."""
    decoder, items, end = json.JSONDecoder(), list[Any](), 0
    while (start := _GAP.match(text, end).end()) < len(text) or not items:  # type: ignore[union-attr]
        item, end = decoder.raw_decode(text, start)
        items.append(item)
    if len(items) == 1:
        return items[0]
    return {"features": [one for item in items for one in item.get("features", [item])]}


def _through_gdal(source: str, document: dict[str, Any], hints: Hints) -> Layer:
    """TopoJSON or Esri's JSON. GDAL would follow a link in "crs", so it does not see that."""
    crs, is_topology = geojson_crs(document), document.get("type") == "Topology"
    keys = ["type", "transform", "objects", "arcs"]
    if not is_topology:
        keys = ["geometryType", "spatialReference", "hasZ", "hasM", "fields", "features"]
    content = json.dumps({key: document[key] for key in keys if key in document})
    with private_folder({"map.json": content.encode()}) as folder:
        kind = "TopoJSON" if is_topology else "Esri JSON"
        layers = read_features(source, folder / "map.json", kind, hints)
    for layer in layers:
        layer.crs = layer.crs or crs
    return joined(source, layers, hints)


def _polygons(document: Any) -> tuple[list[Any], list[int], list[dict[str, Any]]]:
    """The shapes, the feature that each is of, and the features."""
    shapely, shapes, owners, features = require("shapely", "an outline"), [], [], []
    try:
        for k, feature in enumerate(document.get("features", [document])):
            features.append({"properties": dict((feature or {}).get("properties") or {})})
            for shape in geojson_shapes(feature):
                shapes.append(shapely.geometry.shape(shape))
                owners.append(k)
    except (shapely.errors.ShapelyError, *_FAULTS) as error:
        raise ValueError(f"the outline is no polygon that can be read: {error}") from error
    return shapes, owners, features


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
