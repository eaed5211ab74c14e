"""Attributes within the limits of a shapefile's table."""

import itertools
import math
from typing import Any

from .._notes import listed, note, quoted
from .._table.typed import cell_text

_LONGEST_TEXT, _LONGEST_NAME = 254, 10
# A wider whole number is read back as a double. Other numbers get 24 places, 15 of them decimals.
_WIDEST_WHOLE, _WIDEST_REAL, _DECIMALS = 18, 1e22, 15


def fitted(table: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """With short names, and as text any numbers that would be cut."""
    for value in (value for values in table.values() for value in values):
        if len(cell_text(value).encode(errors="replace")) > _LONGEST_TEXT:
            raise ValueError(
                f"a shapefile cannot hold {quoted(value)}, which is too long; write .gpkg instead"
            )
    if wide := [name for name, values in table.items() if any(map(_would_be_cut, values))]:
        note(f"wrote {listed(wide)} as text, since a shapefile would cut their numbers")
    names = _short_names(list(table))
    if cut := [name for name in table if names[name] != name]:
        note(
            f"a shapefile's names are short, so {listed(cut)} became {listed(map(names.get, cut))}"
        )
    return {
        names[name]: [cell_text(value) or None for value in values] if name in wide else values
        for name, values in table.items()
    }


def _would_be_cut(value: Any) -> bool:
    if isinstance(value, float):
        is_kept = math.isclose(round(value, _DECIMALS), value, rel_tol=1e-6)
        return abs(value) >= _WIDEST_REAL or not is_kept
    return type(value) is int and len(str(value)) > _WIDEST_WHOLE


def _short_names(names: list[str]) -> dict[str, str]:
    """Numbered as GDAL does it, but cut between letters. A name that fits is never taken away."""

    def cut(name: str, size: int) -> str:
        return name.encode(errors="replace")[:size].decode(errors="ignore").rstrip()

    found = {name: name for name in names if cut(name, _LONGEST_NAME) == name}
    taken = {name.casefold() for name in found}
    for name in (name for name in names if name not in found):
        tails = (f"{k:_>2}" if k else "" for k in itertools.count())
        tries = (cut(name, _LONGEST_NAME - len(tail)) + tail for tail in tails)
        found[name] = next(one for one in tries if one.casefold() not in taken)
        taken.add(found[name].casefold())
    return found
