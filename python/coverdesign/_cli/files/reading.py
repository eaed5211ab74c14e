"""Telling a file's kind from its content."""

import gc
import os
import re
import sys
from contextlib import nullcontext

from .delimited import decode, read_delimited
from .geojson import read_geojson
from .limits import check_size
from .packed import read_parquet, read_xlsx
from .sheet import Hints, Sheet

_CHUNK = 1 << 26
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as plain xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"\x00\x00\x27\x0a": "a shapefile; save it as GeoJSON",
    b"SQLite format": "a database or GeoPackage; save it as GeoJSON or CSV",
}


def read_sheet(path: str, hints: Hints) -> Sheet:
    """Read a file, or standard input for "-"."""
    source = "standard input" if path == "-" else path
    data = _read_bytes(path, source)
    for start, kind in _UNREAD.items():
        if data.startswith(start):
            raise ValueError(f"{source} is {kind}")
    # The collector would walk the growing list of rows again and again.
    gc.disable()
    try:
        if data.startswith(b"PK\x03\x04"):
            return read_xlsx(source, data, hints)
        if data.startswith(b"PAR1") and b"\0" in data:
            return read_parquet(source, data, hints)
        text = decode(source, data, hints.encoding)
        is_json = re.match(r'\s*\{\s*["}]', text) or path.lower().endswith("json")
        return (read_geojson if is_json else read_delimited)(source, text, hints)
    finally:
        gc.enable()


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
