"""What else an output's file holds, and what lies beside it."""

import os
import re
import zipfile
from html import unescape
from pathlib import Path

from .._notes import listed
from .destination import Destination

_PARTS = (".shx", ".dbf", ".prj", ".cpg")
# Indexes of places and of attributes, and QGIS's copy of the CRS. Styles and metadata stay.
_STALE = r"\.(qix|sbn|sbx|fbn|fbx|ain|aih|ixs|mxs|idm|ind|qpj)"


def shapefile_parts(main: Destination, inputs: list[str | None]) -> dict[str, Destination]:
    """The files that go beside a .shp, by their suffix. One that is there keeps its case."""
    stem, parts = os.path.splitext(main.given)[0], {}
    for suffix in _PARTS:
        names = (stem + suffix, stem + suffix.upper())
        part = parts[suffix] = Destination(next(filter(os.path.exists, names), names[0]), inputs)
        if main.path.with_suffix("") != part.path.with_suffix("") and os.path.islink(main.given):
            is_optional = suffix in (".prj", ".cpg") and not main.path.with_suffix(suffix).exists()
            if not is_optional:
                raise ValueError(
                    f"{main.given} is a link, but its {suffix} does not lead to the same "
                    f"shapefile; write to {main.path} itself"
                )
    return parts


def stale_indexes(main: Destination) -> list[Path]:
    """The files that describe the rows of an old shapefile, and would mislead about the new."""
    given, found = Path(main.given), []
    for path in dict.fromkeys([given.parent.resolve() / given.name, main.path]):
        for one in path.parent.iterdir():
            rest = one.name[len(path.stem) :].lower() if one.name.startswith(path.stem) else ""
            # ArcGIS indexes an attribute in stem.attribute.atx.
            if re.fullmatch(rf"{_STALE}|(\.\w+)?\.atx", rest) and not one.is_dir():
                found.append(one)
    return found


def check_archive(destination: Destination, kind: str, layer: str) -> None:
    """Refuse a workbook or a zip file that holds more than an earlier design.

    A workbook cannot be saved again without losing its charts and its formulas' values.
    """
    if destination.is_stream or not zipfile.is_zipfile(destination.path):
        return
    try:
        with zipfile.ZipFile(destination.path) as archive:
            names = archive.namelist()
            if kind == "xlsx" and "xl/workbook.xml" in names:
                with archive.open("xl/workbook.xml") as file:
                    book = file.read(1 << 24).decode(errors="replace")
                sheets = re.findall(r"""<(?:\w+:)?sheet\s[^>]*?\bname=(["'])(.*?)\1""", book)
                others = [unescape(name) for _, name in sheets if unescape(name) != layer]
            else:
                ours = rf"{re.escape(layer)}(\.(shp|shx|dbf|prj|cpg)|{_STALE})"
                others = [name for name in names if not re.fullmatch(ours, name)]
    except OSError:
        raise
    except Exception as error:
        raise ValueError(
            f"{destination.given} is there, but cannot be looked into ({error}); choose another "
            "name, or delete it first"
        ) from error
    if others:
        raise ValueError(
            f"{destination.given} holds {listed(others)}, which would be lost; choose another "
            "name, or delete it first"
        )
