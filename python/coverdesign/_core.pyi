from collections.abc import Callable
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "EARTH_RADIUS_KM",
    "EARTH_RADIUS_MILES",
    "VERSION",
    "RStream",
    "cover_design",
    "ensure_memory",
    "pairwise",
    "set_vector_level",
    "vector_levels",
]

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
    distances: Callable[[NDArray[np.float64], NDArray[np.float64]], NDArray[np.float64]] | None,
    sample: Callable[[int, int, int], NDArray[np.int64]],
    progress: Callable[[float], object] | None,
) -> dict[str, Any]: ...
def pairwise(
    x1: NDArray[np.float64], x2: NDArray[np.float64], metric: tuple[str, float | None]
) -> NDArray[np.float64]: ...
def ensure_memory(size: float, what: str) -> None: ...
def vector_levels() -> list[str]: ...
def set_vector_level(name: str) -> None: ...
