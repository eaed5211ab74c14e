"""Showing in one piece a region that lies across the date line, or across 0 of 0 to 360."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._inputs.arrays import Floats

# A map of the whole globe stays as it was given, since no other cut narrows it by this much.
_LEAST_GAIN = 30.0


@dataclass(frozen=True)
class Cut:
    """A map that runs east from `west`, for longitudes that were given from `origin` up."""

    west: float
    origin: float

    def moved(self, points: Floats) -> Floats:
        """The points, with their longitudes moved onto the map by whole turns."""
        moved = points.copy()
        moved[:, 0] -= 360 * np.floor((points[:, 0] - self.west) / 360)
        return moved

    def tick(self, longitude: float, _: object = None) -> str:
        """A longitude of the map, as the caller would write it."""
        given = (round(longitude, 9) - self.origin) % 360 + self.origin
        return f"{180 if given == -180 else given:.10g}".replace("-", "\N{MINUS SIGN}")


def find_cut(tables: list[Floats], ax: Any) -> Cut | None:
    """Cut the globe in the widest gap between these points, if that narrows their map."""
    given = np.concatenate([points[:, 0] for points in tables])
    low, high = given.min(), given.max()
    if high - low <= 180:
        return None
    # Points that are drawn over the caller's own map must stay on it.
    if ax.has_data() and ax.dataLim.x0 <= low and high <= ax.dataLim.x1:
        return None
    around = np.sort(given % 360)
    gaps = np.diff(around, append=around[0] + 360)
    widest = gaps.argmax()
    if 360 - gaps[widest] > high - low - _LEAST_GAIN:
        return None
    west = around[widest] + gaps[widest] / 2
    return Cut(float(west - 360 * (west > 180)), -180.0 if low < 0 else 0.0)
