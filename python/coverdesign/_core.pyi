from collections.abc import Callable
from typing import Literal, final

import numpy as np
from numpy.typing import NDArray

from ._engine import (
    BoxRequest,
    CoverOutcome,
    CoverRequest,
    CriterionRequest,
    MetricRequest,
    ModelRequest,
    SearchRequest,
    Selection,
    SettingRequest,
    SizingRequest,
    Survey,
)
from ._errors import Piece

__all__ = [
    "EARTH_RADIUS_KM",
    "EARTH_RADIUS_MILES",
    "VERSION",
    "RStream",
    "axis_of",
    "backups",
    "box_sample",
    "check_block",
    "check_criterion",
    "check_metric",
    "check_model",
    "check_selection",
    "core_count",
    "correlation",
    "count_span",
    "cover_design",
    "cover_within",
    "default_workers",
    "degree_columns",
    "ensure_memory",
    "importance",
    "kriging_information",
    "kriging_variance",
    "latin_hypercube",
    "matching_rows",
    "merge_runs",
    "metric_names",
    "names_a_zone",
    "nearest_rows",
    "pairwise",
    "peaks",
    "plain_words",
    "plane_doubts",
    "polish",
    "refine",
    "representatives",
    "review",
    "score",
    "select",
    "set_vector_level",
    "survey",
    "thin",
    "vector_levels",
]

_Floats = NDArray[np.float64]
_Progress = Callable[[float], object] | None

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
    request: CoverRequest, sample: Callable[[int, int, int], NDArray[np.int64]], progress: _Progress
) -> CoverOutcome: ...
def select(
    setting: SettingRequest, criterion: CriterionRequest, search: SearchRequest, progress: _Progress
) -> Selection: ...
def cover_within(
    setting: SettingRequest,
    goal: tuple[float, float, float],
    search: SizingRequest,
    progress: _Progress,
) -> Selection: ...
def thin(
    setting: SettingRequest, distance: float, search: SizingRequest, progress: _Progress
) -> Selection: ...
def backups(
    setting: SettingRequest,
    criterion: CriterionRequest,
    new: NDArray[np.int64],
    count: int,
    last_is_apart: bool,
    distinct: bool,
) -> tuple[NDArray[np.int64], NDArray[np.int64], _Floats]: ...
def importance(
    setting: SettingRequest, criterion: CriterionRequest, new: NDArray[np.int64]
) -> tuple[NDArray[np.int64], _Floats, _Floats]: ...
def merge_runs(runs: list[Selection]) -> Selection: ...
def check_selection(
    setting: SettingRequest, criterion: CriterionRequest, found: Selection
) -> None: ...
def score(setting: SettingRequest, criterion: CriterionRequest) -> float: ...
def survey(setting: SettingRequest, between: bool) -> Survey: ...
def check_block(block: SettingRequest) -> None: ...
def representatives(
    block: SettingRequest, norm: float, count: int
) -> tuple[NDArray[np.int64], _Floats]: ...
def peaks(block: SettingRequest, heights: _Floats, count: int) -> NDArray[np.int64]: ...
def nearest_rows(block: SettingRequest, weights: _Floats) -> NDArray[np.int64]: ...
def review(
    block: SettingRequest, criterion: CriterionRequest, weights: _Floats, design_weights: _Floats
) -> tuple[float, NDArray[np.int64], _Floats, _Floats, _Floats]: ...
def polish(
    setting: SettingRequest,
    criterion: CriterionRequest,
    search: SearchRequest,
    start: list[int],
    progress: _Progress,
) -> NDArray[np.int64]: ...
def box_sample(criterion: CriterionRequest) -> Literal["nothing", "interior", "with_boundary"]: ...
def refine(search: BoxRequest, points: _Floats, fixed: int, progress: _Progress) -> _Floats: ...
def latin_hypercube(
    search: BoxRequest, n: int, time_limit: float, progress: _Progress
) -> _Floats: ...
def correlation(model: ModelRequest, distances: _Floats) -> _Floats: ...
def kriging_variance(setting: SettingRequest, model: ModelRequest, corrected: bool) -> _Floats: ...
def kriging_information(
    setting: SettingRequest, model: ModelRequest
) -> tuple[_Floats, float, float]: ...
def pairwise(x1: _Floats, x2: _Floats, metric: MetricRequest) -> _Floats: ...
def check_criterion(criterion: CriterionRequest) -> None: ...
def check_metric(metric: MetricRequest) -> None: ...
def check_model(model: ModelRequest) -> str: ...
def metric_names() -> list[str]: ...
def ensure_memory(size: float, what: str) -> None: ...
def axis_of(name: str) -> tuple[str, list[str], bool] | None: ...
def plain_words(name: str) -> list[str]: ...
def degree_columns(names: list[str]) -> tuple[int, int] | None: ...
def names_a_zone(name: str) -> bool: ...
def plane_doubts(
    values: _Floats, names: list[str] | None, zone: str | None, distance: float | None
) -> list[list[Piece]]: ...
def matching_rows(rows: NDArray[np.float64], points: NDArray[np.float64]) -> list[int]: ...
def core_count() -> int: ...
def count_span(on: bool) -> tuple[float, float, list[tuple[int, float]]]: ...
def default_workers() -> int: ...
def vector_levels() -> list[str]: ...
def set_vector_level(name: str) -> bool: ...
