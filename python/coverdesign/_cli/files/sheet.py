"""A table as its file holds it."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._inputs.arrays import Floats, Ids
from ..console import listed, quoted
from .numerals import is_missing, is_number, marks_shown, read_flag, read_number

_SAMPLE = 200
_NOT_PLAIN = re.compile(r"[^0-9eE+\-. ]")


@dataclass(frozen=True)
class Hints:
    """What the user said about the files; None leaves it to be found out."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: int | None = None
    sheet: str | None = None
    grid_size: int = 10_000


@dataclass
class Sheet:
    """Columns of cells as they were written, and where each row came from."""

    source: str
    names: list[str]
    cells: list[NDArray[Any]]
    lines: Ids
    unit: str = "line"
    has_header: bool = True
    # Whether the file has only text, whatever its cells mean.
    is_text: bool = False
    # The decimal mark that the user gave, and the one that the file's delimiter suggests.
    decimal: str | None = None
    likely_decimal: str | None = None
    # The columns that a map's points became, and the map's own "crs" member.
    geometry: list[int] = field(default_factory=list)
    crs: Any = None
    # The unit of a map's longitudes and latitudes, such as 0.9 for grads.
    degrees_per_unit: float | None = None
    _parsed: dict[int, Floats] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, rows: Ids) -> "Sheet":
        """These rows only."""
        return replace(
            self,
            cells=[column[rows] for column in self.cells],
            lines=self.lines[rows],
            _parsed={column: values[rows] for column, values in self._parsed.items()},
        )

    def place(self, row: int) -> str:
        """Where the user finds a row."""
        return f"{self.unit} {self.lines[row]}"

    def label(self, column: int) -> str:
        """A column's name, or else its number."""
        return self.names[column].strip() or f"column {column + 1}"

    def distinct_labels(self) -> list[str]:
        """The labels, with a number after any that came before."""
        labels: dict[str, None] = {}
        for column in range(len(self.names)):
            label = self.label(column)
            while label in labels:
                label += f" ({column + 1})"
            labels[label] = None
        return list(labels)

    def matches(self, name: str) -> list[int]:
        """The columns of this name: exactly, or else but for case and spaces."""
        exact = [k for k, ours in enumerate(self.names) if ours.strip() == name.strip()]
        return exact or [k for k, ours in enumerate(self.names) if _loose(ours) == _loose(name)]

    def find(self, name: str, option: str) -> int:
        """The one column with this name, or this number counted from 1."""
        found = self.matches(name) if name.strip() else []
        if not found and name.strip().isdecimal() and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        if len(found) > 1:
            numbers = " and ".join(str(k + 1) for k in found)
            raise ValueError(
                f"columns {numbers} of {self.source} are all named {quoted(name)}; "
                f"give {option} the number"
            )
        if not found:
            has = listed(self.names) if self.has_header else f"no names; use 1 to {len(self.names)}"
            raise ValueError(
                f"{option}: no column {quoted(name)} in {self.source}, which has {has}"
            )
        return found[0]

    def sample(self, column: int) -> list[Any]:
        """Some of a column's cells, from all over it, none of them missing."""
        cells = self.cells[column][:: max(1, len(self) // _SAMPLE)].tolist()
        return [cell for cell in cells if not is_missing(cell)]

    def is_numeric(self, column: int) -> bool:
        """Whether most cells are numbers. The rest are then mistakes, to be reported."""
        sample = self.sample(column)
        return 2 * sum(map(is_number, sample)) >= len(sample) > 0

    def is_boolean(self, column: int) -> bool:
        """Whether most cells are True or False."""
        sample = self.sample(column)
        return 2 * sum(read_flag(cell) is not None for cell in sample) > len(sample)

    def texts(self, column: int) -> NDArray[Any]:
        """A column's cells as text, without the spaces around it."""
        cells = self.cells[column]
        return np.array(["" if cell is None else str(cell).strip() for cell in cells], dtype=object)

    def numbers(self, column: int) -> Floats:
        """A column's values, NaN where they are missing."""
        if column not in self._parsed:
            values = self._parse(column)
            for row in np.flatnonzero(np.isinf(values))[:1]:
                raise self._fault(int(row), column, "which is not a finite number")
            self._parsed[column] = values
        return self._parsed[column]

    def _fault(self, row: int, column: int, what: str) -> ValueError:
        return ValueError(
            f"{self.source} has {quoted(self.cells[column][row])} in {self.place(row)}, "
            f"column {quoted(self.label(column))}, {what}"
        )

    def _parse(self, column: int) -> Floats:
        cells = self.cells[column]
        if cells.dtype.kind in "iuf":
            return cells.astype(np.float64)
        if self.is_boolean(column):
            return self._parse_flags(column)
        mark = self._mark(column)
        if self.is_text and mark == "." and not _NOT_PLAIN.search("".join(cells)):
            try:
                return cells.astype(np.float64)
            except ValueError:
                pass  # The loop below finds the cell.
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells):
            value = read_number(cell, mark or ".")
            if value is None and not is_missing(cell):
                mixed = "a number with another decimal mark than others; make them agree"
                raise self._fault(
                    row, column, mixed if is_number(cell) else "which is not a number"
                )
            if mark is None and value != read_number(cell, ","):
                doubt = "which could hold decimals or thousands; give --decimal . or --decimal ,"
                raise self._fault(row, column, doubt)
            values[row] = np.nan if value is None else value
        return values

    def _parse_flags(self, column: int) -> Floats:
        values = np.full(len(self), np.nan)
        for row, cell in enumerate(self.cells[column]):
            value = read_flag(cell)
            if value is not None:
                values[row] = value
            elif not is_missing(cell):
                raise self._fault(row, column, "which is neither True nor False")
        return values

    def _mark(self, column: int) -> str | None:
        """The column's decimal mark; None if nothing tells, which leaves 1,234 in doubt."""
        if self.decimal is not None:
            return self.decimal
        cells = self.cells[column]
        own = marks_shown(self.sample(column)) or marks_shown(cells)
        if own:
            return max(own)
        numeric = filter(self.is_numeric, range(len(self.names)))
        others = marks_shown(cell for k in numeric for cell in self.sample(k))
        if any("," in cell for cell in cells if isinstance(cell, str)):
            return others.pop() if len(others) == 1 else self.likely_decimal
        return None if others == {","} else "."


def _loose(name: str) -> str:
    return re.sub(r"[\s_.]+", "", name).casefold()
