"""Whether rows that come as a frame stay one."""

from typing import Any

import numpy as np
import pandas as pd

from .._inputs.containers import NUMERIC_KINDS, is_categorical
from .._inputs.degrees import is_latitude_first
from .._inputs.doubts import warn_if_no_plane
from .._inputs.geodata import is_geo
from .._inputs.tables import read_table
from .._metrics import EUCLIDEAN, native_metric
from .._results.given import as_design
from .reading import Form


def plain(rows: Any, form: Form, further: list[Any]) -> Any:
    """A Dask frame has always been read as its array, and callers index `design` so. It stays a
    frame only if its names find the weights, the latitude, or the columns of `further` points, or
    if the array would change what a column means."""
    if is_geo(rows) or not isinstance(rows, pd.DataFrame):
        return rows
    names = column_names(rows)
    is_reordered = any(
        theirs != names and sorted(theirs) == sorted(names) for theirs in map(column_names, further)
    )
    is_turned = is_latitude_first(names) and (
        native_metric("metric", form.metric).name == "great_circle"
    )
    is_weighted = form.weight_column in names or form.omit in names
    if is_reordered or is_turned or is_weighted or not survives_as_array(rows):
        return rows
    array = np.asarray(rows)
    if form.metric is EUCLIDEAN and array.dtype.kind in NUMERIC_KINDS:
        warn_if_no_plane(read_table("candidates", rows))
    return array


def survives_as_array(frame: pd.DataFrame) -> bool:
    """Whether its array has the same categories, and no time or missing value in another guise."""
    if all(isinstance(kind, np.dtype) and kind.kind in "iuf" for kind in frame.dtypes):
        return True
    array = np.asarray(frame)
    return all(
        is_categorical(frame, k) == is_categorical(array, k)
        and kind.kind not in "mM"
        and not frame.iloc[:, k].hasnans
        for k, kind in enumerate(frame.dtypes)
    )


def column_names(points: Any) -> list[str]:
    """Those of a frame or of a result, if it has any."""
    design = as_design(points)
    rows = points if design is None else design.design
    if design is not None and isinstance(rows, np.ndarray):
        rows = design._chosen_points()
    return [str(name) for name in getattr(rows, "columns", [])]
