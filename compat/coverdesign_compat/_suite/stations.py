"""Cases on the monitoring networks that ship with fields, read from R when they run."""

from typing import Any

import coverdesign as cd

from .._session import evaluate
from .case import Call, Kind, Points, in_turn

_SETTINGS: tuple[dict[str, Any], ...] = (
    {},
    {"DIST": cd.rdist_earth, "num_nn": 30},
    {"scale_type": "range", "fixed": [0, 50, 100]},
    {"P": -5, "Q": 1},
    {"nruns": 2, "sample_kind": "Rounding"},
)


def from_dataset(dataset: str, expression: str) -> Points:
    """Evaluate an R expression with one of fields' data sets loaded."""
    return evaluate(f'data({dataset}, package = "fields", envir = environment()); {expression}')


def _ozone(number: int) -> Call:
    stations = from_dataset("ozone2", "ozone2$lon.lat")
    return Call(stations, in_turn(number, (10, 5, 16)), in_turn(number, _SETTINGS))


def _colorado(number: int) -> Call:
    if number % 6 == 0:
        stations = from_dataset("COmonthlyMet", "cbind(CO.loc, CO.elev)")
        return Call(stations, 10, {"scale_type": "unit.sd"})
    stations = from_dataset("COmonthlyMet", "CO.loc")
    return Call(stations, in_turn(number, (8, 14)), in_turn(number, _SETTINGS))


KINDS = (
    Kind("ozone2", _ozone, quick=2, full=15, needs_r=True),
    Kind("colorado", _colorado, quick=1, full=12, needs_r=True),
)
