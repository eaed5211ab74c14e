"""Rasters as a sheet of cells."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..._inputs.arrays import Floats
from ..._inputs.systems import WGS84, angular_unit
from ..._rasters.areas import relative_areas
from ..._rasters.cells import candidate_cells, cells_under, outline_in
from ..._rasters.stack import TIFF_MARKS, open_stack
from .._notes import note
from .._table.sheet import Sheet
from .shapes import Layer


def is_raster(path: str) -> bool:
    """A pipe is not looked into, since that would use it up."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(4).startswith(TIFF_MARKS)


@dataclass(frozen=True)
class Rasters:
    """Aligned GeoTIFFs, and the user's word for their system."""

    paths: list[Path]
    crs: str | None

    def sheet(self, clip: Layer | None, size: int) -> Sheet:
        """A row for each cell that is a candidate: its bands, and then its centre."""
        with open_stack(self.paths) as stack:
            crs = stack.crs or self.crs
            outline = None if clip is None else outline_in(clip.outline, *clip_systems(clip, crs))
            cells = candidate_cells(stack, outline, size)
            centres = stack.centres(cells.numbers)
        if len(cells.numbers) < cells.valid:
            note(
                f"{len(cells.numbers):,} cells stand for all {cells.valid:,}, and the criterion is "
                "taken over those; see --grid-size"
            )
        unit, count = None if crs is None else angular_unit(crs), len(stack.names)
        names = [*stack.names, *(["lon", "lat"] if unit else ["x", "y"])]
        source = ", ".join(map(str, self.paths))
        sheet = Sheet(
            source, names, [*cells.bands, *centres.T], cells.numbers + 1, "cell", is_map=True
        )
        sheet.geometry, sheet.crs, sheet.degrees_per_unit = [count, count + 1], crs, unit
        return sheet

    def areas(self, sheet: Sheet) -> Floats | None:
        """Of a sheet's cells, as shares of their mean, if they are in degrees and differ."""
        unit = sheet.degrees_per_unit
        if unit is None:
            return None
        with open_stack(self.paths) as stack:
            return relative_areas(unit * sheet.points()[:, 1], unit * stack.cell_height)

    def values_at(self, points: Floats) -> tuple[Any, list[Any]]:
        """Whether each point is on a cell with data, and each band's values there."""
        with open_stack(self.paths) as stack:
            cells, bands = cells_under(stack, points)
        return np.asarray(cells >= 0), bands


def clip_systems(clip: Layer, crs: str | None) -> tuple[str | None, str | None]:
    """The outline's system and the candidates'. If one is unknown they are taken to be the same."""
    own = clip.crs or (WGS84 if clip.degrees_per_unit else None)
    if (own is None) != (crs is None):
        note(
            f"{clip.source} is taken to be in the candidates' system, since one of them names "
            "none; see --crs"
        )
    return own, crs
