"""Having GDAL read the layers of a file whose kind is known."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._extras import require
from ..._inputs.systems import are_alike, name_of, reprojected
from .._faults import reading
from .._notes import listed, note, quoted
from .._table.sheet import Hints
from .shapes import Layer, layer_of

# What GDAL reports for every placemark, whatever the file says.
_KML_DEFAULTS = ("tessellate", "extrude", "visibility")
# Beyond this, a float does not hold every whole number.
_EXACT = 2**53


@dataclass
class Features:
    """One layer's geometries and attributes, and its own ids if it has any."""

    name: str
    shapes: NDArray[Any]
    crs: str | None
    table: dict[str, NDArray[Any]]
    ids: NDArray[Any] | None = None
    id_name: str = "fid"


@contextmanager
def private_folder(files: dict[str, bytes]) -> Iterator[Path]:
    """A folder with only these files, where GDAL may write what it likes."""
    with tempfile.TemporaryDirectory() as name:
        for file, content in files.items():
            Path(name, file).parent.mkdir(exist_ok=True)
            Path(name, file).write_bytes(content)
        yield Path(name)


def chosen(source: str, layers: list[str], hints: Hints) -> list[int]:
    """Those to be read."""
    if hints.layer is None:
        if len(layers) > 1 and not hints.all_layers:
            note(
                f"{source}: read the layer {quoted(layers[0])}, of {listed(layers)}; see --layer "
                "and --all-layers"
            )
        return list(range(len(layers))) if hints.all_layers else [0]
    alike = [k for k, name in enumerate(layers) if name.casefold() == hints.layer.casefold()]
    if not alike:
        raise ValueError(
            f"{source} has no layer {quoted(hints.layer)} of points or polygons, only "
            f"{listed(layers)}"
        )
    return [k for k in alike if layers[k] == hints.layer] or alike[:1]


def read_features(source: str, path: Path, kind: str, hints: Hints) -> list[Features]:
    """The chosen layers of those that have points or polygons."""
    pyogrio = require("pyogrio", f"reading {source}")
    require("shapely", f"reading {source}")
    with reading(source, kind):
        layers = [
            (k, str(name))
            for k, (name, shape) in enumerate(pyogrio.list_layers(path))
            if shape
            and "Line" not in shape
            and pyogrio.read_info(path, layer=k, force_feature_count=True)["features"]
        ]
    if not layers:
        raise ValueError(f"{source} has no layer of points or polygons")
    picked = [layers[k] for k in chosen(source, [name for _, name in layers], hints)]
    with reading(source, kind):
        return [_features(path, kind, *layer, hints) for layer in picked]


def _features(path: Path, kind: str, index: int, name: str, hints: Hints) -> Features:
    pyogrio, shapely = require("pyogrio", kind), require("shapely", kind)
    options = {"layer": index, "encoding": hints.encoding if kind == "shapefile" else None}
    about, ids, shapes, columns = pyogrio.raw.read(
        path, return_fids=True, datetime_as_string=True, **options
    )
    table = {}
    for field, column, own in zip(about["fields"], columns, about["dtypes"], strict=True):
        if str(own) == "int64" and column.dtype.kind == "f" and (np.abs(column) >= _EXACT).any():
            table[str(field)] = _long_numbers(path, options, field, column, ids)
        else:
            table[str(field)] = _cells(column, own)
    if kind in ("KML", "GPX"):
        table = {
            field: cells
            for field, cells in table.items()
            if field not in _KML_DEFAULTS
            and any(cell is not None and cell == cell and cell != "" for cell in cells.tolist())
        }
    crs = about["crs"] if about["crs"] and "Undefined" not in about["crs"][:60] else None
    found = Features(name, shapely.from_wkb(shapes), crs, table)
    if kind == "GPX" and "ele" in table:
        places = shapely.get_coordinates(found.shapes)
        found.shapes = shapely.points(np.c_[places, table.pop("ele").astype(np.float64)])
    if kind == "GeoPackage" and (id_name := pyogrio.read_info(path, layer=index).get("fid_column")):
        found.ids, found.id_name = ids, id_name
    return found


def _cells(column: NDArray[Any], own_type: Any) -> NDArray[Any]:
    """pyogrio gives whole numbers and flags as floats if any is missing."""
    kind = {"i": int, "b": bool}.get(str(own_type)[0])
    if column.dtype.kind == "f" and kind is not None:
        return np.array([None if cell != cell else kind(cell) for cell in column], dtype=object)
    return column if column.dtype.kind in "iuf" else column.astype(object)


def _long_numbers(
    path: Path, options: dict[str, Any], field: str, rounded: NDArray[Any], ids: NDArray[Any]
) -> NDArray[Any]:
    """Read again without the rows that lack a value, the column keeps all its digits."""
    rows = np.flatnonzero(~np.isnan(rounded))
    # The drivers' dialects of SQL escape these differently, and reading by id can be slow.
    which = {"fids": ids[rows]} if {*field} & {*'"\\'} else {"where": f'"{field}" IS NOT NULL'}
    _, found, _, (exact,) = require("pyogrio", "a map").raw.read(
        path, columns=[field], read_geometry=False, return_fids=True, **which, **options
    )
    cells = np.full(len(rounded), None, dtype=object)
    cells[rows[np.argsort(ids[rows], kind="stable")]] = exact[np.argsort(found, kind="stable")]
    if exact.dtype.kind != "i" or (cells[rows].astype(np.float64) != rounded[rows]).any():
        raise ValueError(f"the long numbers in {quoted(field)} cannot be read in full")
    return cells


def joined(source: str, layers: list[Features], hints: Hints) -> Layer:
    """As one table, in the first system that any of them names."""
    found = layers[0] if len(layers) == 1 else _merged(source, layers)
    layer = layer_of(source, found.shapes, found.crs, hints, found.table)
    if layer.features is not None and found.ids is not None:
        layer.ids, layer.id_name = found.ids[layer.features - 1], found.id_name
    return layer


def _merged(source: str, layers: list[Features]) -> Features:
    crs = next((one.crs for one in layers if one.crs), None)
    shapes = np.concatenate([_shapes_in(source, one, crs) for one in layers])
    table = {}
    for name in dict.fromkeys(name for one in layers for name in one.table):
        parts = [one.table.get(name, np.full(len(one.shapes), None)) for one in layers]
        is_alike = len({part.dtype for part in parts}) == 1
        table[name] = np.concatenate(parts, dtype=None if is_alike else object)
    label, names = "layer", np.array([one.name for one in layers], dtype=object)
    while label in map(str.casefold, table):
        label += "_"
    table[label] = np.repeat(names, [len(one.shapes) for one in layers])
    note(f"{source}: read the layers {listed(names)}, which the column {quoted(label)} names")
    return Features("", shapes, crs, table)


def _shapes_in(source: str, layer: Features, crs: str | None) -> NDArray[Any]:
    own, name = layer.crs, f"the layer {quoted(layer.name)} of {source}"
    if own is None and crs is not None:
        note(f"{name} names no CRS, and is taken to be in {name_of(crs)}, as another is")
    if own is None or crs is None or are_alike(own, crs):
        return layer.shapes
    note(f"reprojected {name} from {name_of(own)} to {name_of(crs)}")
    shapely = require("shapely", "a map")
    points = shapely.get_coordinates(layer.shapes, include_z=True)
    points[:, :2] = reprojected(points[:, :2], own, crs)
    if not np.isfinite(points[:, :2]).all():
        raise ValueError(f"{name} has no place in {name_of(crs)}; choose one with --layer")
    return np.asarray(shapely.set_coordinates(layer.shapes.copy(), points))
