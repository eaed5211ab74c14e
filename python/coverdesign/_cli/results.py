"""Writing a design, its backups, its assignment and its map."""

import argparse
import os
from typing import Any

import numpy as np
import pandas as pd

import coverdesign as cd

from .._engine import CriterionRequest
from .._inputs.tables import read_like
from .._results.drawing import maps, rules
from .._results.stored import StoredSetting
from ..io._notes import note, say
from ..io._output.pictures import Picture
from ..io._output.writing import Output
from ..io._table.sheet import Sheet
from .further import BACKUP, ROLE
from .problem import Problem, input_paths
from .tables import extended, stacked
from .travel import TravelProblem
from .wording import explaining


class Results:
    """Where the options send a design. All are checked before the search."""

    def __init__(self, options: argparse.Namespace) -> None:
        inputs = input_paths(options)
        how = {"verbatim": options.verbatim, "layer": options.output_layer}
        paths = list(dict.fromkeys([options.output, *(options.also or [])]))
        self._outputs = [Output(path, inputs, **how) for path in paths]
        self._picture = None if options.plot is None else Picture(options.plot, inputs, paths)
        self._backups, self._assignment, path = options.backups or 0, None, options.assignment
        if path is not None:
            others = [one or "-" for one in paths] + [options.plot] * bool(options.plot)
            if os.path.realpath(path) in map(os.path.realpath, others):
                raise ValueError(f"--assignment {path} needs a file of its own")
            self._assignment = Output(path, inputs, **how, option="--assignment")

    def check(self, problem: Problem) -> None:
        """Refuse now what could not be written later."""
        for output in self._outputs:
            output.check(problem.sheet, problem.space.columns)
        if self._assignment is not None:
            self._assignment.check(*_targets(problem))

    def write(self, problem: Problem, design: cd.Design, seed: int) -> None:
        """Write every file, and say what was done."""
        count = len(design) - design._held_count
        with explaining(problem.sheets):
            backups = design.backups(self._backups) if self._backups else None
        if backups is not None and (
            lacking := count - int((backups["rank"] == self._backups).sum())
        ):
            note(
                f"the rules leave fewer than {self._backups} backups for {lacking} of the new "
                "points"
            )
        rows = _rows(problem, design.best_id[:count], backups)
        # No file is touched until all are known to hold their rows.
        writes = [output.prepare(rows, problem.space.columns) for output in self._outputs]
        if self._assignment is not None:
            assigned = _assigned(problem, design)
            writes.append(self._assignment.prepare(assigned, _targets(problem)[1]))
        for write in writes:
            write()
        problem.describe()
        facts = [fact for fact in design._facts() if fact[0] not in ("start", "rows", "columns")]
        for name, line in [
            *sorted(facts, key=lambda fact: fact[0] == "method"),
            ("seed", str(seed)),
        ]:
            say(
                f"{name.capitalize()}: "
                f"{line.partition(', on ')[0] if name == 'separation' else line}"
            )
        say(f"Chose {count} of {len(problem.sheet):,} candidates")
        if self._picture is not None:
            _draw(problem, design, backups, self._picture.axes()[0])
            self._picture.save()
            say(f"Saved the map as {self._picture.path}")


def _rows(problem: Problem, new: Any, backups: pd.DataFrame | None) -> Sheet:
    """The new points, the fixed ones, and any backups."""
    rows, existing = np.r_[new, problem.marked], problem.existing
    if backups is None and existing is None:
        return problem.sheet.take(rows)
    spare = np.array([] if backups is None else backups["backup"], dtype=np.int64)
    count = 0 if existing is None else len(existing.sheet)
    sheet = problem.sheet.take(np.r_[rows, spare])
    if existing is not None:
        sheet = stacked(sheet, len(rows), existing.sheet, existing.columns)
    numbers, blank = problem.kept + 1, [None] * (len(rows) + count)
    added = {
        "row": [*numbers[rows].tolist(), *[None] * count, *numbers[spare].tolist()],
        ROLE: ["new"] * len(new) + ["fixed"] * (len(blank) - len(new)) + [BACKUP] * len(spare),
    }
    if backups is not None:
        added["backup_for"] = blank + numbers[backups["site"].to_numpy()].tolist()
        added |= {name: blank + backups[name].tolist() for name in ("rank", "criterion")}
    return extended(sheet, added)


def _targets(problem: Problem) -> tuple[Sheet, list[int]]:
    """Their rows as their file has them, and the columns of their coordinates."""
    if problem.targets is None:
        return problem.sheet, problem.space.columns
    sheet = problem.targets.as_read or problem.targets.sheet
    columns = [problem.targets.columns[k] for k in problem.space.columns]
    return sheet, [column for column in columns if column < len(sheet.names)]


def _counted(rows: Any) -> list[Any]:
    """From 1, and None for -1."""
    return [None if row < 0 else row + 1 for row in rows.tolist()]


def _assigned(problem: Problem, design: cd.Design) -> Sheet:
    table = design.assignment()
    sites = table["site"].to_numpy()
    added = {"site_row": _counted(np.where(sites < 0, -1, problem.kept[sites]))}
    if isinstance(problem, TravelProblem):
        added["site"] = [None if site < 0 else problem.matrix.sites[site] for site in sites]
    if problem.existing is not None:
        stored, outside = design._whole_setting()
        points = stored.candidates.values[design.best_id]
        points = points if outside is None else np.vstack([points, outside])
        theirs = read_like(
            "fixed", problem.arguments["fixed"][len(problem.marked) :], stored.candidates
        )
        found = theirs.find(points)
        found[: len(design) - design._held_count] = -1
        own = found[table["point"].to_numpy()]
        added["existing_row"] = _counted(own)
    return extended(
        _targets(problem)[0], added | {name: table[name].tolist() for name in ("distance", "share")}
    )


def _draw(problem: Problem, design: cd.Design, backups: pd.DataFrame | None, ax: Any) -> None:
    """A map of the place, if the design was made on other columns; else the design's own
    picture."""
    sheet, existing, job = problem.sheet, problem.existing, design._kept_job()
    is_elsewhere = sheet.geometry and not problem.space.is_place and problem.targets is None
    is_known = is_elsewhere and (existing is None or {*sheet.geometry} <= {*existing.columns})
    if not is_known or sheet.place_fault or job is None or not np.isfinite(sheet.points()).all():
        design._draw(ax, backups)
        return
    unit, count = sheet.degrees_per_unit or 1, len(design) - design._held_count
    metric = "great_circle" if sheet.degrees_per_unit else "euclidean"
    stored = StoredSetting(metric, unit * sheet.points(), list(map(sheet.label, sheet.geometry)))
    new, fixed = stored.values[design.best_id[:count]], stored.values[problem.marked]
    if existing is not None:
        theirs = [existing.sheet.numbers(existing.columns[k]) for k in sheet.geometry]
        fixed = np.vstack([fixed, unit * np.column_stack(theirs)])
    distances = design.assignment()["distance"].to_numpy()
    name = "distance to the design, by its own columns"
    shading = maps.Shading(stored.values, distances, name, int(distances.argmax()), "worst covered")
    # A radius, and a separation without places, are not distances on this map.
    on_map = tuple(rule for rule in job.constraints if getattr(rule, "places", None) is not None)
    job = job._replace(criterion=CriterionRequest(""), constraints=on_map)
    overlay = rules.overlay(stored, job, np.vstack([new, fixed]), backups)
    maps.draw_design(stored, new, fixed, shading, ax, overlay)
