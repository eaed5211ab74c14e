"""Cases whose input is made from a seed, so that they can also be checked without R."""

import functools
from typing import Any

import coverdesign as cd
import numpy as np

from .case import Call, Kind, Points, in_turn
from .distances import nearly_symmetric, stretched, uphill
from .points import clustered, distinct_rows, grid, lon_lat, steps, uniform


def _rows(number: int) -> int:
    # On both sides of the default 100 neighbours, and of every vector width.
    return in_turn(number, (131, 160, 75, 203, 118, 257, 44))


def _nd(number: int) -> int:
    return in_turn(number, (6, 4, 9, 3, 12))


def _plane(number: int) -> Points:
    return in_turn(number, (uniform, uniform, clustered))(number, _rows(number), 2)


def _uniform(number: int) -> Call:
    return Call(uniform(number, _rows(number), in_turn(number, (2, 3))), _nd(number), {})


def _larger(number: int) -> Call:
    # Big enough for the search to prune by locality and to use its threads.
    points = in_turn(number, (uniform, clustered))(number, 1500, in_turn(number, (2, 2, 3)))
    return Call(points, 20, {"num_nn": 40})


def _clustered(number: int) -> Call:
    return Call(clustered(number, _rows(number), in_turn(number, (2, 3))), _nd(number), {})


def _grid(number: int) -> Call:
    sides = in_turn(number, ((12, 12), (5, 5), (9, 17), (6, 5, 5), (15, 15), (3, 3, 3, 3), (60,)))
    # Whole numbers tie exactly; fractions tie only up to rounding.
    axes = (steps(0, in_turn(number, (side - 1, 1)), side) for side in sides)
    return Call(grid(*axes), _nd(number), in_turn(number, ({}, {"num_nn": 10}, {"nruns": 2})))


def _columns(number: int) -> Call:
    return Call(uniform(number, _rows(number), in_turn(number, range(1, 19))), _nd(number), {})


def _fixed(number: int) -> Call:
    fixed = distinct_rows(number, _rows(number), in_turn(number, (3, 1, 8, 15)))
    return Call(
        _plane(number), _nd(number), {"fixed": fixed, "num_nn": min(80, _rows(number) // 3)}
    )


def _start(number: int) -> Call:
    rows = distinct_rows(number, _rows(number), _nd(number) + 2)
    args: tuple[dict[str, Any], ...] = (
        {"start": rows[2:]},
        {"start": rows[2:], "fixed": rows[:2]},
        {"start": rows},  # Longer than nd, which it overrides.
        {"start": rows[2:], "nruns": 2},
    )
    return Call(_plane(number), _nd(number), in_turn(number, args))


def _runs(number: int) -> Call:
    args: dict[str, Any] = {"nruns": in_turn(number, (3, 2, 5)), "num_nn": 25}
    if number % 2 == 0:
        args["fixed"] = distinct_rows(number, _rows(number), 2)
    return Call(_plane(number), _nd(number), args)


def _scaling(number: int) -> Call:
    points = uniform(number, _rows(number), 3) * [1, 250, 0.02] + np.array([-3.0, 1000.0, 0.0])
    args: tuple[dict[str, Any], ...] = (
        {"scale_type": "range"},
        {"scale_type": "unit.sd"},
        {"scale_type": "user", "R_center": [-2.5, 1100, 0.01], "R_scale": [0.7, 300, 0.03]},
        {"scale_type": "unscaled"},
    )
    return Call(points, _nd(number), in_turn(number, args))


def _scaled_grid(number: int) -> Call:
    # Ties make the last bit of each centre and scale matter.
    points = grid(steps(0.1, 7.3, 9 + number % 4), steps(-40, 900, 11))
    return Call(points, _nd(number), {"scale_type": in_turn(number, ("unit.sd", "range"))})


def _neighbours(number: int) -> Call:
    outside = _rows(number) - _nd(number)
    args: tuple[dict[str, Any], ...] = (
        {"nn": False},
        {"num_nn": 8},
        {"num_nn": outside},
        {"num_nn": outside - 1},
        {"num_nn": 1},
        {"nn": False, "fixed": [0, 5]},
    )
    return Call(_plane(number), _nd(number), in_turn(number, args))


def _max_loop(number: int) -> Call:
    return Call(_plane(number), _nd(number), {"max_loop": in_turn(number, (1, 2, 3)), "num_nn": 5})


def _exponents(number: int) -> Call:
    pairs = (
        (-5, 1), (-7.5, 3.3), (-1, 1), (-2, 2), (-3, 7), (-13, 13), (-0.5, 0.25), (-30, 30),
        (-20, 1), (-1, 20), (-4, 2), (-2, 4), (-21, 19),
    )  # fmt: skip
    P, Q = in_turn(number, pairs)
    return Call(_plane(number), _nd(number), {"P": P, "Q": Q})


def _earth(number: int) -> Call:
    width, height = in_turn(number, ((340, 130), (12, 8), (0.8, 0.6)))
    distances = (
        cd.rdist_earth,
        "great_circle",
        functools.partial(cd.rdist_earth, miles=False),
        functools.partial(cd.rdist_earth, R=1.0),
    )
    points = lon_lat(number, _rows(number), width, height)
    return Call(points, _nd(number), {"DIST": in_turn(number, distances), "num_nn": 35})


def _metrics(number: int) -> Call:
    metrics = ("manhattan", "chebyshev", cd.Minkowski(3), "euclidean", cd.rdist, cd.Minkowski(1.5))
    points = uniform(number, _rows(number), in_turn(number, (2, 3, 5, 4, 7)))
    return Call(points, _nd(number), {"DIST": in_turn(number, metrics), "num_nn": 30})


def _tied_metrics(number: int) -> Call:
    points = grid(*(steps(0, side - 1, side) for side in (4, 3, 3, 3)))
    DIST = in_turn(number, ("hamming", "manhattan", "chebyshev"))
    return Call(points, _nd(number), {"DIST": DIST, "num_nn": 30})


def _function(number: int) -> Call:
    scale_type = in_turn(number, ("unscaled", "range"))
    args = {"DIST": stretched, "num_nn": 20, "scale_type": scale_type}
    return Call(_plane(number), _nd(number), args)


def _precomputed(number: int) -> Call:
    points = _plane(number)
    return Call(stretched(points, points), _nd(number), {"DIST": "precomputed"})


def _asymmetric(number: int) -> Call:
    points = _plane(number)
    exponents = in_turn(number, ({}, {}, {"P": -5, "Q": 1}))
    if number % 2 == 0:
        args = {"DIST": "precomputed", "num_nn": 20, **exponents}
        return Call(uphill(points, points), _nd(number), args)
    return Call(points, _nd(number), {"DIST": uphill, "num_nn": 20, **exponents})


def _rounded_asymmetric(number: int) -> Call:
    return Call(_plane(number), _nd(number), {"DIST": nearly_symmetric, "num_nn": 20})


def _old_sampler(number: int) -> Call:
    args: tuple[dict[str, Any], ...] = ({}, {"nruns": 3}, {"fixed": [7, 2]}, {"skip": 50})
    return Call(_plane(number), _nd(number), {"sample_kind": "Rounding", **in_turn(number, args)})


KINDS = (
    Kind("uniform", _uniform, quick=2, full=30),
    Kind("larger", _larger, quick=1, full=6),
    Kind("clustered", _clustered, quick=2, full=24),
    Kind("grid", _grid, quick=3, full=42),
    Kind("columns", _columns, quick=1, full=36),
    Kind("fixed", _fixed, quick=2, full=16),
    Kind("start", _start, quick=3, full=16),
    Kind("runs", _runs, quick=2, full=12),
    Kind("scaling", _scaling, quick=3, full=16),
    Kind("scaled-grid", _scaled_grid, quick=2, full=12),
    Kind("neighbours", _neighbours, quick=3, full=18),
    Kind("max-loop", _max_loop, quick=1, full=6),
    Kind("exponents", _exponents, quick=3, full=26),
    Kind("earth", _earth, quick=2, full=12),
    Kind("metrics", _metrics, quick=3, full=12),
    Kind("tied-metrics", _tied_metrics, quick=1, full=9),
    Kind("function", _function, quick=1, full=6),
    Kind("precomputed", _precomputed, quick=1, full=4),
    Kind("asymmetric", _asymmetric, quick=2, full=10),
    Kind("nearly-symmetric", _rounded_asymmetric, quick=0, full=8),
    Kind("old-sampler", _old_sampler, quick=2, full=12),
)
