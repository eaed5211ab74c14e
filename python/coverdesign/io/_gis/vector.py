"""GeoPackages, shapefiles, KML and GPX, through GDAL.

GDAL picks a driver by a file's content, and some of its drivers open the network. So it sees only a
private copy of a file whose kind is known, and of XML only the elements that hold data.
"""

import io
import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from ..._extras import require
from .._faults import reading
from .._notes import listed, note, quoted
from .._table.limits import check_size
from .._table.sheet import Hints
from .shapes import Layer, layer_of

SHAPEFILE_MARK, GEOPACKAGE_MARK = b"\x00\x00\x27\x0a", b"SQLite format 3\0"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_ELEMENTS = {
    "kml": "kml Document Folder Placemark name description ExtendedData Data value SchemaData "
    "SimpleData "
    "Schema SimpleField Point LineString Polygon outerBoundaryIs innerBoundaryIs LinearRing "
    "MultiGeometry "
    "coordinates",
    "gpx": "gpx wpt rte rtept trk trkseg trkpt ele time name cmt desc src sym type",
}
_ATTRIBUTES = ("id", "name", "type", "lat", "lon", "version", "schemaUrl")
# What GDAL reports for every placemark, whatever the file says.
_KML_DEFAULTS = ("tessellate", "extrude", "visibility")


def read_geopackage(source: str, data: bytes, hints: Hints) -> Layer:
    """Read one layer."""
    with _folder({"map.gpkg": data}) as folder:
        return _read(source, folder / "map.gpkg", "GeoPackage", hints)


def read_shapefile(source: str, data: bytes, hints: Hints) -> Layer:
    """Read it with the files beside it."""
    path, parts = Path(source), {".shp": data}
    for name in os.listdir(path.absolute().parent) if path.is_file() else []:
        stem, suffix = os.path.splitext(name)
        if stem == path.stem and suffix.lower() in SHAPEFILE_PARTS[1:]:
            check_size(source, path.with_name(name).stat().st_size)
            parts[suffix.lower()] = path.with_name(name).read_bytes()
    return _from_parts(source, parts, hints)


def _from_parts(source: str, parts: dict[str, bytes], hints: Hints) -> Layer:
    if not parts[".shp"].startswith(SHAPEFILE_MARK):
        raise ValueError(f"{source} is damaged, or is no shapefile")
    if ".shx" not in parts:
        raise ValueError(
            f"{source} lacks its .shx file; a shapefile needs its other files beside it"
        )
    if ".dbf" not in parts:
        note(f"{source} lacks its .dbf file, and so has no attributes")
    with _folder({f"map{suffix}": content for suffix, content in parts.items()}) as folder:
        return _read(
            source, folder / "map.shp", "shapefile", Hints(crs=hints.crs, encoding=hints.encoding)
        )


def read_archive(source: str, data: bytes, hints: Hints) -> Layer | None:
    """A zipped shapefile, GeoPackage or KML. None if it holds none, as a workbook does not."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return None
    members = {
        PurePosixPath(one.filename): one
        for one in archive.infolist()
        if "__MACOSX" not in one.filename
    }
    maps = [path for path in members if path.suffix.lower() in (".shp", ".gpkg", ".kml")]
    if not maps:
        return None
    is_layer = maps[0].suffix.lower() == ".shp"
    path = maps[_chosen(source, [path.stem for path in maps], hints.layer) if is_layer else 0]
    wanted = (
        [
            one
            for one in members
            if one.with_suffix("") == path.with_suffix("") and one.suffix.lower() in SHAPEFILE_PARTS
        ]
        if is_layer
        else [path]
    )
    check_size(source, sum(members[one].file_size for one in wanted))
    with reading(source, "zip"):
        parts = {one.suffix.lower(): archive.read(members[one]) for one in wanted}
    if ".kml" in parts:
        return read_xml(source, parts[".kml"], hints)
    if ".gpkg" in parts and not parts[".gpkg"].startswith(GEOPACKAGE_MARK):
        raise ValueError(f"{source} is damaged, or holds no GeoPackage")
    return (
        _from_parts(source, parts, hints)
        if ".shp" in parts
        else read_geopackage(source, parts[".gpkg"], hints)
    )


class _Builder(ElementTree.TreeBuilder):
    def doctype(self, *_: Any) -> None:
        raise ValueError("it declares a DOCTYPE, whose entities could swell without end")


def read_xml(source: str, data: bytes, hints: Hints) -> Layer:
    """Read KML or GPX."""
    with reading(source, "KML or GPX"):
        root = ElementTree.fromstring(data.lstrip(), ElementTree.XMLParser(target=_Builder()))
    kind = root.tag.rpartition("}")[2]
    if kind not in _ELEMENTS:
        raise ValueError(
            f"{source} is XML, but neither KML nor GPX; files that point to others are not read"
        )
    allowed, left = set(_ELEMENTS[kind].split()), [root]
    while left:
        element = left.pop()
        element.tag = element.tag.rpartition("}")[2]
        element[:] = [child for child in element if child.tag.rpartition("}")[2] in allowed]
        element.attrib = {
            name: text
            for name, text in element.items()
            if name in _ATTRIBUTES and (name != "schemaUrl" or text.startswith("#"))
        }
        left += element
    if kind == "kml":
        root.set("xmlns", "http://www.opengis.net/kml/2.2")
    with reading(source, kind.upper()):
        content = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    with _folder({f"map.{kind}": content}) as folder:
        return _read(source, folder / f"map.{kind}", kind.upper(), hints)


@contextmanager
def _folder(files: dict[str, bytes]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as name:
        for file, content in files.items():
            Path(name, file).write_bytes(content)
        yield Path(name)


def _chosen(source: str, layers: list[str], wanted: str | None) -> int:
    if wanted is None:
        if len(layers) > 1:
            note(f"{source}: read the layer {quoted(layers[0])}, of {listed(layers)}; see --layer")
        return 0
    for k, name in enumerate(layers):
        if name.casefold() == wanted.casefold():
            return k
    raise ValueError(
        f"{source} has no layer {quoted(wanted)} of points or polygons, only {listed(layers)}"
    )


def _read(source: str, path: Path, kind: str, hints: Hints) -> Layer:
    pyogrio, shapely = (
        require("pyogrio", f"reading {source}"),
        require("shapely", f"reading {source}"),
    )
    with reading(source, kind):
        layers = [
            (name, shape)
            for name, shape in pyogrio.list_layers(path)
            if shape and "Line" not in shape
        ]
        counts = [
            pyogrio.read_info(path, layer=name, force_feature_count=True)["features"]
            for name, _ in layers
        ]
    names = [str(name) for (name, _), count in zip(layers, counts, strict=True) if count]
    if not names:
        raise ValueError(f"{source} has no layer of points or polygons")
    name = names[_chosen(source, names, hints.layer)]
    with reading(source, kind):
        encoding = hints.encoding if kind == "shapefile" else None
        about, ids, shapes, columns = pyogrio.raw.read(
            path, layer=name, encoding=encoding, return_fids=True, datetime_as_string=True
        )
        shapes, id_name = (
            shapely.from_wkb(shapes),
            pyogrio.read_info(path, layer=name).get("fid_column"),
        )
    table = {
        str(name): _cells(column, own)
        for name, column, own in zip(about["fields"], columns, about["dtypes"], strict=True)
    }
    if kind in ("KML", "GPX"):
        table = {
            name: cells
            for name, cells in table.items()
            if name not in _KML_DEFAULTS
            and any(cell is not None and cell == cell and cell != "" for cell in cells.tolist())
        }
    crs = about["crs"] if about["crs"] and "Undefined" not in about["crs"][:60] else None
    layer = layer_of(source, shapes, crs, hints, table)
    if layer.features is not None and kind == "GPX" and "ele" in table:
        layer.points[:, 2] = layer.cells.pop(layer.names.index("ele")).astype(np.float64)
        layer.names.remove("ele")
    if layer.features is not None and id_name and kind == "GeoPackage":
        layer.ids, layer.id_name = ids[layer.features - 1], id_name
    return layer


def _cells(column: NDArray[Any], own_type: Any) -> NDArray[Any]:
    """pyogrio gives whole numbers and flags as floats if any is missing."""
    kind = {"i": int, "b": bool}.get(str(own_type)[0])
    if column.dtype.kind == "f" and kind is not None:
        return np.array([None if cell != cell else kind(cell) for cell in column], dtype=object)
    return column if column.dtype.kind in "iuf" else column.astype(object)
