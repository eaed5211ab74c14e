"""Distances as the options give them, with or without a unit."""

import argparse
import math
import re
from typing import NamedTuple

from .._inputs.systems import metres_per_unit
from ..io._notes import note
from ..io._table.sheet import Sheet

_METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}


class Length(NamedTuple):
    """A number, and the metres in its unit if it has one."""

    number: float
    metres: float | None

    def on_globe(self) -> float:
        """In km."""
        return self.number if self.metres is None else self.number * self.metres / 1000

    def on_plane(self, option: str, sheet: Sheet | None) -> float:
        """In the unit of a sheet's projected place; or without a sheet, in that of other
        columns."""
        if self.metres is None:
            return self.number
        if sheet is None or sheet.degrees_per_unit:
            raise ValueError(
                f"{option} has a unit, but is not measured on the ground here; give a plain number"
            )
        if sheet.crs is None:
            note(f"{sheet.source} names no CRS, so for {option} its place is taken to be in metres")
        return self.number * self.metres / (1 if sheet.crs is None else metres_per_unit(sheet.crs))


def read_length(text: str) -> Length:
    """As in 250, 250m or 0.25km."""
    found = re.fullmatch(rf"(.*?)\s*({'|'.join(_METRES)})?", text.strip().lower(), re.DOTALL)
    try:
        number = float(found[1] if found else text)
    except ValueError:
        number = math.nan
    if found is None or not 0 <= number < math.inf:
        raise argparse.ArgumentTypeError(
            f"must be a distance such as 250, 250m or 5km, not {text!r}"
        )
    return Length(number, _METRES.get(found[2]))
