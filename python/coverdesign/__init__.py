"""Choose n well-spread points out of N candidates."""

from . import _core
from ._cover import cover_design
from ._criteria import Coverage, Criterion, Minimax, TotalDistance
from ._design import CoverDesign, Design
from ._metrics import Minkowski, rdist, rdist_earth
from ._plot.curves import plot_sizes
from ._random import RRandom
from ._regions import grid, grid_in, quasi_random
from ._select import score, select

__version__: str = _core.VERSION

__all__ = [
    "CoverDesign",
    "Coverage",
    "Criterion",
    "Design",
    "Minimax",
    "Minkowski",
    "RRandom",
    "TotalDistance",
    "cover_design",
    "grid",
    "grid_in",
    "plot_sizes",
    "quasi_random",
    "rdist",
    "rdist_earth",
    "score",
    "select",
]
