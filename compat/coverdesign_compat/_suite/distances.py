"""Functions of the kind that users give as ``DIST``, for points in two columns."""

import numpy as np

from .case import Points


def squared(a: Points, b: Points) -> Points:
    """Breaks the triangle inequality, and ties exactly on whole numbers."""
    return np.asarray(np.square(a[:, None] - b[None]).sum(axis=-1))


def stretched(a: Points, b: Points) -> Points:
    gaps = np.abs(a[:, None] - b[None])
    return np.asarray(3 * gaps[..., 0] + np.sqrt(gaps[..., 1]))


def uphill(a: Points, b: Points) -> Points:
    """Going from a up to b costs more than coming down."""
    across, up = np.moveaxis(b[None] - a[:, None], -1, 0)
    return np.asarray(np.abs(across) + np.abs(up) + 0.5 * np.maximum(up, 0))


def nearly_symmetric(a: Points, b: Points) -> Points:
    """Rounds differently on the way back, as many a user's formula does."""
    across, up = np.moveaxis(b[None] - a[:, None], -1, 0)
    return np.asarray(np.hypot(across, up) * (1 + a[:, :1]) / (1 + a[:, :1]))
