"""Telling a raster from other files, without GDAL where the file is plainly something else."""

import importlib.util
import os
import re
import sqlite3
import warnings
from contextlib import closing
from pathlib import Path
from typing import Any

from .._extras import require

TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
SQLITE_MARK = b"SQLite format 3\0"
# GDAL's drivers that read only files at hand. Left out are those that follow links, which could
# open the network, and XYZ, which would take a plain table.
_DRIVERS = (  # noqa: SIM905
    "GTiff HFA netCDF HDF4 HDF4Image BAG HDF5 HDF5Image GRIB AAIGrid GRASSASCIIGrid ISG AIG GPKG "
    "MBTiles PNG JPEG GIF BMP WEBP JP2OpenJPEG PNM DTED SRTMHGT USGSDEM GSAG GSBG GS7BG GXF ZMap "
    "SAGA RST RRASTER PCRaster ILWIS ERS NITF RMF BT HF2 GTX BYN KEA LAN LCP NWT_GRD NWT_GRC "
    "SIGDEM Leveller Terragen KRO FITS Zarr GenBin ENVI EHdr"
).split()
_MARKS = (*TIFF_MARKS, b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF", b"EHFA_HEADER", b"\x89PNG")
_OTHER_MARKS = (b"PK\x03\x04", b"PAR1", b"\0\0\x27\x0a", b"fgb\x03", b"\x1f\x8b", b"\xd0\xcf\x11")
_BOMS = (b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff")
_GRID = re.compile(
    rb"(?i)\s*((ncols|nrows|[xy]ll(corner|center)|cellsize|dx|dy|nodata_value)[ \t]+\S+\s+){4}"
    rb"|\s*((north|south|east|west|rows|cols):[ \t]*\S+\s+){6}"
)
_MAYBE_GRID = re.compile(
    rb"(?m)\ADSAA\s|^@.*,\s*GRID\s*,|^#GRID|^#POINTS|^begin_of_head|^\[general\]|^DatasetHeader"
)
_SUFFIXES = (".bil", ".bip", ".bsq", ".flt", ".img", ".sdat", ".rst", ".gri", ".hgt", ".dem")
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19]")
_VIRTUAL = re.compile(rb"(?s)(\xef\xbb\xbf)?\s*(<[?!][^>]*>\s*)*<VRTDataset")


def head_of(path: Path) -> bytes:
    """A file's first bytes, by which GDAL too tells its kind. A folder has none."""
    if path.is_dir():
        return b""
    with path.open("rb") as file:
        return file.read(4096)


def is_virtual(path: Path) -> bool:
    """Whether it is a VRT, which names the rasters that it is made of."""
    return bool(_VIRTUAL.match(head_of(path)))


def is_raster(path: str | Path, layer: str | None = None) -> bool:
    """A pipe is not looked into, since that would use it up. A GeoPackage may hold both rasters
    and features, and is then a raster only if `layer` names one."""
    path = Path(path)
    if not (path.is_file() or path.is_dir()):
        return False
    head = head_of(path)
    if head.startswith(_MARKS) or _GRID.match(head) or _VIRTUAL.match(head):
        return True
    if head.startswith(SQLITE_MARK):
        return _has_tiles(path, layer)
    is_worth_asking = (
        path.is_dir()
        or path.suffix.lower() in _SUFFIXES
        or _MAYBE_GRID.search(head)
        or (_CONTROL.search(head) and not head.startswith(_BOMS))
        or (not _is_lines(head) and os.path.isfile(path.with_suffix(".hdr")))
    )
    if head.startswith(_OTHER_MARKS) or not is_worth_asking or not _has_rasterio():
        return False
    try:
        with offline(), opened(path):
            return True
    except (require("rasterio.errors", "a raster").RasterioError, ValueError):
        return False


def _is_lines(head: bytes) -> bool:
    return head.isascii() and b"\n" in head


def _has_rasterio() -> bool:
    try:
        return importlib.util.find_spec("rasterio") is not None
    except ValueError:
        return False


def _has_tiles(path: Path, layer: str | None) -> bool:
    try:
        # As immutable, so that SQLite leaves no file beside it.
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?immutable=1", uri=True)) as file:
            tables = file.execute("select table_name, data_type from gpkg_contents").fetchall()
    except sqlite3.Error:
        return False
    named = [kind for name, kind in tables if layer and str(name).casefold() == layer.casefold()]
    kinds = {*named} or {kind for _, kind in tables}
    return "features" not in kinds and bool(kinds & {"tiles", "2d-gridded-coverage"})


def offline(**options: Any) -> Any:
    """GDAL's settings, under which it fetches no file."""
    return require("rasterio", "a raster").Env(CPL_VSIL_CURL_ALLOWED_FILENAME="none", **options)


def opened(path: Path, part: str | None = None, *, virtual: bool = False) -> Any:
    """A file, or the part of it that GDAL so names."""
    rasterio = require("rasterio", "a raster")
    if head_of(path).lstrip().startswith(b"DatasetHeader") and re.search(
        rb"(?i)translated", path.read_bytes()
    ):
        raise ValueError(f"{path} only points to another raster; give that one")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
        # rasterio.open takes only one driver.
        return rasterio.io.DatasetReader(
            part or str(path.absolute()), driver=["VRT"] if virtual else _DRIVERS
        )
