"""Telling longitude from latitude by a column's name."""

import re
from collections.abc import Sequence

LONGITUDE = re.compile(r"(decimal ?)?(lon|long|lng|longitude)( (deg|degrees|dd|e|wgs ?84))?")
LATITUDE = re.compile(r"(decimal ?)?(lat|latitude)( (deg|degrees|dd|n|wgs ?84))?")


def words_of(name: str) -> str:
    """A name as the patterns take it: lower-case words, parted by spaces."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def _is_named(name: str, word: re.Pattern[str]) -> bool:
    words = words_of(name)
    return any(map(word.fullmatch, [words, *words.split()]))


def is_latitude_first(columns: Sequence[str] | None) -> bool:
    """Whether the first two names say latitude then longitude, as "site_lat", "site_lon" do."""
    if columns is None or len(columns) < 2:
        return False
    first, second = columns[:2]
    return (
        _is_named(first, LATITUDE)
        and _is_named(second, LONGITUDE)
        and not (_is_named(first, LONGITUDE) or _is_named(second, LATITUDE))
    )
