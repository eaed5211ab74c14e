"""Aligned rasters, read as one stack of bands, a window at a time."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._extras import require
from .._inputs.arrays import Floats, Ids
from .._inputs.systems import angular_unit
from .bands import Bands, bands_of
from .kinds import offline
from .opening import Choices, check_layers, check_length, open_sources
from .placing import check_aligned, grid_of, mapped, system_of

# About how many values a window has, and the megabytes that GDAL may keep of a file.
_WINDOW_VALUES = 2**22
_CACHE_MB = 128


@dataclass(frozen=True)
class Window:
    """A box of cells from row `top` and column `left`: each band's values, and which cells have
    all."""

    top: int
    left: int
    bands: list[NDArray[Any]]
    is_valid: NDArray[np.bool_]


class Stack:
    """Open rasters on one grid. A cell's number counts along the rows, from 0."""

    def __init__(self, rasters: list[Bands], crs: str | None = None) -> None:
        self._rasters, first = rasters, rasters[0].source
        for other in rasters[1:]:
            check_aligned(first, other.source)
        self.grid = grid_of(first)
        self._transform, _, self.height, self.width = self.grid
        self.cell_height = abs(self._transform.d) + abs(self._transform.e)
        self.crs = system_of(first, self.grid) or crs
        self.names: list[str] = []
        for raster in rasters:
            source, count = raster.source, len(raster.data)
            stem, descriptions = source.variable or source.path.stem, source.file.descriptions
            # GDAL's names for a lone band, and for a TIFF's pages.
            if stem == "Band1" or (stem.isdecimal() and source.variable):
                stem = source.path.stem + f"_{stem}" * (len(rasters) > 1 and stem != "Band1")
            for band in raster.data:
                name = descriptions[band - 1] if count > 1 or len(rasters) == 1 else None
                name = name or (stem if count == 1 else f"{stem}_{band}")
                while name in [*self.names, "x", "y", "lon", "lat", "geometry"]:
                    name += "_"
                self.names.append(name)

    @property
    def degrees_per_unit(self) -> float | None:
        """None unless it lies on the globe."""
        return None if self.crs is None else angular_unit(self.crs)

    def empty_files(self, outline: Any) -> list[Path]:
        """Those that have no valid cell even by themselves."""
        return [one.source.path for one in self._rasters if not any(Stack([one]).windows(outline))]

    def centres(self, cells: Ids) -> Floats:
        """The x and y of these cells."""
        rows, columns = np.divmod(cells, self.width)
        return np.column_stack(mapped(self._transform, columns + 0.5, rows + 0.5))

    def cells_at(self, points: Floats) -> Ids:
        """The cell of each point, or -1. Longitudes may run from -180 or from 0."""
        cells, unit = self._cells_at(points), self.degrees_per_unit
        for shift in (-360 / unit, 360 / unit) if unit else ():
            cells = np.where(cells < 0, self._cells_at(points + np.array([shift, 0])), cells)
        return cells

    def _cells_at(self, points: Floats) -> Ids:
        with np.errstate(invalid="ignore"):
            columns, rows = np.floor(mapped(~self._transform, *points.T))
            is_inside = (columns >= 0) & (columns < self.width) & (rows >= 0) & (rows < self.height)
            return np.where(is_inside, rows * self.width + columns, -1).astype(np.int64)

    def windows(self, outline: Any) -> Iterator[Window]:
        """Those with any valid cell whose centre is in the `outline`, if there is one."""
        tall, wide = self._rasters[0].source.file.block_shapes[0]
        cells = _WINDOW_VALUES // len(self.names)
        wide = min(self.width, max(wide, int(cells**0.5) // wide * wide))
        tall = max(1, cells // wide // tall * tall or cells // wide)
        for top in range(0, self.height, tall):
            for left in range(0, self.width, wide):
                shape = min(tall, self.height - top), min(wide, self.width - left)
                inside = True if outline is None else self._inside(outline, top, left, shape)
                if np.any(inside):
                    window = self.read(top, left, shape)
                    window.is_valid[...] &= inside
                    yield from [window] if window.is_valid.any() else []

    def _inside(self, outline: Any, top: int, left: int, shape: tuple[int, int]) -> Any:
        shapely, features = (
            require("shapely", "an outline"),
            require("rasterio.features", "a raster"),
        )
        ours = self._transform
        x, y = mapped(ours, left, top)
        transform = type(ours)(ours.a, ours.b, x, ours.d, ours.e, y)
        ends = ((0, 0), (shape[1], 0), shape[::-1], (0, shape[0]))
        corners = [mapped(transform, *end) for end in ends]
        box = shapely.Polygon(corners)
        if outline.contains(box) or not outline.intersects(box):
            return outline.intersects(box)
        return features.geometry_mask([outline], shape, transform, invert=True)

    def read(self, top: int, left: int, shape: tuple[int, int]) -> Window:
        """One box of cells, in the units that the bands' scales and offsets give."""
        box = ((top, top + shape[0]), (left, left + shape[1]))
        is_valid = np.ones(shape, dtype=bool)
        bands = [band for raster in self._rasters for band in raster.read(box, is_valid)]
        return Window(top, left, bands, is_valid)


@contextmanager
def open_stack(paths: Sequence[Path], choices: Choices, crs: str | None = None) -> Iterator[Stack]:
    """Files on this machine. `crs` serves if they name none."""
    with ExitStack() as closer:
        closer.enter_context(offline(GDAL_CACHEMAX=_CACHE_MB * 2**20))
        sources = [one for path in paths for one in open_sources(path, choices, closer)]
        check_layers(sources, choices)
        for source in sources:
            check_length(source)
        yield Stack([bands_of(source, choices) for source in sources], crs)
