"""A box as the region to fill, and the points that stand for it."""

from typing import Any

import numpy as np

from .._criteria import Criterion
from .._inputs.arguments import number, worker_count
from .._inputs.arrays import Floats
from .._inputs.regions import grid, quasi_random
from .._inputs.seeds import Seed, run_seeds

_MOST_CORNER_COLUMNS = 10


def box_request(
    criterion: Criterion, sides: Floats, n: int, effort: float, seed: Seed, workers: int | None
) -> dict[str, Any]:
    """The engine's dictionary for `n` points in the box from the origin to `sides`."""
    family, numbers = criterion._native()
    if family not in ("coverage", "spread", "projection"):
        raise ValueError(f"{criterion!r} needs candidates; use select, on a grid of the box")
    targets, shares = np.empty((0, len(sides))), np.empty(0)
    if family == "coverage":
        targets, shares = _stand_ins(sides, max(2048, 64 * n), with_corners=numbers[1] > 8)
    return {
        "criterion": (family, numbers),
        "sides": sides.tolist(),
        "targets": targets.ravel(),
        "shares": shares,
        "effort": number("effort", effort),
        "seed": int(run_seeds(seed, 1)[0]),
        "workers": worker_count(workers),
    }


def _stand_ins(sides: Floats, size: int, *, with_corners: bool) -> tuple[Floats, Floats]:
    """About `size` points, and the share of the box that each stands for."""
    box = np.column_stack([np.zeros(len(sides)), sides])
    if len(sides) <= 2:
        across = np.sqrt(size * sides / sides[::-1]) if len(sides) == 2 else np.array([size])
        points = grid(box, np.clip(across, 3, size).astype(int).tolist())
        return points, 0.5 ** ((points == 0) | (points == sides)).sum(axis=1)
    points = quasi_random(box, size)
    if with_corners:
        # The farthest places lie on the faces and corners, which a sample never reaches.
        points[::2] = np.clip(1.5 * points[::2] - 0.25 * sides, 0, sides)
        if len(sides) <= _MOST_CORNER_COLUMNS:
            points = np.vstack([points, grid(box, 2)])
    return points, np.ones(len(points))
