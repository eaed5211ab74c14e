"""Reading the designs that are to be compared, each with the points that it should cover."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._engine import Rows
from .._inputs.arrays import Floats
from .._inputs.columns import taken, whole_table
from .._inputs.containers import Result, dimensions
from .._inputs.degrees import is_latitude_first
from .._inputs.geodata import degrees_per_unit
from .._inputs.regions import quasi_random, read_bounds
from .._inputs.tables import read_finite, read_table
from .._metrics import EUCLIDEAN, Metric, metric_for
from .._setting import Setting, read_setting
from .design import Design
from .given import as_design, columns_for, read_given, weight_column
from .measured import metric_among, warn_of_dropped_metric, warn_of_dropped_scale
from .stored import matrix_state

_BOX_SAMPLE = 2**14


@dataclass(frozen=True)
class Compared:
    """One design in its setting."""

    setting: Setting
    # Row numbers or coordinates, as the engine takes them; then further coordinates.
    design: Rows
    outside: Floats | None
    # The box given; or, if the candidates are a mere sample of it, assumed.
    box: Floats | None
    is_sampled: bool
    result: Design | None

    @property
    def weights(self) -> Floats | None:
        """Those given; or else the result's own, if these are the targets that it was made for."""
        result, setting = self.result, self.setting
        if setting.weights is not None or result is None:
            return setting.weights
        own, matrix = result._scene, result._matrix
        own = own if matrix is None else matrix_state(matrix)
        if own is None or own["weights"] is None:
            return None
        ours = setting.candidates.values if setting.targets is None else setting.targets
        if own.get("rows") is not None and len(ours) == result._candidate_count:
            # It kept the weights of its representatives only.
            whole = result._read_whole and result._read_whole()
            own = own if whole is None else vars(whole)
        theirs = own["values"] if own["targets"] is None else own["targets"]
        return own["weights"] if np.array_equal(ours, theirs) else None

    @property
    def points(self) -> Floats:
        """The coordinates of all its points. Call this once the engine has checked the rows."""
        points = self.setting.candidates.coordinates(self.design)
        return points if self.outside is None else np.vstack([points, self.outside])


def _named(designs: Any) -> dict[Any, Any]:
    if isinstance(designs, Mapping):
        return dict(designs)
    is_list = isinstance(designs, (list, tuple)) and len(designs) > 0
    if is_list and all(
        isinstance(item, Result) or dimensions("design", item) == 2 for item in designs
    ):
        return dict(enumerate(designs))
    return {"design": designs}


def read_designs(
    designs: Any,
    candidates: Any,
    bounds: Any,
    metric: Metric,
    scale: Any,
    targets: Any,
    *,
    measures: bool = True,
    columns: Any = None,
    weights: Any = None,
) -> dict[Any, Compared]:
    """Read the arguments that `assess` and the fraction plots share.

    `measures` says that the caller reports distances, so that the metric and the scale matter.
    """
    named, shared, compared = _named(designs), None, {}
    if candidates is not None:
        omit = weight_column(*named.values())
        metric = metric_among(candidates, metric, named.values())
        picked = columns_for(candidates, columns, named.values())
        shared = read_setting(candidates, metric, scale, weights, targets, omit=omit, picked=picked)
        if measures and metric is EUCLIDEAN:
            warn_of_dropped_metric(shared, named.values())
        if measures and scale is None:
            warn_of_dropped_scale(shared, named.values())
    for name, design in named.items():
        result, setting, outside = as_design(design), shared, None
        is_sampled = shared is None and result is None
        if result is not None and shared is None:
            if metric is not EUCLIDEAN or any(one is not None for one in (scale, targets, columns)):
                raise ValueError(
                    "to assess a Design in another setting, give the candidates too, "
                    "and the metric and scale to measure by"
                )
            stored = result._stored_setting("give its candidates too, with their metric")
            setting, outside = replace(stored.restore(), weights=stored.weights), stored.outside
            design = result.best_id
        if setting is None:
            if (own := columns_for(design, columns, [])) is not None:
                design = taken(whole_table("design", design), own.positions)
            points = read_finite("design", design)
            if bounds is None and ((points < 0) | (points > 1)).any():
                raise ValueError("the design is not in the unit cube; give bounds or candidates")
            sample: Any = quasi_random(read_bounds(_or_unit(bounds), points.shape[1]), _BOX_SAMPLE)
            names = read_table("design", design).columns
            if is_latitude_first(names):
                sample = pd.DataFrame(sample, columns=names)
            elif degrees_per_unit(design) not in (None, 1):
                sample = design.geometry.from_xy(*sample.T, crs=design.crs)
            setting = read_setting(sample, metric_for(None, metric), scale, None, targets)
            design = pd.DataFrame(points, columns=names) if is_latitude_first(names) else points
        distances = setting.metric == "precomputed"
        rows, further = read_given("design", design, setting.candidates, distances=distances)
        outside = further if outside is None else outside
        if rows is None:
            raise TypeError("design must be a Design, coordinates or row numbers, not None")
        width = setting.candidates.values.shape[1]
        box = read_bounds(_or_unit(bounds), width) if is_sampled or bounds is not None else None
        compared[name] = Compared(setting, rows, outside, box, is_sampled, result)
    if not compared:
        raise ValueError("there is no design to assess")
    return compared


def _or_unit(bounds: Any) -> Any:
    return (0, 1) if bounds is None else bounds
