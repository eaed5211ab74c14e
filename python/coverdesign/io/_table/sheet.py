"""A table as its file holds it."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._inputs.arrays import Floats, Ids
from ..._inputs.systems import WGS84
from .._notes import listed, note, quoted
from .angles import read_angle
from .numerals import is_missing, is_number, marks_shown, read_flag, read_number

_SAMPLE = 200
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_NOT_PLAIN = re.compile(r"[^0-9eE+\-. ]")


@dataclass(frozen=True)
class Hints:
    """What the user said about the files; None leaves it to be found out."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: int | None = None
    sheet: str | None = None
    layer: str | None = None
    all_layers: bool = False
    # The two columns that locate a row, x or longitude first.
    place: tuple[str, str] | None = None
    # Whether a raster's alpha band is a "mask" or "data".
    alpha: str | None = None
    crs: str | None = None
    # Whether the user named the coordinates, so that the file is wanted as a table.
    has_columns: bool = False
    grid_size: int = 10_000


@dataclass
class Sheet:
    """Columns of cells as they were written, and where each row came from."""

    source: str
    names: list[str]
    # Arrays, or what acts as one.
    cells: list[Any]
    lines: NDArray[Any]
    unit: str = "line"
    has_header: bool = True
    # Whether the file has only text, whatever its cells mean.
    is_text: bool = False
    # The decimal mark that the user gave, and the one that the file's delimiter suggests.
    decimal: str | None = None
    likely_decimal: str | None = None
    # The names that the user gave for the columns of the place.
    named_place: tuple[str, str] | None = None
    # The columns of the place, x or longitude first, and of any altitude.
    geometry: list[int] = field(default_factory=list)
    altitude: int | None = None
    # Its system, if the file or the user names one; and on the globe its unit, such as 0.9 for
    # grads.
    crs: str | None = None
    degrees_per_unit: float | None = None
    # Whether the file itself has a geometry. If not: what was guessed about the place, why none was
    # taken, and what is wrong in it, all of which matter only if it is used.
    is_map: bool = False
    is_outline: bool = False
    place_notes: list[str] = field(default_factory=list)
    place_doubt: str | None = None
    place_fault: ValueError | None = None
    # The columns of degrees, minutes and seconds, as "x" or "y"; and those that the file lacks.
    angular: dict[int, str] = field(default_factory=dict)
    derived: list[int] = field(default_factory=list)
    # Those that had the place, before it was brought into another file's system.
    moved_from: list[int] = field(default_factory=list)
    # A map's own ids of its features, and the name that it has for them.
    ids: NDArray[Any] | None = None
    id_name: str = "fid"
    _parsed: dict[int, Floats] = field(default_factory=dict)
    _samples: dict[int, list[Any]] = field(default_factory=dict)
    _is_numeric: dict[int, bool] = field(default_factory=dict)
    _marks: list[set[str]] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, rows: Ids) -> "Sheet":
        """These rows only."""
        return replace(
            self,
            cells=[column[rows] for column in self.cells],
            lines=self.lines[rows],
            ids=None if self.ids is None else self.ids[rows],
            _parsed={column: values[rows] for column, values in self._parsed.items()},
            _samples={},
            _is_numeric={},
        )

    def derive(self, name: str, values: NDArray[Any]) -> int:
        """Add a column that is worked out from the others, and return its position."""
        while name.casefold() in (ours.strip().casefold() for ours in self.names):
            name += "_"
        self.names, self.cells = [*self.names, name], [*self.cells, values]
        self.derived = [*self.derived, len(self.names) - 1]
        return self.derived[-1]

    def use_place(self) -> list[int]:
        """The columns of the place, if it has one, once all that bears on it is said."""
        if self.place_doubt is not None or self.place_fault is not None:
            raise self.place_fault or ValueError(self.place_doubt)
        while self.place_notes:
            note(self.place_notes.pop(0))
        return self.geometry

    @property
    def system(self) -> str | None:
        """The CRS of the place. Degrees are taken for WGS 84 unless one is named."""
        return self.crs or (WGS84 if self.degrees_per_unit else None)

    def points(self) -> Floats:
        """The place of each row, in its own unit."""
        return np.column_stack([self.numbers(column) for column in self.geometry])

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
        found = exact or [k for k, ours in enumerate(self.names) if _loose(ours) == _loose(name)]
        return [k for k in found if k not in self.derived] or found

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
        if column not in self._samples:
            cells = self.cells[column][:: max(1, len(self) // _SAMPLE)].tolist()
            self._samples[column] = [cell for cell in cells if not is_missing(cell)]
        return self._samples[column]

    def is_numeric(self, column: int) -> bool:
        """Whether most cells are numbers. The rest are then mistakes, to be reported."""
        if column not in self._is_numeric:
            sample = self.sample(column)
            self._is_numeric[column] = (
                _are_plain(sample) or 2 * sum(map(is_number, sample)) >= len(sample) > 0
            )
        return self._is_numeric[column] or column in self.angular

    def is_parsed(self, column: int) -> bool:
        """Whether a column's `numbers` are at hand."""
        return column in self._parsed or self.cells[column].dtype.kind in "iuf"

    def whole_and_distinct(self, column: int) -> Floats | None:
        """A column's values, if they could be ids."""
        if not self.is_numeric(column):
            return None
        values = self.numbers(column)
        if (values[:_SAMPLE] % 1 > 0).any() or len(set(self.sample(column))) < len(
            self.sample(column)
        ):
            return None
        values = values[np.isfinite(values)]
        is_distinct = (
            len(values) > 2 and (values % 1 == 0).all() and len(np.unique(values)) == len(values)
        )
        return values if is_distinct else None

    def counts_rows(self, column: int) -> bool:
        """Whether a column numbers the rows, in any order."""
        values = self.whole_and_distinct(column)
        return values is not None and bool(np.ptp(values) == len(values) - 1)

    def is_boolean(self, column: int) -> bool:
        """Whether most cells are True or False."""
        sample = [] if self.is_numeric(column) else self.sample(column)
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
                raise self.fault(int(row), column, "which is not a finite number")
            self._parsed[column] = values
        return self._parsed[column]

    def fault(self, row: int, column: int, what: str) -> ValueError:
        """The error for one cell."""
        return ValueError(
            f"{self.source} has {quoted(self.cells[column][row])} in {self.place(row)}, "
            f"column {quoted(self.label(column))}, {what}"
        )

    def _parse(self, column: int) -> Floats:
        cells = self.cells[column]
        if cells.dtype.kind in "iuf":
            return np.asarray(cells, np.float64)
        if column in self.angular:
            return self._parse_angles(column)
        if self.is_boolean(column):
            return self._parse_flags(column)
        cells, mark = np.asarray(cells), self.mark(column)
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
                raise self.fault(row, column, mixed if is_number(cell) else "which is not a number")
            if mark is None and value != read_number(cell, ","):
                doubt = "which could hold decimals or thousands; give --decimal . or --decimal ,"
                raise self.fault(row, column, doubt)
            values[row] = np.nan if value is None else value
        return values

    def _parse_angles(self, column: int) -> Floats:
        values, axis = np.full(len(self), np.nan), self.angular[column]
        for row, cell in enumerate(self.cells[column]):
            angle = read_angle(cell)
            if angle is not None and angle[1] in ("", "°", axis):
                values[row] = angle[0]
            elif not is_missing(cell):
                raise self.fault(
                    row, column, f"which is no {'longitude' if axis == 'x' else 'latitude'}"
                )
        return values

    def _parse_flags(self, column: int) -> Floats:
        values = np.full(len(self), np.nan)
        for row, cell in enumerate(self.cells[column]):
            value = read_flag(cell)
            if value is not None:
                values[row] = value
            elif not is_missing(cell):
                raise self.fault(row, column, "which is neither True nor False")
        return values

    def mark(self, column: int) -> str | None:
        """The column's decimal mark; None if nothing tells, which leaves 1,234 in doubt."""
        if self.decimal is not None:
            return self.decimal
        cells = self.cells[column]
        is_whole = self.is_text and not re.search("[.,]", "".join(cells))
        own = set() if is_whole else marks_shown(self.sample(column)) or marks_shown(cells)
        if own or is_whole:
            return max(own, default=".")
        if not self._marks:
            numeric = filter(self.is_numeric, range(len(self.names)))
            self._marks.append(marks_shown(cell for k in numeric for cell in self.sample(k)))
        others = set(self._marks[0])
        if any("," in cell for cell in cells if isinstance(cell, str)):
            return others.pop() if len(others) == 1 else self.likely_decimal
        return None if others == {","} else "."


def _loose(name: str) -> str:
    return re.sub(r"[\s_.]+", "", name).casefold()


def _are_plain(cells: list[Any]) -> bool:
    """Whether all are text that needs no closer look to be numbers."""
    return bool(cells) and all(isinstance(cell, str) and _PLAIN.fullmatch(cell) for cell in cells)
