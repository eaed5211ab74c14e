"""A long text file in a plain dialect. pandas parses its numbers, and its text stays in the file's
bytes until some is wanted."""

import codecs
import csv
import io
import itertools
import os
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._inputs.arrays import Floats
from .._notes import note, notes_to
from .._table.codes import keep_codes
from .._table.numerals import MISSING, Code
from .._table.sheet import Hints, Sheet
from .delimited import dialect_of, read_delimited
from .rows import is_summary

# A shorter file is soon read cell by cell. The dialect is told from so many bytes
# and lines at most.
_LONG = 2**20
_HEAD = 2**17
_HEAD_LINES = 400
_BYTES_AT_ONCE = 2**20
_CELLS_AT_ONCE = 2**17
_THREADS = 4
_FEW_ROWS = 20_000
# Notes that would be untrue of the whole file, or that only the closer reading follows up.
_NOT_OF_THE_HEAD = ("sums up", "end of the table", "among its rows")


@dataclass(frozen=True)
class _Text:
    """A file with one record to a line."""

    data: bytes
    encoding: str
    delimiter: str
    skips_spaces: bool
    # Where each line begins, and then where the last ends.
    starts: NDArray[np.uint32]

    def records(self, lines: NDArray[Any]) -> Iterator[list[str]]:
        """Those in these lines, counted from 1."""
        spans = zip(self.starts[lines - 1].tolist(), self.starts[lines].tolist(), strict=True)
        texts = (self.data[start:end].decode(self.encoding) for start, end in spans)
        return csv.reader(texts, delimiter=self.delimiter, skipinitialspace=self.skips_spaces)


class _Column:
    """The cells of some lines, with as much of an array's ways as a sheet needs."""

    dtype = np.dtype(object)

    def __init__(
        self, text: _Text, position: int, lines: NDArray[Any], *, has_codes: bool = False
    ) -> None:
        self._text, self._position, self._lines = text, position, lines
        self._has_codes = has_codes

    def keep_na(self) -> bool:
        """Take NA for a code from now on, and tell whether a sample of the cells has one."""
        self._has_codes = True
        return "NA" in [*self[:200], *self[:: max(1, len(self) // 1000)]]

    def __len__(self) -> int:
        return len(self._lines)

    def __iter__(self) -> Iterator[str]:
        at = self._position
        cells = (
            record[at] if at < len(record) else "" for record in self._text.records(self._lines)
        )
        return (Code(c) if c == "NA" else c for c in cells) if self._has_codes else cells

    def __getitem__(self, rows: Any) -> Any:
        lines = np.atleast_1d(self._lines[rows])
        part = _Column(self._text, self._position, lines, has_codes=self._has_codes)
        if isinstance(rows, (int, np.integer)):
            return next(iter(part))
        return part if len(part) > _FEW_ROWS else np.asarray(part)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.fromiter(self, dtype=object, count=len(self))

    def tolist(self) -> list[str]:
        """Every cell."""
        return list(self)


def read_long_text(source: str, data: bytes, hints: Hints) -> Sheet | None:
    """None unless the file is long and plain. Any fault is left for the closer reading to name."""
    encoding = hints.encoding or "utf-8"
    if len(data) < _LONG or b"\0" in data or (not data.isascii() and not _is_in(encoding, data)):
        return None
    # pandas and the csv module would keep the backslash that R puts before a quote.
    if b"\\" in data and b'\\"' in data:
        return None
    said: list[str] = []
    try:
        head = data[: data.rindex(b"\n", 0, _HEAD) + 1].decode(encoding).lstrip("\ufeff")
        head = "\n".join(head.split("\n")[:-1][:_HEAD_LINES]) + "\n"
        delimiter, skips_spaces = dialect_of(source, head, hints)
        with notes_to(said.append):
            sheet = read_delimited(source, head, replace(hints, delimiter=delimiter))
        text = _Text(data, encoding, delimiter, skips_spaces, _line_starts(data))
        is_plain = delimiter != " " and len(sheet) > 20 and not head.lstrip().startswith("{")
        is_plain = is_plain and not any(words in "".join(said) for words in _NOT_OF_THE_HEAD)
        found = _parsed(text, sheet) if is_plain and "```" not in head else None
    except (ValueError, LookupError, csv.Error, pd.errors.ParserWarning):
        return None
    if found is not None:
        # The codes are judged anew, by the whole file.
        for words in said:
            if "for a code" not in words:
                note(words)
        keep_codes(found)
    return found


def _is_in(encoding: str, data: bytes) -> bool:
    try:
        decoder = codecs.getincrementaldecoder(encoding)()
        for start in range(0, len(data), _BYTES_AT_ONCE):
            decoder.decode(data[start : start + _BYTES_AT_ONCE])
        decoder.decode(b"", final=True)
    except (UnicodeError, LookupError):
        return False
    return True


def _line_starts(data: bytes) -> NDArray[np.uint32]:
    letters, parts = np.frombuffer(data, np.uint8), [np.zeros(1, np.uint32)]
    for start in range(0, len(data), _BYTES_AT_ONCE):
        ends = np.flatnonzero(letters[start : start + _BYTES_AT_ONCE] == ord("\n"))
        parts.append((ends + start + 1).astype(np.uint32))
    return np.concatenate([*parts, np.full(int(not data.endswith(b"\n")), len(data), np.uint32)])


def _filled(
    text: _Text, lines: NDArray[Any], width: int, mark: str, numbers: dict[int, Floats]
) -> dict[int, Floats]:
    """Those of the columns that prove to be numbers. pandas parses without the GIL, so parts of the
    file go to several threads."""
    spellings = {form(word) for word in MISSING for form in (str.lower, str.upper, str.title)}
    step = max(1, _CELLS_AT_ONCE // width)

    def fill(first: int) -> set[int]:
        own = lines[first : first + step]
        chunk = text.data[text.starts[own[0] - 1] : text.starts[own[-1]]]
        part = pd.read_csv(
            io.BytesIO(chunk),
            sep=text.delimiter,
            header=None,
            names=list(range(width)),
            index_col=False,
            decimal=mark,
            encoding=text.encoding,
            skipinitialspace=text.skips_spaces,
            skip_blank_lines=False,
            keep_default_na=False,
            na_values=[*spellings, "NaN"],
            low_memory=False,
        )
        if len(part) != len(own):
            raise ValueError("a record has several lines")
        # pandas fills a short row in silence.
        open_ended = own[part[width - 1].isna().to_numpy()]
        if (
            len(open_ended)
            and chunk.count(text.delimiter.encode()) != (width - 1) * len(own)
            and any(len(row) < width and "".join(row).strip() for row in text.records(open_ended))
        ):
            raise ValueError("a record is short")
        found = {
            k
            for k in numbers
            if part[k].dtype.kind in "iuf" and not np.isinf(part[k].to_numpy()).any()
        }
        for k in found:
            numbers[k][first : first + step] = part[k].to_numpy()
        return found

    with warnings.catch_warnings(), ThreadPoolExecutor(min(_THREADS, os.cpu_count() or 1)) as pool:
        warnings.simplefilter("error", pd.errors.ParserWarning)
        kept = set.intersection(*pool.map(fill, range(0, len(lines), step)))
    return {k: numbers[k] for k in sorted(kept)}


def _parsed(text: _Text, head: Sheet) -> Sheet | None:
    """The whole file, of which `head` has the first rows."""
    width, lines = len(head.names), np.arange(head.lines[0], len(text.starts), dtype=np.int32)
    if {len(record) for record in text.records(head.lines)} != {width} or (
        head.lines[0] == 1 and text.data[0] > 127
    ):
        return None
    marks = {k: head.mark(k) for k in range(width) if head.is_numeric(k)}
    mark = "," if "," in marks.values() else "."
    # Whole numbers read the same by either mark; if a later one has the other, pandas leaves it as
    # text.
    is_whole = {
        k: "." not in "".join(head.sample(k)) and "," not in "".join(head.sample(k)) for k in marks
    }
    numbers = {k: np.empty(len(lines)) for k in marks if marks[k] == mark or is_whole[k]}
    numbers = _filled(text, lines, width, mark, numbers)
    if not numbers:
        return None
    suspects = np.flatnonzero(np.isnan(next(iter(numbers.values()))))
    is_blank = [not "".join(record).strip() for record in text.records(lines[suspects])]
    cells = [_Column(text, k, lines) for k in range(width)]
    sheet = replace(head, cells=cells, lines=lines, _parsed=numbers, _samples={}, _is_numeric={})
    if any(is_blank):
        sheet = sheet.take(
            np.delete(np.arange(len(lines)), list(itertools.compress(suspects, is_blank)))
        )
    while len(sheet) > 1 and is_summary(next(text.records(sheet.lines[-1:]))):
        note(f"{head.source}: left out line {sheet.lines[-1]}, which sums up the others")
        sheet = sheet.take(np.arange(len(sheet) - 1))
    return sheet
