"""Reading the `apart` of `Design.backups` against what a design has kept."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .._constraint_values import named_columns, separation_request
from .._constraints import Separation
from .._engine import MetricRequest, SeparationRequest
from .._inputs.arguments import number
from .._inputs.arrays import Floats
from .._inputs.containers import is_frame
from .._inputs.geodata import is_geo
from .._setting import Setting
from .job import Job
from .kept import Kept

_ADVICE = "give apart=Separation(distance, on=table), with a row of that table for each candidate"


def read_apart(
    apart: Any, design: Kept, job: Job, setting: Setting, outside: Floats | None
) -> SeparationRequest:
    """`setting` and `outside` are the design's own."""
    own = [one for one in job.constraints if isinstance(one, SeparationRequest)]
    if not isinstance(apart, Separation):
        distance = number("apart", apart)
        if not 0 <= distance < math.inf:
            raise ValueError(f"apart must be finite and not negative, not {apart}")
        # A thinning's own distance is scaled, and so no Separation.
        for rule in (rule for rule in own if not rule.is_scaled):
            return rule._replace(distance=distance)
        apart = Separation(distance)
    names = named_columns(apart.on, setting.candidates.values)
    for rule in (rule for rule in own if names and rule.columns == names and apart.metric is None):
        if rule.metric == MetricRequest("euclidean"):
            return rule._replace(distance=float(apart.distance))
    rule = _among_candidates(apart, names, design, job, setting)
    if rule.places is None or outside is None:
        return rule
    # The engine wants a place for each fixed point, though no backup is measured against it.
    is_matrix = rule.metric == MetricRequest("precomputed")
    widths = ((0, len(outside)), (0, len(outside) * is_matrix))
    return rule._replace(places=np.pad(rule.places, widths, mode="edge"))


def _among_candidates(
    apart: Separation, names: list[Any], design: Kept, job: Job, setting: Setting
) -> SeparationRequest:
    rows, table = design.design, setting.candidates
    has_covariates = is_geo(rows) and design._picked is not None
    if has_covariates and (apart.on is None or names == [rows.geometry.name]):
        if job.geometry is None or job.geometry.places is None:
            raise ValueError(
                "apart is measured on the geometry, which this design did not keep: its shapes "
                f"are not all points, or it was saved by an earlier coverdesign; {_ADVICE}"
            )
        if apart.metric is None:
            return job.geometry._replace(distance=float(apart.distance))
        return separation_request(replace(apart, on=job.geometry.places), setting, table.values)
    if apart.on is not None and not names:
        _check_order(apart.on, design)
        return separation_request(apart, setting, table.values)
    if design._is_precomputed:
        if names or apart.metric is not None:
            raise ValueError(f"this design was made from precomputed distances; {_ADVICE}")
        return SeparationRequest(float(apart.distance))

    stored = design._stored_setting()
    source = design._labelled(stored.values)
    if design._is_geometry:
        source = source.to_frame(rows.geometry.name)
    if names:
        apart = replace(apart, on=[_kept_column(name, design, source) for name in names])
    elif stored.transform is not None:
        # The setting has cover_design's scaled values, and a separation is unscaled.
        metric = stored.metric if apart.metric is None else apart.metric
        apart = replace(apart, on=stored.values, metric=metric)
    return separation_request(apart, setting, source)


def _kept_column(name: Any, design: Kept, source: Any) -> Any:
    """What `source`, which has only the coordinates, calls a column of the candidates."""
    rows, picked = design.design, design._picked
    kept = list(source.columns) if is_frame(source) else list(range(source.shape[1]))
    labels = list(rows.columns) if is_frame(rows) else list(range((*rows.shape, 1)[1]))
    is_numbered = name not in labels and not isinstance(name, str)
    label = labels[name] if is_numbered and -len(labels) <= name < len(labels) else name
    if is_frame(source):
        if str(label) in kept:
            return str(label)
    elif label in (positions := kept if picked is None else picked.positions):
        return positions.index(label)
    raise ValueError(f"this design kept only its coordinates, and not {name!r}; {_ADVICE}")


def _check_order(on: Any, design: Kept) -> None:
    """`select` would align pandas' rows by the candidates' labels, which a design does not keep."""
    if not isinstance(on, (pd.Series, pd.DataFrame)) or len(on) != design._candidate_count:
        return
    labels = design.design.index if isinstance(design.design, pd.DataFrame) else None
    is_labelled = labels is not None and labels.isin(on.index).all()
    if is_labelled and not on.index[design.best_id].equals(labels):
        raise ValueError(
            "the table of apart has the candidates' labels in another order; "
            "put its rows in theirs, or give its values without labels"
        )
