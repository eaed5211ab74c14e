"""Call ``fields::cover.design`` with arguments in ``cover_design``'s spelling."""

import operator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._components import Components
from ._distance import RDistance
from ._session import RError, call, from_r, named, rinterface, to_r

_NUMBERS = ("P", "Q", "nruns", "num_nn", "R_center", "R_scale", "max_loop")
_FLAGS = ("nn", "return_grid", "return_transform")
_ROWS = ("fixed", "start")
_PYTHON_ONLY = ("method", "workers", "progress", "verbose")


@dataclass(frozen=True)
class FieldsRun:
    """What fields returned, and how long it took.

    Attributes
    ----------
    components : dict of str to numpy.ndarray
        The result, with rows counted from 0. See `differences` for the names.
    seconds : float
        Wall time of the R call alone.

    Examples
    --------
    >>> from coverdesign_compat import run_fields
    >>> run_fields([[i, i % 3] for i in range(12)], 3).components["best_id"].shape
    (3,)
    """

    components: Components
    seconds: float


def run_fields(
    R: ArrayLike,
    nd: float,
    *,
    seed: int = 1,
    sample_kind: str = "Rejection",
    skip: int = 0,
    **args: Any,
) -> FieldsRun:
    """Run ``fields::cover.design`` alone.

    Parameters
    ----------
    R, nd, seed, sample_kind, skip, **args
        As in `compare`.

    Returns
    -------
    FieldsRun

    Raises
    ------
    RError
        If fields stops with an error.
    RUnavailableError
        If R, rpy2 or fields is missing.

    Examples
    --------
    >>> from coverdesign_compat import evaluate, run_fields
    >>> cube = evaluate("set.seed(123); matrix(runif(600), ncol = 3)")
    >>> run_fields(cube, 10, seed=123, skip=600).components["other_designs"].shape
    (1, 10)
    """
    if not isinstance(seed, int | np.integer):
        raise TypeError(
            f"seed must be an int, which R can be given too, not {seed!r}; "
            "use sample_kind and skip to describe an RRandom"
        )
    if sample_kind not in ("Rejection", "Rounding"):
        raise ValueError(f"sample_kind must be 'Rejection' or 'Rounding', not {sample_kind!r}")

    DIST = args.pop("DIST", None)
    points = _coordinates(R, DIST)
    arguments = {"R": to_r(points), "nd": to_r(nd), **_r_arguments(args)}
    distance = RDistance(None if _is_precomputed(DIST) else DIST, points.shape[1])
    if _is_precomputed(DIST):
        arguments["DIST"] = call("lookup", to_r(R))
    elif distance.function is not None:
        arguments["DIST"] = distance.function

    r_list = rinterface().baseenv["list"](**arguments)
    try:
        out = call("cover_design", r_list, operator.index(seed), sample_kind, operator.index(skip))
    except RError:
        if distance.failure is not None:
            raise distance.failure from None
        raise
    parts = {name: from_r(part) for name, part in named(out).items()}
    return FieldsRun(
        _components(parts, with_coordinates=not _is_precomputed(DIST)), parts["seconds"].item()
    )


def _coordinates(R: ArrayLike, DIST: Any) -> NDArray[np.float64]:
    """Return the N x d candidates that fields gets: R's row numbers if distances are looked up."""
    points = np.asarray(R, dtype=np.float64)
    if _is_precomputed(DIST):
        points = np.arange(1.0, len(points) + 1)
    return points.reshape(len(points), -1)


def _is_precomputed(DIST: Any) -> bool:
    return isinstance(DIST, str) and DIST == "precomputed"


def _r_arguments(args: dict[str, Any]) -> dict[str, Any]:
    nn = args.get("nn", True)
    if nn is None:
        args = {**args, "nn": False}
    elif not isinstance(nn, bool | np.bool_):
        args = {**args, "nn": True, "num_nn": nn}

    translated = {}
    for name, value in args.items():
        if name not in (*_NUMBERS, *_FLAGS, *_ROWS, *_PYTHON_ONLY, "scale_type"):
            raise TypeError(f"{name!r} is not an argument of cover_design; use its Python spelling")
        if value is None or name in _PYTHON_ONLY or (name in _ROWS and np.size(value) == 0):
            continue
        if name in _ROWS:
            value = to_r(_rows_from_one(name, value))
        elif name in _NUMBERS:
            value = to_r(value)
        elif name in _FLAGS:
            value = bool(value)
        translated[name.replace("_", ".")] = value
    return translated


def _rows_from_one(name: str, rows: ArrayLike) -> NDArray[np.float64]:
    if np.ndim(rows) > 1 or np.asarray(rows).dtype == bool:
        raise ValueError(f"fields takes {name} only as a flat list of row numbers; pass those")
    return np.asarray(rows, dtype=np.float64) + 1


def _components(parts: dict[str, NDArray[np.float64]], with_coordinates: bool) -> Components:
    def rows(numbers: NDArray[np.float64]) -> NDArray[np.int64]:
        return numbers.astype(np.int64) - 1

    history = parts["history"].reshape(-1, 4)
    components: Components = {
        "best_id": rows(parts["best.id"]),
        "fixed": rows(parts.get("fixed", np.empty(0))),
        "swaps": rows(history[1:, 1:3]),
        "other_designs": rows(parts["other.designs"]),
        "history_crit": history[:, 3],
        "other_crit": parts["other.crit"],
        "search_crit": parts["opt.crit"],
        "last_start_crit": parts["start.crit"],
        "nn": parts["nn"].astype(bool),
        "has_grid": np.array(["grid" in parts]),
        "has_transform": np.array(["x.center" in parts]),
        **{name.replace(".", "_"): parts[name] for name in ("num.nn", "P", "Q", "nhist", "nloop")},
    }
    if with_coordinates:
        size = len(parts["best.id"])
        components["design"] = parts["design"].reshape(size, -1)
        components["last_start_design"] = parts["start.design"].reshape(size, -1)
        if "grid" in parts:
            components["grid"] = parts["grid"].reshape(len(parts["grid"]), -1)
        if "x.center" in parts:
            components.update(x_center=parts["x.center"], x_scale=parts["x.scale"])
            components["x_scale_type"] = rows(parts["scale.type"])
    return components
