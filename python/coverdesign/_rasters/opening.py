"""Opening raster files, and choosing among their variables."""

import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .._extras import require
from .kinds import SQLITE_MARK, TIFF_MARKS, head_of, is_raster, is_virtual, opened
from .links import check_links

# Beside a GeoPackage, these hold the edits that it does not yet have, or should not have.
JOURNALS = ("-wal", "-journal")
_NO_NUMBER = re.compile(rb"(?i)[^\s\d.,e+\-\x1a]+")


@dataclass
class Choices:
    """What the user said of the rasters, and what was decided in their place."""

    layers: Sequence[str] = ()
    all_layers: bool = False
    alpha: str | None = None
    # Whether the notes name the command's options, or the library's arguments.
    is_command: bool = False
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Source:
    """An open raster, its file, and its name in that file if it has one."""

    path: Path
    file: Any
    variable: str | None = None


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """GDAL's failures, as plain messages."""
    errors = require("rasterio.errors", "a raster")
    try:
        yield
    except (errors.RasterioError, errors.CRSError, UnicodeDecodeError) as error:
        cause = str(error.__cause__ or error).partition("\n")[0][:150]
        kind = "GeoTIFF" if head_of(path).startswith(TIFF_MARKS) else "raster that GDAL reads here"
        raise ValueError(f"{path} is damaged, or is no {kind} ({cause})") from error


def open_sources(path: Path, choices: Choices, closer: ExitStack) -> list[Source]:
    """The file itself, or the chosen ones of its variables."""
    if not head_of(path).startswith(SQLITE_MARK) and not is_raster(path):
        raise ValueError(f"{path} is no GeoTIFF, nor another raster that GDAL reads")
    with reading(path):
        check_links(path)
        file = closer.enter_context(opened(_with_edits(path, closer), virtual=is_virtual(path)))
        listing = file.tags(ns="SUBDATASETS")
        parts = {_variable(part): part for key, part in listing.items() if key.endswith("_NAME")}
        if file.driver == "AAIGrid":
            _check_ascii_grid(path, file.width * file.height)
        if file.driver == "VRT" or not parts:
            if not file.count:
                raise ValueError(f"{path} holds no grid of values")
            return [Source(path, file, file.tags(1).get("NETCDF_VARNAME"))]
        if choices.layers:
            names = [_named(path, name, list(parts)) for name in _wanted(choices, list(parts))]
            return [Source(path, closer.enter_context(opened(path, parts[n])), n) for n in names]
        found = [Source(path, closer.enter_context(opened(path, p)), n) for n, p in parts.items()]
    # Such variables as the bounds of time are no maps.
    found = [one for one in found if not one.file.transform.is_identity] or found
    if len(found) > 1 and not choices.all_layers:
        option = "--layer and --all-layers" if choices.is_command else "layer"
        choices.notes.append(
            f"{path}: read the layer {found[0].variable!r}, of "
            f"{_listed([one.variable for one in found])}; see {option}"
        )
    # A TIFF's first page is the file, and goes by its name.
    first = Source(path, file) if file.driver == "GTiff" else found[0]
    return found if choices.all_layers else [first]


def check_length(source: Source) -> None:
    """NetCDF's library reads zeros past the end of a classic file, as after a broken download."""
    file = source.file
    if head_of(source.path).startswith(b"CDF"):
        size = file.count * file.height * file.width * np.dtype(file.dtypes[0]).itemsize
        if source.path.stat().st_size < size:
            raise ValueError(f"{source.path} is damaged: it is too short to hold its values")


def _with_edits(path: Path, closer: ExitStack) -> Path:
    """SQLite writes beside a file to read its journal, so it gets a copy."""
    real = path.resolve()
    journals = [suffix for suffix in JOURNALS if Path(f"{real}{suffix}").is_file()]
    if not journals or not head_of(path).startswith(SQLITE_MARK):
        return path
    copy = Path(closer.enter_context(tempfile.TemporaryDirectory()), path.name)
    for suffix in ("", *journals):
        shutil.copyfile(f"{real}{suffix}", f"{copy}{suffix}")
    return copy


def _variable(part: str) -> str:
    """From GDAL's name for it, such as NETCDF:"file":rain or GTIFF_DIR:2:file."""
    pieces = part.split(":")
    return pieces[1] if pieces[0] == "GTIFF_DIR" else pieces[-1].strip('/"')


def _wanted(choices: Choices, names: list[str]) -> list[str]:
    return [
        piece.strip()
        for name in choices.layers
        for piece in ([name] if name in names else name.split(","))
    ]


def _named(path: Path, wanted: str, names: list[str]) -> str:
    alike = [name for name in names if name.casefold() == wanted.casefold()]
    if not alike:
        raise ValueError(f"{path} has no layer {wanted!r}, only {_listed(names)}")
    return wanted if wanted in alike else alike[0]


def check_layers(sources: list[Source], choices: Choices) -> None:
    """A file with one variable has no choice, but must not stand in for another variable."""
    names = [one.variable for one in sources if one.variable]
    for name in _wanted(choices, names) if names else []:
        _named(sources[0].path, name, names)


def _listed(names: Sequence[str | None]) -> str:
    more = f" and {len(names) - 12} more" if len(names) > 12 else ""
    return ", ".join(map(repr, names[:12])) + more


def _check_ascii_grid(path: Path, cells: int) -> None:
    """GDAL reads a word as zero, and ignores values beyond those that the header promises."""
    count, no_data = 0, {b"nan", b"inf", b"null"}
    with path.open(encoding="latin-1") as file:
        for number, text in enumerate(file, 1):
            line = text.encode("latin-1").rstrip(b"\x1a")
            if not count and re.match(rb"(?i)\s*(nc|nr|[xy]ll|cell|d[xy]|nod|byte)", line):
                continue
            for word in {*_NO_NUMBER.findall(line.lower())} - no_data:
                raise ValueError(
                    f"{path} has {word.decode('latin-1')[:40]!r} in line {number}, which is not a "
                    "number"
                )
            count += len(line.split())
    if count != cells:
        raise ValueError(f"{path} has {count:,} values, but its header promises {cells:,}")
