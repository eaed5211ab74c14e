"""Choose n well-spread points out of N candidates."""

from . import _core
from ._cover import cover_design
from ._design import CoverDesign, Design
from ._metrics import Minkowski, rdist, rdist_earth
from ._random import RRandom

__version__: str = _core.VERSION

__all__ = [
    "CoverDesign",
    "Design",
    "Minkowski",
    "RRandom",
    "cover_design",
    "rdist",
    "rdist_earth",
]
