from collections.abc import Callable
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "EARTH_RADIUS_KM",
    "EARTH_RADIUS_MILES",
    "VERSION",
    "RStream",
    "correlation",
    "cover_design",
    "ensure_memory",
    "kriging_information",
    "kriging_variance",
    "latin_hypercube",
    "pairwise",
    "refine",
    "score",
    "select",
    "set_vector_level",
    "survey",
    "vector_levels",
]

_Distances = Callable[[NDArray[np.float64], NDArray[np.float64]], NDArray[np.float64]] | None
_Progress = Callable[[float], object] | None
_Criterion = tuple[str, list[float]]

VERSION: str
EARTH_RADIUS_KM: float
EARTH_RADIUS_MILES: float

@final
class RStream:
    def __new__(cls, seed: int, rounding: bool, skip: int) -> RStream: ...
    def drawn(self) -> int: ...
    def uniform(self, size: int) -> NDArray[np.float64]: ...
    def sample(
        self, population: int, size: int, replace: bool, times: int
    ) -> NDArray[np.int64]: ...

def cover_design(
    request: dict[str, Any],
    distances: _Distances,
    sample: Callable[[int, int, int], NDArray[np.int64]],
    progress: _Progress,
) -> dict[str, Any]: ...
def select(
    setting: dict[str, Any],
    criterion: _Criterion,
    search: dict[str, Any],
    distances: _Distances,
    progress: _Progress,
) -> list[dict[str, Any]]: ...
def score(setting: dict[str, Any], criterion: _Criterion, distances: _Distances) -> float: ...
def survey(setting: dict[str, Any], between: bool, distances: _Distances) -> dict[str, Any]: ...
def refine(
    request: dict[str, Any], points: NDArray[np.float64], fixed: int, progress: _Progress
) -> NDArray[np.float64]: ...
def latin_hypercube(
    request: dict[str, Any], n: int, time_limit: float, progress: _Progress
) -> NDArray[np.float64]: ...
def correlation(numbers: list[float], distances: NDArray[np.float64]) -> NDArray[np.float64]: ...
def kriging_variance(
    setting: dict[str, Any], numbers: list[float], corrected: bool, distances: _Distances
) -> NDArray[np.float64]: ...
def kriging_information(
    setting: dict[str, Any], numbers: list[float], distances: _Distances
) -> tuple[NDArray[np.float64], float, float]: ...
def pairwise(
    x1: NDArray[np.float64], x2: NDArray[np.float64], metric: tuple[str, list[float]]
) -> NDArray[np.float64]: ...
def ensure_memory(size: float, what: str) -> None: ...
def vector_levels() -> list[str]: ...
def set_vector_level(name: str) -> None: ...
