"""Bowman and Woods's plots for comparing designs."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._inputs.arrays import Floats
from .._inputs.tables import read_vector
from .._metrics import EUCLIDEAN, Metric
from .._results.compared import read_designs
from .._results.drawing.axes import axes_or_new, label
from .._results.given import rows_at


def plot_fds(
    design: Any,
    candidates: Any = None,
    *,
    bounds: ArrayLike | None = None,
    metric: Metric = EUCLIDEAN,
    scale: Any = None,
    targets: Any = None,
    columns: Any = None,
    ax: Any = None,
) -> Any:
    """Plot the distance within which each fraction of the design space lies; lower is better.

    Parameters
    ----------
    design, candidates, bounds, metric, scale, targets, columns
        As in `assess`. Each design gives a line.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    [Bowman2013]_, equation (5).

    Examples
    --------
    >>> import coverdesign as cd
    >>> ax = cd.plot_fds({"ends": [0, 8], "inside": [2, 6]}, range(9))
    >>> [float(line.get_ydata()[-1]) for line in ax.lines]
    [4.0, 2.0]
    """
    compared = read_designs(design, candidates, bounds, metric, scale, targets, columns=columns)
    distances = {
        name: one.setting.survey(one.design, one.outside).nearest for name, one in compared.items()
    }
    return _draw(distances, ("fraction of design space", "distance to the design"), ax)


def plot_fdp(
    design: Any,
    density: ArrayLike | Callable[[Floats], ArrayLike],
    candidates: Any = None,
    *,
    bounds: ArrayLike | None = None,
    metric: Metric = EUCLIDEAN,
    ax: Any = None,
) -> Any:
    """Plot the density under which each fraction of the design points lies; higher is better.

    Parameters
    ----------
    design, candidates, bounds, metric
        As in `assess`. Each design gives a line.
    density : array_like of shape (N,) or callable
        The density at each candidate, or a function of a design's (n, d) coordinates.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    References
    ----------
    [Bowman2013]_, equation (6).

    Examples
    --------
    >>> import coverdesign as cd
    >>> cd.plot_fdp([3, 0], [0.1, 0.2, 0.3, 0.4], range(4)).lines[0].get_ydata().tolist()
    [0.1, 0.1, 0.4]
    """
    densities = {}
    compared = read_designs(design, candidates, bounds, metric, None, None, measures=False)
    for name, one in compared.items():
        one.setting.survey(one.design, one.outside)
        if callable(density):
            densities[name] = read_vector("density", density(one.points))
            continue
        values, count = read_vector("density", density), len(one.setting.candidates.values)
        rows = one.design
        if one.result is not None and rows.ndim == 2 and len(values) == count:
            rows = rows_at("design", one.points[: len(one.result)], one.setting.candidates)
        if len(values) != count or rows.ndim != 1:
            raise ValueError(
                f"density must be a function, or have a value for each of the {count} candidates "
                "with the design given as a result or as row numbers"
            )
        densities[name] = values[rows.astype(np.int64)]
    return _draw(densities, ("fraction of design points", "density"), ax)


def _draw(samples: dict[Any, Floats], names: tuple[str, str], ax: Any) -> Any:
    """The inverse of each sample's distribution function."""
    ax, lines = axes_or_new(ax), []
    for sample in samples.values():
        ranks = np.linspace(0, len(sample), min(len(sample), 1000) + 1).round().astype(np.int64)
        values = np.sort(sample)[np.maximum(ranks - 1, 0)]
        lines += ax.plot(ranks / len(sample), values, drawstyle="steps-pre")
    if len(samples) > 1:
        # A name given to legend() itself would be dropped if it began with an underscore.
        texts = ax.legend(lines, ["design"] * len(lines)).get_texts()
        for text, name in zip(texts, samples, strict=True):
            text.set(text=str(name), parse_math=False, usetex=False)
    ax.grid(alpha=0.3)
    label(ax, *names)
    return ax
