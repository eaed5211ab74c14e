"""Writing rows as a table or a map. Text stays text."""

import csv
import datetime
import io
import os
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ..._extras import require
from .._notes import note, notes_to, quoted
from .._table.numerals import is_number
from .._table.sheet import Sheet
from .._table.typed import as_written, cell_text, is_plain, typed_columns
from .destination import Destination, write_together
from .geopackage import JOURNALS, check_layer, is_database, put_layer
from .maps import map_files
from .neighbours import check_archive, shapefile_parts, stale_indexes

LAYER = "design"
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
# What a worksheet, a file and a GeoPackage's table can all be called.
_LAYER_NAME = re.compile(r"(?!gpkg|rtree_|sqlite_)\w([\w .-]{0,29}\w)?", re.IGNORECASE)
_XLSX_ROWS, _XLSX_COLUMNS = 1_048_576, 16_384
_FORMULA = re.compile(r"\s*[=+\-@].|[\t\r]", re.DOTALL)
_UNFIT_FOR_XLSX = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|^.{32768}", re.DOTALL)


class Output:
    """Where the rows will go: a file, or standard output."""

    def __init__(
        self,
        path: str | None,
        inputs: list[str | None],
        *,
        verbatim: bool,
        option: str = "-o",
        layer: str = LAYER,
    ) -> None:
        self._destination = None if path is None or path == "-" else Destination(path, inputs)
        self._verbatim, self._layer = verbatim, layer
        if not _LAYER_NAME.fullmatch(layer):
            raise ValueError(
                f"--output-layer must be a name of up to 31 letters, digits, spaces, dots and "
                f"dashes that a GeoPackage does not reserve, not {quoted(layer)}"
            )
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
        self.is_table = self._format in _TABLES
        self.needs_place = not self.is_table and self._format != "parquet"
        self._parts = {}
        if self._destination is None:
            return
        if self._format == "shp":
            self._parts = shapefile_parts(self._destination, inputs)
        elif self._format in ("xlsx", "zip"):
            check_archive(self._destination, self._format, layer)
        elif self._format == "gpkg" and is_database(self._destination):
            check_layer(self._destination, layer)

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
        self.prepare(sheet, coordinates)()

    def prepare(self, sheet: Sheet, coordinates: list[int]) -> Callable[[], None]:
        """Refuse rows that the format cannot hold, and return what then writes them."""
        destination, files = self._destination, self._files(sheet, coordinates)
        if destination is None:
            return partial(_print, files[""])
        parts = [(part, files.get(suffix)) for suffix, part in self._parts.items()]

        def add_layer(path: Path) -> None:
            # Its notes have been given.
            with notes_to(lambda _: None):
                map_files(sheet, coordinates, "gpkg", self._layer, path)

        def write() -> None:
            stale = stale_indexes(destination) if self._format == "shp" else []
            if self._format == "gpkg":
                if is_database(destination):
                    put_layer(destination, self._layer, add_layer)
                    return
                stale = [Path(f"{destination.path}{ending}") for ending in JOURNALS]
            write_together([*parts, (destination, files[""])], filter(os.path.lexists, stale))

        return write

    def _files(self, sheet: Sheet, coordinates: list[int]) -> dict[str, bytes]:
        if not self.is_table:
            return map_files(sheet, coordinates, self._format, self._layer)
        own = as_written(sheet, with_ids=True)
        if self._format == "xlsx":
            return {"": _xlsx(own, typed_columns(sheet, coordinates, with_ids=True), self._layer)}
        return {"": _csv(own, "\t" if self._format == "tsv" else ",", self._verbatim)}


def _print(content: bytes) -> None:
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


def _xlsx(sheet: Sheet, columns: list[list[Any]], title: str) -> bytes:
    if len(sheet) + sheet.has_header > _XLSX_ROWS or len(columns) > _XLSX_COLUMNS:
        raise ValueError(
            f"xlsx cannot hold {len(sheet):,} rows of {len(columns):,} columns; write CSV instead"
        )
    book = require("openpyxl", "writing xlsx").Workbook()
    page = book.active
    page.title = title
    rows = [tuple(sheet.names)] * sheet.has_header + list(zip(*columns, strict=True))
    for number, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            is_time = isinstance(value, (datetime.date, datetime.time))
            # A spreadsheet's calendar begins in 1900.
            is_time = is_time and getattr(value, "year", 1900) >= 1900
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
