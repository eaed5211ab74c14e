"""Finding the table among a file's rows: under a title, with or without a header."""

import re
import statistics
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..console import note, quoted
from .limits import check_width
from .numerals import is_missing, is_number, read_flag, read_number
from .sheet import Hints, Sheet

Row = Sequence[Any]

_LOOKAHEAD = 200
_SUMMARY = re.compile(r"(?i)((grand )?totals?|sum|mean|average):?")


def _filled(cell: object) -> bool:
    return bool(cell.strip()) if isinstance(cell, str) else cell is not None


def _count(row: Row) -> int:
    return sum(map(_filled, row))


def to_sheet(source: str, records: Iterable[tuple[int, Row]], hints: Hints, *, text: bool) -> Sheet:
    """Make a sheet of numbered rows. Empty rows are passed over."""
    lines, rows = [], []
    for line, row in records:
        if any(map(_filled, row)):
            check_width(source, len(row))
            lines.append(line)
            rows.append(row)
    if not rows:
        raise ValueError(f"{source} is empty")
    unit = "line" if text else "row"
    if hints.header is None:
        header, first = _find_header(rows[:_LOOKAHEAD])
        above = first if header is None else header
        if above:
            note(f"{source}: took what is above {unit} {lines[above]} for a title; see --header")
        if header is None:
            note(f"{source} seems to have no header, so its columns go by number; see --header")
    elif hints.header in (0, *lines[:100_000]):
        header = lines.index(hints.header) if hints.header else None
        first = 0 if header is None else header + 1
    else:
        raise ValueError(f"--header {hints.header}: {source} has nothing in that {unit}")
    names = [] if header is None else ["" if c is None else str(c) for c in rows[header]]
    rows, lines = rows[first:], lines[first:]
    while len(rows) > 1 and _SUMMARY.fullmatch(str(next(filter(_filled, rows[-1]))).strip()):
        note(f"{source}: left out {unit} {lines.pop()}, which sums up the others")
        rows.pop()
    if not rows:
        raise ValueError(f"{source} has a header but no rows")

    if text and names and _lacks_first_name(names, rows[:_LOOKAHEAD]):
        names.insert(0, "")
    width = len(names) if text and names else max(len(names), *map(len, rows[:_LOOKAHEAD]))
    width = width if text else max(width, *map(len, rows))
    for k, row in enumerate(rows):
        if len(row) != width:
            if _count(row[width:]):
                raise ValueError(
                    f"{source} has {len(row)} cells in line {lines[k]}, where {width} are expected;"
                    f" is there a stray delimiter near {quoted(row[width - 1])}?"
                )
            rows[k] = [*row[:width], *["" if text else None] * (width - len(row))]
    names += [""] * (width - len(names))
    table = np.array(rows, dtype=object)
    used = [k for k in range(width) if names[k].strip() or any(map(_filled, table[:, k]))]
    return Sheet(
        source,
        [names[k] for k in used],
        [table[:, k] for k in used],
        np.array(lines),
        unit,
        has_header=header is not None,
        is_text=text,
        decimal=hints.decimal,
    )


def _lacks_first_name(names: Row, rows: list[Row]) -> bool:
    """Whether this is R's write.table, whose header has no cell over the row names."""
    longer = [row for row in rows if len(row) == len(names) + 1]
    distinct = len({row[0] for row in longer}) == len(longer)
    return 2 * len(longer) > len(rows) and distinct and any(_filled(row[-1]) for row in longer)


def _find_header(rows: list[Row]) -> tuple[int | None, int]:
    """The header, if there is one, and the first row of data."""
    body = rows[len(rows) // 2 :]
    width = statistics.mode(map(len, body))
    # A table with no numbers may be one of True and False.
    for is_value in (is_number, lambda cell: read_flag(cell) is not None):
        numeric = [
            k
            for k in range(width)
            if 2 * sum(k < len(row) and is_value(row[k]) for row in body) > len(body)
        ]
        if numeric:
            break

    def is_data(row: Row) -> bool:
        cells = [row[k] for k in numeric if k < len(row) and not is_missing(row[k])]
        return 2 * len(cells) > len(numeric) and all(map(is_value, cells))

    if _is_numbered_header(rows[0], body):
        return 0, 1
    first = next((k for k, row in enumerate(rows) if is_data(row)), len(rows) // 2 + 1)
    above = [k for k in range(first) if not _is_comment(rows[k], width)]
    if not above:
        return None, first
    # What lies between the header and the first clean row is data, whose faults get reported.
    header = max(above, key=lambda k: (_count(rows[k]), _count(rows[k]) == 1 and k))
    filled = max(map(_count, body))
    if _count(rows[header]) > 1 or filled == 1:
        return header, header + 1
    counted = [str(row[0]) for row in rows[first : first + 3]] == ["1", "2", "3"]
    if filled == 2 and (counted or not is_number(body[0][0]) or not _filled(rows[header][0])):
        return header, header + 1
    return None, first


def _is_comment(row: Row, width: int) -> bool:
    return str(row[0]).startswith("#") and len(row) != width


def _is_numbered_header(row: Row, body: list[Row]) -> bool:
    """pandas names the columns of an array 0, 1, 2."""
    names = [str(cell) for cell in row if _filled(cell)]
    values = (read_number(cell, ".") for cells in body for cell in cells[-len(names) :])
    fractional = all(value is not None and value % 1 for value in values)
    return names == [str(k) for k in range(len(names))] and (fractional or not _filled(row[0]))
