"""What a design's rules add to its picture."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..._core import EARTH_RADIUS_KM
from ..._engine import MetricRequest, SeparationRequest
from ..._inputs.arrays import Floats
from ..._metrics import native_metric
from ..job import Job
from ..stored import StoredSetting

_MOST_RINGS = 2000
_CORNERS = 65


@dataclass(frozen=True)
class Overlay:
    """Rows that were not eligible, backups, and paths with gaps of NaN, each with its style."""

    barred: Floats | None = None
    backups: Floats | None = None
    lines: list[tuple[Floats, dict[str, Any]]] = field(default_factory=list)
    # How many new points stand after each phase.
    phases: tuple[int, ...] = ()
    # The sites that stood before the design, which it keeps or closes.
    network: Floats | None = None


def overlay(
    stored: StoredSetting, job: Job | None, points: Floats, backups: pd.DataFrame | None
) -> Overlay:
    """For the design of these `points`, in a setting as it is drawn."""
    lines, spare = [], None
    if backups is not None and len(backups):
        sites, spare = (stored.values[backups[name].to_numpy()] for name in ("site", "backup"))
        lines.append((_with_gaps(np.stack([sites, spare], axis=1)), {"color": "#d7191c"}))
    if job is None:
        return Overlay(None, spare, lines)
    own = native_metric("metric", stored.metric, stored.levels)
    if stored.values.shape[1] == 2 and len(points) <= _MOST_RINGS:
        rings = (
            []
            if job.radius is None or not stored.is_unscaled
            else [(job.radius, own, "radius", "-")]
        )
        for rule in job.constraints:
            if isinstance(rule, SeparationRequest) and _is_on_the_map(rule, stored):
                rings.append((rule.distance / 2, rule.metric or own, "half the separation", ":"))
        for radius, metric, name, dashes in rings:
            if (paths := _rings(points, radius, metric, stored.on_sphere)) is not None:
                lines.append(
                    (_with_gaps(paths), {"color": "0.15", "linestyle": dashes, "label": name})
                )
    barred = None if job.eligible is None else stored.values[~job.eligible]
    return Overlay(barred, spare, lines, job.phases)


def _is_on_the_map(rule: SeparationRequest, stored: StoredSetting) -> bool:
    if rule.places is None:
        return stored.is_unscaled or not rule.is_scaled
    return np.array_equal(rule.places[: len(stored.values)], stored.values)


def _with_gaps(paths: Floats) -> Floats:
    gaps = np.full((len(paths), 1, paths.shape[2]), np.nan)
    return np.concatenate([paths, gaps], axis=1).reshape(-1, paths.shape[2])


def _rings(centres: Floats, radius: float, metric: MetricRequest, on_sphere: bool) -> Floats | None:
    """The places at that distance from each centre, if the metric has such outlines."""
    turn = np.linspace(0, 2 * np.pi, _CORNERS)
    if metric.name == "great_circle" and on_sphere:
        arc = radius / (metric.parameter or EARTH_RADIUS_KM)
        longitude, latitude = np.radians(centres).T[:, :, np.newaxis]
        height = np.sin(latitude) * np.cos(arc) + np.cos(latitude) * np.sin(arc) * np.cos(turn)
        east = np.sin(turn) * np.sin(arc) * np.cos(latitude)
        step = np.arctan2(east, np.cos(arc) - np.sin(latitude) * height)
        places = np.stack([longitude + step, np.arcsin(height.clip(-1, 1))], axis=2)
        return np.asarray(np.degrees(places))
    orders = {"euclidean": 2, "manhattan": 1, "chebyshev": np.inf, "minkowski": metric.parameter}
    if metric.name not in orders:
        return None
    ring = np.column_stack([np.cos(turn), np.sin(turn)])
    ring /= np.linalg.norm(ring, orders[metric.name], axis=1, keepdims=True)
    return np.asarray(centres[:, np.newaxis] + radius * ring)
