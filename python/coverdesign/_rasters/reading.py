"""The library's door to rasters."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .._extras import require
from .._inputs.arguments import shown, whole_number
from .._inputs.caller import warn_caller
from .._inputs.geodata import (
    crs_of,
    geojson_crs,
    geojson_degrees_per_unit,
    is_geo,
    point_coordinates,
)
from .._inputs.regions import read_outline
from .._inputs.systems import WGS84
from .areas import relative_areas
from .cells import candidate_cells, cells_under
from .opening import Choices
from .outlines import outline_in
from .stack import Stack, open_stack

MOST_CELLS = 1_000_000
_Path = str | os.PathLike[str]


def read_rasters(
    paths: _Path | Iterable[_Path],
    *,
    outline: Any = None,
    size: int = MOST_CELLS,
    at: Any = None,
    layer: str | Iterable[str] | None = None,
    alpha: str | None = None,
) -> Any:
    """Read rasters as candidates, with a column for each band. Needs the extra "geo".

    The files are read block by block, and need not fit in memory. A cell that lacks a value in
    any band is left out.

    Parameters
    ----------
    paths : path or list of paths
        One file, or several on the same grid: GeoTIFF, NetCDF, ASCII grid, IMG, VRT and so on.
        A file with one band gives it its own name.
    outline : GeoDataFrame, GeoSeries, GeoJSON mapping or shapely geometry, optional
        Only the cells whose centres lie in it are read. It is reprojected if it has a CRS.
    size : int
        Of more valid cells than this, about so many are drawn evenly, with a warning. A few more
        stand for the values that those miss. A design and its criterion are then for those cells.
    at : GeoDataFrame or GeoSeries of points, optional
        Give the bands' values at these points instead, as `fixed` needs for existing sites.
    layer : str or list of str, optional
        Which variables to read of a file that has several. By default the first, with a warning.
    alpha : {"mask", "data"}, optional
        What a band that is marked as alpha holds. By default its values decide.

    Returns
    -------
    GeoDataFrame
        The cells' centres in the rasters' CRS, indexed by cell number, which counts along the rows.
        Or the rows of `at` in that CRS, with the bands added. ``attrs["bands"]`` lists the bands.
        Cells in degrees whose areas differ also have a column, which ``attrs["weights"]`` names,
        of each one's area as a share of the mean. Give it as `weights` to a criterion that sums.

    Examples
    --------
    >>> import coverdesign as cd
    >>> import numpy as np, rasterio, tempfile
    >>> grid = {"width": 5, "height": 1, "transform": rasterio.Affine(10, 0, 0, 0, -10, 10)}
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     with rasterio.open(f"{folder}/slope.tif", "w", count=1, dtype="uint8", **grid) as file:
    ...         file.write(np.array([[3, 9, 1, 4, 2]], "uint8"), 1)
    ...     cells = cd.read_rasters(f"{folder}/slope.tif")
    >>> out = cd.select(cells, 1, "total_distance", columns=cells.attrs["bands"])
    >>> out.design.slope.item(), out.design.geometry.x.item()
    (3, 5.0)
    """
    geopandas, size = require("geopandas", "a raster"), whole_number("size", size, 1)
    listed = list(paths) if isinstance(paths, Iterable) and not isinstance(paths, str) else [paths]
    if not listed or not all(isinstance(path, (str, os.PathLike)) for path in listed):
        raise TypeError(f"paths must be a file's path, or a list of them, not {shown(paths)}")
    if at is not None and outline is not None:
        raise ValueError("outline has no part beside at, whose points are all read; leave it out")
    if alpha not in (None, "mask", "data"):
        raise ValueError(f"alpha must be 'mask' or 'data', not {shown(alpha)}")
    layers = list(layer) if isinstance(layer, Iterable) and not isinstance(layer, str) else [layer]
    choices = Choices([str(name) for name in layers if name is not None], alpha=alpha)
    with open_stack([Path(path) for path in listed], choices) as stack:
        for text in choices.notes:
            warn_caller(text)
        if at is not None:
            frame = _at_points(stack, at)
        else:
            cells = candidate_cells(stack, None if outline is None else _clip(outline, stack), size)
            if len(cells.numbers) < cells.valid:
                warn_caller(
                    f"{len(cells.numbers):,} cells stand for the rasters' {cells.valid:,}; see size"
                )
            places = geopandas.points_from_xy(*stack.centres(cells.numbers).T)
            bands = dict(zip(stack.names, cells.bands, strict=True))
            frame = geopandas.GeoDataFrame(bands, cells.numbers, geometry=places, crs=stack.crs)
            frame.index.name = "cell"
            _add_areas(frame, stack)
    frame.attrs["bands"] = stack.names
    return frame


def _add_areas(frame: Any, stack: Stack) -> None:
    unit, name = stack.degrees_per_unit, "cell_area"
    if unit is None:
        return
    areas = relative_areas(unit * frame.geometry.y.to_numpy(), unit * stack.cell_height)
    if areas is not None:
        while name in frame:
            name += "_"
        frame[name], frame.attrs["weights"] = areas, name


def _clip(given: Any, stack: Stack) -> Any:
    outline, crs = read_outline(given), None if crs_of(given) is None else given.crs.to_wkt()
    if isinstance(given, Mapping):
        is_on_globe = geojson_degrees_per_unit(given, np.reshape(outline.bounds, (2, 2)))
        crs = geojson_crs(given) or (WGS84 if is_on_globe else None)
    return outline_in(outline, crs, stack.crs)


def _at_points(stack: Stack, at: Any) -> Any:
    if not is_geo(at):
        raise TypeError(f"at must be a GeoDataFrame or a GeoSeries of points, not {shown(at)}")
    frame = at.copy() if hasattr(at, "columns") else at.to_frame(at.name or "geometry")
    if stack.crs is not None:
        frame = frame.set_crs(stack.crs) if frame.crs is None else frame.to_crs(stack.crs)
    cells, bands = cells_under(stack, point_coordinates("at", frame)[0])
    for row in np.flatnonzero(cells < 0)[:1]:
        raise ValueError(
            f"the point in row {row} of at is outside the rasters, or on a cell with no data"
        )
    return frame.assign(**dict(zip(stack.names, bands, strict=True)))
