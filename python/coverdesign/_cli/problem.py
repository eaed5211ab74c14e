"""From the command's files and options to the library's arguments."""

import argparse
import math
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import coverdesign as cd

from .._inputs.arrays import Floats, Ids
from .._inputs.systems import distorts, name_of
from ..io._notes import note, say
from ..io._table.gaps import complete_rows
from ..io._table.sheet import Hints, Sheet
from .candidates import (
    Space,
    candidate_paths,
    cell_areas,
    choose_space,
    clipped,
    further_hints,
    globe_metric,
    hints_of,
    note_distortions,
    read_candidates,
)
from .further import Further, Reader, snapped
from .lengths import Length
from .planes import check_zones, note_matrix
from .rules import Rules, marked
from .traps import note_lost_groups, note_lost_scale

NO_NETWORK = "none"


@dataclass
class Problem:
    """A sheet of candidates, with what the library needs to work on it."""

    hints: Hints
    reader: Reader
    # For each candidate, its number among the file's data rows or the raster's cells, from 0.
    kept: Ids
    # The coordinates, and the rows that are marked as fixed.
    candidates: pd.DataFrame
    marked: Ids
    arguments: dict[str, Any]
    targets: Further | None = None
    existing: Further | None = None
    # The file of a design that is to be rated, once it is read.
    design: Further | None = None
    # What each cell counts in a mean, where the weights hold only a power of its area.
    shares: Floats | None = None

    @property
    def sheet(self) -> Sheet:
        """The candidates' rows."""
        return self.reader.ours

    @property
    def space(self) -> Space:
        """How their distances are taken."""
        return self.reader.space

    @property
    def sheets(self) -> dict[str, Sheet]:
        """The file behind each of the library's tables."""
        return {"candidates": self.sheet} | (
            {} if self.targets is None else {"targets": self.targets.sheet}
        )

    def describe(self) -> None:
        """Say what the distances were taken on."""
        say(f"Columns: {', '.join(self.candidates.columns)}")
        scaled = f", after scaling by {self.space.scale}" if self.space.scale else ""
        say(f"Metric: {self.space.metric}{scaled}")

    def distance(self, option: str, length: Length) -> float:
        """In the metric's unit."""
        if self.space.metric == "great_circle":
            return length.on_globe()
        crs = self.sheet.crs if self.space.is_place and not self.sheet.degrees_per_unit else None
        if length.metres is not None and crs is not None and distorts(crs, self.sheet.points()):
            raise ValueError(
                f"{option} has a unit, but {name_of(crs)} distorts distances here; reproject "
                f"{self.sheet.source}, or give a plain number for a distance on the map"
            )
        return length.on_plane(
            option, self.sheet if self.space.is_place and not self.space.scale else None
        )

    def weigh_cells(self, criterion: cd.Criterion | None) -> None:
        """Let a raster's cells in degrees count by their areas, if the criterion adds up over
        them. None stands for a count of those within a radius."""
        options, power = self.reader.options, _area_power(criterion)
        if not power or self.targets is not None or options.area_weights == "no":
            return
        rasters, weights = self.reader.rasters, self.arguments["weights"]
        if weights is not None and options.area_weights is None:
            # A band of people in each cell has the area in it already.
            if rasters is not None and self.sheet.degrees_per_unit:
                note(
                    "--weights is taken for what each whole cell counts; if it is a density, give "
                    "--area-weights yes"
                )
        elif (areas := cell_areas(self.sheet, rasters)) is not None:
            factor = 1 if weights is None else weights
            self.arguments["weights"], self.shares = areas**power * factor, areas * factor

    def positions(self, numbers: Ids) -> Ids:
        """The candidates that are these data rows of the file, counted from 1."""
        for number in np.setdiff1d(numbers - 1, self.kept)[:1] + 1:
            raise ValueError(
                f"--rows names row {number}, but {self.sheet.source} has no such point"
            )
        if len(set(numbers)) < len(numbers):
            raise ValueError("--rows names a row twice")
        return np.searchsorted(self.kept, numbers - 1)

    def points_of(self, further: Further) -> pd.DataFrame:
        """Another file's coordinates."""
        columns = [further.columns[k] for k in self.space.columns]
        return _in_degrees(
            self.space.frame(further.sheet, columns, list(self.candidates.columns)),
            self.space,
            self.sheet,
        )

    def read_design(self, path: str, also: list[int]) -> pd.DataFrame:
        """The points of a design that is to be rated, which needs those columns too."""
        self.design = self.reader.read(path, further_hints(self.hints, None, None), also=also)
        return snapped(self.points_of(self.design), self.candidates)

    def as_given(self, further: Further) -> tuple[Sheet, list[int]]:
        """Another file's rows as it has them, and the columns of their coordinates."""
        sheet = further.as_read or further.sheet
        columns = [further.columns[k] for k in self.space.columns]
        return sheet, [column for column in columns if column < len(sheet.names)]

    def with_fixed(self, design: Any) -> tuple[Any, NDArray[np.bool_]]:
        """A design's rows or coordinates, then those of the fixed points that it lacks; and for
        each fixed point, whether it is one of those."""
        fixed = self.arguments["fixed"]
        fixed = self.marked if fixed is None else fixed
        if not isinstance(design, pd.DataFrame) and not isinstance(fixed, pd.DataFrame):
            is_lacking = ~np.isin(fixed, design)
            return np.r_[design, fixed[is_lacking]], is_lacking
        design, held = (
            one if isinstance(one, pd.DataFrame) else self.candidates.iloc[one]
            for one in (design, fixed)
        )
        is_lacking = ~pd.MultiIndex.from_frame(held).isin(pd.MultiIndex.from_frame(design))
        return pd.concat([design, held[is_lacking]]), is_lacking

    def constrained(self, rules: Rules) -> tuple[pd.DataFrame, dict[str, Any]]:
        """The candidates and the arguments, with the rules and the further columns that those
        need."""
        columns = {k: k for k in range(len(self.sheet.names))}
        ours, arguments = (
            rules.columns_of(self.sheet, columns),
            self.arguments | rules.arguments(self.sheet),
        )
        if ours.empty:
            return self.candidates, arguments
        table = pd.concat([self.candidates, ours], axis=1)
        if self.existing is not None:
            theirs = rules.columns_of(self.existing.sheet, self.existing.columns)
            own = arguments["fixed"][len(self.marked) :].reset_index(drop=True)
            arguments["fixed"] = pd.concat(
                [table.iloc[self.marked], snapped(pd.concat([own, theirs], axis=1), table)]
            )
        return table, arguments | {"columns": list(self.candidates.columns)}


def _area_power(criterion: cd.Criterion | None) -> float:
    """Coverage raises a weight to the power q, along with its distance."""
    if isinstance(criterion, cd.Coverage):
        return 1 / criterion.q if math.isfinite(criterion.q) else 0
    sums = (cd.TotalDistance, cd.Reach, cd.kriging.MeanVariance)
    return float(criterion is None or isinstance(criterion, sums))


def input_paths(options: argparse.Namespace) -> list[str | None]:
    """The files that are read."""
    is_file = options.fixed is not None and os.path.isfile(options.fixed)
    others = [options.targets, options.existing, options.clip, options.fixed if is_file else None]
    network = getattr(options, "plot_network", None)
    others += [getattr(options, "design", None), None if network == NO_NETWORK else network]
    return [*candidate_paths(options), *others]


def read_problem(options: argparse.Namespace, size: int) -> tuple[Problem, Rules]:
    """Read every file but a design's, for a design of `size` points."""
    if input_paths(options).count("-") > 1:
        raise ValueError("only one file can be standard input (-)")
    hints = hints_of(options, size)
    sheet, rasters = read_candidates(options, hints)
    marks, existing = _fixed_points(options, sheet)
    own_weights = options.weights is not None and options.targets is None
    weighted = [sheet.find(options.weights, "--weights")] if own_weights else []
    also_weights = sheet.matches(options.weights) if options.weights else []
    rules = Rules.of(options, sheet)
    note_matrix(options, sheet, weighted + marks + rules.columns)
    space = choose_space(
        options,
        sheet,
        weighted + also_weights + marks + rules.columns,
        has_bands=rasters is not None,
    )
    rules = rules.placed(sheet, space, has_metric=options.metric is not None)

    is_fixed = marked(sheet, marks[0], "fixed") if marks else np.zeros(len(sheet), dtype=bool)
    needed = space.columns + weighted + rules.places + rules.groups
    needed += sheet.geometry if options.clip else []
    texts = space.categorical + [k for k in rules.groups if k not in space.columns]
    sheet, kept = complete_rows(sheet, needed, texts, options)
    if options.clip is not None and rasters is None:
        inside = clipped(sheet, options, hints)
        sheet, kept = sheet.take(inside), kept[inside]
    held = np.flatnonzero(is_fixed[kept] if marks else is_fixed)
    if is_fixed.sum() > len(held):
        note(f"{is_fixed.sum() - len(held)} of the rows left out were marked as fixed")
    check_zones(options, sheet, space, rules.places)
    note_distortions(space, sheet)
    note_lost_groups(options, sheet, space, rules.groups)
    if existing is not None or getattr(options, "design", None) is not None:
        note_lost_scale(options, sheet, space, existing or options.design)

    every_label = sheet.distinct_labels()
    labels = [every_label[k] for k in space.columns]
    candidates = _in_degrees(space.frame(sheet, space.columns, labels), space, sheet)
    is_on_globe = space.metric == "great_circle" and space.is_place
    arguments = {
        "metric": globe_metric(sheet.crs) if is_on_globe else space.metric,
        "scale": space.scale,
        "weights": sheet.numbers(weighted[0]) if weighted else None,
        "fixed": held if marks else None,
    }
    reader = Reader(options, sheet, space, rasters)
    problem = Problem(
        hints, reader, kept if rasters is None else sheet.lines - 1, candidates, held, arguments
    )
    if options.targets is not None:
        further = further_hints(hints, options.targets_layer, options.targets_crs)
        targets = problem.targets = reader.read(options.targets, further, weights=options.weights)
        arguments["targets"] = problem.points_of(targets)
        arguments["weights"] = (
            None if targets.weights is None else targets.sheet.numbers(targets.weights)
        )
    if existing is not None:
        further = further_hints(hints, options.existing_layer, options.existing_crs)
        problem.existing = reader.read(existing, further, also=rules.needed)
        arguments["fixed"] = pd.concat(
            [candidates.iloc[held], snapped(problem.points_of(problem.existing), candidates)]
        )
    return problem, rules.measured(sheet)


def _fixed_points(options: argparse.Namespace, sheet: Sheet) -> tuple[list[int], str | None]:
    """Any column that marks them, and any file of them. --fixed may name either."""
    name = options.fixed
    if name is None:
        return [], options.existing
    if (
        options.existing is None
        and not sheet.matches(name)
        and not name.isdecimal()
        and os.path.isfile(name)
    ):
        return [], name
    return [sheet.find(name, "--fixed")], options.existing


def _in_degrees(points: pd.DataFrame, space: Space, sheet: Sheet) -> pd.DataFrame:
    """On the globe, the library takes degrees."""
    unit = sheet.degrees_per_unit if space.metric == "great_circle" and space.is_place else None
    return points if unit in (None, 1) else points * (unit or 1)
