"""The typed requests that the engine takes, and the results that it gives."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import Piece

_Floats = NDArray[np.float64]
_Ids = NDArray[np.int64]
# Row numbers as integers; or doubles, which the engine may find to be coordinates.
Rows = _Ids | _Floats


class MetricRequest(NamedTuple):
    """A metric by name, or the caller's function."""

    name: str
    parameter: float | None = None
    categorical: Sequence[int] = ()
    function: Callable[[_Floats, _Floats], _Floats] | None = None


class ModelRequest(NamedTuple):
    """A model of the covariance."""

    correlation: str
    range: float
    power: float | None
    nugget: float
    trend: str


class CriterionRequest(NamedTuple):
    """A criterion by its name in the engine."""

    name: str
    numbers: Sequence[float] = ()
    model: ModelRequest | None = None


class SeparationRequest(NamedTuple):
    """Without `places` it is between the setting's coordinates; without a metric, by its metric."""

    distance: float
    places: _Floats | None = None
    columns: list[str] | None = None
    metric: MetricRequest | None = None
    is_scaled: bool = False


class QuotasRequest(NamedTuple):
    """Each row's group, and each group's name and limits. Without limits they are proportional."""

    groups: NDArray[np.uint32]
    names: list[str]
    limits: list[tuple[float, float]] | None


class BudgetRequest(NamedTuple):
    """Each row's cost, and the most that the new points may cost together."""

    costs: _Floats
    total: float


# Places and groups are those of the candidates, then of the setting's points `outside`.
ConstraintRequest = SeparationRequest | QuotasRequest | BudgetRequest


class SettingRequest(NamedTuple):
    """The data of a problem. `fixed` has the design's points, by the arguments that gave them."""

    values: _Floats
    columns: list[str] | None
    targets: _Floats | None
    weights: _Floats | None
    fixed: list[tuple[str, Rows]]
    metric: MetricRequest
    scale: str | list[float]
    # Further points of the design, which are no candidates even where one has their coordinates.
    outside: _Floats | None = None
    eligible: NDArray[np.bool_] | None = None
    constraints: Sequence[ConstraintRequest] = ()


class SearchRequest(NamedTuple):
    """How `select` is to search. There is a seed for each run, of which `only_run` picks one."""

    n: int
    method: str
    start: Rows | None
    effort: float
    time_limit: float
    workers: int | None
    seeds: NDArray[np.uint64]
    only_run: int | None = None
    phases: Sequence[int] = ()


class SizingRequest(NamedTuple):
    """How `cover_within` and `thin` are to search. There is a seed for each run."""

    method: str
    effort: float
    time_limit: float
    workers: int | None
    seeds: NDArray[np.uint64]


class CoverRequest(NamedTuple):
    """The arguments of `cover_design`. Counts are doubles, as R passes them."""

    values: _Floats
    columns: list[str] | None
    nd: float
    p: float
    q: float
    nruns: float
    metric: MetricRequest
    lenient_metric: bool
    fixed: Rows | None
    start: Rows | None
    nn: float
    num_nn: float
    scale_type: str
    center: list[float] | None
    scale: list[float] | None
    max_loop: float
    method: str
    workers: int | None


class BoxRequest(NamedTuple):
    """A search in the box from the origin to `sides`, for which the points of `sample` stand."""

    criterion: CriterionRequest
    sides: list[float]
    sample: _Floats
    shares: _Floats
    effort: float
    seed: int
    workers: int | None


class Selection(NamedTuple):
    """A row or a value for each run, and the swaps of the `best`. Designs list free points only."""

    best: int
    value: float
    starts: _Ids
    designs: _Ids
    start_values: _Floats
    values: _Floats
    losses: _Floats
    swap_out: _Ids
    swap_in: _Ids
    swap_values: _Floats
    # The fixed points that are candidates, and the coordinates of the others.
    fixed: _Ids
    outside: _Floats
    # That of the best run, in plain words. The replay of fields has none.
    route: str
    # If the default gave way to the criterion "excess", that one's numbers.
    excess: Sequence[float] | None = None
    # The far targets' rows, the farthest first, with the least distance that each can have.
    far: Sequence[tuple[int, float]] = ()
    warnings: Sequence[list[Piece]] = ()


class CoverOutcome(NamedTuple):
    """The design of `cover_design`, and what fields reports of its arguments."""

    selection: Selection
    nn: bool
    num_nn: float
    nloop: float
    center: _Floats
    scale: _Floats
    warnings: list[list[Piece]]


class Survey(NamedTuple):
    """Each target's distance to a design and how many points are so near; distances within it."""

    nearest: _Floats
    ties: NDArray[np.uint32]
    # The nearest point's place in the design.
    owners: NDArray[np.uint32]
    between: _Floats
