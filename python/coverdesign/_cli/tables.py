"""Sheets with further rows and columns, for writing."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..io._table.sheet import Sheet


def extended(sheet: Sheet, added: dict[str, list[Any]]) -> Sheet:
    """With further columns, whose names gain underscores until they are new."""
    names = list(sheet.names) if sheet.has_header else sheet.distinct_labels()
    for name in added:
        while name.casefold() in map(str.casefold, names):
            name += "_"
        names.append(name)
    columns = [np.fromiter(cells, dtype=object, count=len(cells)) for cells in added.values()]
    return replace(sheet, names=names, cells=[*sheet.cells, *columns], has_header=True)


def stacked(ours: Sheet, at: int, theirs: Sheet, columns: dict[int, int]) -> Sheet:
    """With another sheet's rows before row `at`. It has some of our `columns` as those; any other
    is matched by name, or added."""
    columns = dict(columns)
    if ours.altitude is not None and theirs.altitude is not None:
        columns[ours.altitude] = theirs.altitude
    spare = [k for k in range(len(theirs.names)) if k not in [*columns.values(), *theirs.derived]]
    # Their place is given in our system, and would mislead in their own.
    spare = [k for k in spare if theirs.has_header and k not in theirs.moved_from]
    for column in list(spare):
        for own in [
            k
            for k in ours.matches(theirs.names[column])
            if k not in columns and k not in ours.derived
        ][:1]:
            columns[own] = spare.pop(spare.index(column))
    whole = extended(ours, {theirs.label(k): [None] * len(ours) for k in spare})
    columns |= dict(zip(range(len(ours.names), len(whole.names)), spare, strict=False))

    def inserted(own: Any, cells: list[Any]) -> Any:
        listed = own.tolist()
        return np.fromiter([*listed[:at], *cells, *listed[at:]], dtype=object)

    blank = [None] * len(theirs)
    cells = [
        inserted(own, theirs.cells[columns[k]].tolist() if k in columns else blank)
        for k, own in enumerate(whole.cells)
    ]
    parsed = {
        k: np.insert(
            ours.numbers(k),
            at,
            theirs.numbers(columns[k]) if k in columns else np.full(len(theirs), np.nan),
        )
        for k in range(len(ours.names))
        if k in [*ours.geometry, ours.altitude]
        or (k in columns and ours.is_parsed(k) and theirs.is_parsed(columns[k]))
    }
    return replace(
        whole,
        cells=cells,
        lines=np.insert(ours.lines, at, theirs.lines),
        ids=None if ours.ids is None else inserted(ours.ids, blank),
        # The columns that ours were worked out from are empty in the new rows.
        derived=[],
        _parsed=parsed,
        _samples={},
        _is_numeric={},
    )
