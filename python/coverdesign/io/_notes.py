"""Telling the user what was decided for them: as a warning, unless the command listens."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .._inputs.caller import warn_caller

_LISTENER: ContextVar[Callable[[str], None]] = ContextVar("listener", default=warn_caller)


def printable(text: str) -> str:
    """One line, in which a file's text cannot steer the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(text: str) -> None:
    """Tell the user one line."""
    print(printable(text), file=sys.stderr)


def note(text: str) -> None:
    """Tell the user of something that was decided for them."""
    _LISTENER.get()(text)


@contextmanager
def notes_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Hand each note to `listener`."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def quoted(cell: object) -> str:
    """A cell or a name, short enough for a message."""
    text = str(cell)
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def listed(names: Iterable[object]) -> str:
    """The first few names."""
    shown = [quoted(name) for name in names]
    return ", ".join(shown[:12]) + (f" and {len(shown) - 12} more" if len(shown) > 12 else "")
