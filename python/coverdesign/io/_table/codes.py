"""Telling Namibia's NA from R's."""

import re

import numpy as np

from .._notes import note, quoted
from .numerals import Code, is_missing
from .sheet import Sheet

_TWO_CAPITALS = re.compile("[A-Z]{2}")


def _are_codes(cells: list[object]) -> bool:
    return bool(cells) and all(
        isinstance(cell, str) and _TWO_CAPITALS.fullmatch(cell.strip()) for cell in cells
    )


def keep_codes(sheet: Sheet) -> Sheet:
    """Mark NA as a value in each column whose other cells are all two capitals."""
    for column, cells in enumerate(sheet.cells):
        if sheet.is_parsed(column):
            continue
        first = [cell for cell in cells[:5].tolist() if cell is not None and cell != ""]
        if first and not _are_codes(first):
            continue
        others = [cell for cell in cells[:200].tolist() if not is_missing(cell)]
        if not _are_codes(others + sheet.sample(column)):
            continue
        if isinstance(cells, np.ndarray):
            found = np.flatnonzero(cells == "NA")
            if not len(found) or not _are_codes([cell for cell in {*cells} if cell]):
                continue
            cells.put(found, np.array([Code("NA")], dtype=object))
        elif not cells.keep_na():
            continue
        note(
            f"{sheet.source}: took 'NA' in {quoted(sheet.label(column))} for a code like the "
            "others; if it is a missing value, leave the cell empty"
        )
    return sheet
