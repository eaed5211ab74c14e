"""A sheet's cells as the values that a typed file holds."""

import datetime
import json
import math
import re
from dataclasses import replace
from typing import Any

from .sheet import Sheet

# A spreadsheet keeps 15 digits of a number.
_LARGEST_EXACT = 10**15


def cell_text(cell: Any) -> str:
    """A cell of any type as text."""
    if isinstance(cell, (dict, list)):
        return json.dumps(cell, ensure_ascii=False, default=str)
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time() and not cell.tzinfo:
        return cell.date().isoformat()
    return "" if cell is None or cell != cell else str(cell)


def is_plain(value: object) -> bool:
    """Whether it is nothing, or a number that every format keeps."""
    is_finite = isinstance(value, float) and math.isfinite(value)
    return is_finite or value is None or (isinstance(value, int) and abs(value) < _LARGEST_EXACT)


def _shows_ids(sheet: Sheet) -> bool:
    """A format without ids of its own has them as a last column, unless one has that name."""
    return sheet.ids is not None and not sheet.matches(sheet.id_name)


def as_written(sheet: Sheet, *, with_ids: bool) -> Sheet:
    """The names and cells of the file's own columns."""
    own = [k for k in range(len(sheet.names)) if k not in sheet.derived]
    ids = with_ids and _shows_ids(sheet)
    names, cells = [sheet.names[k] for k in own], [sheet.cells[k] for k in own]
    return replace(sheet, names=names + [sheet.id_name] * ids, cells=cells + [sheet.ids] * ids)


def typed_columns(sheet: Sheet, coordinates: list[int], *, with_ids: bool) -> list[list[Any]]:
    """Those columns. Text becomes a number if it is a coordinate, or if its whole column reads back
    the same."""
    columns = []
    for column in (k for k in range(len(sheet.names)) if k not in sheet.derived):
        is_number = column in coordinates or (column in sheet.geometry and sheet.is_parsed(column))
        is_number = is_number and sheet.is_numeric(column) and column not in sheet.angular
        values = (sheet.numbers(column) if is_number else sheet.cells[column]).tolist()
        if sheet.is_text and not is_number:
            numbers = [_faithful_number(cell) if isinstance(cell, str) else cell for cell in values]
            if all(n is not None or not cell for n, cell in zip(numbers, values, strict=True)):
                values = numbers
        columns.append([None if value != value else value for value in values])
    if with_ids and sheet.ids is not None and _shows_ids(sheet):
        columns.append(sheet.ids.tolist())
    return columns


def _faithful_number(text: str) -> float | None:
    if not re.fullmatch(r"-?\d{1,15}(\.\d{1,20})?", text, re.ASCII):
        return None
    value = float(text) if "." in text else int(text)
    return value if str(value) == text else None
