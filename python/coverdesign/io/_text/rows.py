"""What kind of row this is, by its own cells."""

import re
from collections.abc import Sequence
from typing import Any

from .._table.numerals import is_number

Row = Sequence[Any]

_SUMMARY = re.compile(r"(?i)((grand )?totals?|sum|mean|average):?")
_RULE = re.compile(r"\s*(:?[-=_+]{3,}:?|:-+:?|-+:)?\s*")
_COMMENT = re.compile(r"#+(\s|$)")


def is_filled(cell: object) -> bool:
    """Whether a cell has more than spaces."""
    return bool(cell.strip()) if isinstance(cell, str) else cell is not None


def count_filled(row: Row) -> int:
    """How many cells have more than spaces."""
    return sum(map(is_filled, row))


def is_summary(row: Row) -> bool:
    """Whether a row that is not empty sums up the others."""
    return bool(_SUMMARY.fullmatch(str(next(filter(is_filled, row))).strip()))


def is_rule(row: Row) -> bool:
    """Whether a row that is not empty is a line drawn across the table."""
    return all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in row)


def is_remark(row: Row) -> bool:
    """Whether a row among the data begins as a comment does, and not as an id such as #12."""
    first = str(row[0])
    return bool(_COMMENT.match(first)) or (len(row) == 1 and first.startswith("#"))


def is_prose(row: Row) -> bool:
    """Whether a row is one piece of text."""
    return count_filled(row) == 1 and not any(map(is_number, row))


def numeric_columns(body: Sequence[Row], width: int) -> list[int]:
    """Those in which most rows have a number."""
    return [
        k
        for k in range(width)
        if 2 * sum(k < len(row) and is_number(row[k]) for row in body) > len(body)
    ]
