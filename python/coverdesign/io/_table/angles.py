"""Places as people write them: degrees with minutes, seconds and a hemisphere; and two in a
cell."""

import re

from .numerals import read_number

_NUMBER = r"\d+(?:[.,]\d+)?"
_DEGREES, _MINUTES, _SECONDS = "°º˚*", "'\u2032\u2019\u00b4`", '"\u2033\u201d'
_ANGLE = re.compile(
    rf"(?P<before>[NSEWnsew])?\s*(?P<sign>[-+\u2212])?\s*(?P<degrees>{_NUMBER})\s*(?P<mark>[{_DEGREES}d]|deg)?"
    rf"(?:(?:(?<=[{_DEGREES}dg\s])|[-:_])\s*(?P<minutes>{_NUMBER})\s*(?:[{_MINUTES}m]|min)?"
    rf"(?:(?:(?<=[{_MINUTES}mn\s])|[-:_])\s*(?P<seconds>{_NUMBER})\s*"
    rf"(?:[{_SECONDS}]|[{_MINUTES}]{{2}}|sec)?)?)?\s*(?P<after>[NSEWnsew])?",
    re.ASCII,
)
_PLAIN = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_WKT_POINT = re.compile(
    rf"(?i)(?:SRID=(\d+);)?\s*(?:MULTI)?POINT\s*(?:ZM?|M)?\s*\(+\s*({_PLAIN})\s+({_PLAIN})((?:\s+{_PLAIN})*)\s*\)+"
)
# A point as R's sf writes it into a table, and as GeoJSON.
_LISTED = rf"\s*({_PLAIN}(?:\s*,\s*{_PLAIN}){{1,2}})\s*"
_OTHER_POINT = re.compile(
    rf"c\({_LISTED}\)"
    rf'|\{{(?=[^{{}}]*"type"\s*:\s*"Point")[^{{}}]*"coordinates"\s*:\s*\[{_LISTED}\][^{{}}]*\}}'
)
# Where two angles may part: at a comma or a semicolon, after a hemisphere, or at the only space.
_PARTINGS = (
    r"\s*;\s*",
    r"\s*,\s+",
    r"\s*[,/]\s*",
    r"(?<=[NSEW])\s*(?=\d)",
    r"\s+(?=[NSEW]\s*\d)",
    r"\s+",
)


def read_angle(cell: object) -> tuple[float, str] | None:
    """The degrees in a cell; and "x" or "y" if a hemisphere says which, "°" if other marks say that
    it is an angle, and otherwise nothing."""
    if not isinstance(cell, str):
        value = read_number(cell, ".")
        return None if value is None else (value, "")
    # As in 12d30m15s, where the last letter is no hemisphere.
    text = re.sub(r"(?<=m)(\s*[\d.,]+)s", r'\1"', cell.strip())
    found = _ANGLE.fullmatch(text) if len(text) < 60 else None
    if found is None:
        # As 1.01E+01 or .5; digits that spaces group are more likely degrees and minutes.
        values = (read_number(text, mark) for mark in ".," if " " not in text)
        return next(((value, "") for value in values if value is not None), None)
    if found["before"] and found["after"]:
        return None
    side = (found["before"] or found["after"] or "").upper()
    parts = [
        found[name].replace(",", ".") for name in ("degrees", "minutes", "seconds") if found[name]
    ]
    if side and len(parts) == 1 and not found["mark"]:
        parts = _unpacked(parts[0], 2 if side in "NS" else 3)
    is_negative = found["sign"] in ("-", "\u2212")
    if any("." in part for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        return None
    if is_negative and side in ("N", "E"):
        return None
    value = sum(float(part) / 60**k for k, part in enumerate(parts))
    axis = "y" if side in ("N", "S") else "x" if side else "°" if found["mark"] else ""
    return -value if is_negative or side in ("S", "W") else value, axis


def _unpacked(text: str, digits: int) -> list[str]:
    """Degrees, minutes and seconds that are written without marks, as in 583012N."""
    whole = len(text.partition(".")[0])
    if whole < 4:
        return [text]
    # Past the degrees come pairs of digits, and a leading zero may be lacking.
    first = digits - (whole - digits) % 2
    return (
        [text[:first], text[first:]]
        if whole - first == 2
        else [text[:first], text[first : first + 2], text[first + 2 :]]
    )


def read_wkt_point(cell: object) -> tuple[float, float, float, str | None] | None:
    """Its x, y and any height, and the code of any system that it names. The point may also
    be written as sf or GeoJSON does."""
    if (
        isinstance(cell, str)
        and len(cell) < 300
        and (other := _OTHER_POINT.fullmatch(cell.strip()))
    ):
        cell = f"POINT ({(other[1] or other[2]).replace(',', ' ')})"
    found = _WKT_POINT.fullmatch(cell.strip()) if isinstance(cell, str) else None
    if found is None:
        return None
    has_height = found[4] and not re.search(r"(?i)POINT\s*M", found[0])
    return (
        float(found[2]),
        float(found[3]),
        float(found[4].split()[0] if has_height else "nan"),
        found[1],
    )


def read_two_angles(cell: object) -> list[tuple[float, str]] | None:
    """Those of a cell such as "58.1, -70.2", in their order."""
    if not isinstance(cell, str) or len(cell) > 120:
        return None
    text = cell.strip().strip("()[]").strip()
    for parting in _PARTINGS:
        parts = re.split(parting, text)
        angles = [angle for angle in map(read_angle, parts) if angle is not None]
        # Two whole numbers are more likely one with a decimal comma, or degrees and minutes.
        if len(parts) == len(angles) == 2 and (
            re.search(r"\..*\.|,.*[ ;].*,", text) or all(one[1] for one in angles)
        ):
            return angles
    return None
