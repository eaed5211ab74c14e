"""Kriging variances from R's gstat."""

import math

import numpy as np
from coverdesign.kriging import Model
from numpy.typing import ArrayLike, NDArray

from ._session import call, from_r, rinterface, to_r

# gstat's name for each correlation, its kappa, and what it calls our range of one.
_VARIOGRAMS = {
    "exponential": ("Exp", 0.5, 1.0),
    "gaussian": ("Gau", 0.5, 1.0),
    "power_exponential": ("Exc", math.nan, 1.0),
    "matern32": ("Mat", 1.5, 1 / math.sqrt(3)),
    "matern52": ("Mat", 2.5, 1 / math.sqrt(5)),
}


def gstat_variance(design: ArrayLike, model: Model, points: ArrayLike) -> NDArray[np.float64]:
    """Compute what ``coverdesign.kriging.variance`` does, with R's gstat.

    Parameters
    ----------
    design : array_like of shape (n, d)
        In two or three columns.
    model : coverdesign.kriging.Model
        Any but Wendland's, which gstat lacks. The nugget is gstat's measurement error, ``Err``.
    points : array_like of shape (M, d)

    Returns
    -------
    numpy.ndarray of shape (M,)

    Examples
    --------
    >>> from coverdesign.kriging import Model
    >>> from coverdesign_compat import gstat_variance
    >>> gstat_variance([[0, 0], [0, 50]], Model("exponential", 1), [[0, 0], [50, 0]]).round(9)
    array([0. , 1.5])
    """
    if model.correlation not in _VARIOGRAMS:
        raise ValueError(f"gstat has no {model.correlation} correlation")
    name, kappa, stretch = _VARIOGRAMS[model.correlation]
    texts = rinterface().StrSexpVector([name, model.trend])
    numbers = to_r([stretch * model.range, model.power or kappa, model.nugget])
    return from_r(call("kriging_variance", to_r(design), to_r(points), texts, numbers))
