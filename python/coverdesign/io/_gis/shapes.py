"""A map's features as a table: its points, or a grid in its outline."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._extras import require
from ..._inputs.arrays import Floats
from ..._inputs.geodata import in_degree_range
from ..._inputs.lattices import fill_outline
from ..._inputs.regions import united, valid_parts
from ..._inputs.systems import WGS84, angular_unit, are_alike, name_of
from .._notes import note
from .._table.limits import check_width
from .._table.sheet import Hints, Sheet


@dataclass
class Layer:
    """Points with three coordinates, NaN where one is lacking, and their attributes; or an
    outline, and the attributes of its polygons."""

    source: str
    crs: str | None
    degrees_per_unit: float | None
    points: Floats = field(default_factory=lambda: np.empty((0, 3)))
    names: list[str] = field(default_factory=list)
    cells: list[NDArray[Any]] = field(default_factory=list)
    ids: NDArray[Any] | None = None
    id_name: str = "fid"
    outline: Any = None
    # For each point or polygon, the feature that it belongs to, counted from 1.
    features: NDArray[Any] | None = None
    polygons: list[Any] = field(default_factory=list)

    def sheet(self, grid_size: int) -> Sheet:
        """An outline is filled with about so many points."""
        points, names, cells = self.points, list(self.names), list(self.cells)
        lines = np.arange(1, len(points) + 1) if self.features is None else self.features
        axes, ids = ["lon", "lat"] if self.degrees_per_unit else ["x", "y"], self.ids
        if self.outline is not None:
            points = fill_outline(self.outline, grid_size, self.degrees_per_unit)
            note(
                f"laid {len(points):,} grid points in the outline of {self.source}; see --grid-size"
            )
            rows = self._polygons_of(points)
            cells, lines, ids = [column[rows] for column in cells], lines[rows], None
            # An attribute such as a centroid's longitude must not pass for the grid's.
            names = [f"polygon_{name}" if name.casefold() in axes else name for name in names]
        if not len(points):
            raise ValueError(f"{self.source} has no points")
        check_width(self.source, len(names))
        axes += ["z"] * (points.shape[1] > 2 and bool(np.isfinite(points[:, 2]).any()))
        columns = []
        for name, values in zip(axes, points.T, strict=False):
            # Points that we wrote have their coordinates among their attributes too.
            if name in names and _are_same(cells[names.index(name)], values):
                columns.append(names.index(name))
                cells[columns[-1]] = values
            else:
                columns.append(len(names))
                names.append(name)
                cells.append(values)
        sheet = Sheet(
            self.source,
            names,
            cells,
            lines,
            "feature",
            is_map=True,
            ids=ids,
            id_name=self.id_name,
        )
        sheet.geometry, sheet.altitude = columns[:2], (*columns, None)[2]
        sheet.is_outline = self.outline is not None
        sheet.crs, sheet.degrees_per_unit = self.crs, self.degrees_per_unit
        return sheet

    def _polygons_of(self, points: Floats) -> NDArray[Any]:
        """For each point, the first polygon that holds it."""
        shapely, count = require("shapely", "an outline"), len(self.polygons)
        rows = np.full(len(points), 0 if count == 1 else count)
        if count > 1:
            spots = shapely.points(points)
            polygon, point = shapely.STRtree(spots).query(self.polygons, "intersects")
            np.minimum.at(rows, point, polygon)
            # Rounding can leave a point just outside both of two neighbours.
            between = np.flatnonzero(rows == count)
            rows[between] = shapely.STRtree(self.polygons).nearest(spots[between])
            inside = shapely.STRtree(spots).query(self.polygons, "contains")[1]
            is_shared = np.bincount(inside) > 1
            if self.names and is_shared.any():
                note(
                    f"{is_shared.sum():,} grid points lie in several polygons of {self.source}, "
                    "and have the attributes of the first"
                )
        return rows


def _are_same(cells: NDArray[Any], values: Floats) -> bool:
    try:
        return bool(
            np.allclose(cells.astype(np.float64), values, rtol=1e-13, atol=1e-13, equal_nan=True)
        )
    except (TypeError, ValueError, OverflowError):
        return False


def refuse_place(source: str, hints: Hints) -> None:
    """A map has a place of its own, for which no columns can stand in."""
    if hints.place is not None:
        raise ValueError(
            f"--place is for tables, but {source} has a geometry; to measure on other columns, "
            "give --columns"
        )


def system_of(
    source: str, own: str | None, hints: Hints, points: Floats
) -> tuple[str | None, float | None]:
    """A map's CRS, and its unit if it is on the globe."""
    if own is None and hints.crs is None:
        if in_degree_range(points[:, :2]):
            note(f"{source} names no CRS, and is taken for longitude and latitude; see --crs")
            return WGS84, 1.0
        return None, None
    crs = own or hints.crs or WGS84
    unit = angular_unit(crs)
    if unit is not None and points.size and (np.abs(unit * points[:, :2]) > 360).mean() > 0.4:
        if hints.crs is None or are_alike(crs, hints.crs):
            raise ValueError(
                f"{source} is in {name_of(crs)} by name, but its coordinates are no degrees; give "
                "--crs"
            )
        return hints.crs, angular_unit(hints.crs)
    return crs, unit


def outline_layer(
    layer: Layer, shapes: Any, features: NDArray[Any], table: dict[str, NDArray[Any]]
) -> Layer:
    """Give a layer the polygons among some shapes, which are of these rows of the table."""
    flat = require("shapely", "an outline").force_2d(shapes)
    layer.polygons, owners = valid_parts(flat, layer.degrees_per_unit)
    layer.outline, layer.features = united(layer.polygons), features[owners] + 1
    layer.names, layer.cells = list(table), [cells[features[owners]] for cells in table.values()]
    return layer


def layer_of(
    source: str, shapes: Any, crs: str | None, hints: Hints, table: dict[str, NDArray[Any]]
) -> Layer:
    """From shapely's geometries, and the columns of their attributes."""
    shapely = require("shapely", f"reading {source}")
    crs, unit = system_of(source, crs, hints, shapely.get_coordinates(shapes))
    parts, features = shapely.get_parts(shapes, return_index=True)
    parts, within = shapely.get_parts(parts, return_index=True)
    features, dimensions = features[within], shapely.get_dimensions(parts)
    if (dimensions == 2).any():
        if (dimensions == 0).any():
            note(f"{source} has both polygons and points; took the polygons for an outline")
        return outline_layer(Layer(source, crs, unit), parts, features, table)
    is_point = (dimensions == 0) & ~shapely.is_empty(parts)
    if (dimensions == 1).any() and not is_point.any():
        raise ValueError(f"{source} has only lines; give points or polygons")
    if (dimensions == 1).any():
        note(f"left out the lines of {source}")
    # A feature with no geometry is a row whose place is missing.
    bare = np.flatnonzero(shapely.is_missing(shapes) | shapely.is_empty(shapes))
    rows = np.r_[features[is_point], bare]
    points = np.vstack(
        [shapely.get_coordinates(parts[is_point], include_z=True), np.full((len(bare), 3), np.nan)]
    )
    order = np.argsort(rows, kind="stable")
    cells = [column[rows[order]] for column in table.values()]
    return Layer(source, crs, unit, points[order], list(table), cells, features=rows[order] + 1)
