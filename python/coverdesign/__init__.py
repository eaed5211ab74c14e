"""Choose n well-spread points out of N candidates."""

import importlib as _importlib
import typing as _typing

from . import _core, kriging
from ._constraints import Budget, Quotas, Separation
from ._criteria import (
    Coverage,
    Criterion,
    Maximin,
    MaxPro,
    Minimax,
    Projection,
    Reach,
    Spread,
    TotalDistance,
)
from ._fields.cover_design import cover_design
from ._inputs.regions import grid, grid_in, quasi_random
from ._inputs.seeds import RRandom
from ._inputs.weights import density_weights
from ._metrics import Mahalanobis, Minkowski, Mixed, rdist, rdist_earth
from ._plot.fractions import plot_fdp, plot_fds
from ._plot.sizes import plot_sizes
from ._rasters.reading import read_rasters
from ._results.assess import assess
from ._results.box_minimax import box_minimax
from ._results.design import CoverDesign, Design
from ._search.hypercubes import latin_hypercube
from ._search.refine import refine
from ._search.score import score
from ._search.select import select
from ._search.sizing import cover_within, thin

if _typing.TYPE_CHECKING:
    from . import io as io
else:

    def __getattr__(name: str) -> object:
        # The readers are loaded on first use. `io` is not in __all__, where it would hide Python's.
        if name == "io":
            return _importlib.import_module(".io", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), "io"})


__version__: str = _core.VERSION

__all__ = [
    "Budget",
    "CoverDesign",
    "Coverage",
    "Criterion",
    "Design",
    "Mahalanobis",
    "MaxPro",
    "Maximin",
    "Minimax",
    "Minkowski",
    "Mixed",
    "Projection",
    "Quotas",
    "RRandom",
    "Reach",
    "Separation",
    "Spread",
    "TotalDistance",
    "assess",
    "box_minimax",
    "cover_design",
    "cover_within",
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
    "read_rasters",
    "refine",
    "score",
    "select",
    "thin",
]
