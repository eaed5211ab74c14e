"""A sheet as a matrix of distances or travel times."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._inputs.arrays import Floats
from ._doubts import distances_in, is_matrix
from ._frames import is_infinity
from ._notes import listed, note
from ._table.numerals import is_missing, is_number
from ._table.sheet import Sheet

_LABELS = re.compile(
    r"(?i)(.*[ _.])?(id|index|name|code|zip|from|origin|client|row|unnamed.*)|.*[a-z](?-i:ID)"
)


@dataclass(frozen=True)
class Matrix:
    """The distance from each row of a sheet to each site."""

    values: Floats
    # The names of the sites, and the sheet's column for each.
    sites: list[str]
    columns: list[int]
    # Whether the rows are the sites again, in the same order.
    is_square: bool
    # The sheet's column that names its rows.
    labels: int | None


def with_true_header(sheet: Sheet) -> Sheet:
    """Sites may be named by numbers, and a first row of distances may hold inf."""
    if sheet.has_header and any(map(is_infinity, sheet.names)):
        cells = [
            np.array([name, *column.tolist()], dtype=object)
            for name, column in zip(sheet.names, sheet.cells, strict=True)
        ]
        lines = np.r_[sheet.lines[0] - 1, sheet.lines]
        return _rebuilt(sheet, [""] * len(cells), cells, lines, has_header=False)
    first = [str(sheet.texts(k)[0]) for k in range(len(sheet.names))]
    labels = [*sheet.texts(0)[1:]]
    has_corner = not first[0] or (not _is_distance(first[0]) and all(map(is_number, labels)))
    has_corner = has_corner or (len(labels) > 1 and sorted(labels) == sorted(first[1:]))
    # As pandas writes a matrix with no names, when told to leave out its index.
    counts = len(first) == len(sheet) - 1 and first == list(map(str, range(len(first))))
    if sheet.has_header or len(sheet) < 2 or not (counts or (has_corner and first[0] != "0")):
        return sheet
    note(f"took {sheet.place(0)} of {sheet.source} for the names of the sites; see --header")
    cells = [column[1:] for column in sheet.cells]
    return _rebuilt(sheet, first, cells, sheet.lines[1:], has_header=True)


def _rebuilt(
    sheet: Sheet, names: list[str], cells: list[Any], lines: Floats, *, has_header: bool
) -> Sheet:
    bare = Sheet(sheet.source, names, cells, lines, sheet.unit, has_header, sheet.is_text)
    return replace(bare, decimal=sheet.decimal, likely_decimal=sheet.likely_decimal)


def _is_distance(cell: object) -> bool:
    return is_number(cell) or is_infinity(cell)


def _holds_distances(sheet: Sheet, column: int) -> bool:
    sample = sheet.sample(column)
    return 2 * sum(map(_is_distance, sample)) >= len(sample)


def read_matrix(sheet: Sheet, wanted: str | None, reserved: list[int]) -> Matrix:
    """The sites are the columns `wanted`, or else all of numbers that have no other job."""
    place = sheet.geometry if sheet.degrees_per_unit or sheet.is_map else []
    free = [k for k in range(len(sheet.names)) if k not in [*reserved, *sheet.derived, *place]]
    if wanted is None:
        columns = [k for k in free if _holds_distances(sheet, k)]
        if len(columns) > 1 and columns[0] == free[0] and _names_rows(sheet, columns):
            columns = columns[1:]
    else:
        columns = list(dict.fromkeys(sheet.find(name, "--columns") for name in wanted.split(",")))
    if not columns:
        raise ValueError(f"{sheet.source} has no column of distances")
    labels = next((k for k in free[:1] if k not in columns), None)
    if place and wanted is None:
        note(f"{listed(map(sheet.label, place))} are the place, and no sites; see --columns")
    values = np.column_stack([distances_in(sheet, k) for k in columns])
    for row, k in np.argwhere(~(values >= 0))[:1].tolist():
        is_gap = is_missing(sheet.cells[columns[k]][row])
        mend = "where a distance is needed" if is_gap else "which is below zero"
        raise sheet.fault(row, columns[k], f"{mend}; write inf if there is no route")
    every_label = sheet.distinct_labels()
    sites = [every_label[k] for k in columns]
    rows = [] if labels is None else sheet.texts(labels).tolist()
    if sorted(rows) == sorted(sites):
        position = {name: k for k, name in enumerate(sites)}
        order = [position[name] for name in rows]
        return Matrix(values[:, order], rows, [columns[k] for k in order], True, labels)
    is_square = len(sheet) == len(sites)
    if is_square and sheet.has_header and values.diagonal().any():
        is_square = False
    if not is_square and set(sites) < set(rows) and wanted is None:
        note(f"{listed(row for row in rows if row not in sites)} have no column, so are no sites")
    elif not is_square and rows and set(rows) < set(sites) and wanted is None:
        others = listed(site for site in sites if site not in rows)
        note(f"{others} have no row, and are taken for sites too; see --columns")
    return Matrix(values, rows or sites if is_square else sites, columns, is_square, labels)


def _names_rows(sheet: Sheet, columns: list[int]) -> bool:
    """Whether the first of these columns of numbers has the rows' ids."""
    first, names = sheet.names[columns[0]].strip(), [sheet.names[k].strip() for k in columns[1:]]
    if sheet.has_header and (not first or sorted(sheet.texts(columns[0])) == sorted(names)):
        return True
    is_named = _LABELS.fullmatch(first) or (
        all(map(is_number, names)) and sheet.has_header and not is_number(first)
    )
    if is_named or (len(columns) == len(sheet) + 1 and is_matrix(sheet, columns)):
        note(f"took {listed([sheet.label(columns[0])])} for the names of the rows; see --columns")
        return True
    return False
