"""The problem when FILE holds distances, for --metric precomputed."""

import argparse
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..io._matrix import Matrix, read_matrix, with_true_header
from ..io._notes import listed, quoted, say
from ..io._reading import read_sheet
from ..io._table.gaps import complete_rows
from ..io._table.sheet import Sheet
from .candidates import Space, further_hints, hints_of
from .further import BACKUP, ROLE, Further, Reader
from .problem import Problem
from .rules import Rules, marked

_SITE = "site"
_NEED_COORDINATES = ("targets", "existing", "clip", "plot", "separation_on", "further_rasters")
_NEED_SQUARE = ("eligible", "quotas", "budget", "separation", "backups_apart", "distance")


@dataclass(kw_only=True)
class TravelProblem(Problem):
    """The candidates are the sites: the file's rows if it is square, and else its columns."""

    matrix: Matrix

    @property
    def sheets(self) -> dict[str, Sheet]:
        """The rows of a square matrix are its targets too."""
        return {"targets": self.sheet} | super().sheets

    def describe(self) -> None:
        """Say how the matrix was read."""
        rows, sites = self.matrix.values.shape
        between = "between" if self.matrix.is_square else f"from {rows:,} clients (rows) to"
        say(f"Metric: precomputed, {between} {sites:,} sites")

    def constrained(self, rules: Rules) -> tuple[pd.DataFrame, dict[str, Any]]:
        """A matrix has no room for the rules' columns, so they go by value."""
        return self.candidates, self.arguments | rules.arguments(self.sheet, by_value=True)

    def read_design(self, path: str, also: list[int]) -> Any:
        """The sites that a file names, or whose rows of the matrix it repeats."""
        # Names of sites may be numbers, so only the matrix can tell which line is a header.
        theirs = read_sheet(path, replace(further_hints(self.hints, None, None), header=0))
        rows = [[name.strip() for name in theirs.names]] * theirs.has_header + _rows(theirs)
        names, matrix = rows[0], self.matrix
        if matrix.is_square and matrix.labels is None:
            columns = [k for k in matrix.columns if k < len(names)]
            known = [", ".join(row[k] for k in matrix.columns) for row in _rows(self.sheet)]
            has_header = all(names[k] == self.sheet.label(k) for k in columns)
        else:
            own = [self.sheet.names[matrix.labels or 0].strip()] * matrix.is_square + [_SITE]
            found = [names.index(name) for name in own if name in names]
            columns, known, has_header = found[:1] or [0], matrix.sites, bool(found)
        if ROLE in names and "backup_for" in names:
            rows = [row for row in rows if row[names.index(ROLE)] != BACKUP]
        named = [", ".join(row[k] for k in columns) for row in rows[has_header:]]
        return _sites(theirs.source, named, known)


def _rows(sheet: Sheet) -> list[list[str]]:
    return [list(row) for row in zip(*map(sheet.texts, range(len(sheet.names))), strict=True)]


def _sites(owner: str, names: list[str], known: list[str]) -> Any:
    position = {name: k for k, name in reversed(list(enumerate(known)))}
    for name in (name for name in names if name.strip() not in position):
        raise ValueError(f"{owner} names {quoted(name)}, which is no site among {listed(known)}")
    return np.array(list(dict.fromkeys(position[name.strip()] for name in names)), dtype=np.int64)


def _refuse(options: argparse.Namespace, names: tuple[str, ...], why: str) -> None:
    for name in (name for name in names if vars(options).get(name) is not None):
        option = {"further_rasters": "--raster", "distance": "thin"}.get(name)
        raise ValueError(f"{option or '--' + name.replace('_', '-')} {why}")


def read_travel(options: argparse.Namespace) -> tuple[Problem, Rules]:
    """Read the matrix, and the columns beside it."""
    _refuse(options, _NEED_COORDINATES, "needs coordinates, which --metric precomputed lacks")
    if options.more_files or options.scale not in (None, "none") or options.drop_missing:
        raise ValueError(
            "--metric precomputed takes one matrix as it is, with no --scale or --drop-missing"
        )
    hints = replace(hints_of(options, 0), has_columns=True)
    sheet = read_sheet(options.file, hints)
    sheet = sheet if options.header is not None or sheet.is_map else with_true_header(sheet)
    weighted = [] if options.weights is None else [sheet.find(options.weights, "--weights")]
    rules, marks = Rules.of(options, sheet), _marks(options, sheet)
    matrix = read_matrix(sheet, options.columns, weighted + marks + rules.columns)
    complete_rows(sheet, weighted + rules.groups, rules.groups, options)
    if {*sheet.geometry} & {*matrix.columns}:
        sheet.geometry, sheet.altitude = [], None
    sheet.place_doubt = None

    sites, clients = sheet, None
    candidates = pd.DataFrame(matrix.values, copy=False)
    if not matrix.is_square:
        why = f"needs a square matrix, but the rows of {sheet.source} are clients, not its sites"
        _refuse(options, _NEED_SQUARE + ("fixed",) * bool(marks), why)
        names, numbers = np.array(matrix.sites, dtype=object), np.array(matrix.columns) + 1
        sites = Sheet(sheet.source, [_SITE], [names], numbers, "column", is_text=True)
        clients = Further(sheet, {})
        # Unlike labels tell the library that a square matrix is one of clients by sites.
        candidates.index = pd.Index([f"client {k}" for k in range(len(sheet))])
    fixed = None
    if marks:
        fixed = np.flatnonzero(marked(sheet, marks[0], "fixed"))
    elif options.fixed is not None:
        fixed = _sites("--fixed", options.fixed.split(","), matrix.sites)
    arguments = {
        "metric": "precomputed",
        "weights": sheet.numbers(weighted[0]) if weighted else None,
        "fixed": fixed,
    }
    reader = Reader(options, sites, Space([], [], "precomputed", None, False), None)
    held = np.array([], np.int64) if fixed is None else fixed
    problem = TravelProblem(
        hints, reader, np.arange(len(sites)), candidates, held, arguments, clients, matrix=matrix
    )
    return problem, rules.measured(sites)


def _marks(options: argparse.Namespace, sheet: Sheet) -> list[int]:
    """--fixed names a column of marks, or else sites, whose columns hold distances."""
    found = [] if options.fixed is None else sheet.matches(options.fixed)
    if not found or options.fixed.strip() in sheet.texts(0).tolist():
        return []
    try:
        marked(sheet, found[0], "fixed")
    except ValueError:
        if sheet.is_numeric(found[0]):
            return []
        raise
    return [sheet.find(options.fixed, "--fixed")]
