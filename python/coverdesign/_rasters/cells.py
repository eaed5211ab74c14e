"""Choosing the cells of a stack that stand for all, and finding those under given points."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import ensure_memory
from .._inputs.arrays import Floats, Ids
from .stack import Stack, Window

# Beside the even sample, each kind of cell that it lacks gets one. The kinds are boxes in the
# bands' values, at most so many for each cell of the sample and so many along a band.
_KINDS_PER_CELL = 0.05
_MOST_LEVELS = 64


@dataclass(frozen=True)
class Cells:
    """Cells by number, in ascending order, with each band's values; and of how many valid ones."""

    numbers: Ids
    bands: list[NDArray[Any]]
    valid: int


def candidate_cells(stack: Stack, outline: Any, size: int) -> Cells:
    """Every valid cell if there are at most `size`. Otherwise about so many, drawn evenly, and one
    of each kind that those miss; since a design is decided by the rare cells too."""
    count, lows, highs = 0, np.full(len(stack.names), np.inf), np.full(len(stack.names), -np.inf)
    for window in stack.windows(outline):
        bands = _valid_values(window)
        count += len(bands[0])
        lows = np.minimum(lows, [band.min() for band in bands])
        highs = np.maximum(highs, [band.max() for band in bands])
    if count == 0:
        where = (
            "has a value in every band"
            if outline is None
            else "with a value in every band lies in the outline"
        )
        empty = ", ".join(map(str, stack.empty_files(outline)))
        raise ValueError(f"no cell of {empty or 'the rasters'} {where}")
    ensure_memory(min(count, size) * (32.0 * len(lows) + 300), f"{min(count, size):,} cells")
    levels = min(int((_KINDS_PER_CELL * size) ** (1 / len(lows))), _MOST_LEVELS)
    is_met, random = np.zeros(max(levels, 1) ** len(lows), dtype=bool), np.random.default_rng(0)
    parts = []
    for window in stack.windows(outline):
        bands, places = _valid_values(window), np.flatnonzero(window.is_valid)
        kept = np.arange(len(places))
        if count > size:
            # One from each run of cells, at a random place, so that no pattern in the map repeats
            # in it.
            starts = np.arange(-random.random(), len(places) * size / count)
            drawn = np.floor((starts + random.random(len(starts))) * count / size).astype(np.int64)
            drawn = drawn[(drawn >= 0) & (drawn < len(places))]
            kept = np.union1d(drawn, _rare(bands, drawn, (lows, highs, levels), is_met))
        rows, columns = np.divmod(places[kept], window.is_valid.shape[1])
        numbers = (window.top + rows) * stack.width + window.left + columns
        parts.append([numbers, *(band[kept] for band in bands)])
    numbers, *bands = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(numbers)
    return Cells(numbers[order], [band[order] for band in bands], count)


def _valid_values(window: Window) -> list[NDArray[Any]]:
    is_whole = window.is_valid.all()
    return [band.ravel() if is_whole else band[window.is_valid] for band in window.bands]


def _rare(
    bands: list[NDArray[Any]],
    drawn: Ids,
    boxes: tuple[Floats, Floats, int],
    is_met: NDArray[np.bool_],
) -> Ids:
    """The cells at each band's extremes, and one of each kind not yet met, which it then is."""
    lows, highs, levels = boxes
    extremes, kinds = [], np.zeros(len(bands[0]), dtype=np.int32)
    for band, low, high in zip(bands, lows, highs, strict=True):
        ends = ((band.argmin(), low), (band.argmax(), high))
        extremes += [at for at, value in ends if band[at] == value and low < high]
        if levels > 1 and low < high:
            level = ((band - np.float64(low)) * (levels / (high - low))).astype(np.int32)
            kinds = kinds * levels + np.minimum(level, levels - 1)
    is_met[kinds[drawn]] = True
    new = np.flatnonzero(~is_met[kinds])
    found, first = np.unique(kinds[new], return_index=True)
    is_met[found] = True
    return np.asarray(np.r_[new[first], extremes], np.int64)


def cells_under(stack: Stack, points: Floats) -> tuple[Ids, list[NDArray[Any]]]:
    """Each point's cell and the bands' values there. The cell is -1 if it is not valid, or not
    there."""
    cells = stack.cells_at(points)
    bands = [np.zeros(len(points), band.dtype) for band in stack.read(0, 0, (1, 1)).bands]
    for k in np.flatnonzero(cells >= 0)[np.argsort(cells[cells >= 0])]:
        top, left = divmod(int(cells[k]), stack.width)
        window = stack.read(top, left, (1, 1))
        cells[k] = cells[k] if window.is_valid.item() else -1
        for band, value in zip(bands, window.bands, strict=True):
            band[k] = value.item()
    return cells, bands
