"""Aligned GeoTIFFs, read as one stack of bands, a window at a time."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._extras import require
from .._inputs.arrays import Floats, Ids

TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
# About how many values a window has, and the megabytes that GDAL may keep of a file.
_WINDOW_VALUES = 2**22
_CACHE_MB = 128
# Grids are aligned if no corner is off by more than this share of a cell.
_ALIGNMENT = 1e-3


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

    def __init__(self, paths: Sequence[Path], files: list[Any]) -> None:
        self._paths, self._files, first = paths, files, files[0]
        for path, file in zip(paths[1:], files[1:], strict=True):
            _check_aligned((paths[0], first), (path, file))
        self.height, self.width, self._transform = first.height, first.width, first.transform
        self.cell_height = abs(first.transform.d) + abs(first.transform.e)
        self.crs: str | None = first.crs.to_wkt() if first.crs else None
        self.names: list[str] = []
        # Each file's bands, counted from 1. An alpha band only says which cells are valid.
        self._bands = [
            [k for k in file.indexes if file.colorinterp[k - 1].name != "alpha"] for file in files
        ]
        for path, file, bands in zip(paths, files, self._bands, strict=True):
            if any("complex" in kind for kind in file.dtypes):
                raise ValueError(f"{path} holds complex numbers; give its amplitude instead")
            for band in bands:
                numbered = path.stem if len(bands) == 1 else f"{path.stem}_{band}"
                name = file.descriptions[band - 1] if len(bands) > 1 or len(files) == 1 else None
                name = name or numbered
                while name in [*self.names, "x", "y", "lon", "lat", "geometry"]:
                    name += "_"
                self.names.append(name)

    def empty_files(self, outline: Any) -> list[Path]:
        """Those that have no valid cell even by themselves."""
        pairs = zip(self._paths, self._files, strict=True)
        return [path for path, file in pairs if not any(Stack([path], [file]).windows(outline))]

    def centres(self, cells: Ids) -> Floats:
        """The x and y of these cells."""
        rows, columns = np.divmod(cells, self.width)
        return np.column_stack(_mapped(self._transform, columns + 0.5, rows + 0.5))

    def cells_at(self, points: Floats) -> Ids:
        """The cell of each point, or -1."""
        with np.errstate(invalid="ignore"):
            columns, rows = np.floor(_mapped(~self._transform, *points.T))
            is_inside = (columns >= 0) & (columns < self.width) & (rows >= 0) & (rows < self.height)
            return np.where(is_inside, rows * self.width + columns, -1).astype(np.int64)

    def windows(self, outline: Any) -> Iterator[Window]:
        """Those with any valid cell whose centre is in the `outline`, if there is one."""
        tall, wide = self._files[0].block_shapes[0]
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
        x, y = _mapped(ours, left, top)
        transform = type(ours)(ours.a, ours.b, x, ours.d, ours.e, y)
        ends = ((0, 0), (shape[1], 0), shape[::-1], (0, shape[0]))
        corners = [_mapped(transform, *end) for end in ends]
        box = shapely.Polygon(corners)
        if outline.contains(box) or not outline.intersects(box):
            return outline.intersects(box)
        return features.geometry_mask([outline], shape, transform, invert=True)

    def read(self, top: int, left: int, shape: tuple[int, int]) -> Window:
        """One box of cells, in the units that the bands' scales and offsets give."""
        box = ((top, top + shape[0]), (left, left + shape[1]))
        bands, is_valid = [], np.ones(shape, dtype=bool)
        for path, file, numbers in zip(self._paths, self._files, self._bands, strict=True):
            with _reading(path):
                for number, values in zip(numbers, file.read(numbers, window=box), strict=True):
                    flags = {flag.name for flag in file.mask_flag_enums[number - 1]}
                    if flags != {"all_valid"}:
                        is_valid &= file.read_masks(number, window=box) > 0
                    if values.dtype.kind == "f":
                        is_valid &= np.isfinite(values)
                    scale, offset = file.scales[number - 1], file.offsets[number - 1]
                    bands.append(
                        values if (scale, offset) == (1, 0) else values * np.float64(scale) + offset
                    )
        return Window(top, left, bands, is_valid)


def _mapped(transform: Any, x: Any, y: Any) -> tuple[Any, Any]:
    """Spelled out, since the operator for this differs between versions of affine."""
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    errors = require("rasterio.errors", "a raster")
    try:
        yield
    except errors.RasterioError as error:
        cause = str(error.__cause__ or error).partition("\n")[0][:150]
        raise ValueError(f"{path} is damaged, or is no GeoTIFF ({cause})") from error


@contextmanager
def open_stack(paths: Sequence[Path]) -> Iterator[Stack]:
    """Only as GeoTIFFs on this machine, since GDAL's virtual formats can open the network."""
    rasterio = require("rasterio", "a raster")
    with ExitStack() as stack:
        stack.enter_context(
            rasterio.Env(GDAL_CACHEMAX=_CACHE_MB * 2**20, CPL_VSIL_CURL_ALLOWED_FILENAME="none")
        )
        files = []
        for path in paths:
            _check_tiff(path)
            with _reading(path), warnings.catch_warnings():
                warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                files.append(stack.enter_context(rasterio.open(path.absolute(), driver="GTiff")))
        yield Stack(paths, files)


def _check_tiff(path: Path) -> None:
    """GDAL opens a mask or overviews beside a file in whatever format they have."""
    beside = {f"{path.name}{suffix}".casefold() for suffix in (".msk", ".ovr")}
    with path.open("rb"):
        others = [
            path.with_name(name)
            for name in os.listdir(path.absolute().parent)
            if name.casefold() in beside
        ]
    for one in [path, *others]:
        with one.open("rb") as file:
            if not file.read(4).startswith(TIFF_MARKS):
                raise ValueError(f"{one} is no GeoTIFF; convert it, as gdal_translate does")


def _check_aligned(first: tuple[Path, Any], other: tuple[Path, Any]) -> None:
    ours, theirs = first[1], other[1]
    corners = ((0, 0), (ours.width, 0), (0, ours.height))
    shifts = [
        np.subtract(_mapped(~ours.transform, *_mapped(theirs.transform, *corner)), corner)
        for corner in corners
    ]
    if ours.crs != theirs.crs:
        fault = "another CRS"
    elif ours.shape != theirs.shape:
        fault = f"{theirs.width} x {theirs.height} cells, not {ours.width} x {ours.height}"
    elif np.abs(shifts).max() > _ALIGNMENT:
        fault = "another origin or size of cell"
    else:
        return
    raise ValueError(
        f"{other[0]} is not aligned with {first[0]}: it has {fault}; resample it to that grid, "
        "as gdalwarp does"
    )
