"""How near a design comes to its targets, in the four figures that its reports give."""

import math
from typing import NamedTuple

import numpy as np

from .._inputs.arrays import Floats

# Shares of the weight that differ by less are equal but for rounding.
_TIE = 1e-12


class Service(NamedTuple):
    """Of the distance from a target to its nearest point."""

    mean: float = math.nan
    median: float = math.nan
    p95: float = math.nan
    max: float = math.nan

    @classmethod
    def of(cls, distances: Floats, weights: Floats | None) -> "Service":
        """A weight counts as so many copies of its target, and does not stretch its distance."""
        if weights is None:
            distances, weights = np.sort(distances), np.ones(len(distances))
        else:
            order = np.argsort(distances)
            order = order[weights[order] > 0]
            distances, weights = distances[order], weights[order] / weights.max()
        if not len(distances):
            return cls()
        total = np.cumsum(weights)

        def quantile(share: float) -> float:
            # Hyndman and Fan's second definition, whose median is the usual one.
            ends = np.searchsorted(total, total[-1] * share * np.array([1 - _TIE, 1 + _TIE]))
            return float((distances[ends] / 2).sum())

        largest = float(distances[-1])
        mean = largest if math.isinf(largest) else float((weights / total[-1] * distances).sum())
        return cls(mean, quantile(0.5), quantile(0.95), largest)
