"""Checking the arguments of `read` and `write`."""

import os
from collections.abc import Iterable
from typing import Any

from .._inputs.arguments import shown
from .._inputs.systems import angular_unit


def path_of(name: str, value: Any) -> str:
    """A file's name. To a script, "-" is a file like any other."""
    if not isinstance(value, (str, os.PathLike)):
        raise TypeError(f"{name} must be a file's name, not {shown(value)}")
    path = os.path.expanduser(os.fsdecode(value))
    return os.path.join(os.curdir, path) if path == "-" else path


def text_of(name: str, value: Any, *choices: str) -> str | None:
    """Text, if it is given."""
    if value is not None and not isinstance(value, str):
        raise TypeError(f"{name} must be text, not {shown(value)}")
    if value is not None and choices and value not in choices:
        raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}")
    return value


def names_of(name: str, value: Any) -> list[str] | None:
    """Columns' names, as a list or with commas between them."""
    if value is None or isinstance(value, str):
        return None if value is None else value.split(",")
    names = list(value) if isinstance(value, Iterable) else []
    if not names or not all(isinstance(one, str) for one in names):
        raise TypeError(f"{name} must be a list of columns' names, not {shown(value)}")
    return names


def place_of(value: Any) -> tuple[str, str] | None:
    """The two columns that locate a row."""
    names = names_of("place", value)
    if names is not None and len(names) != 2:
        raise ValueError(f"place must name two columns, as in ('lon', 'lat'), not {shown(value)}")
    return None if names is None else (names[0], names[1])


def crs_named(value: Any) -> str | None:
    """From a name, an EPSG code or pyproj's object."""
    if value is None:
        return None
    crs = f"EPSG:{value}" if isinstance(value, int) else str(value)
    angular_unit(crs)
    return crs
