"""The files that a raster or a VRT points to.

GDAL opens those with any driver, and some of its drivers open the network. So each must be a file
on this machine, of a kind that holds data.
"""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from .kinds import TIFF_MARKS, head_of, is_raster, is_virtual, opened

_SOURCES = ("sourcefilename", "sourcedataset", "srcdatasource")
# These can name a file or run code in ways that are not checked here.
_UNFOLLOWED = (  # noqa: SIM905
    "srcsql pixelfunctioncode geoloctransformer rpctransformer verticalshiftgrids processingsteps "
    "openoptions"
).split()
_VARIABLE = re.compile(r'(?i)(?:NETCDF|HDF5):"?(.+?)"?:[\w/ .-]+')
# What would have GDAL take a file for XML or JSON. It looks no further than a zero byte.
MARKUP = re.compile(rb'(?i)[^\0]*?<([a-z_:]{8}|\?xml|kml|gpx|gdal|ogr|wcs|wfs|wm[st])|\s*\{\s*"')
_DEEPEST = 8


class _Builder(ElementTree.TreeBuilder):
    def doctype(self, *_: Any) -> None:
        raise ValueError("it declares a DOCTYPE, whose entities could swell without end")


def parse_xml(data: bytes) -> ElementTree.Element:
    """Its root."""
    return ElementTree.fromstring(data.lstrip(), ElementTree.XMLParser(target=_Builder()))


def parse_vrt(source: str, data: bytes) -> ElementTree.Element:
    """Its root, or an error for the user."""
    try:
        return parse_xml(data)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise ValueError(f"{source} is damaged, or is no VRT file ({error})") from None


def sources_of(vrt: Path, root: ElementTree.Element) -> Iterator[tuple[ElementTree.Element, Path]]:
    """Each element that names a file, and that file."""
    for element in root.iter():
        # GDAL ignores case, and takes an attribute for an element of its name.
        tag = element.tag.rpartition("}")[2].lower()
        attributes = {name.lower(): text for name, text in element.items()}
        for name in {tag, *attributes} & {*_UNFOLLOWED} | {*attributes} & {*_SOURCES}:
            raise ValueError(
                f"{vrt} uses {name}, which is not followed; save it as a plain file, as "
                "gdal_translate and ogr2ogr do"
            )
        if tag in _SOURCES:
            name = (element.text or "").strip()
            variable = _VARIABLE.fullmatch(name)
            name = variable[1] if variable else name
            is_relative = attributes.get("relativetovrt", "0").lower() in ("1", "true", "yes")
            path = vrt.resolve().parent / name if is_relative else Path(name)
            if re.search(r"^/vsi|^[^/\\]{2,}:|://|[<{]", name) or not os.path.exists(path):
                raise ValueError(f"{vrt} points to {name[:80]!r}, which is no file on this machine")
            yield element, path


def check_links(path: Path, depth: int = 0) -> None:
    """Refuse a raster that would have GDAL open anything but rasters at hand."""
    beside = {f"{path.name}{suffix}".casefold() for suffix in (".msk", ".ovr")}
    for name in os.listdir(path.absolute().parent):
        if name.casefold() in beside and not head_of(path.with_name(name)).startswith(TIFF_MARKS):
            raise ValueError(
                f"{path.with_name(name)} is no GeoTIFF; convert it, as gdal_translate does"
            )
    if not is_virtual(path):
        return
    if depth > _DEEPEST:
        raise ValueError(f"{path} points to itself, or through too many other files")
    root = parse_vrt(str(path), path.read_bytes())
    raw = {
        child
        for band in root.iter()
        if band.get("subClass") == "VRTRawRasterBand"
        for child in band
    }
    for source in {source for element, source in sources_of(path, root) if element not in raw}:
        if not is_virtual(source):
            if MARKUP.match(head_of(source)) or not is_raster(source):
                raise ValueError(f"{path} points to {source}, which is no raster that is read")
            opened(source).close()
        check_links(source, depth + 1)
