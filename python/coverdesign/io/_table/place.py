"""Finding the place among a table's columns: by their names, confirmed by their values."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..._inputs.arrays import Floats
from ..._inputs.systems import WGS84, angular_unit
from .._notes import listed, quoted
from .angles import read_angle, read_two_angles, read_wkt_point
from .names import Axis, axis_of, plain_words, says_place
from .numerals import is_missing, is_number
from .sheet import Sheet

# Two pairs are the same places if they differ by less than this many degrees.
_SAME_PLACE = 0.02
_PROBES = 200
# The names of a column of hemispheres, wherever it stands; and of other columns of N and S.
_SIDES = {"lon": "ew|we|eorw|eastwest|hemisphere", "lat": "ns|sn|nors|northsouth|hemisphere"}
_NO_SIDES = re.compile(r"aspect|expos|facing|orient|slope|bank|shore|wind|heading|bearing|bound")


@dataclass
class _Pair:
    """Two columns that may be the place, x or longitude first."""

    columns: list[int]
    is_angular: bool
    # Lower for a name that leaves less doubt.
    doubt: int = 0
    crs: str | None = None
    notes: list[str] = field(default_factory=list)


def locate(sheet: Sheet, crs: str | None) -> None:
    """Set a table's geometry, or what keeps it from having one. `crs` is the user's word for its
    system."""
    if sheet.named_place is not None:
        locate_at(sheet, sheet.named_place, crs)
        return
    axes = {
        k: axis for k, name in enumerate(sheet.names) if (axis := axis_of(name)) and sheet.sample(k)
    }
    pairs = [*_named_pairs(sheet, axes, "lon", "lat"), *_named_pairs(sheet, axes, "x", "y")]
    fitting = [pair for pair in pairs if pair.is_angular and _fit(sheet, pair.columns, crs)]
    if not fitting:
        by_values = _hemisphere_pair(sheet) or _in_one_cell(sheet, crs)
        fitting = [pair for pair in by_values if pair.is_angular and _fit(sheet, pair.columns, crs)]
        pairs += by_values
    planar = [pair for pair in pairs if not pair.is_angular]
    is_projected = crs is not None and angular_unit(crs) is None
    rivals = (planar or fitting if is_projected else fitting or planar) or pairs
    if not rivals:
        sheet.place_notes, sheet.place_doubt = _lookalikes(sheet, axes), _unreadable(sheet, axes)
        return
    least = min(pair.doubt for pair in rivals)
    best, *others = [pair for pair in rivals if pair.doubt == least]
    if not all(_agree(sheet, best, other) for other in others):
        names = dict.fromkeys(sheet.label(k) for pair in [best, *others] for k in pair.columns)
        sheet.place_doubt = (
            f"{sheet.source} has several columns that could be the coordinates: {listed(names)}; "
            "choose with --place or --columns"
        )
        return
    best = min([best, *others], key=lambda pair: -sum(len(sheet.sample(k)) for k in pair.columns))
    adopt(sheet, best.columns, best.crs or crs, is_angular=best.is_angular)
    sheet.place_notes += best.notes
    if any(pair.doubt > least and not _agree(sheet, best, pair) for pair in rivals):
        sheet.place_notes.append(
            f"of several pairs, took {listed(map(sheet.label, best.columns))} for the place; see "
            "--place or --columns"
        )


def locate_at(sheet: Sheet, names: tuple[str, str], crs: str | None) -> None:
    """The same, where the user has said which columns locate a row, x or longitude first."""
    columns = [sheet.find(name, "--place") for name in names]
    if columns[0] == columns[1]:
        raise ValueError(f"--place {','.join(names)} names a column twice")
    axes = {k: axis for k, name in enumerate(sheet.names) if (axis := axis_of(name))}
    kinds, notes = [], []
    for column in columns:
        if not _holds_angles(sheet, column):
            what = (
                f"{quoted(sheet.sample(column)[0])}, which is no coordinate,"
                if sheet.sample(column)
                else "nothing"
            )
            raise ValueError(
                f"--place: {sheet.source} has {what} in the column {quoted(sheet.label(column))}"
            )
        sides = {(read_angle(cell) or (0, ""))[1] for cell in sheet.sample(column)}
        named = axes[column].kind if column in axes else ""
        kinds.append(
            "lon" if "x" in sides else "lat" if "y" in sides else named or "°" * ("°" in sides)
        )
    if kinds == ["lat", "lon"]:
        columns, kinds = columns[::-1], kinds[::-1]
        notes.append("--place has the latitude first, so its columns are taken the other way round")
    is_angular = kinds[0] in ("lon", "°") and kinds[1] in ("lat", "°")
    labels = " and ".join(quoted(sheet.label(column)) for column in columns)
    for k, column in enumerate(columns):
        if is_angular and column in axes and axes[column].kind == kinds[k]:
            columns[k] = _whole_angle(sheet, axes, column, notes)
        elif not sheet.is_numeric(column):
            sheet.angular[column] = "xy"[k]
    adopt(sheet, columns, crs, is_angular=is_angular or bool({*columns} & {*sheet.angular}))
    if sheet.degrees_per_unit:
        notes.append(f"took {labels} for longitude and latitude")
    elif not sheet.place_notes:
        could_be = crs is None and _fit(sheet, columns, None)
        notes.append(
            f"took {labels} for x and y on a plane"
            + "; if they are degrees, give --crs EPSG:4326" * could_be
        )
    sheet.place_notes += notes


def locate_among(sheet: Sheet, columns: list[int], crs: str | None) -> None:
    """The same, where the user has named two `columns` that may be a place."""
    if len(columns) != 2 or sheet.is_map or sheet.named_place or {*columns} == {*sheet.geometry}:
        return
    axes = {k: axis for k in columns if (axis := axis_of(sheet.names[k])) and sheet.sample(k)}
    for pair in [*_named_pairs(sheet, axes, "lon", "lat"), *_named_pairs(sheet, axes, "x", "y")]:
        adopt(sheet, pair.columns, crs, is_angular=pair.is_angular)
        sheet.place_notes += pair.notes
    if crs is not None and not sheet.geometry:
        adopt(sheet, columns, crs, is_angular=False)


def adopt(sheet: Sheet, columns: list[int], crs: str | None, *, is_angular: bool) -> None:
    """Take two columns for the place, as longitude and latitude if their names and values say
    so."""
    names, unit = listed(map(sheet.label, columns)), None if crs is None else angular_unit(crs)
    sheet.geometry, sheet.place_doubt, sheet.place_notes = columns, None, []
    sheet.crs, sheet.degrees_per_unit = crs, unit
    if is_angular and unit is None and _fit(sheet, columns, None):
        sheet.crs, sheet.degrees_per_unit = None, 1.0
    elif is_angular and crs is None and _fit(sheet, columns[::-1], None):
        sheet.degrees_per_unit = 1.0
    elif is_angular and crs is None:
        sheet.place_notes.append(
            f"{names} are no degrees, and are treated as planar; see --crs, or if they are DDMMSS "
            "add each hemisphere's letter"
        )


def _probe(sheet: Sheet, column: int) -> Floats:
    """A column's values in some rows, NaN where they cannot be read."""
    rows = slice(None, None, max(1, len(sheet) // _PROBES))
    if sheet.is_parsed(column):
        return sheet.numbers(column)[rows]
    return np.array(
        [(read_angle(cell) or [np.nan])[0] for cell in sheet.cells[column][rows].tolist()]
    )


def _fit(sheet: Sheet, columns: list[int], crs: str | None) -> bool:
    """Whether most values can be longitudes and latitudes. The others are then faults, to be
    named."""
    unit = (crs and angular_unit(crs)) or 1
    values = np.abs([_probe(sheet, column) for column in columns]) * unit
    values = values[
        :, np.isfinite(values).all(axis=0) & ~np.isin(values, [999, 9999, 99999]).any(axis=0)
    ]
    return bool(values.size) and bool(((values[0] <= 360) & (values[1] <= 90)).mean() > 0.6)


def _agree(sheet: Sheet, first: _Pair, second: _Pair) -> bool:
    gaps = np.abs(
        [
            _probe(sheet, a) - _probe(sheet, b)
            for a, b in zip(first.columns, second.columns, strict=True)
        ]
    )
    gaps = gaps[np.isfinite(gaps)]
    return bool(gaps.size) and bool(gaps.max() <= _SAME_PLACE * first.is_angular)


def _holds_angles(sheet: Sheet, column: int) -> bool:
    sample = sheet.sample(column)
    return sheet.is_numeric(column) or 2 * sum(
        read_angle(cell) is not None for cell in sample
    ) > len(sample)


def _named_pairs(sheet: Sheet, axes: dict[int, Axis], first: str, second: str) -> Iterator[_Pair]:
    is_angular, sides = first == "lon", []
    for kind in (first, second):
        own = [k for k, axis in axes.items() if axis.kind == kind]
        usable = [
            k for k in own if (_holds_angles(sheet, k) if is_angular else sheet.is_numeric(k))
        ]
        whole = [k for k in usable if not is_angular or not _is_lesser_part(axes, k)]
        # R names a column of row numbers X.
        sides.append([k for k in whole if len(whole) == 1 or not sheet.counts_rows(k)] or whole)
    matches = [
        pair for pair in itertools.product(*sides) if axes[pair[0]].stem == axes[pair[1]].stem
    ]
    if not matches:
        matches = [
            pair for pair in itertools.product(*sides) if all(axes[k].is_plain for k in pair)
        ]
    for pair in matches[:_PROBES]:
        found = _Pair(list(pair), is_angular, sum(not axes[k].is_bare for k in pair))
        if is_angular and _is_measure(sheet, axes, pair):
            continue
        if is_angular:
            found.columns = [_whole_angle(sheet, axes, column, found.notes) for column in pair]
        yield found


def _is_measure(sheet: Sheet, axes: dict[int, Axis], pair: tuple[int, ...]) -> bool:
    """The words for longitude and latitude also mean length and width, in some languages."""
    words = {word for k in pair for word in (*plain_words(sheet.names[k]), *axes[k].others)}
    is_doubtful = bool(
        words & {"lange", "laenge", "lengte", "dlugosc", "długosc", "delka", "hosszusag"}
    )
    if is_doubtful:
        return bool(words & {"mm", "cm", "m"}) or (
            not any("geo" in word or "grad" in word for word in words)
            and not _are_fine(sheet, pair)
        )
    return not all(axes[k].is_plain for k in pair) and not _fit(sheet, list(pair), None)


def _are_fine(sheet: Sheet, pair: tuple[int, ...]) -> bool:
    """Whether the values have more than two decimals, as places do."""
    values = np.concatenate([_probe(sheet, column) for column in pair])
    return bool((np.abs(values - values.round(2)) > 1e-9).mean() > 0.5)


def _siblings(axes: dict[int, Axis], column: int) -> dict[str | None, int]:
    """The columns for each part of the same angle."""

    def stem(axis: Axis) -> tuple[str, ...]:
        return (axis.kind, *axis.others[: -1 if axis.part else None])

    return {axis.part: k for k, axis in axes.items() if stem(axis) == stem(axes[column])}


def _is_lesser_part(axes: dict[int, Axis], column: int) -> bool:
    return axes[column].part not in (None, "degrees") and bool(
        {None, "degrees"} & {*_siblings(axes, column)}
    )


def _holds_sides(sheet: Sheet, column: int, kind: str) -> bool:
    words = ("e", "w", "east", "west") if kind == "lon" else ("n", "s", "north", "south")
    sample = sheet.sample(column)
    return bool(sample) and all(str(cell).strip().lower() in words for cell in sample)


def _side_of(sheet: Sheet, kind: str, parts: dict[str | None, int]) -> int | None:
    """The column with an angle's hemispheres: one that is named so, or the next."""
    names = ["".join(plain_words(name[:200])) for name in sheet.names]
    after = max(parts.values()) + 1
    beside = [after] if after < len(names) and not _NO_SIDES.search(names[after]) else []
    named = [k for k, name in enumerate(names) if re.fullmatch(_SIDES[kind], name)]
    sides = (parts.get("side"), *beside, *named)
    return next((k for k in sides if k is not None and _holds_sides(sheet, k, kind)), None)


def _whole_angle(sheet: Sheet, axes: dict[int, Axis], column: int, notes: list[str]) -> int:
    """The column, or a new one, that has its angle in signed degrees."""
    axis, parts = axes[column], _siblings(axes, column)
    if not all(map(is_number, sheet.sample(column))):
        sheet.angular[column] = "x" if axis.kind == "lon" else "y"
    probe = _probe(sheet, column)
    is_split = "minutes" in parts and bool((np.nan_to_num(probe) % 1 == 0).all())
    side = _side_of(sheet, axis.kind, parts)
    if side is None and axis.kind == "lon" and "o" in axis.others and not (probe < 0).any():
        notes.append(f"took {quoted(sheet.label(column))} for east; if O is west, write W")
    is_backwards = axis.counts_backwards and not (probe < 0).any()
    if not is_split and side is None and not is_backwards:
        return column
    values, used = sheet.numbers(column), [column]
    for part, share in (("minutes", 60), ("seconds", 3600)):
        if is_split and part in parts:
            values = values + np.copysign(sheet.numbers(parts[part]), values) / share
            used.append(parts[part])
    if side is not None:
        is_far_side = [text[:1].upper() in ("S", "W") for text in sheet.texts(side)]
        values, used = np.where(is_far_side, -np.abs(values), values), [*used, side]
    elif is_backwards:
        values = -values
    how = "together" if len(used) > 1 else f"as degrees {'west' if axis.kind == 'lon' else 'south'}"
    notes.append(f"read {listed(map(sheet.label, used))} {how}")
    return sheet.derive(axis.kind, values)


def _texts(sheet: Sheet) -> list[int]:
    columns = range(len(sheet.names))
    return [
        k
        for k in columns
        if sheet.sample(k) and isinstance(sheet.sample(k)[0], str) and not sheet.is_numeric(k)
    ]


def _hemisphere_pair(sheet: Sheet) -> list[_Pair]:
    """Columns of any name whose values end in N or S, and in E or W."""
    found: dict[str, list[int]] = {"x": [], "y": []}
    for column in _texts(sheet):
        # Ids such as S01 have a letter and a number too.
        cells = [cell for cell in sheet.sample(column) if re.search(r"\d\D+\d", str(cell))]
        for axis, columns in found.items():
            count = sum((read_angle(cell) or (0, ""))[1] == axis for cell in cells)
            columns += [column] * (2 * count > len(sheet.sample(column)))
    for axis, columns in found.items():
        sheet.angular |= dict.fromkeys(columns if all(found.values()) else [], axis)
    return [_Pair(list(pair), True) for pair in itertools.product(*found.values())]


def _in_one_cell(sheet: Sheet, crs: str | None) -> list[_Pair]:
    for column in _texts(sheet):
        sample = sheet.sample(column)
        # R writes any vector as it does a point of sf.
        if str(sample[0]).startswith("c(") and not says_place(sheet.names[column]):
            continue
        if 2 * sum(read_wkt_point(cell) is not None for cell in sample) > len(sample):
            return [_from_wkt(sheet, column, crs)]
    for column in _texts(sheet):
        angles = list(filter(None, map(read_two_angles, sheet.sample(column))))
        is_marked = all(first[1] and second[1] for first, second in angles)
        is_fine = all(re.search(r"\.\d{3}", str(cell)) for cell in sheet.sample(column)[:3])
        if 2 * len(angles) > len(sheet.sample(column)) and (
            is_marked or is_fine or says_place(sheet.names[column])
        ):
            return [_from_two_angles(sheet, column)]
    return []


def _from_wkt(sheet: Sheet, column: int, crs: str | None) -> _Pair:
    points, codes = np.full((len(sheet), 3), np.nan), set()
    for row, cell in enumerate(sheet.cells[column].tolist()):
        if (point := read_wkt_point(cell)) is not None:
            points[row] = point[:3]
            codes.add(point[3])
        elif not is_missing(cell) and "EMPTY" not in str(cell).upper():
            sheet.place_fault = sheet.place_fault or sheet.fault(row, column, "which is no point")
    if len(codes) > 1:
        sheet.place_fault = ValueError(
            f"{sheet.source} has points in several systems; give them one SRID"
        )
    code = codes.pop()
    crs = crs if code is None else WGS84 if code == "4326" else f"EPSG:{code}"
    is_angular = crs is None and bool((np.abs(points[:, :2]) > [360, 90]).any(axis=1).mean() < 0.4)
    names = ("lon", "lat") if is_angular or (crs and angular_unit(crs)) else ("x", "y")
    pair = _Pair(
        [sheet.derive(name, points[:, k]) for k, name in enumerate(names)], is_angular, crs=crs
    )
    if np.isfinite(points[:, 2]).any():
        sheet.altitude = sheet.derive("z", points[:, 2])
    if is_angular:
        pair.notes.append(
            f"took the points of {quoted(sheet.label(column))} for longitude and latitude; see "
            "--crs"
        )
    return pair


def _from_two_angles(sheet: Sheet, column: int) -> _Pair:
    values, first_axes = np.full((len(sheet), 2), np.nan), set()
    for row, cell in enumerate(sheet.cells[column].tolist()):
        if (angles := read_two_angles(cell)) is not None:
            values[row] = angles[0][0], angles[1][0]
            first_axes.add(angles[0][1])
        elif not is_missing(cell):
            sheet.place_fault = sheet.place_fault or sheet.fault(
                row, column, "which is no pair of coordinates"
            )
    name, largest = "".join(plain_words(sheet.names[column])), np.nanmedian(np.abs(values), axis=0)
    is_angular = bool(largest.max() <= 360)
    is_x_first = "x" in first_axes or largest[0] > 90 or bool(re.search(r"(lon|lng).*lat|xy", name))
    # GeoJSON's arrays have longitude first.
    is_array = str(sheet.sample(column)[0]).lstrip().startswith("[")
    is_x_first |= is_array and "y" not in first_axes and "lat" not in name and largest[1] <= 90
    if {"x", "y"} <= first_axes:
        sheet.place_fault = ValueError(
            f"{sheet.source} has latitude first in some cells of {quoted(sheet.label(column))}, "
            "and longitude in others"
        )
    names = ("lon", "lat") if is_angular else ("x", "y")
    ordered = values if is_x_first else values[:, ::-1]
    pair = _Pair([sheet.derive(name, ordered[:, k]) for k, name in enumerate(names)], is_angular)
    pair.notes.append(
        f"read {quoted(sheet.label(column))} as {', '.join(names if is_x_first else names[::-1])}"
        + f"; if that is wrong, name it {'lat_lon' if is_x_first else 'lon_lat'}" * is_angular
    )
    return pair


def _unreadable(sheet: Sheet, axes: dict[int, Axis]) -> str | None:
    """The complaint, if columns are plainly named as longitude and latitude but hold no angles."""
    named = [k for k, axis in axes.items() if axis.is_plain and axis.is_bare]
    named = [k for k in named if axes[k].kind in ("lon", "lat")]
    unread = [k for k in named if not _holds_angles(sheet, k)]
    if not unread or len({axes[k].kind for k in named}) < 2:
        return None
    cell = next((cell for cell in sheet.sample(unread[0]) if read_angle(cell) is None), "")
    return (
        f"{sheet.source} has {quoted(cell)} in the column {quoted(sheet.label(unread[0]))}, which "
        "is no angle; write it as -70.5 or 70°30'W, or choose other --columns"
    )


def _lookalikes(sheet: Sheet, axes: dict[int, Axis]) -> list[str]:
    """A word on the columns that look like part of a place, where no whole one was found."""
    halves = [
        k
        for k, axis in axes.items()
        if axis.is_plain and (axis.kind in ("lon", "lat") or len(sheet.names[k]) > 5)
    ]
    words = {k: plain_words(name[:200]) for k, name in enumerate(sheet.names)}
    letters = [[k for k in words if letter in words[k]] for letter in "xyz"]
    halves += letters[0] + letters[1] if letters[0] and letters[1] and not letters[2] else []
    unread = [
        k
        for k in range(len(sheet.names))
        if says_place(sheet.names[k]) and sheet.sample(k) and not sheet.is_numeric(k)
    ]
    unread = [
        k
        for k in unread
        if all(re.search(r"\d.*\d", str(cell), re.DOTALL) for cell in sheet.sample(k)[:5])
    ]
    names = listed(map(sheet.label, sorted({*halves, *unread})))
    return [
        f"{names} may be meant as the place, but no pair of coordinates was found; see --place "
        "or --columns"
    ] * bool(names)
