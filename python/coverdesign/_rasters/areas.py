"""The ground that a raster's cells stand for."""

import numpy as np

from .._inputs.arrays import Floats

# Cells whose areas differ by less than this factor, as over a farm, count alike.
_NEARLY_EQUAL = 1.01


def relative_areas(latitudes: Floats, height: float) -> Floats | None:
    """Of cells with these centres and this height in degrees, as shares of their mean. None if
    they are all but equal."""
    # A row that is centred on a pole ends there.
    south, north = (np.radians(np.clip(latitudes + k * height / 2, -90, 90)) for k in (-1, 1))
    areas = np.cos((north + south) / 2) * np.sin((north - south) / 2)
    if areas.max() <= _NEARLY_EQUAL * areas.min():
        return None
    return np.asarray(areas / areas.mean())
