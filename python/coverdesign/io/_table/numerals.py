"""Numbers as people write them: with a decimal point or comma, and with grouped thousands."""

import decimal
import numbers
import re
from collections.abc import Iterable

MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "-", ".", "?"}
_FLAGS = {"true": 1.0, "false": 0.0}
_SPACERS = " '\u00a0\u2009\u202f\u2019"
_MINUS = "\u2212"


def _style(mark: str, grouper: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{grouper}{_SPACERS}]\d{{3}})+|\d+)"
    body = rf"(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)"
    return re.compile(rf"[-+{_MINUS}]?{body}(?:[eE][-+]?\d+)?", re.ASCII)


_STYLES = {".": _style(".", ","), ",": _style(",", ".")}
_TO_PLAIN = {
    mark: str.maketrans({mark: ".", grouper: None, _MINUS: "-"} | dict.fromkeys(_SPACERS))
    for mark, grouper in (".,", ",.")
}


class Code(str):
    """Text that is a value, though it is spelt as a sign for none."""

    __slots__ = ()


def is_missing(cell: object) -> bool:
    """Whether a cell is empty, or holds a usual sign for that."""
    if isinstance(cell, str):
        return cell.strip().casefold() in MISSING and not isinstance(cell, Code)
    return cell is None or cell != cell


def read_number(cell: object, mark: str) -> float | None:
    """The cell's value with this decimal mark, if it has one."""
    if isinstance(cell, str):
        text = cell.strip()
        return float(text.translate(_TO_PLAIN[mark])) if _STYLES[mark].fullmatch(text) else None
    if isinstance(cell, bool) or not isinstance(cell, (numbers.Real, decimal.Decimal)):
        return None
    return float(cell) if abs(float(str(cell))) < float("inf") else None


def read_flag(cell: object) -> float | None:
    """1 for True and 0 for False, as a boolean or as text in any case."""
    return _FLAGS.get(str(cell).strip().casefold())


def is_number(cell: object) -> bool:
    """Whether the cell is a number with either mark."""
    return any(read_number(cell, mark) is not None for mark in _STYLES)


def marks_shown(cells: Iterable[object]) -> set[str]:
    """The decimal marks without which some of these cells are no numbers."""
    shown = set()
    for cell in cells:
        if isinstance(cell, str):
            fitting = [mark for mark, style in _STYLES.items() if style.fullmatch(cell.strip())]
            if len(fitting) == 1:
                shown.add(fitting[0])
    return shown
