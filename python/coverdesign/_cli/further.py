"""The points of another file, brought into the candidates' columns and system."""

import argparse
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .._core import EARTH_RADIUS_KM
from .._inputs.arrays import Floats, Ids
from .._inputs.geodata import in_degree_range
from .._inputs.systems import are_alike, name_of, other_radius, reprojected
from ..io._gis.rasters import Rasters
from ..io._notes import listed, note
from ..io._reading import read_sheet
from ..io._table.columns import choose_columns
from ..io._table.gaps import complete_rows
from ..io._table.place import adopt, locate_among
from ..io._table.sheet import Hints, Sheet
from .candidates import Space, weigh_polygons

# The column that tells a design's points from its backups, and what it says of those.
ROLE, BACKUP = "role", "backup"
# A point that differs from a candidate by this share of the coordinates' size is that candidate,
# after its way through text or through another system.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Further:
    """Another file's rows, and for each of some of the candidates' columns, its own."""

    sheet: Sheet
    columns: dict[int, int]
    weights: int | None = None
    # The sheet with its place as the file has it.
    as_read: Sheet | None = None


@dataclass(frozen=True)
class Reader:
    """Reads files like the candidates."""

    options: argparse.Namespace
    ours: Sheet
    space: Space
    rasters: Rasters | None

    def read(
        self, path: str, hints: Hints, *, weights: str | None = None, also: list[int] | None = None
    ) -> Further:
        """With `also`, the points are sites: they need those columns too, and may take any that
        they lack from the nearest candidate."""
        sheet, ours, space = _without_backups(read_sheet(path, hints)), self.ours, self.space
        weigh_polygons(sheet, weights)
        weighted = [] if weights is None else [sheet.find(weights, "--weights")]
        wanted, found = list(dict.fromkeys([*space.columns, *(also or [])])), {}
        if sheet.has_header and ours.has_header:
            found = {k: _namesake(sheet, ours, k) for k in wanted if sheet.matches(ours.names[k])}
            place = [found[k] for k in ours.geometry if k in found]
            is_repeated = any(len(sheet.matches(sheet.names[k])) > 1 for k in place)
            if len(place) == 2 and is_repeated and not sheet.is_map:
                adopt(sheet, place, hints.crs, is_angular=bool(ours.degrees_per_unit))
        elif not sheet.has_header and len(sheet.names) == len(ours.names):
            found = {k: k for k in wanted}
        if also is not None and sheet.is_outline:
            raise ValueError(
                f"{sheet.source} has polygons where points are wanted; give their centroids, or "
                "another layer"
            )
        if ours.geometry and {*ours.geometry} <= {*found} and not sheet.geometry:
            locate_among(sheet, [found[k] for k in ours.geometry], hints.crs)
        needs_place = bool({*ours.geometry} & {*wanted}) or (
            len(found) < len(wanted) and (also is not None or self.rasters is not None)
        )
        needs_place = needs_place or (
            also is not None and bool(sheet.geometry) and sheet.place_fault is None
        )
        is_by_name = {*ours.geometry} <= {*found} and (ours.system is None or sheet.system is None)
        # Sites borrow what they lack through their place.
        is_by_name = is_by_name and (also is None or len(found) == len(wanted))
        has_place = (
            bool(ours.geometry) and needs_place and not is_by_name and bool(sheet.use_place())
        )
        as_read = replace(sheet)
        if has_place:
            own = [*sheet.geometry, *weighted, *(found[k] for k in found if k not in ours.geometry)]
            texts = [found[k] for k in found if self._is_text(k)]
            sheet, kept = complete_rows(sheet, own, texts, self.options)
            as_read = replace(sheet)
            found |= dict(zip(ours.geometry, self._moved(sheet), strict=True))
            found |= self._borrowed(
                sheet, [k for k in wanted if k not in found], is_site=also is not None
            )
        elif not {*space.columns} <= {*found}:
            found |= dict(zip(space.columns, self._by_position(sheet, weighted), strict=True))
        for column in (k for k in wanted if k not in found):
            raise ValueError(
                f"{sheet.source} needs a place, or the column {listed([ours.label(column)])}"
            )
        texts = [found[k] for k in wanted if self._is_text(k)]
        sheet, kept = complete_rows(
            sheet, [*(found[k] for k in wanted), *weighted], texts, self.options
        )
        return Further(sheet, found, (*weighted, None)[0], as_read.take(kept))

    def _is_text(self, column: int) -> bool:
        is_coordinate = column in self.space.columns
        return (
            column in self.space.categorical if is_coordinate else not self.ours.is_numeric(column)
        )

    def _moved(self, sheet: Sheet) -> list[int]:
        """Give a sheet its place in the candidates' system."""
        ours, points, source = self.ours, sheet.points(), sheet.system
        if (
            sheet.crs is None
            and not sheet.is_map
            and sheet.degrees_per_unit
            and ours.degrees_per_unit
        ):
            # A table has no unit of its own, and may be one that we wrote from the candidates.
            source = ours.system
        if source is not None and ours.system is not None and not are_alike(source, ours.system):
            note(f"reprojected {sheet.source} from {name_of(source)} to {name_of(ours.system)}")
            points = reprojected(points, source, ours.system)
            for row in np.flatnonzero(~np.isfinite(points).all(axis=1))[:1]:
                raise ValueError(
                    f"the point in {sheet.place(int(row))} of {sheet.source} has no place in "
                    f"{name_of(ours.system)}"
                )
        elif (source is None) != (ours.system is None):
            known, unknown = (ours, sheet) if source is None else (sheet, ours)
            if known.degrees_per_unit and not in_degree_range(unknown.points()):
                raise ValueError(
                    f"{known.source} is in degrees, but {unknown.source} is not, and names no CRS; "
                    "give --crs"
                )
            note(
                f"{unknown.source} names no CRS, and is taken to be in that of {known.source}; see "
                "--crs"
            )
        if ours.degrees_per_unit:
            points = _in_turn_of(ours, points)
        sheet.moved_from = sheet.geometry
        sheet.geometry = [
            sheet.derive(ours.label(k), points[:, axis]) for axis, k in enumerate(ours.geometry)
        ]
        sheet.crs, sheet.degrees_per_unit = ours.crs, ours.degrees_per_unit
        return sheet.geometry

    def _borrowed(self, sheet: Sheet, lacking: list[int], *, is_site: bool) -> dict[int, int]:
        """Give a sheet the columns that it lacks, from the rasters or from the nearest
        candidates."""
        if not lacking or not (is_site or self.rasters):
            return {}
        ours, points = self.ours, sheet.points()
        names, is_known = listed(map(ours.label, lacking)), np.zeros(len(sheet), dtype=bool)
        if self.rasters is not None:
            is_known, bands = self.rasters.values_at(points)
            for row in np.flatnonzero(~is_known & (not is_site))[:1]:
                raise ValueError(
                    f"the point in {sheet.place(int(row))} of {sheet.source} is outside the "
                    "rasters, or on a cell with no data"
                )
        if not is_known.all():
            nearest, gaps = _nearest(ours, points)
            which = (
                f"{(~is_known).sum()} of its points, which are off the data,"
                if self.rasters
                else "its points"
            )
            unit = " km" if ours.degrees_per_unit else " map units"
            note(
                f"{sheet.source} lacks {names}, so {which} have those of the nearest candidates, "
                f"up to {gaps[~is_known].max():.4g}{unit} away"
            )
        found = {}
        for column in lacking:
            cells = bands[column] if is_known.all() else ours.cells[column][nearest]
            cells = (
                np.where(is_known, bands[column], cells) if is_known.any() else np.asarray(cells)
            )
            if cells.dtype == object and not self._is_text(column):
                cells = ours.numbers(column)[nearest]
            found[column] = sheet.derive(ours.label(column), cells)
        return found

    def _by_position(self, sheet: Sheet, weighted: list[int]) -> list[int]:
        ours, columns = self.ours, self.space.columns
        flags = any(map(ours.is_boolean, columns))
        theirs = choose_columns(sheet, None, weighted, text=False, flags=flags)
        is_named = sheet.has_header and ours.has_header and not sheet.is_map
        if len(theirs) != len(columns) or (is_named and not (ours.is_map and self.space.is_place)):
            raise ValueError(
                f"{sheet.source} needs the columns {listed(map(ours.label, columns))}, "
                f"but has {listed(map(sheet.label, range(len(sheet.names))))}"
            )
        note(f"the coordinates of {sheet.source} are {listed(map(sheet.label, theirs))}")
        return theirs


def _namesake(sheet: Sheet, ours: Sheet, column: int) -> int:
    """Of one of our columns. A name repeats where a map has attributes named as its coordinates,
    and so in any table that was written from that map."""
    name = ours.names[column]
    own, theirs = ours.matches(name), sheet.matches(name)
    if len(theirs) > 1 and sheet.is_map and column in ours.geometry:
        return sheet.geometry[ours.geometry.index(column)]
    if len(theirs) == len(own) and column in own:
        return theirs[own.index(column)]
    return sheet.find(name, "the candidates")


def _in_turn_of(sheet: Sheet, points: Floats) -> Floats:
    """With longitudes from 0 or from -180 as the sheet has them, so that a site equals its cell."""
    ours, turn = sheet.numbers(sheet.geometry[0]), 360 / (sheet.degrees_per_unit or 1)
    low, high, across = np.nanmin(ours), np.nanmax(ours), points[:, 0]
    if high > turn / 2 and low >= 0:
        across = np.where(across < 0, across + turn, across)
    elif low < 0 and high <= turn / 2:
        across = np.where(across > turn / 2, across - turn, across)
    return np.column_stack([across, points[:, 1]])


def _nearest(sheet: Sheet, points: Floats) -> tuple[Ids, Floats]:
    """The row whose place is nearest to each point, and about how far that is."""
    from scipy.spatial import KDTree

    def spatial(places: Floats) -> Floats:
        if not sheet.degrees_per_unit:
            return places
        across, up = np.radians(places * sheet.degrees_per_unit).T
        axes = [np.cos(up) * np.cos(across), np.cos(up) * np.sin(across), np.sin(up)]
        return np.asarray((other_radius(sheet.crs) or EARTH_RADIUS_KM) * np.column_stack(axes))

    gaps, rows = KDTree(spatial(sheet.points()), balanced_tree=False).query(spatial(points))
    return np.asarray(rows, np.int64), np.asarray(gaps)


def snapped(points: pd.DataFrame, candidates: pd.DataFrame) -> pd.DataFrame:
    """The points, with the very values of any candidates that they equal but for rounding."""
    numeric = [name for name in points.columns if points[name].dtype.kind == "f"]
    if not numeric:
        return points
    ours, theirs = candidates[numeric].to_numpy(), points[numeric].to_numpy(copy=True)
    slack = _ROUNDING * np.minimum(np.abs(ours).max(axis=0), 1e3 * np.ptp(ours, axis=0))
    order = np.argsort(ours[:, 0])
    firsts = np.searchsorted(ours[order, 0], theirs[:, 0] - slack[0])
    lasts = np.searchsorted(ours[order, 0], theirs[:, 0] + slack[0], "right")
    for point, first, last in zip(theirs, firsts, lasts, strict=True):
        gaps = np.abs(ours[order[first:last]] - point)
        near = np.flatnonzero((gaps <= slack).all(axis=1))
        if len(near):
            point[:] = ours[order[first + near[gaps[near].sum(axis=1).argmin()]]]
    return points.assign(**dict(zip(numeric, theirs.T, strict=True)))


def _without_backups(sheet: Sheet) -> Sheet:
    """The rows of a design that was written with its backups."""
    names = [name.rstrip("_") for name in sheet.names]
    if "backup_for" in names and ROLE in names:
        is_backup = sheet.texts(len(names) - 1 - names[::-1].index(ROLE)) == BACKUP
    elif sheet.is_map and "desc" in names:
        # GPX has all attributes in its descriptions.
        is_backup = np.array(
            [f"{ROLE}: {BACKUP}; backup_for: " in text for text in sheet.texts(names.index("desc"))]
        )
    else:
        return sheet
    if is_backup.any():
        note(f"left out the {is_backup.sum()} backups in {sheet.source}")
    return sheet.take(np.flatnonzero(~is_backup))
