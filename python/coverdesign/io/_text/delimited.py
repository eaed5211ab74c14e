"""Text files: their encoding, their delimiter, their records."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import dropwhile, islice
from typing import Any

from .._notes import note, quoted
from .._table.angles import read_angle, read_two_angles, read_wkt_point
from .._table.limits import MOST_CELL_CHARACTERS, MOST_COLUMNS
from .._table.numerals import is_number
from .._table.sheet import Hints, Sheet
from .aligned import fixed_width_records, gslib_records
from .header import names_a_place
from .layout import to_sheet
from .margins import blanked, split_comments, unfenced
from .rows import is_prose
from .tsplib import tsplib_records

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
    head = split_comments(text)[1][:_SAMPLE_CHARACTERS]
    delimiter = delimiter or (declared[1] if declared else _find_delimiter(source, head, hints))
    return delimiter, _skips_spaces(text, delimiter)


def _skips_spaces(text: str, delimiter: str) -> bool:
    return delimiter == " " or f'{delimiter} "' in text[:_SAMPLE_CHARACTERS]


def read_delimited(source: str, text: str, hints: Hints) -> Sheet:
    """Read CSV and its kin."""
    text = unfenced(source, text)
    if hints.header is None and (nodes := tsplib_records(source, text)) is not None:
        names, rows = nodes
        told = replace(hints, header=-1 if names else 0)
        return to_sheet(source, [(-1, names), *rows], told, text=True, spaced=True)
    if hints.header is None and (records := gslib_records(text)) is not None:
        return to_sheet(source, records, replace(hints, header=records[0][0]), text=True)
    delimiter, text = dialect_of(source, text, hints)[0], _DECLARED.sub("", text, count=1)
    if not hints.header:
        text = _uncommented(source, text, delimiter)
    if delimiter == " " and hints.delimiter is None and (records := fixed_width_records(text)):
        note(f"{source}: took its columns to have fixed widths; see --delimiter")
        return to_sheet(source, records, hints, text=True)
    text = _with_doubled_quotes(text, delimiter)
    sheet = to_sheet(
        source, _records(source, text, delimiter), hints, text=True, spaced=delimiter == " "
    )
    sheet.likely_decimal = "," if delimiter == ";" else None
    return sheet


def _uncommented(source: str, text: str, delimiter: str) -> str:
    """Without the comments above the table, of which the last may be its header."""
    comments, rest = split_comments(text)
    if not comments.strip():
        return text
    below = list(islice(filter(None, _reader(rest[:_SAMPLE_CHARACTERS], delimiter)), 2))
    *earlier, last = re.findall(r"[^\r\n]*(?:\r\n|\r|\n)", comments.rstrip() + "\n")
    gap = blanked(comments[len(comments.rstrip()) :])
    kept: list[str] = []
    if below and any(map(is_number, below[0])):
        bare = last.lstrip("#% ")
        if delimiter == " " and names_a_place(bare.split()) and len(bare.split()) == len(below[0]):
            kept = [bare]
        else:
            # Rows whose ids begin with the mark may come between the header and the others.
            for line in reversed([*earlier, last]):
                cells: list[str] = next(_reader(line, delimiter), [])
                if len(cells) != len(below[0]) or (delimiter == " " and not cells[0].strip("#%/")):
                    break
                kept.insert(0, line)
                if not any(map(is_number, cells)):
                    break
    # The next row may be units, or data without numbers.
    elif (
        len(cells := next(_reader(last, delimiter), [])) > 1
        and below
        and delimiter != " "
        and (len(cells) == len(below[0]) and (names_a_place(cells) or not last.startswith("# ")))
    ):
        kept = [last]
    dropped = "".join([*earlier, last][: len(earlier) + 1 - len(kept)])
    if dropped.strip():
        note(f"{source}: passed over the comments at its top; see --header")
    return blanked(dropped) + "".join(kept) + gap[1:] + rest


def _with_doubled_quotes(text: str, delimiter: str) -> str:
    """R's write.table puts a backslash before a quote, but not before a backslash. The reading
    that gives the most rows of one length wins."""
    if '\\"' not in text:
        return text

    def faults(reading: str) -> float:
        try:
            widths = Counter(map(len, filter(None, _reader(reading, delimiter, strict=True))))
        except csv.Error:
            return 1
        return -max(widths.values(), default=0)

    inner = re.sub(rf'\\"(?![{re.escape(delimiter)}\r\n]|$)', '""', text)
    return min(text, text.replace('\\"', '""'), inner, key=faults)


def _reader(text: str, delimiter: str, *, strict: bool = False) -> Any:
    lines = io.StringIO(text, newline="")
    return csv.reader(
        (line.strip(" \r\n") + "\n" for line in lines) if delimiter == " " else lines,
        delimiter=delimiter,
        skipinitialspace=_skips_spaces(text, delimiter),
        strict=strict,
    )


def _records(source: str, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader, line = _reader(text, delimiter, strict=True), 1
    try:
        for row in reader:
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(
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
        reading = _with_doubled_quotes(head, delimiter)
        rows = list(islice(filter(None, _reader(reading, delimiter)), 400))
        # A title may be longer than the table.
        table = list(dropwhile(lambda row: len(row) == 1 and is_prose(row), rows))
        rows = (table if len(table) > 2 else rows)[:200]
        widths = Counter(map(len, rows))
        # Of two lengths as common, that of a title or a header is the less likely.
        numbered = {len(row) for row in rows[:20] if any(map(is_number, row[:50]))}
        width = max(widths, key=lambda n: (widths[n], n in numbered, n), default=0)
        count = widths[width]
        if width < 2:
            # Between spaces, most rows may have lost an empty cell.
            has_pairs = delimiter == " " and any(
                len(row) == len(rows[0])
                and all(map(is_number, row))
                and not is_number(" ".join(row))
                for row in rows[1:]
            )
            return has_pairs - 1, 0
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
