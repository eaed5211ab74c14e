"""Where a raster's cells lie."""

from typing import Any, NamedTuple

import numpy as np

from .._inputs.geodata import in_degree_range
from .._inputs.systems import WGS84, are_alike
from .opening import Source

# Control points make a regular grid if none is off it by more than this share of a cell.
_MOST_MISFIT = 0.5
# Grids are aligned if no corner is off by more than this share of a cell.
_ALIGNMENT = 1e-3


class Grid(NamedTuple):
    """From columns and rows to x and y, and the system of those as rasterio has it."""

    transform: Any
    crs: Any
    height: int
    width: int


def mapped(transform: Any, x: Any, y: Any) -> tuple[Any, Any]:
    """Spelled out, since the operator for this differs between versions of affine."""
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f


def grid_of(source: Source) -> Grid:
    """By its transform, or else by its control points."""
    file = source.file
    transform, crs = file.transform, file.crs or None
    if transform.is_identity and file.gcps[0]:
        transform, crs = _through_control_points(source), file.gcps[1] or crs
    elif transform.is_identity and (file.tags(ns="RPC") or file.tags(ns="GEOLOCATION")):
        means = "a camera model (RPC)" if file.tags(ns="RPC") else "arrays of coordinates"
        raise ValueError(
            f"{source.path} is placed by {means}, not on a regular grid; resample it, as gdalwarp "
            "does"
        )
    elif transform.is_degenerate:
        raise ValueError(f"{source.path} is damaged: its cells have no size")
    return Grid(transform, crs, file.height, file.width)


def system_of(source: Source, grid: Grid) -> str | None:
    """NetCDF's conventions tell degrees by the unit of an axis, with no CRS."""
    if grid.crs:
        return str(grid.crs.to_wkt())
    units = {text.lower() for key, text in source.file.tags().items() if key.endswith("#units")}
    has_degrees = any(
        unit.startswith("degree") and unit.endswith(("_east", "_e")) for unit in units
    )
    return WGS84 if has_degrees and could_be_degrees(grid) else None


def could_be_degrees(grid: Grid) -> bool:
    """Whether its cells' centres could be longitudes and latitudes."""
    ends = np.array([[0.5, grid.width - 0.5], [0.5, grid.height - 0.5]])
    centres = np.column_stack(mapped(grid.transform, *ends))
    return not grid.transform.is_identity and in_degree_range(centres.round(4))


def _through_control_points(source: Source) -> Any:
    points = source.file.gcps[0]
    pixels = np.array([(point.col, point.row, 1) for point in points], dtype=np.float64)
    places = np.array([(point.x, point.y) for point in points])
    if np.isfinite(places).all() and np.isfinite(pixels).all():
        fit, _, rank, _ = np.linalg.lstsq(pixels, places - places[0], rcond=None)
        fit[2] += places[0]
        transform = type(source.file.transform)(*fit.T.ravel().tolist())
        if rank == 3 and not transform.is_degenerate:
            misfit = np.column_stack(mapped(~transform, *places.T)) - pixels[:, :2]
            if np.abs(misfit).max() <= _MOST_MISFIT:
                return transform
    raise ValueError(
        f"{source.path} is placed by {len(points)} control points, which make no regular grid; "
        "resample it, as gdalwarp does"
    )


def check_aligned(first: Source, other: Source) -> None:
    """Refuse rasters whose cells are not the same."""
    ours, theirs = grid_of(first), grid_of(other)
    corners = ((0, 0), (ours.width, 0), (0, ours.height))
    shifts = [
        np.subtract(mapped(~ours.transform, *mapped(theirs.transform, *corner)), corner)
        for corner in corners
    ]
    one, two = system_of(first, ours), system_of(other, theirs)
    if ours.crs != theirs.crs and not (one and two and are_alike(one, two)):
        fault = "another CRS"
    elif ours[2:] != theirs[2:]:
        fault = f"{theirs.width} x {theirs.height} cells, not {ours.width} x {ours.height}"
    elif np.abs(shifts).max() > _ALIGNMENT:
        fault = "another origin or size of cell"
    else:
        return
    names = [str(s.path) + f" ({s.variable})" * bool(s.variable) for s in (first, other)]
    raise ValueError(
        f"{names[1]} is not aligned with {names[0]}: it has {fault}; resample it to that grid, "
        "as gdalwarp does"
    )
