"""Making names and cells agree in number, where one way to do so is plain."""

from .._notes import note, quoted
from .._table.names import axis_of
from .._table.numerals import is_missing, is_number
from .rows import Row, count_filled, is_filled

_SAMPLE = 200


def has_row_names(source: str, names: list[str], rows: list[Row], lines: list[int]) -> bool:
    """Whether this is R's write.table, whose header has no cell over the row names."""
    longer = [row for row in rows if len(row) == len(names) + 1]
    if 2 * len(longer) <= len(rows):
        return False
    firsts = [row[0].strip() for row in longer]
    is_distinct = len({*firsts}) == len(firsts)
    are_measures = all(is_number(cell) and not cell.lstrip("-").isdecimal() for cell in firsts)
    places = [k for k, name in enumerate(names) if (axis := axis_of(name)) and axis.is_plain]

    def misfits(shift: int) -> int:
        cells = (row[k + shift] for row in longer[:_SAMPLE] for k in places)
        return sum(not is_number(cell) and not is_missing(cell) for cell in cells)

    is_possible = is_distinct and not are_measures and misfits(1) <= misfits(0)
    if not any(is_filled(row[-1]) for row in longer):
        # Either each line ends in a delimiter, or the last column is empty.
        if is_possible and misfits(1) < misfits(0) and len(names) - 1 not in places:
            return True
        if is_possible and len(longer) == len(rows):
            note(
                f"{source}: took the delimiter that ends each row for a spare one; if the first "
                "column has row names, add a name for it"
            )
        return False
    if not is_possible:
        line = next(n for n, row in zip(lines, rows, strict=True) if len(row) == len(names) + 1)
        raise ValueError(
            f"{source} has {len(names) + 1} cells in line {line} and most others, but "
            f"{len(names)} names, and the first cells are no row names; name every column, or see "
            "--delimiter, --decimal and --header"
        )
    note(f"{source} has one name fewer than cells, so its first column is taken for row names")
    return True


def even_out(source: str, rows: list[Row], lines: list[int], width: int, *, spaced: bool) -> None:
    """Give each row of a text file `width` cells. Where spaces part the cells, an empty one leaves
    no trace, and those after it move left."""
    uneven = [k for k, row in enumerate(rows) if len(row) != width]
    if not uneven:
        return
    whole = [row for row in rows[: len(uneven) + _SAMPLE] if len(row) == width][:_SAMPLE]
    # For each column, which of True (a number) and False its cells show.
    kinds = [{is_number(row[k]) for row in whole if not is_missing(row[k])} for k in range(width)]
    short = []
    for k in uneven:
        row = rows[k]
        found = f"{source} has {len(row)} cells in line {lines[k]}, where {width} are expected"
        if count_filled(row[width:]):
            raise ValueError(f"{found}; is there a stray delimiter near {quoted(row[width - 1])}?")
        if len(row) < width:
            is_shifted = any(
                kind == {not is_number(cell)} and not is_missing(cell)
                for cell, kind in zip(row, kinds, strict=False)
            )
            if is_shifted or (spaced and any(kind != {False} for kind in kinds[len(row) :])):
                raise ValueError(
                    f"{found}; write NA in an empty cell and quote a name that has spaces, or see "
                    "--delimiter and --header"
                )
            short.append(k)
        rows[k] = [*row[:width], *[""] * (width - len(row))]
    if short:
        note(
            f"{source} has fewer than {width} cells in {len(short):,} of its rows, first in line "
            f"{lines[short[0]]}; took the last cells to be empty, which is wrong if a cell "
            "has a line break without quotes"
        )
