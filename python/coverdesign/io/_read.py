"""Reading a file as a data frame."""

import argparse
import importlib.util
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._inputs.arguments import whole_number
from .._rasters.reading import MOST_CELLS
from ._arguments import crs_named, names_of, path_of, place_of, text_of
from ._doubts import is_matrix, zone_doubt
from ._frames import frame_of, with_geometry
from ._gis.rasters import Rasters, is_raster
from ._notes import listed, note, notes_to
from ._reading import read_sheet
from ._table.columns import choose_columns
from ._table.gaps import complete_rows
from ._table.place import locate_among
from ._table.sheet import Hints, Sheet
from ._wording import ForPython


def read(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[str] | None = None,
    place: tuple[str, str] | None = None,
    crs: Any = None,
    layer: str | None = None,
    all_layers: bool = False,
    sheet: str | None = None,
    header: int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    no_data: float | Sequence[float] | None = None,
    drop_missing: bool = False,
    alpha: str | None = None,
    grid_size: int | None = None,
) -> pd.DataFrame:
    """Read a table, a map or a raster as the command does. Its kind is told from its content.

    Parameters
    ----------
    path : str or path
        Text, xlsx, Parquet, a GIS file of points or of an outline, or a raster.
    columns : list of str, optional
        Keep only these columns, which are then the coordinates.
    place : (str, str), optional
        The columns that locate a row, x or longitude first. By default they are found by name.
    crs : str, int or pyproj.CRS, optional
        The system of a file that names none, such as "EPSG:32618".
    layer : str, optional
        A map's layer; by default the first with data.
    all_layers : bool
        Whether to read every layer of a map, as one table.
    sheet : str, optional
        A workbook's sheet; by default the first with data.
    header : int, optional
        The line that has the names, counted from 1; 0 if there is none.
    delimiter : str, optional
        One character, "tab" or "space".
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        That of a text file, such as "cp1250".
    no_data : float or list of float, optional
        The numbers that become NaN; ``[]`` for none. By default these are -9999 and its kin where
        they lie far from a column's other values, and a lone place at (0, 0).
    drop_missing : bool
        Whether to leave out the rows that lack a coordinate.
    alpha : {"mask", "data"}, optional
        What a raster's alpha band holds.
    grid_size : int, optional
        About how many points to lay in an outline (10,000), or the most cells to take from a
        raster (a million).

    Returns
    -------
    DataFrame or GeoDataFrame
        A row for each candidate, and every column. Numbers, and True and False, have their types;
        codes such as 007 stay text. A map, a raster, or a table in which a place is found is a
        GeoDataFrame, so `select` measures it by that place, and degrees on the globe. That needs
        the extra "geo", without which a warning gives the arguments that do the same. To choose
        by a raster's bands, as the command does, give `select` their names as `columns`, and
        ``scale="unit.sd"``.

    Raises
    ------
    ValueError
        If the file is damaged, or can be read in two ways. The message names the argument that
        settles it.

    Warns
    -----
    UserWarning
        For each guess.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import coverdesign as cd
    >>> folder = tempfile.TemporaryDirectory()
    >>> path = pathlib.Path(folder.name, "soil.csv")
    >>> _ = path.write_text("clay;depth\\n0,5;1,5\\n0,7;2,5\\n0,9;3,5\\n")
    >>> cd.select(cd.io.read(path), 1).design
       clay  depth
    1   0.7    2.5
    >>> folder.cleanup()
    """
    with ForPython():
        name, wanted = path_of("path", path), names_of("columns", columns)
        size = None if grid_size is None else whole_number("grid_size", grid_size, 1)
        hints = Hints(
            encoding=text_of("encoding", encoding),
            delimiter=text_of("delimiter", delimiter),
            decimal=text_of("decimal", decimal, ".", ","),
            header=None if header is None else whole_number("header", header, 0),
            sheet=text_of("sheet", sheet),
            layer=text_of("layer", layer),
            all_layers=bool(all_layers),
            place=place_of(place),
            alpha=text_of("alpha", alpha, "mask", "data"),
            crs=crs_named(crs),
            has_columns=wanted is not None,
            grid_size=size or Hints.grid_size,
        )
        codes = _codes(no_data)
        if is_raster(name, hints.layer):
            table = Rasters([Path(name)], hints.crs, hints).sheet(None, size or MOST_CELLS)
        else:
            table = read_sheet(name, hints)
        coordinates = _coordinates(table, wanted, hints)
        numeric = [k for k in coordinates if k in table.geometry or table.is_numeric(k)]
        if drop_missing:
            options = argparse.Namespace(drop_missing=True, no_data=codes)
            texts = [k for k in coordinates if k not in numeric and not table.is_boolean(k)]
            table = complete_rows(table, coordinates, texts, options)[0]
        return _frame(table, coordinates if wanted else None, numeric, codes)


def _codes(no_data: Any) -> list[float] | None:
    if no_data is None or (isinstance(no_data, str) and no_data == "none"):
        return None if no_data is None else []
    try:
        return [float(code) for code in np.ravel(no_data)]
    except (TypeError, ValueError):
        raise TypeError(f"no_data must be a list of numbers, not {no_data!r}") from None


def _coordinates(sheet: Sheet, wanted: list[str] | None, hints: Hints) -> list[int]:
    """The columns that the command would measure by, if any."""
    if wanted is not None:
        columns = list(dict.fromkeys(sheet.find(name, "--columns") for name in wanted))
        locate_among(sheet, columns, hints.crs)
        return sheet.use_place() if {*columns} == {*sheet.geometry} else columns
    numeric = [k for k in range(len(sheet.names)) if sheet.is_numeric(k)]
    if sheet.use_place():
        if not sheet.is_map:
            choose_columns(sheet, None, [], text=False, flags=False)
        return sheet.geometry
    if not numeric or is_matrix(sheet, numeric):
        return []
    try:
        with notes_to(lambda _: None):
            columns = choose_columns(sheet, None, [], text=False, flags=False)
    except ValueError:
        return []
    if ids := [sheet.label(k) for k in numeric if k not in columns]:
        note(
            f"{listed(ids)} of {sheet.source} may be ids or row numbers, which the command leaves "
            "out; give select the other columns, as --columns"
        )
    return columns


def _note_past_the_pole(sheet: Sheet) -> None:
    """Larger numbers stand for no data, and have their own note."""
    column = sheet.geometry[1]
    latitudes = np.abs(sheet.numbers(column)) * (sheet.degrees_per_unit or 1)
    for row in np.flatnonzero((latitudes > 90 + 1e-9) & (latitudes <= 360))[:1]:
        note(str(sheet.fault(int(row), column, "past 90 degrees; are the columns swapped?")))


def _frame(
    sheet: Sheet, wanted: list[int] | None, coordinates: list[int], no_data: list[float] | None
) -> pd.DataFrame:
    has_place = bool(sheet.geometry) and (wanted is None or wanted == sheet.geometry)
    is_geo = has_place and importlib.util.find_spec("geopandas") is not None
    own = [k for k in range(len(sheet.names)) if not is_geo or k not in sheet.derived]
    frame = frame_of(sheet, wanted or own, coordinates, no_data)
    if wanted is None and sheet.ids is not None and not sheet.matches(sheet.id_name):
        frame[sheet.id_name] = pd.Series(sheet.ids).infer_objects()
    if has_place and (doubt := zone_doubt(sheet)) is not None:
        note(f"{doubt}; project them into one system")
    if has_place and sheet.degrees_per_unit:
        _note_past_the_pole(sheet)
    if is_geo:
        frame = with_geometry(frame, sheet, no_data)
    elif has_place and (sheet.degrees_per_unit or frame.shape[1] > 2):
        labels = sheet.distinct_labels()
        note(
            f"without geopandas, the place of {sheet.source} is two columns like any others; give "
            f"select columns={[labels[k] for k in sheet.geometry]}"
            + ", metric='great_circle'"
            * bool(sheet.degrees_per_unit)
        )
    return frame
