"""Maps in every format but GeoJSON and GeoParquet, through GDAL.

GDAL picks a driver by a file's content, and some of its drivers open the network. So it sees only a
private copy of a file whose kind is known.
"""

import io
import os
import re
import sqlite3
import zipfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ..._rasters.kinds import SQLITE_MARK, head_of
from ..._rasters.links import MARKUP, parse_vrt, sources_of
from ..._rasters.opening import JOURNALS
from .._faults import reading
from .._notes import listed, note
from .._table.limits import check_size
from .._table.sheet import Hints
from .layers import Features, chosen, joined, private_folder, read_features
from .markup import XML, cleaned_xml, to_bytes
from .shapes import Layer

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".nc", ".img", ".bil", ".adf", ".hgt")
# For a suffix, the content of the file that has it and lies beside the one being read.
_Beside = Callable[[str], bytes | None]


class _Kind(NamedTuple):
    name: str
    start: bytes
    # Its own suffix, and those of the files that belong with it.
    suffixes: tuple[str, ...]


_SHAPEFILE = _Kind("shapefile", rb"\x00\x00\x27\x0a", SHAPEFILE_PARTS)
_KINDS = (
    _SHAPEFILE,
    _Kind("GeoPackage", SQLITE_MARK, (".gpkg", *(f".gpkg{end}" for end in JOURNALS))),
    _Kind("FlatGeobuf", rb"fgb\x03", (".fgb",)),
    _Kind("MapInfo", rb"(?i)\s*!table\s", (".tab", ".dat", ".map", ".id", ".ind", ".dbf")),
    _Kind("MapInfo", rb"(?i)\s*version\s+\d+\s+(charset|delimiter|coordsys)\s", (".mif", ".mid")),
    _Kind("GMT", rb"# @VGMT", (".gmt",)),
    _Kind("DXF", rb"(999\r?\n.*\n)?\s*0\r?\nSECTION\r?\n|AutoCAD Binary DXF", (".dxf",)),
    _Kind("DGN", rb"[\x08\xc8]\x09\xfe\x02", (".dgn",)),
    _Kind("OpenStreetMap", rb"(?s)\0\0\0.\n\tOSMHeader", (".pbf",)),
)
_MAP_SUFFIXES = {".kml", ".gpx", ".gml", *(kind.suffixes[0] for kind in _KINDS)} - {".tab"}


def read_map(path: str, source: str, data: bytes, hints: Hints) -> Layer | None:
    """None if it is of no kind that goes to GDAL."""
    if data.startswith(b"PK\x03\x04"):
        layers = _in_archive(source, data, hints)
    elif XML.match(data) and b"<OGRVRTDataSource" in data[:4096] and os.path.isfile(path):
        layers = _in_virtual(Path(path), data, hints)
    else:
        layers = _in_file(source, data, _beside(path, source), hints)
    return None if layers is None else joined(source, layers, hints)


def read_folder(path: Path, hints: Hints) -> Layer | None:
    """None if it is no file geodatabase."""
    files = [one for one in path.iterdir() if one.is_file()]
    if not any(one.suffix == ".gdbtable" for one in files):
        return None
    check_size(str(path), sum(one.stat().st_size for one in files))
    contents = {one.name: one.read_bytes() for one in files}
    return joined(str(path), _in_geodatabase(str(path), contents, hints), hints)


def _in_geodatabase(source: str, files: dict[str, bytes], hints: Hints) -> list[Features]:
    with private_folder({f"map.gdb/{name}": data for name, data in files.items()}) as folder:
        return read_features(source, folder / "map.gdb", "geodatabase", hints)


def _kind_of(data: bytes) -> _Kind | None:
    return next((kind for kind in _KINDS if re.match(kind.start, data[:4096])), None)


def _beside(path: str, source: str) -> _Beside:
    def content(suffix: str) -> bytes | None:
        if not os.path.isfile(path):
            return None
        own = Path(path).absolute()
        # SQLite names a journal for the whole name of the real file.
        journals = [Path(f"{own.resolve()}{end}") for end in JOURNALS if suffix.endswith(end)]
        others = (one for one in own.parent.iterdir() if one.stem == own.stem)
        for one in journals or [one for one in others if one.suffix.lower() == suffix]:
            if one.is_file():
                check_size(source, one.stat().st_size)
                return one.read_bytes()
        return None

    return content


def _in_file(source: str, data: bytes, beside: _Beside, hints: Hints) -> list[Features] | None:
    kind = _kind_of(data)
    if kind is not None:
        name, parts = kind.name, _parts(source, kind, data, beside)
        hints = replace(hints, layer=None) if kind is _SHAPEFILE else hints
    elif XML.match(data) or source.lower().endswith((".kml", ".gpx")):
        name, parts = cleaned_xml(source, data, beside(".xsd"))
    else:
        return None
    with private_folder({f"map{suffix}": part for suffix, part in parts.items()}) as folder:
        found = read_features(source, folder / f"map{next(iter(parts))}", name, hints)
        if (
            ".gpkg" in parts
            and hints.layer is None
            and (rasters := _rasters_in(folder / "map.gpkg"))
        ):
            note(f"{source}: read its features, and not the raster {listed(rasters)}; see --layer")
        return found


def _rasters_in(geopackage: Path) -> list[str]:
    query = (
        "select table_name from gpkg_contents where data_type in ('tiles', '2d-gridded-coverage')"
    )
    try:
        with closing(sqlite3.connect(geopackage)) as file:
            return [str(name) for (name,) in file.execute(query)]
    except sqlite3.Error:
        return []


def _parts(source: str, kind: _Kind, data: bytes, beside: _Beside) -> dict[str, bytes]:
    """The contents by suffix, the file's own first."""
    parts = {kind.suffixes[0]: data}
    parts |= {suffix: part for suffix in kind.suffixes[1:] if (part := beside(suffix)) is not None}
    if kind is _SHAPEFILE and ".shx" not in parts:
        raise ValueError(
            f"{source} lacks its .shx file; a shapefile needs its other files beside it"
        )
    if kind is _SHAPEFILE and ".dbf" not in parts:
        note(f"{source} lacks its .dbf file, and so has no attributes")
    if ".tab" in parts and re.search(rb"(?i)open\s+table|isseamless", data):
        raise ValueError(f"{source} only points to other tables; give one of those")
    if ".gpkg" in parts and data[68:70] != b"GP" and b"gpkg_contents" not in data:
        return {suffix.replace("gpkg", "sqlite"): part for suffix, part in parts.items()}
    return parts


def _in_virtual(path: Path, data: bytes, hints: Hints) -> list[Features]:
    """The VRT is made to point to private copies, each of a known kind or else a table."""
    root, files = parse_vrt(str(path), data), dict[str, bytes]()
    for k, (element, target) in enumerate(sources_of(path, root)):
        kind = _kind_of(head := head_of(target))
        if not target.is_file() or (kind is None and (MARKUP.match(head) or b"\0" in head)):
            raise ValueError(f"{path} points to {target}, which is not followed; give that file")
        check_size(str(target), target.stat().st_size)
        kind, beside = kind or _Kind("CSV", b"", (".csv", ".csvt")), _beside(str(target), str(path))
        parts = _parts(str(target), kind, target.read_bytes(), beside)
        files |= {f"{k}/{target.stem}{suffix}": part for suffix, part in parts.items()}
        element.text = f"{k}/{target.stem}{next(iter(parts))}"
        element.attrib = {"relativeToVRT": "1"}
    with private_folder(files | {"map.vrt": to_bytes(root)}) as folder:
        return read_features(str(path), folder / "map.vrt", "VRT", hints)


def _in_archive(source: str, data: bytes, hints: Hints) -> list[Features] | None:
    """None if it holds no map, as a workbook does not."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return None
    members = {
        PurePosixPath(one.filename): one
        for one in archive.infolist()
        if "__MACOSX" not in one.filename and not one.is_dir()
    }
    if PurePosixPath("[Content_Types].xml") in members:
        return None
    taken = 0

    def content(path: PurePosixPath) -> bytes:
        nonlocal taken
        taken += members[path].file_size
        check_size(source, taken)
        with reading(source, "zip"):
            return archive.read(members[path])

    def layers_of(path: PurePosixPath, hints: Hints) -> list[Features]:
        stem = path.with_suffix("")
        others = {one.suffix.lower(): one for one in members if one.with_suffix("") == stem}
        own = content(path)
        found = _in_file(
            source, own, lambda end: content(others[end]) if end in others else None, hints
        )
        if found is None:
            raise ValueError(f"{source} is damaged: {path.name} in it is not what its name says")
        return [replace(one, name=path.stem) if one.name == "map" else one for one in found]

    maps = [path for path in members if path.suffix.lower() in _MAP_SUFFIXES]
    if len(maps) > 1:
        # A KMZ's first file may only link to its others.
        maps = [one for one in maps if one.suffix != ".kml" or b"Placemark" in content(one)] or maps
    if len(maps) > 1 and maps[0].suffix.lower() != ".shp" and hints.layer is not None:
        # The name is then that of a layer in the first file, unless it is a file's.
        is_file = any(path.stem.casefold() == hints.layer.casefold() for path in maps)
        maps = maps if is_file else maps[:1]
    if len(maps) == 1 and maps[0].suffix.lower() != ".shp":
        return layers_of(maps[0], hints)
    if maps:
        picked = chosen(source, [path.stem for path in maps], hints)
        return [one for k in picked for one in layers_of(maps[k], replace(hints, layer=None))]
    for table in (path for path in members if path.suffix == ".gdbtable"):
        files = {path.name: content(path) for path in members if path.parent == table.parent}
        return _in_geodatabase(source, files, hints)
    for path in (path for path in members if path.suffix.lower() in _RASTER_SUFFIXES):
        raise ValueError(f"{source} holds the raster {path.name}; unpack it first")
    return None
