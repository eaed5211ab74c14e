"""The engine's errors as data, and their wording for Python's users."""

from collections.abc import Iterable
from typing import NamedTuple, TypeVar


class TooLargeError(ValueError, MemoryError):
    """A job was refused, before it started, because it would not fit in memory."""


class Argument(NamedTuple):
    """An argument, with the value that it was given if that is to be shown."""

    name: str
    value: str | None


class Row(NamedTuple):
    """A row of the argument `of`."""

    of: str
    offset: int


class Column(NamedTuple):
    """A column, and its name if it has one."""

    offset: int
    name: str | None


Piece = str | Argument | Row | Column
_Kind = TypeVar("_Kind", Argument, Row, Column)


class Fault(NamedTuple):
    """What is wrong with the input, and where."""

    cause: str
    pieces: list[Piece]

    def first(self, kind: type[_Kind]) -> _Kind | None:
        """The argument, the row or the column at fault."""
        return next((piece for piece in self.pieces if isinstance(piece, kind)), None)


class Wording:
    """Spells the pieces of a message. Another front end overrides what it says otherwise."""

    def argument(self, argument: Argument) -> str:
        """Name an argument."""
        return argument.name if argument.value is None else f"{argument.name}={argument.value}"

    def row(self, row: Row) -> str:
        """Name a row."""
        return f"row {row.offset}"

    def column(self, column: Column) -> str:
        """Name a column."""
        return f"column {column.offset}" if column.name is None else f"column '{column.name}'"

    def sentence(self, pieces: Iterable[Piece]) -> str:
        """Spell a whole message."""
        return "".join(map(self._word, pieces))

    def _word(self, piece: Piece) -> str:
        if isinstance(piece, Argument):
            return self.argument(piece)
        if isinstance(piece, Row):
            return self.row(piece)
        return self.column(piece) if isinstance(piece, Column) else piece


def refusal(cause: str, pieces: list[Piece]) -> ValueError:
    """The error that the engine raises: a plain ValueError, which carries its `Fault`."""
    error = ValueError(Wording().sentence(pieces))
    vars(error)["_fault"] = Fault(cause, pieces)
    return error


def fault_of(error: ValueError) -> Fault | None:
    """The data behind an error of the engine's."""
    return vars(error).get("_fault")
