"""Distances as the options give them, with or without a unit."""

import argparse
import math
import re
from typing import NamedTuple

import numpy as np

from .._inputs.geodata import in_degree_range
from .._inputs.systems import metres_per_unit
from ..io._doubts import look_like_degrees
from ..io._notes import listed, note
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
        is_bare = sheet is not None and sheet.crs is None and not sheet.degrees_per_unit
        if self.metres is None:
            if sheet is not None and is_bare and look_like_degrees(sheet.points(), self.number):
                note(f"{_degrees(sheet)}, and {option} is in those; for km, give --crs EPSG:4326")
            return self.number
        if sheet is None or sheet.degrees_per_unit:
            raise ValueError(
                f"{option} has a unit, but is not measured on the ground here; give a plain number"
            )
        if is_bare:
            _check_metres(option, self.number * self.metres, sheet)
        return self.number * self.metres / (1 if sheet.crs is None else metres_per_unit(sheet.crs))


def _degrees(sheet: Sheet) -> str:
    names = listed(map(sheet.label, sheet.geometry))
    return f"the values of {names} in {sheet.source} look like degrees"


def _check_metres(option: str, metres: float, sheet: Sheet) -> None:
    """A place with no CRS is in metres, unless that is absurd and degrees are not."""
    points = sheet.points()
    could_be = in_degree_range(points) or in_degree_range(points[:, ::-1])
    is_absurd = 0 < math.hypot(*np.ptp(points, axis=0)) < metres
    if could_be and (is_absurd or look_like_degrees(points)):
        raise ValueError(
            f"{option} has a unit, but {_degrees(sheet)}; give --crs EPSG:4326 if they are "
            "longitude and latitude, or else a plain number in their own unit"
        )
    doubt = "; if it is in degrees, give --crs EPSG:4326" * could_be
    note(f"{sheet.source} names no CRS, so for {option} its place is taken to be in metres{doubt}")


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
