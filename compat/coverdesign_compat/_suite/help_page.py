"""The inputs of the six examples on the help page of ``cover.design``."""

import functools
from collections.abc import Callable

import coverdesign as cd
import numpy as np

from .._fields import run_fields
from .._session import evaluate
from .case import Call, Kind, Points, in_turn
from .points import grid
from .stations import from_dataset


def _axis(first: float, last: float) -> Points:
    # From R itself: on a grid the last bit of a coordinate breaks ties.
    return evaluate(f"seq({first}, {last}, length.out = 20)")


def _cube() -> Call:
    points = evaluate("set.seed(123); matrix(runif(600), ncol = 3)")
    return Call(points, 10, {"seed": 123, "skip": 600})


def _square() -> Call:
    return Call(grid(_axis(0, 5), _axis(0, 5)), 15, {})


def _ten_more() -> Call:
    return Call(_square().R, 10, {"fixed": _chosen_by_fields(_square)})


def _city_blocks() -> Call:
    return Call(_square().R, 15, {"DIST": "manhattan", "start": _chosen_by_fields(_ten_more)})


@functools.cache
def _chosen_by_fields(example: Callable[[], Call]) -> tuple[int, ...]:
    R, nd, args = example()
    return tuple(run_fields(R, nd, **args).components["best_id"].tolist())


def _globe() -> Call:
    return Call(grid(_axis(-180, 180), _axis(-85, 85)), 15, {"DIST": cd.rdist_earth})


def _correlation() -> Call:
    unlikeness = from_dataset("ozone2", '1 - cor(ozone2$y, use = "pairwise")')

    def between_stations(a: Points, b: Points) -> Points:
        return unlikeness.take(a[:, 0].astype(int), axis=0).take(b[:, 0].astype(int), axis=1)

    stations = np.arange(len(unlikeness), dtype=np.float64)[:, None]
    return Call(stations, 25, {"DIST": between_stations})


def _example(number: int) -> Call:
    return in_turn(number, (_cube, _square, _ten_more, _city_blocks, _globe, _correlation))()


def _globe_again(number: int) -> Call:
    # Its two edges coincide, which makes it the example most sensitive to rounding.
    R, nd, args = _globe()
    return Call(R, nd, {**args, "seed": 100 + number})


KINDS = (
    Kind("help-page", _example, quick=6, full=6, needs_r=True),
    Kind("globe", _globe_again, quick=0, full=4, needs_r=True),
)
