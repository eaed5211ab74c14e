"""Telling the names from a title above them, and from units and data below."""

import re
import statistics
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate, zip_longest

import numpy as np

from .._notes import listed, note
from .._table.angles import read_angle
from .._table.names import axis_of
from .._table.numerals import is_missing, is_number, read_flag, read_number
from .rows import Row, count_filled, is_filled, is_prose, numeric_columns

_UNIT = re.compile(r"(?i)[(\[].*|[kcm]?m|°.*|deg(rees?)?( [nsew])?|dd|%")
# A unit that changes an angle's sign stays in its name.
_FAR_SIDE = re.compile(r"(?i)(°|deg(rees?)?)[ _]*(s|w|south|west)|south|west")
# Under the names in an RDB file, as the USGS writes them, are each column's width and type.
_RDB_FORMAT = re.compile(r"(?i)\d*[sdn]")


def find_header(rows: list[Row]) -> tuple[int | None, int]:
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

    if _is_numbered_header(rows[0], body) or _heads_row_names(rows):
        return 0, 1
    first = next((k for k, row in enumerate(rows) if is_data(row)), len(rows) // 2 + 1)
    is_scale = first < len(rows) and _is_scale(rows[first], rows[first + 1 :], numeric)
    # Few rows or columns can look like a scale by chance.
    is_sure = (
        is_scale
        and first <= 1 + is_prose(rows[0])
        and min(len(numeric), len({*map(tuple, rows)}) - 2) >= 5
    )
    top = int(first > 1 and len(rows) > 2 and is_prose(rows[0]))
    # A worksheet's table may have empty columns to its left.
    used = width - min(
        next(k for k, cell in enumerate(row) if is_filled(cell)) for row in rows[top:]
    )
    if first and not is_sure and _are_the_only_names(rows[top:first], used, numeric):
        return top, top + 1
    if is_scale:
        return first, first + 1

    def has_gaps(row: Row) -> bool:
        """Whether it would be data, but for its missing values."""
        cells = [row[k] for k in numeric if k < len(row) and not is_missing(row[k])]
        is_blank = not cells and any(is_filled(row[k]) for k in numeric if k < len(row))
        return len(row) >= width and (is_blank or (bool(cells) and all(map(is_value, cells))))

    above = [k for k in range(min(first, len(rows))) if not _is_comment(rows[k], width)]
    while numeric and above and has_gaps(rows[above[-1]]) and (above[1:] or first == 1):
        if count_filled(rows[above[-1]]) < 2 and not above[1:]:
            break
        first = above.pop()
    if not above:
        return None, first

    # What lies between the header and the first clean row is data, whose faults get reported.
    def merit(k: int) -> tuple[int, ...]:
        count = count_filled(rows[k])
        # A title may have more words than the table has columns, and R has one name fewer.
        is_whole = len(rows[k]) == width - 1 == count > 1 and names_a_place(rows[k])
        has_place = names_a_place(rows[k]) or names_a_place(rows[k], ("x", "y"))
        return count <= width, count + is_whole, has_place, count == 1 and k

    # Under a whole row of names, a row that is mostly numbers is data with a fault.
    named = [
        k for k in above if count_filled(rows[k]) >= max(width - 1, 2) and len(rows[k]) <= width
    ]
    named = [k for k in named if not any(map(is_number, rows[k]))]
    above = [
        k
        for k in above
        if not named or k <= named[0] or 2 * sum(map(is_number, rows[k])) < max(len(numeric), 1)
    ]
    header = max(above, key=merit)
    filled = max(map(count_filled, body))
    if count_filled(rows[header]) > 1 or filled == 1:
        return header, header + 1
    counted = [str(row[0]) for row in rows[first : first + 3]] == ["1", "2", "3"]
    if filled == 2 and (counted or not is_number(body[0][0]) or not is_filled(rows[header][0])):
        return header, header + 1
    return None, first


def _are_the_only_names(above: list[Row], width: int, numeric: list[int]) -> bool:
    """Whether the first of the rows above the data could name every column, and no other could."""

    def is_word(cell: object) -> bool:
        return not is_missing(cell) and not is_number(cell)

    def is_rival(row: Row) -> bool:
        is_over_numbers = not numeric or any(is_word(row[k]) for k in numeric if k < len(row))
        is_wide = sum(map(is_word, row)) >= max(2, width // 2 + 1)
        return is_wide and is_over_numbers and sum(map(is_word, row)) == count_filled(row)

    first = above[0]
    return (
        sum(map(is_word, first)) == count_filled(first) >= max(width - 1, 2)
        and not _is_comment(first, width)
        and not any(map(is_rival, above[1:]))
    )


def _heads_row_names(rows: list[Row]) -> bool:
    """Whether the first row has one cell fewer than all others, and the second is no header."""
    if len(rows) < 2 or any(len(row) != len(rows[0]) + 1 for row in rows[1:]):
        return False
    if any(map(is_number, rows[0])) and not all(map(is_number, rows[0])):
        return False
    numeric = numeric_columns(rows[2:], len(rows[1]))
    return (
        all(map(is_filled, rows[0]))
        and len(rows[0]) > 1
        and all(is_number(rows[1][k]) or is_missing(rows[1][k]) for k in numeric)
    )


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


def has_upper_row(rows: list[Row], header: int) -> bool:
    """Whether the row above the header is part of it, and no title."""
    return (
        header > 0
        and len(rows[header - 1]) <= max(map(len, rows[header : header + 200]))
        and _continues(rows[header - 1], rows[header])
    )


def _continues(upper: Row, lower: Row) -> bool:
    """Whether two rows are one header: the upper has several names, over the lower's gaps or
    repeats."""
    names = [str(cell).strip() for cell in lower if is_filled(cell)]
    has_gap = any(
        is_filled(above) and not is_filled(below) for above, below in zip_longest(upper, lower)
    )
    is_text = not any(map(is_number, upper)) and not str(upper[0]).startswith("#")
    return is_text and count_filled(upper) > 1 and (has_gap or len({*names}) < len(names))


def whole_header(
    source: str, rows: list[Row], lines: list[int], header: int, names: list[str]
) -> tuple[list[str], int]:
    """The names, with those of a second row above or below; and the first row of data."""
    names, first = _with_second_row(source, rows, lines, header, names)
    is_tall = first > header + 1 or has_upper_row(rows, header)
    if first + 1 < len(rows) and (index := _index_names(names, rows[first], is_tall=is_tall)):
        note(f"{source}: took {listed(index)} under the header for names, not data; see --header")
        return index + names[len(index) :], first + 1
    return names, first


def _with_second_row(
    source: str, rows: list[Row], lines: list[int], header: int, names: list[str]
) -> tuple[list[str], int]:
    if has_upper_row(rows, header):
        note(
            f"{source}: joined the names in its rows {lines[header - 1]} and {lines[header]}; see "
            "--header"
        )
        names = _joined(rows[header - 1], names)
    body, below = rows[header + 2 :], rows[header + 1] if header + 2 < len(rows) else []
    formats = rows[header + 1] if header + 1 < len(rows) else []
    if (
        len(formats) == len(names) > 1
        and all(_RDB_FORMAT.fullmatch(str(cell)) for cell in formats)
        and not (body and all(_RDB_FORMAT.fullmatch(str(cell)) for cell in body[0]))
    ):
        note(f"{source}: took line {lines[header + 1]} for the columns' formats, as in RDB files")
        return names, header + 2
    padded = names + [""] * (len(below) - len(names)) * _continues(names, below)
    numeric = numeric_columns(body, len(padded))
    if not _are_units(below, body, numeric):
        return names, header + 1
    names, own = padded, [below[k] for k in numeric if k < len(below) and is_filled(below[k])]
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
    # A logger's file also says how each column was sampled.
    if len(body) > 2 and len(numeric) > 1 and _are_units(body[0], body[1:], numeric):
        note(f"{source}: took row {lines[header + 2]} for more of the header; see --header")
        return names, header + 3
    return names, header + 2


def _index_names(names: list[str], below: Row, *, is_tall: bool) -> list[str]:
    """pandas gives these a row of their own, in print and under a header of two rows."""
    count = next((k for k, name in enumerate(names) if name.strip()), 0)
    own = [cell for cell in below[:count] if is_filled(cell) and not is_number(cell)]
    is_alone = len(own) == count == count_filled(below) and (is_tall or len(below) == count)
    return [str(cell).strip() for cell in own] if is_alone else []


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
    names = [str(cell) for cell in row if is_filled(cell)]
    values = (read_number(cell, ".") for cells in body for cell in cells[-len(names) :])
    fractional = all(value is not None and value % 1 for value in values)
    return names == [str(k) for k in range(len(names))] and (fractional or not is_filled(row[0]))


def matrix_header(rows: list[Row]) -> tuple[int | None, int] | None:
    """As `find_header`, for a square matrix, whose labels may well be numbers."""
    size = len(rows) - 1
    if size < 2 or not size <= len(rows[-1]) <= size + 1:
        return None
    labels = [str(row[0]).strip() for row in rows[1:]]
    names = [str(cell).strip() for cell in rows[0][-size:]]
    # A symmetric matrix without labels also has its first column for its first row.
    if (
        len(rows[-1]) > size
        and names == labels
        and len({*labels}) == size
        and (len(rows[0]) == size or not is_number(rows[0][0]))
    ):
        return 0, 1
    for first in (0, 1):
        body = rows[first:]
        if (
            len(body) > 2
            and all(
                len(row) == len(body) and re.fullmatch(r"0([.,]0*)?(e[-+]0+)?", str(row[k]).strip())
                for k, row in enumerate(body)
            )
            and (not first or len({*map(str, rows[0])}) == len(body) == len(rows[0]))
        ):
            return (0 if first else None), first
    return None


def names_a_place(row: Row, kinds: tuple[str, str] = ("lon", "lat")) -> bool:
    """Whether a row has the plain names of both kinds of coordinate."""
    axes = (axis_of(cell) for cell in row[:200] if isinstance(cell, str))
    return {*kinds} <= {axis.kind for axis in axes if axis and axis.is_plain}


def _are_units(below: Row, body: list[Row], numeric: list[int]) -> bool:
    """Whether the row under the names has no data."""
    cells = [below[k] for k in numeric if k < len(below)]
    own = [cell for cell in cells if not is_missing(cell)]
    if any(is_number(cell) or read_angle(cell) for cell in own):
        return False
    if own and len(own) >= min(2, len(numeric)):
        return True
    # A dash is the unit of a pure number, unless it marks gaps further down.
    dashes = sum(str(cell).strip() == "-" for cell in cells)
    if any(str(cell).strip() == "-" for row in body for cell in row):
        dashes = 0
    is_bare = count_filled(below) == len(own) + sum(str(cell).strip() == "-" for cell in below)
    return bool(own or dashes) and is_bare
