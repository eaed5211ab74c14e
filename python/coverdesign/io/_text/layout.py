"""Finding the table among a file's rows: under a title, with or without a header."""

import re
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, zip_longest
from typing import Any

import numpy as np

from .._notes import listed, note, quoted
from .._table.angles import read_angle
from .._table.limits import check_width
from .._table.numerals import is_missing, is_number, read_flag, read_number
from .._table.sheet import Hints, Sheet

Row = Sequence[Any]

_LOOKAHEAD = 200
_UNIT = re.compile(r"(?i)[(\[].*|[kcm]?m|°.*|deg(rees?)?( [nsew])?|dd|%")
# A unit that changes an angle's sign stays in its name.
_FAR_SIDE = re.compile(r"(?i)(°|deg(rees?)?)[ _]*(s|w|south|west)|south|west")
_SUMMARY = re.compile(r"(?i)((grand )?totals?|sum|mean|average):?")


def _filled(cell: object) -> bool:
    return bool(cell.strip()) if isinstance(cell, str) else cell is not None


def _count(row: Row) -> int:
    return sum(map(_filled, row))


def is_summary(row: Row) -> bool:
    """Whether a row that is not empty sums up the others."""
    return bool(_SUMMARY.fullmatch(str(next(filter(_filled, row))).strip()))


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
        if above and not (header and _continues(rows[header - 1], rows[header])):
            note(f"{source}: took what is above {unit} {lines[above]} for a title; see --header")
        if header is not None and all(map(is_number, rows[header][1:])) and len(rows[header]) > 3:
            note(
                f"{source}: took the numbers in {unit} {lines[header]} for the header; see --header"
            )
        if header is None:
            note(f"{source} seems to have no header, so its columns go by number; see --header")
    elif hints.header in (0, *lines[:100_000]):
        header = lines.index(hints.header) if hints.header else None
        first = 0 if header is None else header + 1
    else:
        raise ValueError(f"--header {hints.header}: {source} has nothing in that {unit}")
    names = [] if header is None else ["" if c is None else str(c) for c in rows[header]]
    if header is not None and hints.header is None:
        names, first = _whole_header(source, rows[:_LOOKAHEAD], lines, header, names)
    rows, lines = rows[first:], lines[first:]
    while len(rows) > 1 and is_summary(rows[-1]):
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
    if first < len(rows) and _is_scale(rows[first], rows[first + 1 :], numeric):
        return first, first + 1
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


def _is_scale(row: Row, body: list[Row], numeric: list[int]) -> bool:
    """Whether a row of numbers names its columns, as wavelengths and years do: it runs one way, and
    lies far outside the values below it."""
    if len(numeric) < 4 or len(body) < 2:
        return False
    some = numeric[-min(len(numeric) - 1, 200) :]

    def values(cells: Row) -> list[float]:
        read = (read_number(cells[k], ".") if k < len(cells) else None for k in some)
        return [np.nan if value is None else value for value in read]

    own = np.array(
        values([cell.replace(",", ".") if isinstance(cell, str) else cell for cell in row])
    )
    steps = np.diff(own)
    if not ((steps > 0).all() or (steps < 0).all()):
        return False
    below = np.array(
        [
            values([cell.replace(",", ".") if isinstance(cell, str) else cell for cell in cells])
            for cells in body
        ]
    )
    low, high = np.fmin.reduce(below), np.fmax.reduce(below)
    is_apart = (own > high + (high - low)) | (own < low - (high - low))
    # Counts may be as large as the wavelengths, but do not rise in even steps.
    is_even = len(steps) >= 8 and np.allclose(steps, steps[0], rtol=0.01)
    are_even = (np.abs(np.diff(below, 2)) <= 0.01 * np.abs(np.diff(below)[:, 1:])).all(axis=1).any()
    return bool(is_apart.mean() > 0.8 or (is_even and not are_even))


def _continues(upper: Row, lower: Row) -> bool:
    """Whether two rows are one header: the upper has several names, over the lower's gaps or
    repeats."""
    names = [str(cell).strip() for cell in lower if _filled(cell)]
    has_gap = any(
        _filled(above) and not _filled(below) for above, below in zip_longest(upper, lower)
    )
    is_text = not any(map(is_number, upper)) and not str(upper[0]).startswith("#")
    return is_text and _count(upper) > 1 and (has_gap or len({*names}) < len(names))


def _whole_header(
    source: str, rows: list[Row], lines: list[int], header: int, names: list[str]
) -> tuple[list[str], int]:
    """The names, with those of a second row above or below; and the first row of data."""
    if header and _continues(rows[header - 1], rows[header]):
        note(
            f"{source}: joined the names in its rows {lines[header - 1]} and {lines[header]}; see "
            "--header"
        )
        names = _joined(rows[header - 1], names)
    body, below = rows[header + 2 :], rows[header + 1] if header + 2 < len(rows) else []
    names = names + [""] * (len(below) - len(names)) * _continues(names, below)
    numeric = [
        k
        for k in range(len(names))
        if 2 * sum(k < len(row) and is_number(row[k]) for row in body) > len(body)
    ]
    own = [below[k] for k in numeric if k < len(below) and not is_missing(below[k])]
    if (
        not own
        or any(is_number(cell) or read_angle(cell) for cell in own)
        or len(own) < min(2, len(numeric))
    ):
        return names, header + 1
    if (_continues(names, below) and not all(names[k].strip() for k in numeric)) or len(
        {*names}
    ) < len(names):
        note(
            f"{source}: joined the names in its rows {lines[header]} and {lines[header + 1]}; see "
            "--header"
        )
        return _joined(names, below), header + 2
    note(f"{source}: took {listed(own)} under the header for units, not data; see --header")
    for k in numeric:
        if k < len(below) and _FAR_SIDE.fullmatch(str(below[k]).strip(" ()[]")):
            names[k] += f" {below[k]}"
    return names, header + 2


def _joined(upper: Row, lower: Row) -> list[str]:
    """A lower name stands alone if it can. An upper one spans the gaps to its right, as a merged
    cell does."""
    pairs = [
        ("" if a is None else str(a).strip(), "" if b is None else str(b).strip())
        for a, b in zip_longest(upper, lower)
    ]
    uppers = [above for above, _ in pairs]
    spans: Iterable[str] = accumulate(uppers, lambda last, above: above or last)
    counts = Counter(below for _, below in pairs)
    return [
        above
        if not below
        else below
        if counts[below] == 1 and not _UNIT.fullmatch(below)
        else f"{span} {below}".strip()
        for (above, below), span in zip(pairs, spans, strict=True)
    ]


def _is_comment(row: Row, width: int) -> bool:
    return str(row[0]).startswith("#") and len(row) != width


def _is_numbered_header(row: Row, body: list[Row]) -> bool:
    """pandas names the columns of an array 0, 1, 2."""
    names = [str(cell) for cell in row if _filled(cell)]
    values = (read_number(cell, ".") for cells in body for cell in cells[-len(names) :])
    fractional = all(value is not None and value % 1 for value in values)
    return names == [str(k) for k in range(len(names))] and (fractional or not _filled(row[0]))
