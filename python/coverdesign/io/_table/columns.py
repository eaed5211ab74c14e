"""Deciding which columns are coordinates, and saying where that may surprise."""

import re
import shlex

import numpy as np

from ..._inputs.degrees import words_of
from .._notes import listed, note, quoted
from .names import axis_of
from .numerals import is_number
from .sheet import Sheet

_ID = re.compile(
    r"(.* )?(id|[fogu]id|objectid|index|idx|no|nr|num|number|code|key|label|row|rowid|rownames?)"
    r"|id .*|unnamed.*|site|station|plot|sample|record|zip|index level \d+"
)
# These name a row even as 1.1 and 1.2 do, where an index or a number may well be a measure.
_SURE_ID = re.compile(r"(.* )?(id|code|key|label|rownames?)|id .*|unnamed.*|site|station|plot|")
_WITH_A_SIGN = re.compile(r"\s*[<>~$€£]?\s*-?\d[\d.,]*\s*[%€]?\s*")
_SWAMPING = 100


def degree_pair(sheet: Sheet, among: list[int]) -> list[int]:
    """The longitude and latitude, if they are among these columns."""
    return sheet.geometry if sheet.degrees_per_unit and {*sheet.geometry} <= {*among} else []


def _is_id(sheet: Sheet, column: int) -> bool:
    name = sheet.names[column]
    if sheet.has_header and column == 0 and not name.strip():
        return True
    if _ID.fullmatch(words := words_of(name)):
        if not sheet.is_numeric(column) or not _has_fractions(sheet, column):
            return True
        sample = sheet.sample(column)
        return bool(_SURE_ID.fullmatch(words)) and len({*sample}) == len(sample)
    if any(re.fullmatch(r"\s*0\d+\s*", str(cell)) for cell in sheet.sample(column)):
        return True
    values = sheet.whole_and_distinct(column)
    rises = values is not None and column == 0 and bool((np.diff(values) > 0).all())
    return rises or sheet.counts_rows(column)


def _has_fractions(sheet: Sheet, column: int) -> bool:
    try:
        return bool((sheet.numbers(column) % 1 > 0).any())
    except ValueError:
        # Ids may be such as 12 and 12b.
        return False


def _note_numbers_beside(sheet: Sheet, free: list[int]) -> None:
    """Name the numeric columns that the place leaves out."""
    is_derived = bool({*sheet.geometry} & {*sheet.derived}) and not sheet.is_map
    others = [
        k
        for k in free
        if k not in [*sheet.geometry, *sheet.moved_from]
        and sheet.is_numeric(k)
        and not (is_derived and axis_of(sheet.names[k]))
    ]
    if not others:
        return
    words = {k: words_of(sheet.names[k]) for k in others}
    measures = [k for k in others if words[k] and not _ID.fullmatch(words[k])]
    example = [
        name
        if (name := sheet.names[k].strip()) and "," not in name and sheet.matches(name) == [k]
        else str(k + 1)
        for k in [*sheet.geometry, *measures[:1]]
    ]
    note(
        f"only the place is used, and not the numbers in {listed(map(sheet.label, others))}; to "
        f"use some, list them {'as ' * bool(measures)}in --columns"
        + f" {shlex.quote(','.join(example))}"
        * bool(measures)
    )


def _has_some_numbers(sheet: Sheet, column: int) -> bool:
    """Whether a column that is not numeric may have been meant to be, as one with <0.5 or 12%."""
    sample = sheet.sample(column)
    return not sample or any(is_number(c) or _WITH_A_SIGN.fullmatch(str(c)) for c in sample)


def choose_columns(
    sheet: Sheet, wanted: str | None, reserved: list[int], *, text: bool, flags: bool
) -> list[int]:
    """The coordinates. `reserved` columns have another job.

    `text` lets categories in, and `flags` columns of True and False.
    """
    if wanted is not None:
        chosen = [sheet.find(name, "--columns") for name in wanted.split(",")]
        if len(set(chosen)) < len(chosen):
            raise ValueError(f"--columns {wanted} names a column twice")
        return chosen
    free = [k for k in range(len(sheet.names)) if k not in reserved and k not in sheet.derived]
    is_free = not {*sheet.geometry} & {*reserved}
    if is_free and (sheet.is_map or not text) and sheet.use_place():
        for column in sheet.geometry:
            if not sheet.is_map and len(sheet) > 10 and sheet.counts_rows(column):
                note(f"{quoted(sheet.label(column))} looks like a row number; see --columns")
        _note_numbers_beside(sheet, free)
        return sheet.geometry
    booleans = [k for k in free if sheet.is_boolean(k)]
    usable = [k for k in free if text or sheet.is_numeric(k) or (flags and k in booleans)]
    ids = [k for k in usable if _is_id(sheet, k) or _names_each_row(sheet, k)]
    chosen = [k for k in usable if k not in ids]
    if not chosen:
        raise ValueError(
            f"{sheet.source} has no column that looks like a coordinate, among "
            f"{listed(map(sheet.label, range(len(sheet.names))))}; choose with --columns"
        )
    if ids:
        note(f"left out as ids or row numbers: {listed(map(sheet.label, ids))}; see --columns")
    # Where values are only compared, a column of text may well have been meant to count.
    unused = [
        k
        for k in free
        if k not in usable and (flags or k in booleans or _has_some_numbers(sheet, k))
    ]
    if unused:
        note(f"left out as not numbers: {listed(map(sheet.label, unused))}; see --columns")
    for column in chosen:
        if len(sheet) > 10 and sheet.whole_and_distinct(column) is not None:
            note(f"{quoted(sheet.label(column))} is used, but could be an id; see --columns")
    return chosen


def _names_each_row(sheet: Sheet, column: int) -> bool:
    sample = list(map(str, sheet.sample(column)))
    is_text = not (sheet.is_numeric(column) or sheet.is_boolean(column))
    return is_text and len(set(sample)) == len(sample) > 2


def note_swamping(ranges: dict[str, float]) -> None:
    """Say so if one column's range leaves another no say."""
    ranges = {name: extent for name, extent in ranges.items() if extent > 0}
    widest = max(ranges, key=lambda name: ranges[name], default="")
    swamped = [name for name, extent in ranges.items() if _SWAMPING * extent < ranges[widest]]
    if swamped:
        note(
            f"the range of {quoted(widest)}, {ranges[widest]:.4g}, swamps that of "
            f"{listed(swamped)}; use --scale range, or choose with --columns"
        )
