"""Warnings for a table that is measured as a plane only because no metric was named."""

import numpy as np
import pandas as pd

from .._core import names_a_zone, plane_doubts
from .._errors import Wording
from .caller import warn_caller
from .containers import is_frame
from .degrees import encodable
from .tables import Table


def warn_if_no_plane(table: Table, distance: float | None = None) -> None:
    """`distance` is any radius or separation on the table's own values."""
    names = table.columns and list(map(encodable, table.columns))
    for pieces in plane_doubts(table.values, names, _zone_column(table), distance):
        warn_caller(Wording().sentence(pieces))


def _zone_column(table: Table) -> str | None:
    """A column, coordinate or not, that seems to name several zones of a projection."""
    source = table.source
    for position, label in enumerate(source.columns if is_frame(source) else ()):
        if names_a_zone(name := encodable(str(label))):
            is_pandas = isinstance(source, pd.DataFrame)
            cells = source.iloc[:, position] if is_pandas else source[label]
            if pd.Series(np.asarray(cells)).astype(str).nunique() > 1:
                return name
    return None
