"""The map of --plot."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import coverdesign as cd

from .._engine import CriterionRequest
from .._inputs.arrays import Floats
from .._results.drawing import maps
from .._results.drawing.rules import overlay
from .._results.stored import StoredSetting
from ..io._table.sheet import Sheet
from .candidates import further_hints
from .further import Further, snapped
from .problem import NO_NETWORK, Problem


def read_network(problem: Problem) -> Further | None:
    """The sites of --plot-network."""
    options = problem.reader.options
    if options.plot_network in (None, NO_NETWORK):
        return None
    hints = further_hints(problem.hints, None, options.existing_crs)
    return problem.reader.read(options.plot_network, hints, also=[])


def draw(
    problem: Problem,
    design: cd.Design,
    backups: pd.DataFrame | None,
    network: Further | None,
    ax: Any,
) -> None:
    """A map of the place, if the design was made on other columns; else the design's own
    picture."""
    sheet, existing, job = problem.sheet, problem.existing, design._kept_job()
    is_elsewhere = sheet.geometry and not problem.space.is_place and problem.targets is None
    is_known = is_elsewhere and all(
        {*sheet.geometry} <= {*other.columns} for other in (existing, network) if other is not None
    )
    if not is_known or sheet.place_fault or job is None or not np.isfinite(sheet.points()).all():
        stood: Any = [] if problem.reader.options.plot_network == NO_NETWORK else None
        if network is not None:
            stood = snapped(problem.points_of(network), problem.candidates)
        design._draw(ax, backups, stood)
        return
    unit, count = sheet.degrees_per_unit or 1, len(design) - design._held_count
    metric = "great_circle" if sheet.degrees_per_unit else "euclidean"
    stored = StoredSetting(metric, unit * sheet.points(), list(map(sheet.label, sheet.geometry)))
    new, fixed = stored.values[design.best_id[:count]], stored.values[problem.marked]
    if existing is not None:
        fixed = np.vstack([fixed, unit * _places(sheet, existing)])
    distances = design.assignment()["distance"].to_numpy()
    name = "distance to the design, by its own columns"
    shading = maps.Shading(stored.values, distances, name, int(distances.argmax()), "worst covered")
    # A radius, and a separation without places, are not distances on this map.
    on_map = tuple(rule for rule in job.constraints if getattr(rule, "places", None) is not None)
    job = job._replace(criterion=CriterionRequest(""), constraints=on_map)
    marks = overlay(stored, job, np.vstack([new, fixed]), backups)
    if network is not None:
        marks = replace(marks, network=unit * _places(sheet, network))
    maps.draw_design(stored, new, fixed, shading, ax, marks)


def _places(sheet: Sheet, other: Further) -> Floats:
    """Of another file's points, in the system of `sheet`."""
    theirs = np.column_stack([other.sheet.numbers(other.columns[k]) for k in sheet.geometry])
    return np.asarray(
        snapped(
            pd.DataFrame(theirs, columns=["x", "y"]),
            pd.DataFrame(sheet.points(), columns=["x", "y"]),
        )
    )
