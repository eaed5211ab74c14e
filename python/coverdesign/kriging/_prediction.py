"""What a given design tells under a model."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import _core
from .._arguments import number, whole_number
from .._design import Design
from .._metrics import EUCLIDEAN, Metric
from .._plot.maps import Shading, draw_design
from .._scene import Scene
from .._setting import Setting, read_setting
from .._table import Floats, read_like, read_rows
from ._model import Model, read_model


def _read(
    design: Any, points: Any, metric: Metric, scale: Any
) -> tuple[Setting, dict[str, Floats | None]]:
    """The setting whose points to cover are `points`, and the design in it."""
    if not isinstance(design, Design):
        setting = read_setting(design if points is None else points, metric, scale, None, None)
        table = setting.candidates
        every_row = np.arange(len(table.values), dtype=np.float64)
        return setting, {
            "design": every_row if points is None else read_rows("design", design, table)
        }
    if metric is not EUCLIDEAN or scale is not None:
        raise ValueError("a Design brings its own metric and scale; for others pass its .design")
    scene = design._restored_scene()
    setting = replace(scene.setting(), weights=None)
    if points is not None:
        like = replace(setting.candidates, source=design.design)
        setting = replace(
            setting, targets=scene.transformed(read_like("points", points, like).values)
        )
    return setting, {"design": design.best_id.astype(np.float64), "fixed": scene.outside}


def variance(
    design: Any,
    model: Model,
    points: Any = None,
    *,
    metric: Metric = EUCLIDEAN,
    scale: Any = None,
    corrected: bool = False,
) -> Floats:
    """Compute the kriging variance at any points (19).

    Parameters
    ----------
    design : Design or array_like
        A result, a matrix of coordinates, or row numbers of `points`.
    model : Model
    points : array_like or data frame of shape (M, d), optional
        By default the points that a `Design` was to cover.
    metric, scale
        As in `select`, with `points` as the candidates. A `Design` brings its own.
    corrected : bool
        Add what estimating the range from the same data adds (29).

    Returns
    -------
    ndarray of shape (M,)

    Raises
    ------
    ValueError
        If the correlation is not valid for the metric, or the design's matrix is nearly singular.

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.kriging.variance([[0]], cd.kriging.Model("wendland", 2), [0, 1, 2])
    array([0.   , 1.625, 2.   ])
    """
    if points is None and not isinstance(design, Design):
        raise ValueError("points is missing; say where the variance is wanted")
    setting, given = _read(design, points, metric, scale)
    native, request = read_model(model)._native(), setting.request_for(given)
    return _core.kriging_variance(request, native, bool(corrected), setting.native.function)


def plot_variance(
    design: Any,
    model: Model,
    points: Any = None,
    *,
    metric: Metric = EUCLIDEAN,
    scale: Any = None,
    corrected: bool = False,
    ax: Any = None,
) -> Any:
    """Draw a design over a map of its kriging variance. Needs the extra "plot".

    Parameters
    ----------
    design, model, points, metric, scale, corrected
        As in `variance`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import coverdesign as cd
    >>> out = cd.select(cd.grid([(0, 1), (0, 1)], 9), 4, seed=1)
    >>> ax = cd.kriging.plot_variance(out, cd.kriging.Model("matern32", 0.5))
    """
    values = variance(design, model, points, metric=metric, scale=scale, corrected=corrected)
    if isinstance(design, Design):
        scene, (chosen, held) = design._restored_scene(), design._new_and_fixed()
        like = replace(scene.setting().candidates, source=design.design)
        places = scene.covered if points is None else read_like("points", points, like).values
    else:
        setting, given = _read(design, points, metric, scale)
        if setting.metric == "precomputed":
            raise ValueError("precomputed distances have no coordinates to draw")
        table = setting.candidates
        scene = Scene(
            setting.metric, table.values, table.columns, scale=setting.scale, levels=table.levels
        )
        places, held = table.values, table.values[:0]
        chosen = table.coordinates(np.asarray(given["design"]))
    shading = Shading(places, values, "kriging variance", int(values.argmax()), "largest variance")
    return draw_design(scene, chosen, held, shading, ax)


@dataclass(frozen=True, eq=False)
class Information:
    """The Fisher information of a design (27).

    Attributes
    ----------
    trend : ndarray of shape (terms, terms)
        On the trend's constant, then on its slope in each column, after any scaling.
    rate : float
        On ``1 / range``, with the variance of the process known.
    rate_with_unknown_variance : float
        The same when that is estimated too.

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.kriging.information([[0], [5]], cd.kriging.Model("wendland", 1)).trend.round(9)
    array([[2.]])
    """

    __module__ = "coverdesign.kriging"

    trend: Floats
    rate: float
    rate_with_unknown_variance: float


def information(
    design: Any, model: Model, *, metric: Metric = EUCLIDEAN, scale: Any = None
) -> Information:
    """Compute what a design tells of the model's parameters.

    Parameters
    ----------
    design : Design or array_like of shape (n, d)
    model : Model
    metric, scale
        As in `select`, with the design's points as the candidates. A `Design` brings its own.

    Returns
    -------
    Information

    Examples
    --------
    >>> import coverdesign as cd
    >>> model = cd.kriging.Model("exponential", 1)
    >>> near, far = (cd.kriging.information([0, gap], model).rate for gap in (0.2, 3))
    >>> near > far
    True
    """
    setting, given = _read(design, None, metric, scale)
    native, request = read_model(model)._native(), setting.request_for(given)
    return Information(*_core.kriging_information(request, native, setting.native.function))


def variance_bound(model: Model, n: int, minimax: float, maximin: float) -> float:
    """Bound the largest kriging variance of a design by two of its distances.

    For trend "zero" this is (23), which always holds. For "constant" it is (25), which its authors
    derive for weak correlation: ``(n - 1) * model(maximin)`` well below one.

    Parameters
    ----------
    model : Model
        Without a nugget or a linear trend.
    n : int
        The number of design points.
    minimax, maximin : float
        The design's distances, as `assess` gives them.

    Returns
    -------
    float

    Examples
    --------
    >>> import coverdesign as cd
    >>> model = cd.kriging.Model("wendland", 2, trend="zero")
    >>> round(cd.kriging.variance_bound(model, 5, minimax=1, maximin=2), 6)
    0.964844
    """
    if read_model(model).nugget or model.trend == "linear":
        raise ValueError(f"the bounds hold without a nugget or a linear trend, not for {model!r}")
    n = whole_number("n", n, 1)
    farthest = float(model(number("minimax", minimax)))
    crowding = (n - 1) * float(model(number("maximin", maximin))) if n > 1 else 0.0
    known_mean = 1 - farthest**2 / (1 + crowding)
    if model.trend == "zero":
        return known_mean
    return known_mean + (1 - farthest * (1 - crowding) / (1 + crowding)) ** 2 * (1 + crowding) / n
