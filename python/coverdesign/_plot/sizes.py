"""The criterion against the design's size."""

from collections.abc import Iterable
from typing import Any

from .._criteria import Criterion, read_criterion
from .._inputs.arguments import whole_number
from .._results.drawing.axes import axes_or_new
from .._results.drawing.curves import draw_curve
from .._search.select import select


def plot_sizes(
    candidates: Any,
    sizes: Iterable[int],
    criterion: Criterion | str = "coverage",
    *,
    ax: Any = None,
    **options: Any,
) -> Any:
    """Plot the criterion against the design's size, to help choose n. Needs the extra "plot".

    Parameters
    ----------
    candidates, criterion, **options
        As in `select`, which is run for each size.
    sizes : iterable of int
        The values of n.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        Its last line holds the numbers.

    Examples
    --------
    >>> import coverdesign as cd
    >>> ax = cd.plot_sizes(range(15), [1, 3, 5], "minimax")
    >>> ax.lines[-1].get_ydata().tolist()
    [7.0, 2.0, 1.0]
    """
    if not isinstance(sizes, Iterable):
        raise TypeError(f"sizes must list the values of n, as range(2, 30) does, not {sizes!r}")
    counts = sorted(whole_number("sizes", size, 1) for size in sizes)
    if not counts:
        raise ValueError("sizes is empty; list the values of n")
    criterion, ax = read_criterion(criterion), axes_or_new(ax)
    values = [select(candidates, n, criterion, **options).opt_crit for n in counts]
    return draw_curve(counts, values, ("points chosen", repr(criterion)), ax)
