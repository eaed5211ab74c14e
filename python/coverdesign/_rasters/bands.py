"""Which of a raster's bands are data, and which of its cells have any."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .opening import Choices, Source, reading

_ROWS_OF_VALUES = 2**22


@dataclass(frozen=True)
class Bands:
    """A raster's bands of data, and those that only hide cells; counted from 1."""

    source: Source
    data: list[int]
    alphas: list[int]

    def read(self, box: Any, is_valid: NDArray[np.bool_]) -> list[NDArray[Any]]:
        """The values, scaled and offset. Cells that lack one are struck from `is_valid`."""
        file, bands = self.source.file, []
        # rasterio asks GDAL about every band for each of these.
        masks, no_data = file.mask_flag_enums, file.nodatavals
        units = list(zip(file.scales, file.offsets, strict=True))
        with reading(self.source.path):
            for number in self.alphas:
                is_valid &= file.read(number, window=box) > 0
            if len({*file.dtypes}) == 1:
                stored = file.read(self.data, window=box)
            else:
                stored = [file.read(number, window=box) for number in self.data]
            for number, values in zip(self.data, stored, strict=True):
                # GDAL's mask is only the first of a mask, no-data and alpha that a file has.
                flags = {flag.name for flag in masks[number - 1]}
                if not flags & {"all_valid", "alpha"}:
                    is_valid &= file.read_masks(number, window=box) > 0
                if "nodata" not in flags and no_data[number - 1] is not None:
                    with np.errstate(over="ignore"):
                        is_valid &= values != no_data[number - 1]
                if values.dtype.kind == "f":
                    is_valid &= np.isfinite(values)
                scale, offset = units[number - 1]
                bands.append(
                    values if (scale, offset) == (1, 0) else values * np.float64(scale) + offset
                )
        return bands


def bands_of(source: Source, choices: Choices) -> Bands:
    """GDAL marks the fourth of four bytes as alpha unasked, so the mark alone proves nothing."""
    file = source.file
    if any("complex" in kind for kind in file.dtypes):
        raise ValueError(f"{source.path} holds complex numbers; give its amplitude instead")
    marked = [k for k, use in enumerate(file.colorinterp, 1) if use.name == "alpha"]
    if choices.alpha is None:
        alphas = [k for k in marked if file.count > 1 and _is_mask(source, k, choices)]
    else:
        alphas = marked if choices.alpha == "mask" else []
    if len(alphas) == file.count:
        raise ValueError(f"{source.path} has no band but alpha")
    return Bands(source, [k for k in file.indexes if k not in alphas], alphas)


def _is_mask(source: Source, band: int, choices: Choices) -> bool:
    """Whether most of the cells that it shows are equally opaque."""
    file, most, full, shown = source.file, 0.0, 0, 0
    step = max(1, _ROWS_OF_VALUES // file.width)
    with reading(source.path):
        for top in range(0, file.height, step):
            values = file.read(band, window=((top, min(top + step, file.height)), (0, file.width)))
            values = values[values > 0]
            if values.max(initial=0) > most:
                most, full = values.max(), 0
            full, shown = full + int((values == most).sum()), shown + len(values)
    is_mask = 2 * full >= shown
    other = "data" if is_mask else "mask"
    option = f"--alpha {other}" if choices.is_command else f"alpha={other!r}"
    if not is_mask:
        choices.notes.append(
            f"band {band} of {source.path} is marked as alpha, but its values vary as data do, so "
            f"it is read as data; see {option}"
        )
    elif choices.is_command or full < shown:
        choices.notes.append(
            f"band {band} of {source.path} is alpha, and only says which cells have data; see "
            f"{option}"
        )
    return is_mask
