"""Rasters as a sheet of cells."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..._inputs.arrays import Floats
from ..._inputs.systems import WGS84
from ..._rasters.areas import relative_areas
from ..._rasters.cells import candidate_cells, cells_under
from ..._rasters.kinds import is_raster
from ..._rasters.opening import Choices
from ..._rasters.outlines import outline_in
from ..._rasters.placing import could_be_degrees
from ..._rasters.stack import Stack, open_stack
from .._notes import note
from .._table.sheet import Hints, Sheet
from .shapes import Layer, refuse_place

__all__ = ["Rasters", "clip_systems", "is_raster"]


@dataclass(frozen=True)
class Rasters:
    """Aligned rasters, and the user's word for their system, their layers and their alpha."""

    paths: list[Path]
    crs: str | None
    hints: Hints = field(default_factory=Hints)

    def _open(self, notes: list[str]) -> AbstractContextManager[Stack]:
        layers = [] if self.hints.layer is None else [self.hints.layer]
        choices = Choices(layers, self.hints.all_layers, self.hints.alpha, True, notes)
        return open_stack(self.paths, choices, self.crs)

    def sheet(self, clip: Layer | None, size: int) -> Sheet:
        """A row for each cell that is a candidate: its bands, and then its centre."""
        source, notes = ", ".join(map(str, self.paths)), list[str]()
        refuse_place(source, self.hints)
        with self._open(notes) as stack:
            crs, unit, count = stack.crs, stack.degrees_per_unit, len(stack.names)
            if stack.grid.transform.is_identity:
                notes.append(f"{source} does not say where it lies, so x and y count its pixels")
            elif crs is None and could_be_degrees(stack.grid):
                notes.append(
                    f"{source} names no CRS, and is taken for a plane; if it is in degrees, give "
                    "--crs EPSG:4326"
                )
            for text in notes:
                note(text)
            outline = None if clip is None else outline_in(clip.outline, *clip_systems(clip, crs))
            cells = candidate_cells(stack, outline, size)
            centres = stack.centres(cells.numbers)
        if len(cells.numbers) < cells.valid:
            note(
                f"{len(cells.numbers):,} cells stand for all {cells.valid:,}, and the criterion is "
                "taken over those; see --grid-size"
            )
        names = [*stack.names, *(["lon", "lat"] if unit else ["x", "y"])]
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
        with self._open([]) as stack:
            return relative_areas(unit * sheet.points()[:, 1], unit * stack.cell_height)

    def values_at(self, points: Floats) -> tuple[Any, list[Any]]:
        """Whether each point is on a cell with data, and each band's values there."""
        with self._open([]) as stack:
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
