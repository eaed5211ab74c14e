"""Finding the table among a file's rows: under a title, with or without a header."""

import statistics
from collections.abc import Iterable

import numpy as np

from .._notes import note, quoted
from .._table.codes import keep_codes
from .._table.limits import check_width
from .._table.numerals import is_missing, is_number
from .._table.sheet import Hints, Sheet
from .header import find_header, has_upper_row, matrix_header, whole_header
from .rows import Row, count_filled, is_filled, is_prose, is_remark, is_rule, is_summary
from .widths import even_out, has_row_names

_LOOKAHEAD = 200
_MOST_FOOTNOTES = 20


def to_sheet(
    source: str,
    records: Iterable[tuple[int, Row]],
    hints: Hints,
    *,
    text: bool,
    spaced: bool = False,
) -> Sheet:
    """Make a sheet of numbered rows. Empty rows are passed over. `spaced` says that runs of spaces
    parted the cells."""
    lines: list[int] = []
    rows: list[Row] = []
    for line, row in records:
        if any(map(is_filled, row)) and not (len(rows) < _LOOKAHEAD and is_rule(row)):
            check_width(source, len(row))
            lines.append(line)
            rows.append(row)
    if not rows:
        raise ValueError(f"{source} is empty")
    unit = "line" if text else "row"
    _drop_footnotes(source, rows, lines, unit, text=text)
    names, first = _names(source, rows, lines, hints, unit)
    rows, lines = rows[first:], lines[first:]
    while len(rows) > 1 and is_summary(rows[-1]):
        note(f"{source}: left out {unit} {lines.pop()}, which sums up the others")
        rows.pop()
    if not rows:
        raise ValueError(f"{source} has a header but no rows")

    has_header, names = names is not None, names or []
    if text:
        rows, lines = _without_remarks(source, rows, lines)
        if names and has_row_names(source, names, rows, lines):
            names.insert(0, "")
        width = len(names) or max(map(len, rows[:_LOOKAHEAD]))
        even_out(source, rows, lines, width, spaced=spaced)
    else:
        width = max(len(names), *map(len, rows))
        rows = [row if len(row) == width else [*row, *[None] * (width - len(row))] for row in rows]
    names += [""] * (width - len(names))
    table = np.array(rows, dtype=object)
    used = [k for k in range(width) if names[k].strip() or any(map(is_filled, table[:, k]))]
    sheet = Sheet(
        source,
        [names[k] for k in used],
        [table[:, k] for k in used],
        np.array(lines),
        unit,
        has_header=has_header,
        is_text=text,
        decimal=hints.decimal,
        named_place=hints.place,
    )
    return keep_codes(sheet)


def _names(
    source: str, rows: list[Row], lines: list[int], hints: Hints, unit: str
) -> tuple[list[str] | None, int]:
    """Those of the header, if there is one, and the first row of data."""
    if hints.header == 0:
        return None, 0
    if hints.header is not None:
        if hints.header not in lines[:100_000]:
            raise ValueError(f"--header {hints.header}: {source} has nothing in that {unit}")
        given = lines.index(hints.header)
        return _texts(rows[given]), given + 1
    # A title may be longer than the table. Its last line may be a header.
    start = next((k for k, row in enumerate(rows) if not is_prose(row)), 0)
    start = max(start - 1, 0) if start + 1 < len(rows) and count_filled(rows[start]) > 1 else 0
    rows, lines = rows[start:], lines[start:]
    square = matrix_header(rows)
    header, first = square or find_header(rows[:_LOOKAHEAD])
    above = first if header is None else header
    if (above or start) and not (header and has_upper_row(rows, header)):
        note(f"{source}: took what is above {unit} {lines[above]} for a title; see --header")
    if header is None:
        note(f"{source} seems to have no header, so its columns go by number; see --header")
        return None, start + first
    if all(map(is_number, rows[header][1:])) and len(rows[header]) > 3:
        note(f"{source}: took the numbers in {unit} {lines[header]} for the header; see --header")
    names = _texts(rows[header])
    if square is None:
        names, first = whole_header(source, rows[:_LOOKAHEAD], lines, header, names)
    return names, start + first


def _texts(row: Row) -> list[str]:
    return ["" if cell is None else str(cell) for cell in row]


def _drop_footnotes(
    source: str, rows: list[Row], lines: list[int], unit: str, *, text: bool
) -> None:
    """Take off the last lines, if they are words under a table of numbers."""
    end = len(rows)
    while end > max(2, len(rows) - _MOST_FOOTNOTES) and not any(map(is_number, rows[end - 1])):
        end -= 1
    if not any(map(is_number, rows[end - 1])):
        return
    width = len(rows[end - 1])
    # The first of these rows may be data, with every number missing.
    for k in range(end, len(rows)):
        is_ragged = text and len(rows[k]) != width and not any(map(is_missing, rows[k]))
        is_apart = lines[k] > lines[k - 1] + 1 and is_prose(rows[k]) and is_filled(rows[k][0])
        is_sentence = len(str(rows[k][0]).split()) > 2 or ": " in str(rows[k][0])
        if (
            width > 1
            and (is_ragged or (is_apart and is_sentence) or is_rule(rows[k]))
            and (all(len(row) != width or count_filled(row) == 1 for row in rows[k + 1 :]))
        ):
            words = quoted(" ".join(_texts(rows[k])).strip())
            note(f"{source}: took {unit} {lines[k]}, {words}, for the end of the table")
            del rows[k:], lines[k:]
            return


def _without_remarks(source: str, rows: list[Row], lines: list[int]) -> tuple[list[Row], list[int]]:
    """The rows that are no comments, and their lines."""
    width = statistics.mode(map(len, rows[:_LOOKAHEAD]))
    remarks = {k for k, row in enumerate(rows) if len(row) != width and is_remark(row)}
    if not remarks:
        return rows, lines
    note(f"{source}: left out the comments among its rows, first in line {lines[min(remarks)]}")
    kept = [k for k in range(len(rows)) if k not in remarks]
    return [rows[k] for k in kept], [lines[k] for k in kept]
