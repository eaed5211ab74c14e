"""The file of candidates, and the columns on which their distances are taken."""

import argparse
import functools
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._extras import require
from .._inputs.arrays import Floats, Ids
from .._inputs.systems import angular_unit, distorts, name_of, other_radius
from .._metrics import Minkowski, Mixed, rdist_earth
from .._rasters.outlines import outline_in
from .._rasters.reading import MOST_CELLS
from ..io._gis.rasters import Rasters, clip_systems, is_raster
from ..io._notes import listed, note, quoted
from ..io._reading import read_polygons, read_sheet
from ..io._table.columns import choose_columns, degree_pair, note_swamping
from ..io._table.place import locate_among
from ..io._table.sheet import Hints, Sheet

_PER_POINT = "_per_point"
_FOR_FLAGS = ("hamming", "jaccard")
UNSCALED = ("great_circle", "hamming", "jaccard", "mahalanobis")


@dataclass(frozen=True)
class Space:
    """Which of a sheet's columns are the coordinates, and how distances are taken on them."""

    columns: list[int]
    categorical: list[int]
    metric: Any
    scale: str | None
    # Whether they are the sheet's place.
    is_place: bool

    def frame(self, sheet: Sheet, columns: list[int], labels: list[str]) -> pd.DataFrame:
        """The coordinates of a sheet that has them in these columns, in the candidates' unit."""
        values = (
            sheet.texts(theirs) if ours in self.categorical else sheet.numbers(theirs)
            for ours, theirs in zip(self.columns, columns, strict=True)
        )
        return pd.DataFrame(dict(zip(labels, values, strict=True)), copy=False)


def hints_of(options: argparse.Namespace, size: int) -> Hints:
    """For the candidates of a design of `size` points."""
    for crs in filter(None, (options.crs, options.existing_crs, options.targets_crs)):
        angular_unit(crs)
    return Hints(
        encoding=options.encoding,
        delimiter=options.delimiter,
        decimal=options.decimal,
        header=options.header,
        sheet=options.sheet,
        layer=options.layer,
        all_layers=options.all_layers,
        place=options.place,
        alpha=options.alpha,
        crs=options.crs,
        has_columns=options.columns is not None,
        grid_size=options.grid_size or max(10_000, 50 * size),
    )


def further_hints(hints: Hints, layer: str | None, crs: str | None) -> Hints:
    """For another file."""
    return replace(hints, header=None, sheet=None, place=None, layer=layer, crs=crs or hints.crs)


def candidate_paths(options: argparse.Namespace) -> list[str]:
    """FILE, and any further rasters."""
    return [options.file, *options.more_files, *(options.further_rasters or [])]


def read_candidates(options: argparse.Namespace, hints: Hints) -> tuple[Sheet, Rasters | None]:
    """The rows of FILE, or the cells of the rasters."""
    paths = candidate_paths(options)
    if len(paths) == 1 and not is_raster(paths[0], hints.layer):
        sheet = read_sheet(options.file, hints)
        if options.targets is None:
            weigh_polygons(sheet, options.weights)
        return sheet, None
    for path in paths:
        if Path(path).stat() and not is_raster(path, hints.layer):
            raise ValueError(
                f"{path} is no GeoTIFF or other raster; only those can be given several at a time"
            )
    rasters = Rasters([Path(path) for path in paths], hints.crs, hints)
    clip = options.clip and read_polygons(
        options.clip, further_hints(hints, options.clip_layer, None)
    )
    return rasters.sheet(clip or None, options.grid_size or MOST_CELLS), rasters


def weigh_polygons(sheet: Sheet, weights: str | None) -> None:
    """Say what a polygon's attribute means as the weight of its grid points. For NAME_per_point,
    add the column that shares NAME out among them."""
    if weights is None or not sheet.is_outline:
        return
    name = weights if sheet.matches(weights) else weights.removesuffix(_PER_POINT)
    column = sheet.find(name, "--weights")
    if column in sheet.geometry:
        return
    label = sheet.label(column)
    if name == weights:
        note(
            f"each grid point weighs its polygon's {quoted(label)}, as suits a density, so a large "
            f"polygon counts for more than a small one of the same value; for a total, give "
            f"--weights {label}{_PER_POINT}"
        )
        return
    sheet.derive(weights, sheet.numbers(column) / np.bincount(sheet.lines)[sheet.lines])
    note(
        f"each polygon's {quoted(label)} is shared among its grid points; one too small to have "
        "any counts for nothing, see --grid-size"
    )


def globe_metric(crs: str | None) -> Any:
    """Great-circle distance in km, on the body that a system is of."""
    radius = other_radius(crs)
    return "great_circle" if radius is None else functools.partial(rdist_earth, R=radius)


def cell_areas(sheet: Sheet, rasters: Rasters | None) -> Floats | None:
    """What each row counts for in a sum, if the rows are cells in degrees whose areas differ. The
    mean is 1."""
    areas = None if rasters is None else rasters.areas(sheet)
    if areas is not None:
        note("the cells are in degrees, so each counts by its area")
    return areas


def clipped(sheet: Sheet, options: argparse.Namespace, hints: Hints) -> Ids:
    """The rows whose place lies in the outline of --clip."""
    if not sheet.use_place():
        raise ValueError(f"--clip needs a place, but none was found in {sheet.source}")
    clip = read_polygons(options.clip, further_hints(hints, options.clip_layer, None))
    outline = outline_in(clip.outline, *clip_systems(clip, sheet.system))
    inside = np.flatnonzero(require("shapely", "an outline").intersects_xy(outline, sheet.points()))
    if not len(inside):
        raise ValueError(f"no point of {sheet.source} lies in the outline of {clip.source}")
    note(f"{len(inside):,} of the {len(sheet):,} points lie in the outline of {clip.source}")
    return inside


def choose_space(
    options: argparse.Namespace, sheet: Sheet, reserved: list[int], *, has_bands: bool
) -> Space:
    """`reserved` columns have another job."""
    is_mixed, scale = isinstance(options.metric, Mixed), options.scale
    bands = [
        k for k in range(len(sheet.names)) if has_bands and k not in [*reserved, *sheet.geometry]
    ]
    is_by_distance = options.radius is not None or options.distance is not None
    if (
        bands
        and options.columns is None
        and not is_by_distance
        and options.metric != "great_circle"
    ):
        columns = bands
    else:
        columns = choose_columns(
            sheet, options.columns, reserved, text=is_mixed, flags=options.metric in _FOR_FLAGS
        )
        locate_among(sheet, columns, options.crs)
    is_place = {*columns} == {*sheet.geometry}
    if is_place:
        sheet.use_place()
    takes_scale = options.metric in (None, "euclidean", "manhattan", "chebyshev") or isinstance(
        options.metric, (Minkowski, Mixed)
    )
    if has_bands and scale is None and takes_scale and not is_place:
        note("the bands are put on one scale, by their standard deviations; see --scale")
        scale = "unit.sd"
    degrees = degree_pair(sheet, columns)
    metric = options.metric or (
        "great_circle" if degrees and is_place and options.scale in (None, "none") else "euclidean"
    )
    if metric == "great_circle" and is_place:
        if sheet.crs is not None and not degrees:
            raise ValueError(
                f"--metric great_circle needs degrees, but {sheet.source} is in "
                f"{name_of(sheet.crs)}"
            )
        columns = degrees or columns
    elif degrees and options.metric is None:
        note(
            f"{listed(map(sheet.label, degrees))} look like degrees, and are treated as planar; "
            "alone and unscaled, they are measured on the globe"
        )
    categorical = [column for column in columns if is_mixed and not sheet.is_numeric(column)]
    return Space(columns, categorical, metric, None if scale == "none" else scale, is_place)


def note_distortions(space: Space, sheet: Sheet) -> None:
    """Say where a distance is not what it seems."""
    if space.scale is None and space.metric not in UNSCALED:
        numeric = (column for column in space.columns if column not in space.categorical)
        note_swamping({sheet.label(column): np.ptp(sheet.numbers(column)) for column in numeric})
    if (
        space.is_place
        and sheet.crs is not None
        and not sheet.degrees_per_unit
        and distorts(sheet.crs, sheet.points())
    ):
        note(
            f"distances are taken on the map, where {name_of(sheet.crs)} stretches those on the "
            "ground"
        )
