"""Line up a coverdesign result with fields' components, and find where they differ."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Components = dict[str, NDArray[Any]]

# In the order of bridge.R.
_SCALE_TYPES = ("unscaled", "range", "unit.sd", "user")

# The search prices swaps to about 1e-10, and fields' coordinates are scaled and scaled back.
_TOLERANCE = 1e-9
_COORDINATES = ("design", "last_start_design", "x_center")


@dataclass(frozen=True)
class Difference:
    """One component on which the two sides disagree.

    Attributes
    ----------
    component : str
        Its name, as listed under `differences`; ``"outcome"`` if only one side gave a design.
    detail : str
        Where they first part, with both values.

    Examples
    --------
    >>> from coverdesign_compat import Difference
    >>> print(Difference("nhist", "fields 4, coverdesign 5"))
    nhist: fields 4, coverdesign 5
    """

    component: str
    detail: str

    def __str__(self) -> str:
        return f"{self.component}: {self.detail}"


def differences(expected: Mapping[str, ArrayLike], design: Any, R: ArrayLike) -> list[Difference]:
    """List the components of a fields result that a coverdesign result does not reproduce.

    Row numbers must be identical, and real numbers equal to a relative 1e-9.

    Parameters
    ----------
    expected : mapping
        `FieldsRun.components`, or any part of it.
    design : coverdesign.Design
        What ``cover_design`` returned.
    R : array_like
        The candidates of that call.

    Returns
    -------
    list of Difference
        Empty if the two agree.

    Notes
    -----
    Components are named as in coverdesign, except where the two use one name for different things:

    ===================== ==================== ========================
    Component             fields               coverdesign
    ===================== ==================== ========================
    ``swaps``             ``history[-1, 2:3]`` ``swap_out``, ``swap_in``
    ``history_crit``      ``history[, 4]``     ``new_crit``
    ``search_crit``       ``opt.crit``         ``min(other_crit)``
    ``last_start_design`` ``start.design``     ``R[starts[-1]]``, fixed
    ``last_start_crit``   ``start.crit``       ``start_crits[-1]``
    ===================== ==================== ========================

    ``has_grid`` and ``has_transform`` say whether those were returned. ``x_scale_type`` is 0 to 3
    for "unscaled", "range", "unit.sd" and "user".

    Examples
    --------
    >>> import coverdesign as cd
    >>> from coverdesign_compat import differences, run_fields
    >>> points = cd.RRandom(1).runif(300).reshape(150, 2)
    >>> theirs = run_fields(points, 5, seed=2).components
    >>> differences(theirs, cd.cover_design(points, 5, seed=2), points)
    []
    """
    actual = _components_of(design, np.asarray(R, dtype=np.float64))
    found = []
    for name, theirs in expected.items():
        detail = _first_gap(name, np.asarray(theirs), actual[name])
        if detail is not None:
            found.append(Difference(name, detail))
    return found


def _components_of(design: Any, points: NDArray[np.float64]) -> Components:
    points = points.reshape(len(points), -1)
    history, transform = design.history, design.transform or {}
    components = {
        "best_id": design.best_id,
        "fixed": design.fixed,
        "swaps": np.column_stack([history["swap_out"].to_numpy(), history["swap_in"].to_numpy()])[
            1:
        ],
        "other_designs": design.other_designs,
        "history_crit": history["new_crit"].to_numpy(),
        "other_crit": design.other_crit,
        "search_crit": np.min(design.other_crit),
        "last_start_crit": design.start_crits[-1],
        "design": np.asarray(design.design, dtype=np.float64).reshape(len(design.best_id), -1),
        "last_start_design": points[np.concatenate([design.starts[-1], design.fixed])],
        **{name: getattr(design, name) for name in ("nn", "num_nn", "P", "Q", "nhist", "nloop")},
        "has_grid": design.grid is not None,
        "has_transform": design.transform is not None,
        "grid": []
        if design.grid is None
        else np.asarray(design.grid, float).reshape(len(points), -1),
        "x_center": transform.get("x_center", []),
        "x_scale": transform.get("x_scale", []),
        "x_scale_type": _SCALE_TYPES.index(transform["x_scale_type"]) if transform else [],
    }
    return {name: np.atleast_1d(value) for name, value in components.items()}


def _first_gap(name: str, theirs: NDArray[Any], ours: NDArray[Any]) -> str | None:
    if theirs.size == ours.size == 0 or np.array_equal(theirs, ours):
        return None
    shapes = ""
    if theirs.shape != ours.shape:
        shapes = f"fields has shape {theirs.shape}, coverdesign {ours.shape}"
        if theirs.shape[1:] != ours.shape[1:]:
            return shapes
        # Histories of different lengths: the step at which they part says the most.
        shared = min(len(theirs), len(ours))
        theirs, ours = theirs[:shared], ours[:shared]

    if theirs.dtype.kind == "f":
        # A coordinate of 0 comes back from fields' scaling as a rounding error of the others.
        floor = _TOLERANCE * np.abs(theirs).max(initial=0) if name in _COORDINATES else 0
        unequal = ~np.isclose(ours, theirs, rtol=_TOLERANCE, atol=floor)
    else:
        unequal = ours != theirs
    if not unequal.any():
        return shapes or None
    at = tuple(np.argwhere(unequal)[0].tolist())
    values = (
        f"{unequal.sum()} of {unequal.size} values differ, first at {list(at)}: "
        f"fields {theirs[at]}, coverdesign {ours[at]}"
    )
    return f"{shapes}; {values}" if shapes else values
