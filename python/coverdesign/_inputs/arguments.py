"""Type checks on plain arguments. The engine checks their values."""

import inspect
import numbers
import reprlib
from typing import Any

import numpy as np

from .._core import core_count


def shown(value: object) -> str:
    """Abbreviate a value for an error message."""
    return f"{reprlib.repr(value)} ({type(value).__name__})"


def _unwrapped(value: Any) -> Any:
    return value[()] if isinstance(value, np.ndarray) and value.ndim == 0 else value


def number(argument: str, value: object) -> float:
    """Accept a real number that is not a boolean."""
    value = _unwrapped(value)
    # The abstract class is asked last, since that is slow beside a small search.
    is_real = isinstance(value, (int, float, numbers.Real))
    # To NumPy a duration is an integer.
    if not is_real or isinstance(value, (bool, np.timedelta64)):
        raise TypeError(f"{argument} must be a number, not {shown(value)}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{argument} is too large: {shown(value)}") from None


def whole_number(argument: str, value: object, low: int, high: int = 2**53) -> int:
    """Accept a whole number from `low` to `high`."""
    real = number(argument, value)
    if not (real.is_integer() and low <= real <= high):
        limits = (
            f"of at least {low}" if high == 2**53 and not real > high else f"from {low} to {high}"
        )
        raise ValueError(f"{argument} must be a whole number {limits}, not {value}")
    return int(real)


def text(argument: str, value: object) -> str:
    """Accept a string."""
    if not isinstance(value, str):
        raise TypeError(f"{argument} must be a string, not {shown(value)}")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise ValueError(f"{argument} is not valid text: {shown(value)}") from None
    return value


def flag(argument: str, value: object) -> bool:
    """Accept whatever is either true or false."""
    try:
        return bool(value)
    except (TypeError, ValueError):
        raise TypeError(f"{argument} must be True or False, not {shown(value)}") from None


def takes(function: Any, count: int) -> bool:
    """Whether it can be called with so many arguments, as far as its signature tells."""
    try:
        inspect.signature(function, follow_wrapped=False).bind(*range(count))
    except TypeError:
        return False
    except ValueError:
        # Some compiled functions have no signature.
        pass
    return True


class EveryCore(int):
    """This machine's cores. A run that is sent to another machine counts them again there."""


def worker_count(workers: object) -> int | None:
    """Read `workers`. None leaves it to the engine, and SciPy's -1 stands for every core."""
    if workers is None:
        return None
    count = number("workers", workers)
    if count == -1:
        return EveryCore(core_count())
    if count < 1 or not count.is_integer():
        raise ValueError(
            f"workers must be a whole number of at least 1, or -1 for every core, not {workers}"
        )
    return whole_number("workers", workers, 1)
