"""The library's errors, in terms of files, lines and options."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from .._errors import Argument, Row, Wording, fault_of
from ..io._table.sheet import Sheet

_OPTIONS = {"n": "-n", "ids": "the design", "design": "the design"}


@dataclass(frozen=True)
class _CommandWording(Wording):
    sheets: Mapping[str, Sheet]

    def argument(self, argument: Argument) -> str:
        if argument.name in self.sheets:
            return self.sheets[argument.name].source
        option = _OPTIONS.get(argument.name, f"--{argument.name.lower().replace('_', '-')}")
        return option if argument.value is None else f"{option} {argument.value}"

    def row(self, row: Row) -> str:
        sheet = self.sheets.get(row.of)
        return f"row {row.offset + 1}" if sheet is None else sheet.place(row.offset)


@contextmanager
def explaining(sheets: Mapping[str, Sheet]) -> Iterator[None]:
    """Reword the engine's errors. `sheets` has the file behind each argument that is a table."""
    try:
        yield
    except ValueError as error:
        fault = fault_of(error)
        if fault is None:
            raise
        # Where a table is refused as such, it is the option that must go.
        named = {} if fault.cause == "Incompatible" else sheets
        raise ValueError(_CommandWording(named).sentence(fault.pieces)) from error
