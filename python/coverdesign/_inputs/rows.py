"""Reading the points that a caller names: by row number, by mask or by coordinates."""

import numbers
from typing import Any

import numpy as np

from .._engine import Rows
from .containers import is_frame, is_vector
from .tables import Table, read_like, read_table


def read_rows(argument: str, data: Any, candidates: Table) -> Rows | None:
    """Read row numbers or a boolean mask as a vector, and coordinates as a matrix."""
    if data is None:
        return None
    if isinstance(data, (set, frozenset)):
        data = sorted(data)
    elif isinstance(data, numbers.Number) or (isinstance(data, np.ndarray) and data.ndim == 0):
        data = np.atleast_1d(np.asarray(data))
    if is_frame(data) or not is_vector(argument, data):
        return read_like(argument, data, candidates).values
    values = read_table(argument, data).values.ravel()
    if len(values) == 0 or not isinstance(next(iter(data)), (bool, np.bool_)):
        is_integral = np.asarray(data).dtype.kind in "iu" and (np.abs(values) < 2**53).all()
        return values.astype(np.int64) if is_integral else values
    if len(values) != len(candidates.values) or np.isnan(values).any():
        raise ValueError(
            f"{argument} is a boolean mask of length {len(values)}; it must say True or False "
            f"for each of the {len(candidates.values)} candidates"
        )
    return np.flatnonzero(values).astype(np.int64)
