"""Which sites of a network a design keeps, and which it closes, for its map."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._inputs.arrays import Floats
from .._inputs.containers import Result
from .._inputs.geodata import in_crs_of
from .._inputs.rows import read_rows
from .._inputs.tables import read_like
from .kept import Kept


def network_of(design: Kept, existing: Any) -> Floats | None:
    """The sites that stood before the design, as they are drawn; None if it closes none."""
    if existing is None:
        return _implied(design)
    stored = replace(design._kept_setting(), transform=None)
    setting = stored.restore()
    table, parts = setting.candidates, [existing]
    if isinstance(existing, Result):
        result = existing._as_design()
        result._require_coordinates("existing")
        parts = [result._chosen_points(), result._outside_points()]
    found = [np.empty((0, table.values.shape[1]))]
    for part in (part for part in parts if part is not None):
        part = in_crs_of(part, design.design) if design._is_geometry else part
        named: Any = (
            read_like("existing", part, table).values
            if isinstance(existing, Result)
            else read_rows("existing", part, table)
        )
        found.append(named if named.ndim == 2 else _at_rows(design, named, table.values.shape[1]))
    return np.asarray(setting.converted(np.vstack(found)))


def _at_rows(design: Kept, rows: Any, width: int) -> Floats:
    if not len(rows):
        return np.empty((0, width))
    values = design._stored_setting("give existing as coordinates").values
    for row in rows[~((rows >= 0) & (rows < len(values)) & (rows == np.floor(rows)))][:1]:
        raise ValueError(f"existing names row {row}, but the rows run from 0 to {len(values) - 1}")
    return np.asarray(values[rows.astype(np.int64)])


def _implied(design: Kept) -> Floats | None:
    """To choose most of the candidates for the sake of other targets is to close the rest."""
    stored, job = design._kept_setting(), design._kept_job()
    if stored.targets is None or job is None or job.phases:
        return None
    is_site = np.ones(len(stored.values), bool) if job.eligible is None else job.eligible.copy()
    new, held = np.split(design.best_id, [len(design) - design._held_count])
    is_site[held] = False
    return stored.as_map().values[is_site] if len(new) < is_site.sum() < 2 * len(new) else None
