"""Telling a file's kind from its content."""

import gc
import os
import re
import sys
from contextlib import nullcontext
from pathlib import Path

import numpy as np

from .._extras import require
from .._rasters.kinds import TIFF_MARKS, is_raster
from ._faults import reading
from ._gis.geojson import read_geojson
from ._gis.shapes import Layer, layer_of, refuse_place
from ._gis.vector import read_folder, read_map
from ._table.limits import check_size
from ._table.place import locate
from ._table.sheet import Hints, Sheet
from ._text.delimited import decode, read_delimited
from ._text.long_text import read_long_text
from ._text.packed import read_parquet, read_xlsx

_CHUNK = 1 << 26
_RASTER = "a raster, which can only be the candidates, and must be a file"
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as plain xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    **dict.fromkeys((*TIFF_MARKS, b"CDF\x01", b"CDF\x02", b"\x89HDF", b"EHFA_HEADER"), _RASTER),
}
_ASCII_GRID = re.compile(rb"(?i)\s*ncols[ \t]+\d+\s+nrows[ \t]+\d+\s")
_HTML = re.compile(rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype\s+html|html|table)[\s>]")
_WKT_POLYGON = re.compile(r"(?i)\s*(MULTI)?POLYGON\s*Z?\s*\(")


def read_sheet(path: str, hints: Hints) -> Sheet:
    """Read a file, or standard input for "-", and find its place."""
    found = _read(path, hints)
    if isinstance(found, Layer):
        refuse_place(found.source, hints)
    return found.sheet(hints.grid_size) if isinstance(found, Layer) else found


def read_polygons(path: str, hints: Hints) -> Layer:
    """Read an outline."""
    found = _read(path, hints)
    if not isinstance(found, Layer) or found.outline is None:
        raise ValueError(f"{found.source} has no polygons to clip by")
    return found


def _read(path: str, hints: Hints) -> Sheet | Layer:
    source = "standard input" if path == "-" else path
    if os.path.isdir(path) and (folder := read_folder(Path(path), hints)) is not None:
        return folder
    if path != "-" and is_raster(path, hints.layer):
        raise ValueError(f"{source} is {_RASTER}")
    data = _read_bytes(path, source)
    if _ASCII_GRID.match(data):
        raise ValueError(f"{source} is {_RASTER}")
    if _HTML.match(data):
        raise ValueError(f"{source} is HTML; save its table as xlsx or CSV")
    for start, kind in _UNREAD.items():
        if data.startswith(start):
            raise ValueError(f"{source} is {kind}")
    # The collector would walk the growing list of rows again and again.
    gc.disable()
    try:
        found = _by_content(path, source, data, hints)
    finally:
        gc.enable()
    if isinstance(found, Sheet):
        locate(found, hints.crs)
        return (None if found.geometry or hints.has_columns else _outline_in(found, hints)) or found
    return found


def _by_content(path: str, source: str, data: bytes, hints: Hints) -> Sheet | Layer:
    if (layer := read_map(path, source, data, hints)) is not None:
        return layer
    if data.startswith(b"PK\x03\x04"):
        return read_xlsx(source, data, hints)
    if data.startswith(b"PAR1") and b"\0" in data:
        return read_parquet(source, data, hints)
    is_json = path.lower().endswith("json") or bool(re.match(rb'\x1e?\s*\{\s*"', data))
    if not is_json and (sheet := read_long_text(source, data, hints)) is not None:
        return sheet
    text = decode(source, data, hints.encoding)
    is_json = is_json or bool(re.match(r'\s*\{\s*["}]', text))
    return (read_geojson if is_json else read_delimited)(source, text, hints)


def _outline_in(sheet: Sheet, hints: Hints) -> Layer | None:
    """That of a column of polygons in WKT."""
    for column in range(len(sheet.names)):
        if sheet.sample(column) and _WKT_POLYGON.match(str(sheet.sample(column)[0])):
            shapely = require("shapely", "an outline")
            with reading(sheet.source, "WKT"):
                shapes = shapely.from_wkt(np.array([text or None for text in sheet.texts(column)]))
            table = {
                label: np.asarray(sheet.cells[k])
                for k, label in enumerate(sheet.distinct_labels())
                if k != column
            }
            return layer_of(sheet.source, shapes, None, hints, table)
    return None


def _read_bytes(path: str, source: str) -> bytes:
    if path == "-" and sys.stdin is None:
        raise ValueError("standard input is closed")
    chunks = []
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
        if path != "-":
            check_size(source, os.fstat(file.fileno()).st_size)
        # A pipe does not tell its size beforehand.
        while chunk := file.read(_CHUNK):
            chunks.append(chunk)
            check_size(source, sum(map(len, chunks)))
    return b"".join(chunks)
