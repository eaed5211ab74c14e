"""Choose n well-spread points out of N candidates."""

from . import _core, kriging
from ._assess import assess
from ._box import box_minimax
from ._cover import cover_design
from ._criteria import Coverage, Criterion, Maximin, Minimax, Projection, Spread, TotalDistance
from ._design import CoverDesign, Design
from ._latin import latin_hypercube
from ._metrics import Mahalanobis, Minkowski, Mixed, rdist, rdist_earth
from ._plot.curves import plot_sizes
from ._plot.fractions import plot_fdp, plot_fds
from ._random import RRandom
from ._refine import refine
from ._regions import grid, grid_in, quasi_random
from ._select import score, select
from ._weights import density_weights

__version__: str = _core.VERSION

__all__ = [
    "CoverDesign",
    "Coverage",
    "Criterion",
    "Design",
    "Mahalanobis",
    "Maximin",
    "Minimax",
    "Minkowski",
    "Mixed",
    "Projection",
    "RRandom",
    "Spread",
    "TotalDistance",
    "assess",
    "box_minimax",
    "cover_design",
    "density_weights",
    "grid",
    "grid_in",
    "kriging",
    "latin_hypercube",
    "plot_fdp",
    "plot_fds",
    "plot_sizes",
    "quasi_random",
    "rdist",
    "rdist_earth",
    "refine",
    "score",
    "select",
]
