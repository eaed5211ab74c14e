"""Where a result is measured otherwise than it was made."""

from collections.abc import Iterable
from typing import Any

from .._inputs.caller import warn_caller
from .._inputs.containers import Result
from .._inputs.geodata import crs_of, in_degrees
from .._inputs.matrices import could_be_distances
from .._metrics import EUCLIDEAN, Metric, native_metric
from .._setting import Setting
from .design import Design
from .given import as_design


def metric_among(candidates: Any, metric: Metric, given: Iterable[object]) -> Metric:
    """Unless a metric is given, a matrix beside a result of precomputed distances holds such."""
    if metric is not EUCLIDEAN or isinstance(candidates, Result):
        return metric
    is_plain = any(
        design._is_precomputed
        and could_be_distances(candidates, design._candidate_count, design._site_labels())
        for design in _designs(given)
    )
    return "precomputed" if is_plain else metric


def warn_of_dropped_metric(setting: Setting, given: Iterable[object]) -> None:
    """For a setting whose metric is the default."""
    used, table = setting.native.name, setting.candidates
    is_projected = crs_of(table.original) is not None and not in_degrees(table.original)
    for design in _designs(given):
        own = _metric_name(design)
        # Geodata in another CRS rightly have another metric, and a change between coordinates
        # and precomputed distances has its own warning.
        if own == used or "precomputed" in (own, used) or (own == "great_circle" and is_projected):
            continue
        if own != "euclidean" or in_degrees(design.design):
            warn_caller(
                f"the design was made with {_metric_spelt(design)}, but is measured here with "
                f"metric={used!r}; give one or the other"
            )
            return


def warn_of_dropped_scale(setting: Setting, given: Iterable[object]) -> None:
    """For a setting that was given no scale."""
    if setting.native.name in ("precomputed", "great_circle"):
        return
    for own in filter(None, map(_scale_spelt, _designs(given))):
        warn_caller(
            f"the design was made with {own}, but is measured here with scale='unscaled'; "
            "give one or the other"
        )
        return


def warn_of_scale_not_lent(setting: Setting, given: Iterable[object]) -> None:
    """For `score`, and for `fixed`, which took earlier releases' results without a warning."""
    warn_of_dropped_scale(setting, [one for one in _designs(given) if not one._is_before_format_5])


def warn_unless_planar(function: str, design: Design) -> None:
    """For the functions that know only plain Euclidean distance."""
    metric = None if _metric_name(design) == "euclidean" else _metric_spelt(design)
    if own := " and ".join(filter(None, [metric, _scale_spelt(design)])):
        warn_caller(
            f"points was made with {own}, but {function} takes Euclidean distance on the "
            "coordinates as they are; project or scale them first, or if that is meant, pass "
            "np.asarray(points) and give any fixed points yourself"
        )


def _designs(given: Iterable[object]) -> list[Design]:
    return [design for design in map(as_design, given) if design is not None]


def _metric_name(design: Design) -> str:
    # An early two_stage kept none.
    return "euclidean" if design._metric is None else native_metric("metric", design._metric).name


def _metric_spelt(design: Design) -> str:
    return f"metric={getattr(design._metric, '__name__', None) or repr(design._metric)}"


def _scale_spelt(design: Design) -> str | None:
    scene = design._scene
    if scene is None:
        return None
    if scene["transform"] is not None and (scene["transform"][1] != 1).any():
        return f"scale={scene['transform'][1].tolist()}"
    return None if scene["scale"] == "unscaled" else f"scale={scene['scale']!r}"
