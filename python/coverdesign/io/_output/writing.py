"""Writing rows as a table or a map. Text stays text."""

import csv
import datetime
import io
import os
import re
import sys
from typing import Any

from ..._extras import require
from .._gis.vector import SHAPEFILE_PARTS
from .._notes import note, quoted
from .._table.numerals import is_number
from .._table.sheet import Sheet
from .._table.typed import as_written, cell_text, is_plain, typed_columns
from .destination import Destination, write_together
from .maps import map_files

_FORMATS = {
    "": "csv",
    ".csv": "csv",
    ".txt": "csv",
    ".tsv": "tsv",
    ".xlsx": "xlsx",
    ".geojson": "geojson",
    ".json": "geojson",
    ".gpkg": "gpkg",
    ".parquet": "parquet",
    ".geoparquet": "parquet",
    ".shp": "shp",
    ".zip": "zip",
    ".kml": "kml",
    ".gpx": "gpx",
}
_TABLES = ("csv", "tsv", "xlsx")
_FORMULA = re.compile(r"\s*[=+\-@].|[\t\r]", re.DOTALL)
_UNFIT_FOR_XLSX = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|^.{32768}", re.DOTALL)


class Output:
    """Where the rows will go: a file, or standard output."""

    def __init__(
        self, path: str | None, inputs: list[str | None], *, verbatim: bool, option: str = "-o"
    ) -> None:
        self._destination = None if path is None or path == "-" else Destination(path, inputs)
        self._verbatim = verbatim
        suffix = os.path.splitext(path or "")[1].lower()
        if suffix not in _FORMATS:
            raise ValueError(
                f"{option} {path}: the name must end in .csv, .tsv, .xlsx, .geojson, .gpkg, "
                ".parquet, .shp, .zip, .kml or .gpx"
            )
        self._format = _FORMATS[suffix]
        if self._format == "xlsx":
            require("openpyxl", "writing xlsx")
        elif self._format not in (*_TABLES, "geojson"):
            for package in ("geopandas", "pyarrow" if self._format == "parquet" else "pyogrio"):
                require(package, f"writing {path}")
        self._parts = {}
        if self._format == "shp" and path is not None:
            stem = os.path.splitext(path)[0]
            self._parts = {
                suffix: Destination(stem + suffix, inputs) for suffix in SHAPEFILE_PARTS[1:]
            }

    def check(self, sheet: Sheet | None, coordinates: list[int]) -> None:
        """Refuse now what could not be written after the search."""
        if self._format in _TABLES:
            return
        has_place = sheet is not None and bool(sheet.use_place())
        if not has_place and len(coordinates) != 2 and self._format != "parquet":
            raise ValueError(
                f"a map needs a place or two coordinates, not {len(coordinates)}; use --columns, "
                "or CSV"
            )
        if self._format in ("kml", "gpx") and (sheet is None or sheet.system is None):
            raise ValueError(
                f"{self._format.upper()} holds longitude and latitude, but the system of these "
                "coordinates is unknown; give --crs"
            )

    def write(self, sheet: Sheet, coordinates: list[int]) -> None:
        """Write every column of `sheet`. A map's points are its place, or else the
        `coordinates`."""
        if self._format == "xlsx":
            content = _xlsx(
                as_written(sheet, with_ids=True), typed_columns(sheet, coordinates, with_ids=True)
            )
        elif self._format in _TABLES:
            content = _csv(
                as_written(sheet, with_ids=True),
                "\t" if self._format == "tsv" else ",",
                self._verbatim,
            )
        else:
            files = map_files(sheet, coordinates, self._format)
            content = files.pop("")
            if self._destination is not None and self._parts:
                parts = [
                    (destination, files.get(suffix)) for suffix, destination in self._parts.items()
                ]
                write_together([*parts, (self._destination, content)])
                return
        if self._destination is not None:
            self._destination.write(content)
            return
        remaining = memoryview(content)
        while remaining:
            remaining = remaining[sys.stdout.buffer.write(remaining) :]
        sys.stdout.buffer.flush()


def _csv(sheet: Sheet, delimiter: str, verbatim: bool) -> bytes:
    rows = [[cell_text(cell) for cell in row] for row in zip(*sheet.cells, strict=True)]
    rows = [list(sheet.names), *rows] if sheet.has_header else rows
    risky = [
        (row, k)
        for row in ([] if verbatim else rows)
        for k, text in enumerate(row)
        if _FORMULA.match(text) and not is_number(text)
    ]
    if risky:
        first = quoted(risky[0][0][risky[0][1]])
        note(
            f"put an apostrophe before text that a spreadsheet would run ({len(risky)} in all, "
            f"first {first}); --verbatim leaves it out"
        )
    for row, k in risky:
        row[k] = f"'{row[k]}"
    lines = []
    for row in rows:
        # With its default line ending the writer quotes a cell with either kind of line break.
        line = io.StringIO()
        csv.writer(line, delimiter=delimiter).writerow(row)
        lines.append(line.getvalue().removesuffix("\r\n") + "\n")
    return "".join(lines).encode(errors="backslashreplace")


def _xlsx(sheet: Sheet, columns: list[list[Any]]) -> bytes:
    book = require("openpyxl", "writing xlsx").Workbook()
    page = book.active
    page.title = "design"
    rows = [tuple(sheet.names)] * sheet.has_header + list(zip(*columns, strict=True))
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            is_time = isinstance(value, (datetime.date, datetime.time))
            if is_plain(value) or (is_time and getattr(value, "tzinfo", None) is None):
                page.cell(number, column, value)
            elif _UNFIT_FOR_XLSX.search(cell_text(value)):
                raise ValueError(
                    f"xlsx cannot hold {quoted(value)}, which has a control character or is too "
                    "long; write CSV instead"
                )
            elif cell_text(value):
                page.cell(number, column, cell_text(value)).data_type = "s"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
