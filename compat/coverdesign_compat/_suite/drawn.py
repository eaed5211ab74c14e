"""Any number of small calls, each drawn from its number, over all of fields' arguments.

Most have tied distances, because only a tie shows a wrong last bit.
"""

import functools
import math
import random
from typing import Any

import coverdesign as cd
import numpy as np

from . import drawn_points
from .case import Call, Points
from .distances import nearly_symmetric, squared, stretched, uphill

LEFT_OUT = """\
Generated calls vary every argument of cover.design but verbose, which only prints.
They never hold these inputs, on which fields stops or gives wrong values:
  - a design of one or two points, the fixed ones included
  - a design that leaves fewer than three rows outside, or nd below 1
  - duplicate rows; missing, infinite or text values; a plain vector as R
  - a constant column under "range" or "unit.sd"; "user" without R.scale
  - fixed or start as coordinates or a matrix, out of range, repeating or overlapping
  - num.nn above the rows left outside, yet below N - nd; nn as a count
  - infinite P or Q, and magnitudes whose powers overflow or underflow
No call is dropped for its outcome: an error on either side counts as a failure."""

_NARROWEST = 3
"""The fewest rows, in the design or outside it, that fields handles."""

_EARTH = (
    cd.rdist_earth,
    cd.rdist_earth,
    "great_circle",
    functools.partial(cd.rdist_earth, miles=False),
    functools.partial(cd.rdist_earth, R=1.0),
)
_BUILT_IN = (
    cd.rdist, "euclidean", "manhattan", "manhattan", "chebyshev", "hamming",
    cd.Minkowski(3), cd.Minkowski(1.5),
)  # fmt: skip
_P = (-30, -21, -20, -13, -10, -7.5, -5, -4, -3, -2, -1, -0.5)
_Q = (30, 20, 19, 13, 10, 7, 4, 3.3, 2, 1, 0.5, 0.25)


def draw(number: int) -> Call:
    """Build the call of that number."""
    rng = random.Random(number)
    R, args = _space(rng)
    nd, rows = _rows(rng, len(R))
    outside = len(R) - len(rows.get("start", range(int(nd)))) - len(rows.get("fixed", ()))
    args |= rows | _neighbours(rng, outside, len(R) - nd) | _exponents(rng) | _runs(rng)
    return Call(R, nd, args)


def _space(rng: random.Random) -> tuple[Points, dict[str, Any]]:
    """Draw the candidates, their distance and their scaling."""
    (kind,) = rng.choices(("default", "built-in", "earth", "function", "table"), (58, 17, 15, 5, 5))
    if kind == "table":
        return drawn_points.distance_table(rng), {"DIST": "precomputed"}

    args: dict[str, Any] = {}
    if kind == "earth":
        R, args["DIST"] = drawn_points.on_earth(rng), rng.choice(_EARTH)
    elif kind == "function":
        R = drawn_points.in_space(rng, 2)
        args["DIST"] = rng.choice((squared, stretched, uphill, nearly_symmetric))
        if args["DIST"] is nearly_symmetric:
            return R - R.min(axis=0), args  # It divides by 1 + x.
    else:
        R = drawn_points.in_space(rng, rng.choice((1, 2, 2, 2, 2, 3, 3, 4, 5)))
        if kind == "built-in":
            args["DIST"] = rng.choice(_BUILT_IN)

    args |= _scaling(rng, R)
    if kind == "default" and args.get("scale_type") is None and rng.random() < 0.1:
        R = np.insert(R, rng.randint(0, R.shape[1]), 0.7, axis=1)
    return R, args


def _scaling(rng: random.Random, R: Points) -> dict[str, Any]:
    (scale_type,) = rng.choices((None, "unscaled", "range", "unit.sd", "user"), (27, 5, 20, 30, 18))
    args: dict[str, Any] = {} if scale_type is None else {"scale_type": scale_type}
    # Under the other types both sides must ignore them.
    if scale_type == "user" or (scale_type is not None and rng.random() < 0.03):
        spans = np.ptp(R, axis=0).tolist()
        args["R_scale"] = [rng.choice((1, 2, 3, 0.1, 0.7, -2, span, span / 3)) for span in spans]
        if rng.random() < 0.9:
            args["R_center"] = [rng.choice((0, 1, -0.3, rng.choice(x))) for x in R.T.tolist()]
    return args


def _rows(rng: random.Random, count: int) -> tuple[float, dict[str, Any]]:
    """Draw nd, fixed and start."""
    most = count - _NARROWEST
    size = rng.randint(_NARROWEST, min(most, 14 if rng.random() < 0.1 else 6))
    fixed = rng.randint(1, size - 1) if rng.random() < 0.3 else 0
    rows = rng.sample(range(count), size)
    nd: float = size - fixed
    args = {"fixed": rows[:fixed]} if fixed else {}
    if rng.random() < 0.2:
        args["start"] = rows[fixed:]
        if rng.random() < 0.3:
            nd = rng.randint(1, most - fixed)  # The start's length overrides it.
    return _seldom_fractional(rng, nd), args


def _neighbours(rng: random.Random, outside: int, enough: float) -> dict[str, Any]:
    """Draw nn and num_nn. From `enough` neighbours on, fields tries all the rows."""
    args: dict[str, Any] = rng.choice(({}, {}, {}, {"nn": True}, {"nn": True}, {"nn": False}))
    if rng.random() < 0.85:
        few = _seldom_fractional(rng, rng.randint(1, min(outside - 1, 8)))
        edge = rng.choice((outside - 1, outside, math.ceil(enough), math.ceil(enough) + 1))
        args["num_nn"] = few if rng.random() < 0.85 else edge
    return args


def _exponents(rng: random.Random) -> dict[str, Any]:
    if rng.random() < 0.45:
        return {}
    P, Q = rng.choice(_P), rng.choice(_Q)
    if rng.random() < 0.06:
        return rng.choice(({"P": -P, "Q": Q}, {"P": P, "Q": -Q}, {"P": -P, "Q": -Q}))
    return rng.choice(({"P": P}, {"Q": Q}, {"P": P, "Q": -P}, {"P": P, "Q": Q}, {"P": P, "Q": Q}))


def _runs(rng: random.Random) -> dict[str, Any]:
    """Draw the random stream, the length of the search and what is returned."""
    args: dict[str, Any] = {"seed": rng.randint(1 - 2**31, 2**31 - 1)}
    for name, share, value in (
        ("sample_kind", 0.3, "Rounding"),
        ("skip", 0.1, rng.randint(1, 700)),
        ("nruns", 0.25, _seldom_fractional(rng, rng.choice((1, 2, 2, 2, 3, 4)))),
        ("max_loop", 0.25, rng.choice((0, 1, 1, 1.5, 2, 2, 3, 50))),
        ("return_grid", 0.25, rng.random() < 0.3),
        ("return_transform", 0.2, rng.random() < 0.3),
    ):
        if rng.random() < share:
            args[name] = value
    return args


def _seldom_fractional(rng: random.Random, count: float) -> float:
    return count + 0.5 if rng.random() < 0.02 else count
