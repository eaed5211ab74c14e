"""Maps in XML, without the parts that would have GDAL fetch something."""

import re
from xml.etree import ElementTree

from ..._rasters.links import parse_xml
from .._faults import reading

XML = re.compile(
    rb"(\xef\xbb\xbf)?\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(kml|FeatureCollection)|gpx|osm|\w*VRT|OGR"
    rb"|GDAL|WFS|WCS)"
)
_ELEMENTS = {
    "kml": "kml Document Folder Placemark name description ExtendedData Data value SchemaData "
    "SimpleData Schema SimpleField Point LineString Polygon outerBoundaryIs innerBoundaryIs "
    "LinearRing MultiGeometry coordinates",
    "gpx": "gpx wpt rte rtept trk trkseg trkpt ele time name cmt desc src sym type",
}
_ATTRIBUTES = ("id", "name", "type", "lat", "lon", "version", "schemaUrl")
# By the root's tag: the format's name, and its suffix.
_OTHERS = {
    "rss": ("GeoRSS", ".xml"),
    "feed": ("GeoRSS", ".xml"),
    "JCSDataFile": ("JML", ".jml"),
    "osm": ("OpenStreetMap", ".osm"),
}
_SERVICE = re.compile(rb"(?i)<(\w+:)?(OGR\w+DataSource|\w*Capabilities|VRTDataset|GDAL\w)")


def to_bytes(root: ElementTree.Element) -> bytes:
    """As a file."""
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def cleaned_xml(source: str, data: bytes, schema: bytes | None) -> tuple[str, dict[str, bytes]]:
    """The format's name, and the contents of its files by suffix. `schema` lay beside it."""
    with reading(source, "KML, GPX or GML"):
        root = parse_xml(data)
    tag = root.tag.rpartition("}")[2]
    if tag in _ELEMENTS:
        with reading(source, tag.upper()):
            return tag.upper(), {f".{tag}": _only_data(root, tag)}
    is_gml = b"opengis.net/gml" in data[:8192]
    if _SERVICE.search(data) or not (is_gml or tag in _OTHERS):
        raise ValueError(
            f"{source} is XML, but no map such as KML, GPX or GML; files that point to a service "
            "are not read, and a VRT must be a file of its own"
        )
    name, suffix = _OTHERS.get(tag, ("GML", ".gml"))
    parts = {suffix: re.sub(rb"""(?i)\s[\w:]*schemaLocation\s*=\s*("[^"]*"|'[^']*')""", b"", data)}
    # The schema has the attributes' types. Without it GDAL guesses them.
    if schema is not None and not re.search(rb"(?i)<(\w+:)?include\b", schema):
        parts[".xsd"] = schema
    return name, parts


def _only_data(root: ElementTree.Element, kind: str) -> bytes:
    allowed, left = set(_ELEMENTS[kind].split()), [root]
    while left:
        element = left.pop()
        element.tag = element.tag.rpartition("}")[2]
        element[:] = [child for child in element if child.tag.rpartition("}")[2] in allowed]
        element.attrib = {
            name: text
            for name, text in element.items()
            if name in _ATTRIBUTES and (name != "schemaUrl" or text.startswith("#"))
        }
        left += element
    if kind == "kml":
        root.set("xmlns", "http://www.opengis.net/kml/2.2")
    return to_bytes(root)
