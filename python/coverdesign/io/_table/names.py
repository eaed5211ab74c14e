"""What the other words of a coordinate's name say. The engine knows the coordinates' own."""

import re
from typing import NamedTuple

from ..._core import axis_of as native_axis_of
from ..._core import plain_words as native_plain_words
from ..._inputs.degrees import encodable

_SOUTH, _WEST = "south|sur|sul|sud", "west|oeste|ouest|ovest"
_PARTS = {
    "degrees": "d deg degree degrees grad graus grados",
    "minutes": "m min mins minute minutes minuten minutos",
    "seconds": "s sec secs second seconds sek sekunden seg segundos",
    "side": "h hem hemi hemisphere dir direction ns ew ref",
}
_UNITS = re.compile(
    r"dec(imal)?|dd|dms|deg(rees?)?|[nsew]|north|south|east|west|wgs|\d+|geo(gr)?(afische|afiche|aficzna)?"
)


class Axis(NamedTuple):
    """Which coordinate a name stands for: "lon", "lat", "x" or "y"; its other words; and whether
    the coordinate's own word stood apart."""

    kind: str
    others: tuple[str, ...]
    is_plain: bool

    @property
    def stem(self) -> tuple[str, ...]:
        """The words that the two names of a pair share."""
        return tuple(
            word
            for word in self.others
            if not re.fullmatch(rf"[nsewoxy]|north|east|norte?|este?|{_SOUTH}|{_WEST}", word)
        )

    @property
    def is_bare(self) -> bool:
        """Whether it has no word but for its unit."""
        return all(map(_UNITS.fullmatch, self.others))

    @property
    def part(self) -> str | None:
        """Whether it is for the degrees, minutes, seconds or side of an angle alone."""
        found = [part for part, words in _PARTS.items() if {*words.split()} & {*self.others[-1:]}]
        return found[0] if found else None

    @property
    def counts_backwards(self) -> bool:
        """Whether it says degrees west, or south, and not either way."""
        back, forth = (
            ({"w", *_WEST.split("|")}, {"e", "east"})
            if self.kind == "lon"
            else ({"s", *_SOUTH.split("|")}, {"n", "north"})
        )
        return bool(back & {*self.others}) and not forth & {*self.others}


def plain_words(name: str) -> list[str]:
    """In lower case and without Latin accents, and with numbers apart."""
    return native_plain_words(encodable(name))


def axis_of(name: str) -> Axis | None:
    """None if the name is no coordinate's, or both's."""
    found = native_axis_of(encodable(name))
    return found and Axis(found[0], tuple(found[1]), found[2])


def says_place(name: str) -> bool:
    """Whether a name suits a column that has a whole place in each cell."""
    signs = (
        r"co+rd|koord|locat|locali|posit|geo|gps|lat|lon|lng|wkt|wkb|point|shape|ubicac|坐标|座標|经纬|"
        r"xy"
    )
    return bool(re.search(signs, " ".join(plain_words(name[:200]))))
