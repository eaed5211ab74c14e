"""Text whose columns are named above the table, as in GSLIB's files, or stand at fixed widths."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from .._table.numerals import is_number

Records = list[tuple[int, list[str]]]

_LOOKAHEAD = 2000
_RULE = re.compile(r"[-=_+| ]+")


def _numbered(text: str) -> Iterator[tuple[int, str]]:
    return enumerate(re.split(r"\r\n|\r|\n", text), start=1)


def gslib_records(text: str) -> Records | None:
    """A title; the number of columns; a line for each one's name; and rows of numbers."""
    counted = re.match(r"[^\r\n]*(?:\r\n|\r|\n)[ \t]*(\d{1,4})(?:[ \t]+[-\d.eE+ \t]*)?[\r\n]", text)
    if counted is None:
        return None
    width, lines = int(counted[1]), list(_numbered(text))
    names = [line.strip() for _, line in lines[2 : 2 + width]]
    rows = [(number, line.split()) for number, line in lines[2 + width :] if line.strip()]
    if not width or not rows or not all(name and not is_number(name.split()[0]) for name in names):
        return None
    if len(rows[0][1]) != width or not all(map(is_number, rows[0][1])):
        return None
    return [(2 + width, [re.split(r"\s{2,}|\t|:", name)[0] for name in names]), *rows]


def fixed_width_records(text: str) -> Records | None:
    """For columns that only their positions part: where a cell holds a space, or nothing."""
    lines = [(number, line.rstrip()) for number, line in _numbered(text) if line.strip()]
    lines = [one for one in lines if not _RULE.fullmatch(one[1])]
    body = [line for _, line in lines[len(lines) // 2 :]]
    if len(body) < 2 or "\t" in text or '"' in body[0][:1] or max(map(len, body)) > 10_000:
        return None
    # Cells that one space parts, or that are quoted, line up only by chance.
    some = [line for _, line in lines[:_LOOKAHEAD]]
    if not any("  " in line for line in some) or re.fullmatch(r'"[^"]*"( "[^"]*")+', some[0]):
        return None
    # The lines above the table, a title and perhaps the names, would close the gaps between its
    # columns.
    used = _used(body)
    first = len(lines) // 2
    while first > 0 and len(_fields(wider := _used([lines[first - 1][1]], used))) >= len(
        _fields(used)
    ):
        if not any(map(is_number, lines[first - 1][1].split())):
            break
        first, used = first - 1, wider
    fields = _fields(used)
    counts = {len(line.split()) for _, line in islice(lines, max(first - 1, 0), _LOOKAHEAD)}
    if len(fields) < 2 or len(counts) == 1 or first > 20:
        return None
    if first:
        fields = _named(fields, lines[first - 1][1], body)
    rows = [
        (number, [line[start:end].strip() for start, end in fields])
        for number, line in lines[first:]
    ]
    if not any(map(is_number, rows[-1][1])) or _joins_numbers([row for _, row in rows]):
        return None
    return [(number, _nearest(line, fields)) for number, line in lines[:first]] + rows


def _joins_numbers(rows: list[list[str]]) -> bool:
    """Whether a column of numbers has two cells in one, as where the widths are not fixed."""
    return any(
        any(
            " " in cell and not is_number(cell) and all(map(is_number, cell.split()))
            for cell in column
        )
        and any(map(is_number, column))
        for column in zip(*rows, strict=True)
    )


def _used(lines: list[str], before: NDArray[np.bool_] | None = None) -> NDArray[np.bool_]:
    """Whether any line has a letter at each position."""
    used = np.zeros(max([*map(len, lines), 0 if before is None else len(before)]), dtype=bool)
    if before is not None:
        used[: len(before)] = before
    for line in lines:
        used[: len(line)] |= np.frombuffer(line.encode("utf-32-le", "replace"), np.uint32) != ord(
            " "
        )
    return used


def _fields(used: NDArray[np.bool_]) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(used, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _named(fields: list[tuple[int, int]], names: str, body: list[str]) -> list[tuple[int, int]]:
    """Words with no name over them, one space after a field, are part of it."""
    found = fields[:1]
    for (start, end), name in zip(fields[1:], _nearest(names, fields)[1:], strict=False):
        is_text = not all(is_number(line[start:end].strip()) for line in body[:_LOOKAHEAD])
        if not name and is_text and start == found[-1][1] + 1:
            start = found.pop()[0]
        found.append((start, end))
    return found if found[-1][1] == fields[-1][1] else fields


def _nearest(line: str, fields: list[tuple[int, int]]) -> list[str]:
    """Each word of a line above the table, in the field that it lies most over."""
    cells: list[list[str]] = [[] for _ in fields]
    words = list(re.finditer(r"\S+(?: \S+)*", line))
    if len(words) == 1 and len(line) < fields[-1][0]:
        return [line.strip()]
    for word in words if len(words) == len(fields) else re.finditer(r"\S+", line):
        overlaps = [min(end, word.end()) - max(start, word.start()) for start, end in fields]
        cells[int(np.argmax(overlaps))].append(word[0])
    return [" ".join(cell) for cell in cells]
