"""What every picture needs."""

from typing import Any

from ..._extras import require

# Users' text is shown as it is, never as TeX.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}


def axes_or_new(ax: Any, size: tuple[float, float] = (6.4, 4.4)) -> Any:
    """The caller's axes, or those of a new pyplot figure."""
    if ax is not None:
        return ax
    return require("matplotlib.pyplot", "plotting").subplots(figsize=size, layout="constrained")[1]


def label(ax: Any, across: str, up: str) -> None:
    """Name both axes."""
    ax.set_xlabel(across, **LITERAL)
    ax.set_ylabel(up, **LITERAL)
