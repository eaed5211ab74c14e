"""Writing a design or a data frame."""

import os
from typing import Any

import numpy as np
import pandas as pd

from .._inputs.arguments import shown
from .._inputs.containers import Result, is_frame
from .._inputs.geodata import is_geo, point_coordinates
from .._inputs.systems import angular_unit, are_alike, name_of
from ._arguments import crs_named, path_of, place_of, text_of
from ._output.writing import LAYER, Output
from ._table.place import adopt, locate, locate_at
from ._table.sheet import Sheet
from ._wording import ForPython


def write(
    design_or_frame: Any,
    path: str | os.PathLike[str],
    *,
    layer: str = LAYER,
    place: tuple[str, str] | None = None,
    crs: Any = None,
    verbatim: bool = False,
) -> None:
    """Write a design's rows, or any table of points, as the command does.

    If the write fails, the old file stays whole. A GeoPackage keeps all but the one layer. A
    workbook or a zip file that holds anything else is refused.

    Parameters
    ----------
    design_or_frame : Design, data frame or array_like
        A design gives its ``design``, with every column. A GeoDataFrame must be of points. An
        index is written if it has a name or holds text. An array's columns are x1, x2 and so on.
    path : str or path
        Its ending gives the format: .csv, .tsv, .xlsx, .geojson, .gpkg, .parquet, .shp, .zip (a
        shapefile), .kml or .gpx.
    layer : str
        The name of the layer, of the worksheet, or of the shapefile in a zip file.
    place : (str, str), optional
        The columns that locate a row on a map, x or longitude first. By default these are the
        geometry, or else the columns that are named so, or else the only two.
    crs : str, int or pyproj.CRS, optional
        The system of coordinates that name none, such as "EPSG:32618". Nothing is reprojected,
        except to longitude and latitude for KML and GPX.
    verbatim : bool
        Whether to put no apostrophe before CSV text that a spreadsheet would run as a formula.

    Raises
    ------
    ValueError
        If the format cannot hold the rows, or other data in the file would be lost.

    Warns
    -----
    UserWarning
        For what was guessed, or changed to suit the format.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import coverdesign as cd
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "design.csv")
    >>> cd.io.write(cd.select([0, 1, 2], 1), path)
    >>> path.read_text().split()
    ['x1', '1']
    >>> folder.cleanup()
    """
    with ForPython():
        name, pair = text_of("layer", layer) or LAYER, place_of(place)
        output = Output(path_of("path", path), [], verbatim=verbatim, option="path", layer=name)
        frame, system = _frame(design_or_frame), crs_named(crs)
        if is_geo(frame) and pair is not None:
            raise ValueError("place is for a table, but these rows have a geometry")
        sheet = _of_points(frame, system, output) if is_geo(frame) else _sheet(frame)
        coordinates = list(range(len(sheet.names)))
        if pair is not None:
            locate_at(sheet, pair, system)
            if system is not None and not sheet.degrees_per_unit:
                sheet.place_notes = []
        elif not is_geo(frame) and not output.is_table and len(sheet):
            locate(sheet, system)
            if not sheet.geometry and len(coordinates) == 2 and system is not None:
                adopt(sheet, coordinates, system, is_angular=False)
        is_pair = len(coordinates) == 2 and all(map(sheet.is_numeric, coordinates))
        if sheet.geometry or not is_pair or not output.needs_place:
            coordinates = []
        if output.needs_place and not coordinates and not sheet.geometry:
            raise ValueError("a map needs to know the columns that locate a row; give --place")
        output.check(sheet, coordinates)
        output.write(sheet, coordinates)


def _frame(data: Any) -> pd.DataFrame:
    if isinstance(data, Result):
        design = data._as_design()
        data = design.design
        if design._is_bare_lon_lat and isinstance(data, np.ndarray) and data.shape[1:] == (2,):
            data = pd.DataFrame(data, columns=["lon", "lat"])
    if isinstance(data, pd.Series):
        data = data.to_frame("geometry" if is_geo(data) else data.name or "x1")
    if not isinstance(data, pd.DataFrame) and is_frame(data):
        data = pd.DataFrame({name: data[name].to_list() for name in data.columns}, dtype=object)
    if not isinstance(data, pd.DataFrame):
        values = np.asarray(data)
        if values.ndim not in (1, 2):
            raise TypeError(f"design_or_frame must be a design or a table, not {shown(data)}")
        data = pd.DataFrame(values).rename(columns=lambda k: f"x{k + 1}")
    has_labels = any(data.index.names) or data.index.dtype.kind not in "iu"
    is_repeated = all(name in data.columns for name in data.index.names)
    frame: pd.DataFrame = data.reset_index(
        drop=is_repeated or not has_labels, allow_duplicates=True
    )
    return frame


def _sheet(frame: pd.DataFrame) -> Sheet:
    def cells(column: pd.Series) -> Any:
        if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iufb":
            return column.to_numpy()
        values = (
            None if is_gap else value.item() if isinstance(value, np.generic) else value
            for value, is_gap in zip(column.astype(object), column.isna(), strict=True)
        )
        return np.fromiter(values, object, len(column))

    names, lines = [str(name) for name in frame.columns], np.arange(len(frame))
    return Sheet("the table", names, [cells(one) for _, one in frame.items()], lines, "row")


def _of_points(frame: Any, crs: str | None, output: Output) -> Sheet:
    points, names = point_coordinates("design_or_frame", frame)
    own = None if frame.crs is None else frame.crs.to_string()
    if own is not None and crs is not None and not are_alike(own, crs):
        raise ValueError(f"these rows are in {name_of(own)}; reproject them with to_crs, not crs=")
    sheet = _sheet(pd.DataFrame(frame.drop(columns=frame.geometry.name)))
    if frame.geometry.has_z.any():
        points, names = np.c_[points, frame.geometry.z], [*names, "z"]
    columns: list[int] = []
    for name, values in zip(names, points.T, strict=True):
        # A table needs the coordinates as columns, and may have them already.
        same = [
            k
            for k in sheet.matches(name)
            if sheet.is_parsed(k) and np.array_equal(sheet.cells[k], values, equal_nan=True)
        ]
        columns.append(same[0] if same else sheet.derive(name, values))
    if output.is_table:
        sheet.derived = []
    sheet.geometry, sheet.altitude, sheet.is_map = columns[:2], (*columns, None)[2], True
    sheet.crs = own or crs
    sheet.degrees_per_unit = None if sheet.crs is None else angular_unit(sheet.crs)
    return sheet
