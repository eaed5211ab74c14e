"""TSPLIB's files: lines of KEY: VALUE, and then sections of numbers."""

import math
import re

import numpy as np

from .._notes import note, quoted
from .._table.limits import check_width
from .._table.numerals import read_number
from .aligned import Records

_BEGINS = re.compile(r"\s*(NAME|TYPE|COMMENT|DIMENSION)\s*:")
_PLACES = ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION")
_METRICS = {"MAN": "manhattan", "MAX": "chebyshev"}


def tsplib_records(source: str, text: str) -> tuple[list[str], Records] | None:
    """The names and rows of its nodes, or else the rows of its matrix."""
    if not _BEGINS.match(text) or not re.search(r"(?m)^\s*[A-Z_]+_SECTION", text):
        return None
    keys: dict[str, str] = {}
    sections: dict[str, Records] = {}
    rows: Records = []
    for number, line in enumerate(text.splitlines(), start=1):
        key, _, value = (part.strip() for part in line.partition(":"))
        if key == "EOF":
            break
        if key.endswith("_SECTION"):
            rows = sections.setdefault(key, [])
        elif value:
            keys[key] = value
        elif key:
            rows.append((number, line.split()))
    size, kind = keys.get("DIMENSION", ""), keys.get("EDGE_WEIGHT_TYPE", "")
    section = next((name for name in _PLACES if sections.get(name)), None)
    if section is None:
        if not sections.get("EDGE_WEIGHT_SECTION") or not size.isdecimal():
            raise ValueError(f"{source} is a TSPLIB file with neither coordinates nor distances")
        form = keys.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
        return [], _matrix(source, sections["EDGE_WEIGHT_SECTION"], int(size), form)
    rows = sections[section]
    if size.isdecimal() and int(size) != len(rows):
        raise ValueError(f"{source} has {len(rows)} nodes, but its DIMENSION is {size}")
    if kind == "EXPLICIT":
        note(f"{source}: read the nodes' coordinates, and not the distances that it lists")
    if kind[:3] in _METRICS:
        note(f"{source} is meant for --metric {_METRICS[kind[:3]]}")
    if kind == "GEO":
        note(f"{source}: read its GEO coordinates as degrees and minutes, latitude first")
        rows = [(number, [row[0], *map(_degrees, row[1:])]) for number, row in rows]
    if kind in ("GEO", "GEOM"):
        return ["node", "lat", "lon"], rows
    return ["node", "x", "y", "z"][: max(3, len(rows[0][1]))], rows


def _degrees(cell: str) -> str:
    """From DDD.MM."""
    value = read_number(cell, ".")
    if value is None:
        return cell
    minutes, whole = math.modf(value)
    return str(round(whole + minutes * 5 / 3, 10))


def _matrix(source: str, rows: Records, size: int, form: str) -> Records:
    check_width(source, size)
    if not re.fullmatch(r"FULL_MATRIX|(UPPER|LOWER)(_DIAG)?_(ROW|COL)", form):
        raise ValueError(f"{source} has the unknown EDGE_WEIGHT_FORMAT {quoted(form)}")
    cells = np.array([cell for _, row in rows for cell in row], dtype=object)
    gap = int("DIAG" not in form)
    wanted = size * size if form == "FULL_MATRIX" else size * (size + 1 - 2 * gap) // 2
    if len(cells) != wanted:
        raise ValueError(f"{source} has {len(cells)} distances, but its DIMENSION needs {wanted}")
    if form == "FULL_MATRIX":
        matrix = cells.reshape(size, size)
    else:
        # One triangle by columns is the other by rows.
        is_upper = form.startswith("UPPER") == form.endswith("ROW")
        at = np.triu_indices(size, gap) if is_upper else np.tril_indices(size, -gap)
        matrix = np.full((size, size), "0", dtype=object)
        matrix[at] = matrix.T[at] = cells
    return list(enumerate(matrix.tolist(), start=1))
