"""Whether a call reads its candidates block by block, or gathers them."""

from typing import Any

import numpy as np
import pandas as pd

from .._core import ensure_memory, metric_names
from .._criteria import Criterion
from .._errors import TooLargeError
from .._metrics import Metric, native_metric
from .._results.given import as_design
from .frames import plain
from .on_dask import DaskBlocks, is_dask
from .reading import Form
from .search import representative_count
from .source import Blocks

# Under these, rows that lie in one small box can stand for each other.
_METRICS = ("euclidean", "manhattan", "chebyshev", "minkowski", "cosine", "great_circle")
# Data plainly fit if this many times their size does. A search of few columns takes about 12.
_ROOM = 16
# A table of no more than this many times the representatives gains nothing by a reduction.
_WORTH_REDUCING = 3


def as_blocks(candidates: Any, workers: int | None = None) -> Blocks | None:
    """The candidates, if they come in blocks."""
    if isinstance(candidates, Blocks):
        return candidates
    return DaskBlocks(candidates, workers) if is_dask(candidates) else None


def computed(data: Any) -> Any:
    """A Dask collection in memory, a frame with its names and types; anything else as it is."""
    if not is_dask(data):
        return data
    rows = DaskBlocks(data, None).gathered()
    return rows if isinstance(rows, pd.DataFrame) else np.asarray(rows)


def plainly_fits(blocks: Blocks) -> bool:
    """Whether the whole table, and a search of it, leave memory to spare."""
    try:
        ensure_memory(_ROOM * 8.0 * len(blocks) * blocks.width, "candidates")
    except TooLargeError:
        return False
    return True


def obstacle(criterion: Criterion, metric: Metric, results: list[Any], **unused: Any) -> str | None:
    """What a call asks for that cannot be done by blocks. The `unused` arguments must be None."""
    if criterion._native().name not in ("coverage", "spread"):
        return f"criterion={criterion!r}"
    name = native_metric("metric", metric).name
    # The engine has its own say on a name that is unknown.
    if name not in _METRICS and (name in metric_names() or not isinstance(metric, str)):
        return "a function as metric" if name == "function" else f"metric={metric!r}"
    if any(design is not None and design._is_precomputed for design in map(as_design, results)):
        return "a result that was made from precomputed distances"
    return next((name for name, value in unused.items() if value is not None), None)


def is_gathered(blocks: Blocks, points: int, obstacle: str | None) -> bool:
    """Whether to search the table in memory, for a design of so many points."""
    is_small = len(blocks) <= _WORTH_REDUCING * representative_count(points, blocks.width)
    if (is_small or obstacle is not None) and plainly_fits(blocks):
        return True
    if obstacle is None:
        return False
    raise TooLargeError(
        f"{obstacle} cannot be used with candidates that are read block by block, and these "
        f"{len(blocks):,} x {blocks.width} are too many to gather unasked; do without it, or "
        "pass an array or a frame in memory, as candidates.compute() gives"
    )


def gathered(blocks: Blocks, form: Form, further: list[Any]) -> Any:
    """The candidates in memory, to be used with these `further` points."""
    return plain(blocks.gathered(), form, further)


def with_weights(blocks: Blocks, weights: Any) -> Blocks:
    """The blocks, each with its part of any weights that are not among its columns."""
    return blocks if weights is None or isinstance(weights, str) else blocks.weighted(weights)
