"""Candidates that fill a box or an outline."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import ensure_memory
from .._extras import require
from .arguments import shown, whole_number
from .arrays import Floats, Ids
from .caller import warn_caller
from .containers import dimensions
from .geodata import crs_of, degrees_per_unit, geojson_degrees_per_unit, is_geo
from .lattices import fill_outline
from .meridians import as_meant
from .seeds import Seed, run_seeds
from .tables import read_table

# The most that mending may change of a polygon's area.
_SLIGHT = 0.02
_LOW_ENDS = ("low", "lower", "lo", "min", "minimum", "lb", "l_bound")
_HIGH_ENDS = ("high", "upper", "hi", "max", "maximum", "ub", "u_bound")


def read_bounds(bounds: Any, columns: int | None = None) -> Floats:
    """Read one (low, high) pair for each column; a lone pair serves for every column."""
    is_by_column = isinstance(bounds, Mapping) and not _is_by_end(bounds)
    box = read_table("bounds", list(bounds.values()) if is_by_column else bounds).values
    if box.shape == (2, 1):
        box = np.tile(box.T, (columns or 1, 1))
    if box.shape[1] != 2 or len(box) == 0 or columns not in (None, len(box)):
        each = "each column" if columns is None else f"each of the {columns} columns"
        raise ValueError(f"bounds must be a (low, high) pair for {each}, not {shown(bounds)}")
    for column, (low, high) in enumerate(box.tolist()):
        if not 0 < high - low < math.inf:
            raise ValueError(
                f"bounds of column {column} are ({low:g}, {high:g}); "
                "they must be finite, with the low one first and below the high one"
            )
    return np.ascontiguousarray(box)


def _is_by_end(bounds: Mapping[Any, Any]) -> bool:
    """Whether its two keys are the ends, and not the columns."""
    ends = [str(key).lower().removesuffix("s") for key in bounds]
    return len(ends) == 2 and ends[0] in _LOW_ENDS and ends[1] in _HIGH_ENDS


def from_unit_cube(points: Floats, box: Floats) -> Floats:
    """Stretch points of the unit cube over a box, without a rounding error leaving it."""
    low, high = box.T
    return np.asarray(np.clip(low * (1 - points) + high * points, low, high))


def grid(bounds: ArrayLike, shape: Any) -> Floats:
    """Lay a regular grid over a box, edges included.

    Parameters
    ----------
    bounds : array_like of shape (d, 2)
        The (low, high) of each column, or a mapping from their names to those.
    shape : int or sequence of int
        How many levels every column has, or each. A single level lies in the middle.

    Returns
    -------
    ndarray of shape (prod(shape), d)
        The last column changes fastest.

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.grid([(0, 1), (0, 10)], (2, 3)).tolist()
    [[0.0, 0.0], [0.0, 5.0], [0.0, 10.0], [1.0, 0.0], [1.0, 5.0], [1.0, 10.0]]
    """
    is_each = dimensions("shape", shape) > 0
    box = read_bounds(bounds, len(shape) if is_each else None)
    counts = [whole_number("shape", k, 1) for k in (shape if is_each else [shape] * len(box))]
    size = math.prod(map(float, counts))
    ensure_memory(16 * size * len(box), f"a grid of {size:.3g} points")
    points = np.empty((int(size), len(box)))
    for column, ((low, high), count) in enumerate(zip(box, counts, strict=True)):
        levels = np.linspace(low, high, count) if count > 1 else np.array([low / 2 + high / 2])
        run = np.repeat(levels, math.prod(counts[column + 1 :]))
        points[:, column] = np.tile(run, math.prod(counts[:column]))
    return points


def quasi_random(bounds: ArrayLike, size: int, *, seed: Seed = 0) -> Floats:
    """Fill a box with the first points of a scrambled Sobol sequence.

    Parameters
    ----------
    bounds : array_like of shape (d, 2)
        The (low, high) of each column, or a mapping from their names to those.
    size : int
        How many points. A power of two is the most even.
    seed : int, numpy.random.Generator or RRandom, optional
        Chooses the scrambling.

    Returns
    -------
    ndarray of shape (size, d)

    Examples
    --------
    >>> import coverdesign as cd
    >>> points = cd.quasi_random([(0, 1), (10, 20)], 64)
    >>> int((points[:, 1] < 15).sum())
    32
    """
    from scipy.stats import qmc

    box, size = read_bounds(bounds), whole_number("size", size, 1, 2**30)
    ensure_memory(48.0 * size * len(box), f"{size} points")
    generator = np.random.default_rng(run_seeds(seed, 1))
    sequence = qmc.Sobol(len(box), seed=generator)
    return from_unit_cube(sequence.random_base2((size - 1).bit_length())[:size], box)


def grid_in(polygon: Any, size: int) -> Any:
    """Lay a square grid of about `size` points inside an outline. Needs the extra "geo".

    Parameters
    ----------
    polygon : shapely geometry, GeoJSON mapping, GeoDataFrame, GeoSeries or array_like
        The region, which may have holes and several parts; or its corners, one a row. A
        slight flaw, such as a small loop in an edge, is mended with a warning.
    size : int
        About how many points. A part smaller than a cell may get none.

    Returns
    -------
    ndarray of shape (about size, 2), or GeoDataFrame
        GeoPandas input gives points in its CRS. If that is geographic, each point stands for the
        same area of the globe: the rows follow parallels, and have fewer points nearer a pole.
        So it is for GeoJSON too, unless its coordinates cannot be longitudes and latitudes or its
        "crs" is projected. Shapely geometries and corners are planar.

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.grid_in([(0, 0), (2, 0), (2, 2), (0, 2)], 4).tolist()
    [[0.5, 0.5], [0.5, 1.5], [1.5, 0.5], [1.5, 1.5]]
    """
    outline = read_outline(polygon)
    if isinstance(polygon, Mapping):
        unit = geojson_degrees_per_unit(polygon, np.reshape(outline.bounds, (2, 2)))
    else:
        unit = degrees_per_unit(polygon)
    points = fill_outline(outline, size, unit)
    if not is_geo(polygon):
        return points
    geopandas = require("geopandas", "a GeoDataFrame")
    return geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(*points.T), crs=crs_of(polygon))


def geojson_shapes(item: Any) -> list[Any]:
    """The geometries of a GeoJSON object, as mappings."""
    if item is None:
        return []
    members = item.get("features", item.get("geometries"))
    if members is not None:
        return [shape for member in members for shape in geojson_shapes(member)]
    return geojson_shapes(item["geometry"]) if "geometry" in item else [item]


def read_outline(polygon: Any) -> Any:
    """One valid shapely geometry with an area."""
    shapely = require("shapely", "an outline")
    try:
        if is_geo(polygon):
            shapes = list(polygon.geometry.dropna())
        elif isinstance(polygon, Mapping):
            shapes = [shapely.geometry.shape(shape) for shape in geojson_shapes(polygon)]
        elif isinstance(polygon, shapely.Geometry):
            shapes = [polygon]
        else:
            shapes = [shapely.Polygon(read_table("polygon", polygon).values)]
    except (
        shapely.errors.ShapelyError,
        AttributeError,
        LookupError,
        TypeError,
        ValueError,
    ) as error:
        raise ValueError(f"the outline is no polygon that can be read: {error}") from error
    unit = degrees_per_unit(polygon)
    if isinstance(polygon, Mapping):
        unit = geojson_degrees_per_unit(polygon, shapely.get_coordinates(shapes))
    return united(valid_parts(shapes, unit)[0])


def united(parts: list[Any]) -> Any:
    """The outline of some valid polygons."""
    outline = require("shapely", "an outline").union_all(parts)
    if not outline.area > 0:
        raise ValueError("the outline has no area; give a polygon, not points or lines")
    return outline


def valid_parts(shapes: Any, unit: float | None) -> tuple[list[Any], Ids]:
    """The polygons among some shapes, made valid, and the shape that each is of."""
    shapely = require("shapely", "an outline")
    parts, owners = shapely.get_parts(shapes, return_index=True)
    is_area = shapely.get_dimensions(parts) == 2
    parts = [part if unit is None else as_meant(part, unit) for part in parts[is_area]]
    return [part if part.is_valid else _mended(part) for part in parts], owners[is_area]


def _mended(part: Any) -> Any:
    """A polygon whose flaw is too slight to leave a doubt about what it encloses."""
    shapely = require("shapely", "an outline")
    flaw = shapely.is_valid_reason(part)
    if np.isfinite(shapely.get_coordinates(part)).all():
        pieces = shapely.get_parts(shapely.get_parts(shapely.make_valid(part)))
        mended = shapely.union_all(pieces[shapely.get_dimensions(pieces) == 2])
        if abs(mended.area - part.area) <= _SLIGHT * mended.area:
            warn_caller(f"the outline was not valid ({flaw}), and has been mended")
            return mended
    raise ValueError(
        f"the outline is not valid: {flaw}; mend it, for instance with shapely.make_valid"
    )
