"""Grids inside an outline, on the plane or on the globe."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._core import ensure_memory
from .._extras import require
from .arguments import whole_number
from .arrays import Floats

# How many cells of its parts' boxes an outline may have tested, besides 20 for each point.
_MOST_CELLS = 3e7
_CELLS_AT_ONCE = 1e6
# Where a degree of longitude varies less than this, as over a field, columns stay straight.
_NEARLY_FLAT = 1.01


def fill_outline(outline: Any, size: int, degrees_per_unit: float | None) -> Floats:
    """About `size` points, each for the same area: of the plane if the unit is no angle."""
    shapely, size = require("shapely", "an outline"), whole_number("size", size, 1)
    ensure_memory(100.0 * size, f"{size} points")
    parts = shapely.get_parts(outline)
    shapely.prepare(parts)
    area, stretch = outline.area, 1.0
    if area == math.inf:
        raise ValueError("the outline is so large that its area overflows; give it in larger units")
    lattice = functools.partial(_straight, parts, outline.bounds, size)
    if degrees_per_unit is not None:
        radians = math.radians(degrees_per_unit)
        south, north = (degrees_per_unit * y for y in outline.bounds[1::2])
        if max(-south, north) > 90 + 1e-6:
            raise ValueError(
                f"the outline has a geographic CRS, but its latitudes run from {south:g} to "
                f"{north:g} degrees; give longitude first, or set the CRS that it is really in"
            )
        widths = np.cos(np.radians([south, north, np.clip(0, south, north)]))
        if widths.max() > _NEARLY_FLAT * widths.min() or _rings(outline.bounds, radians):
            area *= math.cos(radians * outline.centroid.y)
            lattice = functools.partial(_on_parallels, parts, outline.bounds, size, radians)
        else:
            stretch = 1 / math.cos(math.radians(south + north) / 2)
            lattice = functools.partial(lattice, stretch=stretch)
    best = _nearest_in_size(lattice, math.sqrt(area / size / stretch), size)
    return best if len(best) else shapely.get_coordinates(outline.representative_point())


def _nearest_in_size(lattice: Callable[[float, float], Floats], step: float, size: int) -> Floats:
    """The grid, of several steps tried, that has nearest to `size` points."""
    best = np.empty((0, 2))
    for attempt in range(12):
        # A centred grid on a symmetric outline gains and loses its points four at a time.
        points = lattice(step, 0.38 * max(0, attempt - 4) % 1)
        if len(points) and (not len(best) or abs(len(points) - size) < abs(len(best) - size)):
            best = points
        if abs(len(best) - size) <= 0.01 * size:
            break
        step *= max(len(points) / size, 0.25) ** 0.4
    return best


def _check_cells(cells: float, size: int) -> None:
    # An overflow makes it NaN.
    if not cells <= _MOST_CELLS + 20 * size:
        raise ValueError(f"the outline is too thin for a grid of {size} points; ask for fewer")


def _rings(bounds: Any, radians: float) -> bool:
    """Whether the outline's east edge meets its west, as when it was cut at the date line."""
    return math.isclose((bounds[2] - bounds[0]) * radians, math.tau, rel_tol=1e-6)


def _straight(
    parts: Any, bounds: Any, size: int, step: float, shift: float, stretch: float = 1.0
) -> Floats:
    """Rows and columns."""
    shapely, (west, south, east, north) = require("shapely", "an outline"), bounds
    steps = np.array([step * stretch, step])
    extent = np.array([east - west, north - south])
    first = [west, south] + (extent - (np.maximum(np.round(extent / steps), 1) - 1) * steps) / 2
    first += shift * steps
    boxes = (shapely.bounds(parts).reshape(-1, 2, 2) - first) / steps
    low, high = np.ceil(boxes[:, 0]), np.floor(boxes[:, 1]) + 1
    _check_cells((high - low).prod(axis=1).sum(), size)
    inside = []
    for part, (i, j), (past_i, past_j) in zip(parts, low, high, strict=True):
        x = first[0] + steps[0] * np.arange(i, past_i)
        y = first[1] + steps[1] * np.arange(j, past_j)
        across, up = np.nonzero(shapely.contains_xy(part, x[:, np.newaxis], y))
        inside.append(np.column_stack([x[across], y[up]]))
    return np.concatenate(inside)


def _parallels(
    bounds: Any, radians: float, step: float, shift: float
) -> tuple[Floats, Floats, Floats]:
    """Each row's latitude, the longitude of one of its points, and its step in longitude."""
    west, south, east, north = bounds
    rows = max(round((north - south) / step), 1)
    y = (south + north) / 2 + step * (np.arange(-1, rows) - (rows - 1) / 2 + shift)
    y = y[(south < y) & (y < north) & (np.abs(y) * radians < math.pi / 2)]
    steps = step / np.cos(radians * y)
    cells = (east - west) / steps
    if _rings(bounds, radians):
        counts = np.maximum(np.round(cells), 1)
        steps = (east - west) / counts
    else:
        # Each row's rounding is carried to the next, or a narrow region would be uneven.
        counts = np.diff(np.round(np.cumsum(cells)), prepend=0)
    return y, (west + east) / 2 + steps * (shift - (counts - 1) / 2), steps


def _on_parallels(
    parts: Any, bounds: Any, size: int, radians: float, step: float, shift: float
) -> Floats:
    """Rows `step` apart, whose points are as far apart on the ground."""
    shapely = require("shapely", "an outline")
    # A row takes the memory of some ten cells.
    _check_cells(10 * (bounds[3] - bounds[1]) / step, size)
    y, first, steps = _parallels(bounds, radians, step, shift)
    west, south, east, north = shapely.bounds(parts).T
    lowest, past = np.searchsorted(y, south), np.searchsorted(y, north)
    widths = np.floor((east - west) / steps.min(initial=math.inf)) + 1
    _check_cells(((past - lowest) * widths).sum(), size)
    inside = [np.empty((0, 2))]
    for k, part in enumerate(parts):
        block = math.ceil(_CELLS_AT_ONCE / widths[k])
        for start in range(lowest[k], past[k], block):
            rows = np.s_[start : min(start + block, past[k]), np.newaxis]
            low = np.ceil((west[k] - first[rows]) / steps[rows])
            x = first[rows] + steps[rows] * (low + np.arange(widths[k]))
            up, across = np.nonzero(shapely.contains_xy(part, x, y[rows]))
            inside.append(np.column_stack([x[up, across], y[start + up]]))
    return np.concatenate(inside)
