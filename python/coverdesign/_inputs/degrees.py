"""Telling longitude from latitude by a column's name."""

import re
from collections.abc import Sequence

from .._core import degree_columns


def encodable(name: str) -> str:
    """A name that the engine can take, whatever bytes it came from."""
    return name.encode(errors="replace").decode()


def words_of(name: str) -> str:
    """A name as the patterns take it: lower-case words, parted by spaces."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def is_latitude_first(columns: Sequence[str] | None) -> bool:
    """Whether the first two names say latitude then longitude, as "site_lat", "site_lon" do."""
    return degree_columns([encodable(name) for name in (columns or [])[:2]]) == (1, 0)
