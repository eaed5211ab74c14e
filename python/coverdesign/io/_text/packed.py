"""Binary files: xlsx and Parquet."""

import io
import json
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._extras import require
from .._faults import reading
from .._gis.shapes import Layer, layer_of
from .._notes import listed, note, notes_to, quoted
from .._table.codes import keep_codes
from .._table.limits import check_size, check_width
from .._table.sheet import Hints, Sheet
from .layout import to_sheet

_MOST_WORKSHEET_ROWS = 1 << 20
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"')


def read_xlsx(source: str, data: bytes, hints: Hints) -> Sheet:
    """Read one worksheet. A formula counts by the value that was saved with it."""
    openpyxl = require("openpyxl", "reading xlsx")
    with reading(source, "xlsx"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    check_size(source, sum(member.file_size for member in archive.infolist()))
    _refuse_other_archives(source, archive.namelist())
    with reading(source, "xlsx"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    pages = [page for page in book.worksheets if page.sheet_state == "visible"]
    if hints.sheet is not None:
        pages = [p for p in book.worksheets if p.title.casefold() == hints.sheet.casefold()]
        if not pages:
            raise ValueError(
                f"--sheet: {source} has no {quoted(hints.sheet)}, only {listed(book.sheetnames)}"
            )
    records: list[tuple[int, list[Any]]] = []
    merged: list[tuple[int, int, int]] = []
    for page in pages:
        with reading(source, "xlsx"):
            records, merged = list(_records(page)), _merged_down(archive, page)
        # A cover sheet has a few lines of text, and no numbers.
        if any(isinstance(cell, (int, float)) for _, row in records[1:200] for cell in row) or (
            len(records) > 1 and len(records[-1][1]) > 1
        ):
            if len(pages) > 1:
                note(f"{source}: read the worksheet {quoted(page.title)}; see --sheet")
            break
    if merged:
        _fill_merged(source, records, merged, hints)
    return to_sheet(source, records, hints, text=False)


def _refuse_other_archives(source: str, members: list[str]) -> None:
    if {"mimetype", "content.xml"} <= {*members}:
        raise ValueError(f"{source} is an OpenDocument file; save it as xlsx or CSV")
    if members and not any(name.startswith(("xl/", "[Content_Types]")) for name in members):
        raise ValueError(
            f"{source} is a zip file of {listed(members)}, and holds no map; unpack it first"
        )


def _merged_down(archive: zipfile.ZipFile, page: Any) -> list[tuple[int, int, int]]:
    """The column, from 0, and the first and last row of each cell that spans rows. openpyxl tells
    them only of a worksheet that it holds whole."""
    number_of = require("openpyxl.utils", "reading xlsx").column_index_from_string
    found = _MERGED_DOWN.findall(archive.read(page._worksheet_path))
    return [(number_of(name.decode()) - 1, int(top), int(end)) for name, top, end in found]


def _fill_merged(
    source: str,
    records: list[tuple[int, list[Any]]],
    merged: list[tuple[int, int, int]],
    hints: Hints,
) -> None:
    """Give their values to all the rows that they span. The header keeps its gaps, by which its
    rows are joined."""
    with notes_to(lambda _: None):
        lines = to_sheet(source, records, hints, text=False).lines
    rows, filled = dict(records), []
    for column, top, end in merged:
        spanned = lines[np.searchsorted(lines, top) : np.searchsorted(lines, end, "right")].tolist()
        if len(spanned) > 1 and spanned[0] == top and column < len(rows[top]):
            filled.append(top)
            for row in map(rows.__getitem__, spanned[1:]):
                row += [None] * (column + 1 - len(row))
                row[column] = rows[top][column]
    if filled:
        note(f"{source}: a merged cell counts for each of its rows, first in row {min(filled)}")


def _records(page: Any) -> Iterator[tuple[int, list[Any]]]:
    # The size that a worksheet declares is often wrong.
    page.reset_dimensions()
    for number, cells in enumerate(page.iter_rows(), start=1):
        if number > _MOST_WORKSHEET_ROWS:
            raise ValueError("it has more rows than a worksheet can")
        row = [_shown_value(cell) for cell in cells]
        while row and row[-1] is None:
            row.pop()
        if row:
            yield number, row


def _shown_value(cell: Any) -> Any:
    # An id such as 007 is often the number 7 under the format 000.
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value


def read_parquet(source: str, data: bytes, hints: Hints) -> Sheet | Layer:
    """Read a Parquet table, or GeoParquet."""
    parquet = require("pyarrow.parquet", "reading Parquet")
    with reading(source, "Parquet"):
        file = parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        unpacked = sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups))
    check_width(source, about.num_columns)
    check_size(source, max(unpacked, 8 * about.num_rows * about.num_columns))
    if about.num_rows == 0:
        raise ValueError(f"{source} has no rows")
    with reading(source, "Parquet"):
        geo = json.loads((about.metadata or {}).get(b"geo", "{}"))
        shapes = geo.get("columns", {})
        boxes = [one["covering"]["bbox"]["xmin"][0] for one in shapes.values() if "covering" in one]
        table = file.read()
        table = table.drop_columns(
            [name for name in table.column_names if name in [*shapes, *boxes]]
        )
        cells = [
            column.to_numpy()
            if column.null_count == 0 and re.match("u?int|float|double", str(column.type))
            else np.fromiter(column.to_pylist(), dtype=object)
            for column in table.columns
        ]
    if shapes:
        geopandas = require("geopandas", "reading GeoParquet")
        with reading(source, "GeoParquet"):
            places = geopandas.read_parquet(
                io.BytesIO(data), columns=[geo["primary_column"]]
            ).geometry
        crs = None if places.crs is None else places.crs.to_wkt()
        return layer_of(
            source,
            np.asarray(places),
            crs,
            hints,
            dict(zip(table.column_names, cells, strict=True)),
        )
    lines = np.arange(1, table.num_rows + 1)
    return keep_codes(
        Sheet(
            source,
            table.column_names,
            cells,
            lines,
            "row",
            decimal=hints.decimal,
            named_place=hints.place,
        )
    )
