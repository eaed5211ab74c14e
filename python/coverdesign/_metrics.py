"""Distances, as callers name them."""

import functools
import numbers
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._core import EARTH_RADIUS_KM, EARTH_RADIUS_MILES, check_metric, pairwise
from ._engine import MetricRequest
from ._inputs.arguments import flag, number, shown, takes, text
from ._inputs.arrays import Floats
from ._inputs.caller import warn_caller
from ._inputs.containers import unwrapped
from ._inputs.degrees import is_latitude_first
from ._inputs.geodata import in_degrees, radius_of
from ._inputs.tables import Table, read_table


@dataclass(frozen=True)
class Minkowski:
    """The distance ``sum(abs(x - y) ** p) ** (1 / p)``.

    Parameters
    ----------
    p : float
        The order, from 1 (Manhattan) to infinity (Chebyshev).

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.cover_design([[0, 0], [1, 1], [3, 3]], 1, DIST=cd.Minkowski(3)).best_id
    array([1])
    """

    __module__ = "coverdesign"

    p: float

    def __post_init__(self) -> None:
        check_metric(native_metric("metric", self))


@dataclass(frozen=True)
class Mahalanobis:
    """Euclidean distance once the candidates' covariance has been made the identity.

    It is ``sqrt((x - y)' S^-1 (x - y))``, where ``S`` is that covariance, and so the same in any
    units and for any mixing of the columns. A column that is constant over the candidates, or
    follows from the others, adds nothing; it must then do so in the targets too.

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.score([0, 10, 20], [1], "minimax", metric=cd.Mahalanobis())
    1.0
    """

    __module__ = "coverdesign"


@dataclass(frozen=True)
class Mixed:
    """Bowman and Woods's distance for numbers and categories.

    It is ``sqrt(sum of squared gaps + beta * number of categories that differ)``. Columns of text,
    booleans or a categorical type are categories; `scale` affects only the others.

    Parameters
    ----------
    beta : float
        What one differing category adds to the squared distance.

    References
    ----------
    [Bowman2013]_, equation (1).

    Examples
    --------
    >>> import coverdesign as cd
    >>> runs = {"speed": [0, 3], "soil": ["clay", "sand"]}
    >>> cd.score(runs, [0], "minimax", metric=cd.Mixed(16))
    5.0
    """

    __module__ = "coverdesign"

    beta: float = 1.0

    def __post_init__(self) -> None:
        check_metric(native_metric("metric", self))


def rdist(x1: ArrayLike, x2: ArrayLike | None = None) -> Floats:
    """Compute Euclidean distances, as fields' ``rdist``. As a metric it runs natively.

    Parameters
    ----------
    x1 : array_like of shape (m, d)
    x2 : array_like of shape (n, d), optional
        By default `x1`.

    Returns
    -------
    ndarray of shape (m, n)

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.rdist([[0, 0]], [[3, 4], [0, 1]])
    array([[5., 1.]])
    """
    return _pairwise(x1, x2, MetricRequest("euclidean"))


def rdist_earth(
    x1: ArrayLike, x2: ArrayLike | None = None, miles: bool = True, R: float | None = None
) -> Floats:
    """Compute great-circle distances, as fields' ``rdist.earth``.

    As a metric it runs natively, also through ``functools.partial`` with `miles` or `R`.

    Parameters
    ----------
    x1 : array_like of shape (m, 2)
        Longitude then latitude, whatever the columns' names; in degrees, or the unit of its CRS.
    x2 : array_like of shape (n, 2), optional
        By default `x1`.
    miles : bool
        Miles (radius 3963.34), or else kilometres (6378.388).
    R : float, optional
        Another radius.

    Returns
    -------
    ndarray of shape (m, n)

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.rdist_earth([[0, 0]], [[1, 0]], miles=False).round(1)
    array([[111.3]])
    """
    return _pairwise(x1, x2, _sphere(miles, R))


# Pickled designs name these functions, and must outlive any move of this private module.
rdist.__module__ = rdist_earth.__module__ = "coverdesign"


def _sphere(miles: bool = True, R: float | None = None) -> MetricRequest:
    default = EARTH_RADIUS_MILES if flag("miles", miles) else EARTH_RADIUS_KM
    return MetricRequest("great_circle", default if R is None else number("R", R))


def _pairwise(x1: object, x2: object, spec: MetricRequest) -> Floats:
    first = read_table("x1", x1)
    second = first if x2 is None else read_table("x2", x2)
    warn_of_latitude_first("x1", first, spec)
    if x2 is not None:
        warn_of_latitude_first("x2", second, spec)
    if spec.name == "great_circle":
        first, second = first.on_globe(), second.on_globe()
    return pairwise(first.in_degrees(first.values), second.in_degrees(second.values), spec)


def warn_of_latitude_first(argument: str, table: Table, spec: MetricRequest) -> None:
    """fields' functions go by position, even against the columns' names."""
    if spec.name == "great_circle" and table.columns and is_latitude_first(table.columns):
        first, second = table.columns[:2]
        warn_caller(
            f"{argument} has {first!r} before {second!r}, but as in fields the first column is "
            f"read as longitude; put {second!r} first"
        )


Metric = str | Minkowski | Mahalanobis | Mixed | Callable[[Any, Any], Any]


class _Default(str):
    """A default that can be told from the same name given on purpose."""


EUCLIDEAN: str = _Default("euclidean")


def metric_for(candidates: object, metric: Metric) -> Metric:
    """Unless a metric is given, a geographic CRS selects great-circle distance."""
    if not isinstance(metric, _Default):
        return metric
    return globe_of(candidates) or "euclidean"


def globe_of(candidates: object) -> Metric | None:
    """Great-circle distance in km, for geodata in degrees on any body."""
    if not in_degrees(unwrapped(candidates)):
        return None
    radius = radius_of(unwrapped(candidates))
    return "great_circle" if radius is None else functools.partial(rdist_earth, R=radius)


def native_metric(argument: str, metric: Metric, categorical: Iterable[int] = ()) -> MetricRequest:
    """Recognise the metrics that run in Rust, and wrap any other function."""
    if isinstance(metric, str):
        return MetricRequest(text(argument, metric))
    if isinstance(metric, Minkowski):
        return MetricRequest("minkowski", number("the Minkowski order p", metric.p))
    if isinstance(metric, Mahalanobis):
        return MetricRequest("mahalanobis")
    if isinstance(metric, Mixed):
        return MetricRequest("mixed", number("beta", metric.beta), list(categorical))
    if metric is rdist:
        return MetricRequest("euclidean")
    if metric is rdist_earth:
        return _sphere()
    if (
        isinstance(metric, functools.partial)
        and metric.func is rdist_earth
        and not metric.args
        and metric.keywords.keys() <= {"miles", "R"}
    ):
        return _sphere(**metric.keywords)
    if isinstance(metric, type) or not takes(metric, 2):
        raise TypeError(
            f"{argument} must be a metric's name, a metric such as Minkowski(3), or a function "
            f"of two arrays, not {shown(metric)}"
        )
    return MetricRequest("function", function=functools.partial(_call_on_blocks, argument, metric))


def _call_on_blocks(
    argument: str, function: Callable[[Any, Any], Any], x1: Floats, x2: Floats
) -> Floats:
    try:
        returned = function(np.ascontiguousarray(x1), np.ascontiguousarray(x2))
    except (TypeError, ValueError) as error:
        if not _is_of_two_points(function, x1[0], x2[0]):
            raise
        raise ValueError(
            f"{argument} gives the distance of two points, but must take arrays of shapes (m, d) "
            "and (k, d) and return their (m, k) distances; wrap it, as in "
            "lambda x1, x2: scipy.spatial.distance.cdist(x1, x2, function)"
        ) from error
    try:
        distances = np.asarray(returned)
    except ValueError as error:
        raise ValueError(f"{argument} returned rows that differ in length") from error
    if distances.dtype.kind not in "biuf":
        raise TypeError(f"{argument} must return a matrix of real numbers, not {shown(returned)}")
    if distances.ndim != 2:
        raise ValueError(
            f"{argument} returned shape {distances.shape} for {len(x1)} and {len(x2)} points; "
            f"it must return the {len(x1)} x {len(x2)} matrix of their distances"
        )
    return np.require(distances, np.float64, "A")


def _is_of_two_points(function: Callable[[Any, Any], Any], u: Floats, v: Floats) -> bool:
    """Whether a function that failed on two matrices is of the kind in `scipy.spatial.distance`."""
    try:
        return isinstance(function(u.copy(), v.copy()), numbers.Real)
    except Exception:
        return False
