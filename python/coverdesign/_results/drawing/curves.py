"""The criterion against a count: of swaps, or of design points."""

from typing import Any

from numpy.typing import ArrayLike

from .axes import axes_or_new, label


def draw_curve(counts: ArrayLike, values: ArrayLike, names: tuple[str, str], ax: Any) -> Any:
    """Draw values over whole numbers."""
    ax = axes_or_new(ax)
    ax.plot(counts, values, marker="o", markersize=3)
    if ax.get_xscale() == "linear":
        ax.locator_params(axis="x", integer=True)
    ax.grid(alpha=0.3)
    label(ax, *names)
    return ax
