"""Writing a design, its backups, its assignment and its map."""

import argparse
import os
from typing import Any

import numpy as np
import pandas as pd

import coverdesign as cd

from .._inputs.tables import read_like
from ..io._notes import note, say
from ..io._output.pictures import Picture
from ..io._output.writing import Output
from ..io._table.sheet import Sheet
from .drawing import draw, read_network
from .further import Further
from .problem import Problem, input_paths
from .rows import design_rows
from .rules import Rules
from .summary import summarise
from .tables import extended
from .travel import TravelProblem
from .wording import explaining


def row_outputs(options: argparse.Namespace) -> dict[str | None, Output]:
    """Those of -o and --also, by their paths."""
    inputs, how = (
        input_paths(options),
        {"verbatim": options.verbatim, "layer": options.output_layer},
    )
    return {path: Output(path, inputs, **how) for path in [options.output, *(options.also or [])]}


class Results:
    """Where the options send a design. All are checked before the search."""

    def __init__(self, options: argparse.Namespace) -> None:
        for name in ("backups_apart", "distinct_backups"):
            if getattr(options, name) and options.backups is None:
                raise ValueError(f"--{name.replace('_', '-')} needs --backups, as in --backups 1")
        if options.plot_network is not None and options.plot is None:
            raise ValueError("--plot-network needs --plot, the map's file")
        self._network: Further | None = None
        inputs, outputs = input_paths(options), row_outputs(options)
        how = {"verbatim": options.verbatim, "layer": options.output_layer}
        paths, self._outputs = list(outputs), list(outputs.values())
        self._picture = None if options.plot is None else Picture(options.plot, inputs, paths)
        self._assignment, path = None, options.assignment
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
        self._network = read_network(problem)

    def write(self, problem: Problem, rules: Rules, design: cd.Design, seed: int) -> None:
        """Write every file, and say what was done."""
        options = problem.reader.options
        with explaining(problem.sheets):
            backups = _backups(problem, rules, design) if options.backups else None
            importance = design.importance() if options.importance else None
        rows = design_rows(problem, design, backups, importance)
        # No file is touched until all are known to hold their rows.
        writes = [output.prepare(rows, problem.space.columns) for output in self._outputs]
        if self._assignment is not None:
            assigned = _assigned(problem, design)
            writes.append(self._assignment.prepare(assigned, _targets(problem)[1]))
        for write in writes:
            write()
        summarise(problem, design, seed)
        if self._picture is not None:
            draw(problem, design, backups, self._network, self._picture.axes()[0])
            self._picture.save()
            say(f"Saved the map as {self._picture.path}")


def _backups(problem: Problem, rules: Rules, design: cd.Design) -> pd.DataFrame:
    options, apart = problem.reader.options, rules.backups_apart(problem.sheet)
    backups = design.backups(options.backups, apart=apart, distinct=options.distinct_backups)
    served = int((backups["rank"] == options.backups).sum())
    if lacking := len(design) - design._held_count - served:
        note(
            f"the rules leave fewer than {options.backups} backups for {lacking} of the new points"
        )
    return backups


def _targets(problem: Problem) -> tuple[Sheet, list[int]]:
    """Their rows as their file has them, and the columns of their coordinates."""
    if problem.targets is None:
        return problem.sheet, problem.space.columns
    return problem.as_given(problem.targets)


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
