"""A box as the region to fill, and the points that stand for it."""

import numpy as np

from .._core import box_sample
from .._criteria import Criterion
from .._engine import BoxRequest
from .._inputs.arguments import number, worker_count
from .._inputs.arrays import Floats
from .._inputs.regions import grid, quasi_random
from .._inputs.seeds import Seed, run_seeds

_MOST_CORNER_COLUMNS = 10


def box_request(
    criterion: Criterion, sides: Floats, n: int, effort: float, seed: Seed, workers: int | None
) -> BoxRequest:
    """The request for `n` points in the box from the origin to `sides`."""
    wanted = box_sample(criterion._native())
    sample, shares = np.empty(0), np.empty(0)
    if wanted != "nothing":
        sample, shares = _stand_ins(
            sides, max(2048, 64 * n), with_corners=wanted == "with_boundary"
        )
    return BoxRequest(
        criterion=criterion._native(),
        sides=sides.tolist(),
        sample=sample.ravel(),
        shares=shares,
        effort=number("effort", effort),
        seed=int(run_seeds(seed, 1)[0]),
        workers=worker_count(workers),
    )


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
