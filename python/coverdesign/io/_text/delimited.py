"""Text files: their encoding, their delimiter, their records."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from .._notes import note, quoted
from .._table.angles import read_angle, read_two_angles, read_wkt_point
from .._table.limits import MOST_CELL_CHARACTERS, MOST_COLUMNS
from .._table.numerals import is_number
from .._table.sheet import Hints, Sheet
from .aligned import fixed_width_records, gslib_records
from .layout import to_sheet

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Where two read equally well, the earlier is the less likely to be there by chance.
_DELIMITERS = "\t;|, "
_SPELLED = {"tab": "\t", "\\t": "\t", "space": " "}
_DECLARED = re.compile(r'\A"?sep=([^"\r\n])"?(?=[\r\n])')
_SAMPLE_CHARACTERS = 200_000


def decode(source: str, data: bytes, encoding: str | None) -> str:
    """The text of a file, in the encoding given, marked or evident."""
    known = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    head = data[:4096]
    if known is None and head.count(0) > len(head) / 4:
        known = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise ValueError(f"--encoding {known} is unknown; try utf-8, cp1252 or cp1250") from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        text = _as_western(source, data, start, known)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(
            f"{source} is not a text file, having a NUL byte in line {line}; give a table, a GIS "
            "file or a GeoTIFF"
        )
    return text.lstrip("\ufeff").rstrip("\x1a")


def _as_western(source: str, data: bytes, start: int, known: str | None) -> str:
    line = data.count(b"\n", 0, start) + 1
    # Western words have few accents in a row; other scripts have nothing else.
    foreign = re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", data) and b"\0" not in data
    if known is not None or foreign:
        raise ValueError(
            f"{source} is not {known or 'UTF-8'} text in line {line}; "
            "name its encoding, as in --encoding cp1251, or save it as UTF-8"
        )
    text = data.decode("cp1252", "replace")
    if "\0" not in text:
        sample = quoted(text[max(0, start - 8) : start + 8].strip())
        note(
            f"{source} is read as Windows-1252; if {sample} (line {line}) is wrong, see --encoding"
        )
    return text


def dialect_of(source: str, text: str, hints: Hints) -> tuple[str, bool]:
    """The delimiter, and whether spaces follow it."""
    csv.field_size_limit(MOST_CELL_CHARACTERS)
    delimiter = _SPELLED.get(hints.delimiter or "", hints.delimiter)
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise ValueError(f"--delimiter must be one character, tab or space, not {delimiter!r}")
    declared = _DECLARED.match(text)
    delimiter = delimiter or (
        declared[1] if declared else _find_delimiter(source, text[:_SAMPLE_CHARACTERS], hints)
    )
    return delimiter, _skips_spaces(text, delimiter)


def _skips_spaces(text: str, delimiter: str) -> bool:
    return delimiter == " " or f'{delimiter} "' in text[:_SAMPLE_CHARACTERS]


def read_delimited(source: str, text: str, hints: Hints) -> Sheet:
    """Read CSV and its kin."""
    if hints.header is None and (records := gslib_records(text)) is not None:
        return to_sheet(source, records, replace(hints, header=records[0][0]), text=True)
    delimiter, text = dialect_of(source, text, hints)[0], _DECLARED.sub("", text, count=1)
    if delimiter == " " and hints.delimiter is None and (records := fixed_width_records(text)):
        return to_sheet(source, records, hints, text=True)
    try:
        sheet = to_sheet(source, _records(source, text, delimiter, None), hints, text=True)
    except _BadQuoteError:
        if '\\"' not in text:
            raise
        # R's write.table puts a backslash before a quote.
        sheet = to_sheet(source, _records(source, text, delimiter, "\\"), hints, text=True)
    sheet.likely_decimal = "," if delimiter == ";" else None
    return sheet


class _BadQuoteError(ValueError):
    """A record that the csv module cannot read."""


def _reader(text: str, delimiter: str, escape: str | None, *, strict: bool) -> Any:
    lines = io.StringIO(text, newline="")
    return csv.reader(
        (line.strip(" \r\n") + "\n" for line in lines) if delimiter == " " else lines,
        delimiter=delimiter,
        escapechar=escape,
        skipinitialspace=_skips_spaces(text, delimiter),
        strict=strict,
    )


def _records(
    source: str, text: str, delimiter: str, escape: str | None
) -> Iterator[tuple[int, list[str]]]:
    reader, line = _reader(text, delimiter, escape, strict=True), 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise _BadQuoteError(
            f"{source} cannot be read from line {line} ({error}); is a quote left open?"
        ) from None


def _is_place(cell: str) -> bool:
    """Whether a cell has a point, or an angle with its marks, whose spaces are then no
    delimiters."""
    return bool(
        read_wkt_point(cell)
        or (read_angle(cell) or (0, ""))[1]
        or (", " in cell and read_two_angles(cell))
    )


def _find_delimiter(source: str, head: str, hints: Hints) -> str:
    """The delimiter that puts the most text into numbers, in rows of one length."""

    def merit(delimiter: str) -> tuple[int, int]:
        rows = list(islice(filter(None, _reader(head, delimiter, None, strict=False)), 200))
        width, count = max(Counter(map(len, rows)).items(), key=lambda x: x[::-1], default=(0, 0))
        if width < 2:
            return -1, 0
        cells = (cell for row in rows if len(row) == width for cell in row[:MOST_COLUMNS])
        digits = sum(len(cell.strip()) for cell in cells if is_number(cell) or _is_place(cell))
        return (digits, count) if digits or delimiter != " " else (-1, 0)

    best = max((d for d in _DELIMITERS if d != hints.decimal or '"' in head), key=merit)
    first, *rest = head.split(None, 20)[:20] or [""]
    if (
        best == ","
        and "," not in first
        and rest
        and all(re.fullmatch(r"-?\d+,\d+", r) for r in rest)
    ):
        raise ValueError(
            f"{source} could have one column with decimal commas, or two columns; "
            "give --decimal , or --delimiter ,"
        )
    return best
