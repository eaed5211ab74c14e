"""Rows as the points of a GIS file."""

import io
import json
import re
import tempfile
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..._extras import require
from ..._inputs.arrays import Floats
from ..._inputs.geodata import in_degree_range
from ..._inputs.systems import WGS84, are_alike, reprojected, system
from .._notes import listed, note, quoted
from .._table.sheet import Sheet
from .._table.typed import as_written, cell_text, is_plain, typed_columns
from .shapefile import fitted

_DRIVERS = {
    "gpkg": "GPKG",
    "shp": "ESRI Shapefile",
    "zip": "ESRI Shapefile",
    "kml": "LIBKML",
    "gpx": "GPX",
}
_UNFIT_FOR_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# GDAL takes attributes of these names for a placemark's own parts, and viewers show a description
# as HTML.
_KML_WORDS = (
    "name description timestamp begin end altitudemode tessellate extrude visibility draworder "
    "icon snippet id heading tilt roll model networklink photooverlay"
)
_LABEL = re.compile(r"(?i)(.*[ _])?(name|label|site|station|plot|code|id)([ _].*)?")


def map_files(
    sheet: Sheet, coordinates: list[int], kind: str, layer: str, into: Path | None = None
) -> dict[str, bytes]:
    """The content of the file, under the empty suffix, and of any that go beside it; or nothing,
    if the layer goes `into` a GeoPackage."""
    place = sheet.geometry or coordinates
    points = np.transpose([sheet.numbers(column) for column in place])
    if sheet.geometry and sheet.altitude is not None:
        points = np.column_stack([points, sheet.numbers(sheet.altitude)])
    has_ids = kind == "geojson" or (kind == "gpkg" and _are_keys(sheet.ids))
    labels = as_written(sheet, with_ids=not has_ids).distinct_labels()
    table = dict(zip(labels, typed_columns(sheet, coordinates, with_ids=not has_ids), strict=True))
    if kind == "geojson":
        return {"": _geojson(sheet, points, table)}
    if kind == "parquet":
        content, is_table = io.BytesIO(), len(place) != 2
        frame = (
            _frame(table)
            if is_table
            else _geo_frame(_distinct(table, ["geometry"]), points, sheet.system)
        )
        frame.to_parquet(content, index=False)
        return {"": content.getvalue()}
    if kind in ("kml", "gpx"):
        points = np.column_stack(
            [reprojected(points[:, :2], sheet.system or WGS84, WGS84), points[:, 2:]]
        )
        points[:, 0] -= 360 * (points[:, 0] > 180)
        table = _waypoints(table, points) if kind == "gpx" else _placemarks(table)
        return _through_gdal(_geo_frame(table, points, WGS84), kind, layer, {})
    if sheet.system is None:
        note("the system of these coordinates is unknown, so the file names none; see --crs")
    table, options = _distinct(table, ["geometry", "geom"]), {}
    if kind == "gpkg":
        key = _new_name(sheet.id_name if has_ids else "fid", table)
        table, options = (
            table | ({key: sheet.ids.tolist()} if has_ids and sheet.ids is not None else {}),
            {"FID": key},
        )
    else:
        table = fitted(table)
    return _through_gdal(_geo_frame(table, points, sheet.system), kind, layer, options, into)


def _are_keys(ids: Any) -> bool:
    """Whether ids can be a GeoPackage's own, as they cannot if a backup serves two points."""
    listed = [None] if ids is None else ids.tolist()
    return all(type(one) is int and 0 <= one < 2**63 for one in listed) and len({*listed}) == len(
        listed
    )


def _new_name(name: str, taken: Any) -> str:
    while name.casefold() in map(str.casefold, taken):
        name += "_"
    return name


def _distinct(table: dict[str, list[Any]], reserved: list[str]) -> dict[str, list[Any]]:
    """With names that differ by more than case, from each other and from those reserved."""
    found: dict[str, list[Any]] = {}
    for name, values in table.items():
        found[_new_name(name, [*reserved, *found])] = values
    if changed := {old: new for old, new in zip(table, found, strict=True) if old != new}:
        note(f"as their names are taken, {listed(changed)} became {listed(changed.values())}")
    return found


def _frame(table: dict[str, list[Any]]) -> pd.DataFrame:
    """A column of mixed types becomes text."""

    def column(values: list[Any]) -> Any:
        kinds = {type(value) for value in values if value is not None}
        is_exact = all(abs(value) < 2**63 for value in values if type(value) is int)
        if kinds in ({bool}, {int}) and is_exact:
            return pd.array(values, "boolean" if kinds == {bool} else "Int64")
        fits = all(abs(value) <= 2**53 for value in values if type(value) is int)
        if kinds and kinds <= {int, float} and fits:
            return np.array([np.nan if value is None else value for value in values], np.float64)
        return np.array([None if value is None else cell_text(value) for value in values], object)

    return pd.DataFrame({name: column(values) for name, values in table.items()})


def _geo_frame(table: dict[str, list[Any]], points: Floats, crs: str | None) -> Any:
    geopandas, shapely = require("geopandas", "writing a map"), require("shapely", "writing a map")
    shapes = np.where(
        np.isnan(points).any(axis=1), shapely.points(points[:, :2]), shapely.points(points)
    )
    shapes[np.isnan(points[:, :2]).any(axis=1)] = None
    return geopandas.GeoDataFrame(_frame(table), geometry=shapes, crs=crs)


def _through_gdal(
    frame: Any, kind: str, layer: str, options: dict[str, str], into: Path | None = None
) -> dict[str, bytes]:
    pyogrio, suffix = require("pyogrio", "writing a map"), "shp" if kind == "zip" else kind
    driver = _DRIVERS[kind] if _DRIVERS[kind] in pyogrio.list_drivers(write=True) else "KML"
    # Older programs warn of GeoPackage's later versions, none of whose features are used.
    further = {"VERSION": "1.2"} if kind == "gpkg" and into is None else {}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        path = into or Path(folder, f"design.{suffix}")
        try:
            pyogrio.write_dataframe(
                frame,
                path,
                driver=driver,
                layer="design" if suffix == "shp" else layer,
                geometry_type="Point Z" if frame.geometry.has_z.any() else "Point",
                layer_options=options,
                dataset_options=further,
            )
        except (RuntimeError, UnicodeError) as error:
            raise ValueError(
                f"these rows cannot be written as {suffix} ({error}); write CSV instead"
            ) from error
        files = {
            "" if one == path else one.suffix: one.read_bytes()
            for one in sorted(Path(folder).iterdir())
        }
    if kind != "zip":
        return files
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for part, data in files.items():
            archive.writestr(f"{layer}{part or '.shp'}", data)
    return {"": content.getvalue()}


def _labels(table: dict[str, list[Any]]) -> list[str]:
    """What a device shows beside each point: its own name, or else its number; and what a backup is
    for."""
    for value in [*table, *(value for values in table.values() for value in values)]:
        if _UNFIT_FOR_XML.search(cell_text(value)):
            raise ValueError(
                f"KML and GPX cannot hold {quoted(value)}, which has a control character; write "
                "CSV instead"
            )
    ranked = sorted(filter(_LABEL.fullmatch, table), key=lambda name: name.casefold() != "name")
    count = len(next(iter(table.values()), []))
    own = [cell_text(value) for value in table[ranked[0]]] if ranked else [""] * count
    labels = [text or f"P{k + 1:02}" for k, text in enumerate(own)]
    # Backups come with these columns, of which any earlier namesake is the user's.
    rows, spares, ranks = (
        next((table[name] for name in reversed(table) if name.rstrip("_") == word), [None] * count)
        for word in ("row", "backup_for", "rank")
    )
    by_row = dict(zip(reversed(rows), reversed(labels), strict=True))
    return [
        label if spare is None or spare not in by_row else f"{text} {by_row[spare]}-b{rank}".strip()
        for label, text, spare, rank in zip(labels, own, spares, ranks, strict=True)
    ]


def _placemarks(table: dict[str, list[Any]]) -> dict[str, list[Any]]:
    labels = _labels(table)
    found: dict[str, list[Any]] = {}
    for name, values in table.items():
        if name.casefold() != "name" or list(map(cell_text, values)) != labels:
            plain = re.sub(r"\W", "_", name)
            found[_new_name(plain, [*_KML_WORDS.split(), "geometry", *found])] = values
    return {"Name": labels, **found}


def _waypoints(table: dict[str, list[Any]], points: Floats) -> dict[str, list[Any]]:
    """GPX has no place for other attributes than these, so all go in the description."""
    rows = zip(*table.values(), strict=True)
    lines = [
        [
            f"{name}: {cell_text(value)}"
            for name, value in zip(table, row, strict=True)
            if cell_text(value)
        ]
        for row in rows
    ]
    heights = {"ele": points[:, 2].tolist()} if points.shape[1] > 2 else {}
    return heights | {"name": _labels(table), "desc": ["; ".join(line) for line in lines]}


def _geojson(sheet: Sheet, points: Floats, table: dict[str, list[Any]]) -> bytes:
    if sheet.crs is None and not in_degree_range(points[:, :2]):
        note("GeoJSON is read as longitude and latitude, which these are not; see --crs")
    features = []
    for row, point in enumerate(points):
        known = point[: 2 + np.isfinite(point[2:]).sum()].tolist()
        cells = {name: values[row] for name, values in table.items()}
        own_id = None if sheet.ids is None else sheet.ids[row : row + 1].tolist()[0]
        features.append(
            {"type": "Feature"}
            | ({} if own_id is None else {"id": own_id})
            | {
                "geometry": {"type": "Point", "coordinates": known}
                if np.isfinite(known).all()
                else None,
                "properties": {
                    name: value
                    if is_plain(value) or isinstance(value, (dict, list))
                    else cell_text(value)
                    for name, value in cells.items()
                },
            }
        )
    name = None if sheet.crs is None else _geojson_name(sheet.crs)
    crs = {} if name is None else {"crs": {"type": "name", "properties": {"name": name}}}
    document = {"type": "FeatureCollection", **crs, "features": features}
    text = json.dumps(document, ensure_ascii=False, default=str) + "\n"
    return text.encode(errors="backslashreplace")


def _geojson_name(crs: str) -> str | None:
    """A name that came from GeoJSON is kept as it is, with no need of pyproj."""
    if crs.startswith("urn:") or (re.fullmatch(r"EPSG:\d+|unnamed", crs) and crs != WGS84):
        return crs
    if are_alike(crs, WGS84):
        return None
    code = system(crs).to_authority()
    return str(system(crs).to_wkt()) if code is None else f"urn:ogc:def:crs:{code[0]}::{code[1]}"
