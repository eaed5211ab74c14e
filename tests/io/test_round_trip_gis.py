"""Generated tables and rasters, saved by GDAL's own programs, are read as they were given.

For more cases, run this file with a number of seconds, or set COVERDESIGN_GIS_CASES for pytest.
"""

import contextlib
import csv
import io
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from coverdesign.io._gis.rasters import Rasters, is_raster
from coverdesign.io._reading import read_sheet
from coverdesign.io._table.sheet import Hints

pytestmark = [
    pytest.mark.skipif(shutil.which("ogr2ogr") is None, reason="needs GDAL's programs"),
    # The notes on what was guessed.
    pytest.mark.filterwarnings("ignore::UserWarning"),
]

TEXTS = ["007", "NA", "a,b", 'say "hi"', "<b>&amp;", "Zürich", "東京", "1e5", "it's", "a;b|c", None]
# The driver, the file, and the options to choose from.
MAPS = [
    ("GPKG", "m.gpkg", ["", "-lco SPATIAL_INDEX=NO", "-lco FID=key", "-dsco VERSION=1.0"]),
    ("ESRI Shapefile", "m.shp", ["-lco ENCODING=UTF-8", "-lco ENCODING=UTF-8 -lco RESIZE=YES"]),
    ("ESRI Shapefile", "m.shp.zip", ["-lco ENCODING=UTF-8"]),
    ("FlatGeobuf", "m.fgb", ["", "-lco SPATIAL_INDEX=NO", "-nlt MULTIPOINT"]),
    ("GML", "m.gml", ["", "-dsco FORMAT=GML2", "-dsco FORMAT=GML3", "-dsco PREFIX=own"]),
    ("GeoJSON", "m.geojson", ["", "-lco WRITE_BBOX=YES", "-dim XYZ"]),
    ("GeoJSONSeq", "m.geojsonl", ["", "-lco RS=YES"]),
    ("SQLite", "m.sqlite", ["", "-dsco SPATIALITE=YES", "-lco FORMAT=WKT"]),
    ("OpenFileGDB", "m.gdb", [""]),
    ("MapInfo File", "m.tab", [""]),
    ("MapInfo File", "m.mif", [""]),
    ("OGR_GMT", "m.gmt", [""]),
    ("LIBKML", "m.kml", [""]),
    ("LIBKML", "m.kmz", [""]),
]
# These have no type for 64-bit integers, and those cannot tell a missing number from zero.
SHORT = ("OpenFileGDB", "MapInfo File", "LIBKML", "OGR_GMT", "ESRI Shapefile")
GAPLESS = ("MapInfo File", "OGR_GMT")
TYPES = {
    "Byte": "u1",
    "Int16": "i2",
    "UInt16": "u2",
    "Int32": "i4",
    "Float32": "f4",
    "Float64": "f8",
}
ANY, SMALL = list(TYPES), ["Byte", "Int16", "Float32"]
TIFF = [
    "",
    "-co TILED=YES",
    "-co COMPRESS=LZW",
    "-co BIGTIFF=YES",
    "-co PROFILE=BASELINE",
    "-mask mask,1",
]
# Then also the most bands, and the types.
RASTERS = [
    ("GTiff", "r.tif", TIFF, 4, ANY),
    ("COG", "r.tif", ["", "-co COMPRESS=DEFLATE"], 3, ANY),
    ("AAIGrid", "r.asc", ["", "-co DECIMAL_PRECISION=3"], 1, ANY),
    ("AAIGrid", "r.txt", [""], 1, ANY),
    ("netCDF", "r.nc", ["", "-co FORMAT=NC4", "-co WRITE_BOTTOMUP=NO"], 3, ANY),
    ("HFA", "r.img", ["", "-co COMPRESSED=YES"], 4, ANY),
    ("ENVI", "r.dat", ["", "-co INTERLEAVE=BIP"], 4, ANY),
    ("EHdr", "r.bil", [""], 3, SMALL),
    ("ERS", "r.ers", [""], 3, SMALL),
    ("VRT", "r.vrt", [""], 4, ANY),
    ("GPKG", "r.gpkg", [""], 1, ["Float32"]),
    ("SAGA", "r.sdat", [""], 1, ANY),
    ("RST", "r.rst", [""], 1, SMALL),
    ("RRASTER", "r.grd", [""], 3, ANY),
    ("GSAG", "r.grd", [""], 1, ["Float32"]),
    ("GS7BG", "r.grd", [""], 1, ["Float32"]),
    ("PNG", "r.png", [""], 3, ["Byte", "UInt16"]),
]


class UnwrittenError(Exception):
    """This build of GDAL cannot save the case."""


def pick(random, items):
    return items[random.integers(len(items))]


def save(program, flag, driver, options, *files):
    done = subprocess.run([program, flag, driver, *options.split(), *files], capture_output=True)
    if done.returncode:
        raise UnwrittenError(done.stderr)


def check_map(seed, folder):
    random = np.random.default_rng([1, seed])
    driver, name, options = MAPS[seed % len(MAPS)]
    count = int(random.integers(1, 30))
    is_projected = driver not in ("GeoJSONSeq", "LIBKML") and random.random() < 0.5
    places = random.integers(0, 9, (count, 2)) / 8
    places = places * 1000 + [500_000, 5_000_000] if is_projected else places + np.array([-71, 44])
    gaps = 0 if driver in GAPLESS else pick(random, [0, 0.3])
    texts = [t for t in TEXTS if driver not in GAPLESS or (t and t.isascii() and '"' not in t)]
    first = 1000 if driver in SHORT else pick(random, [2**60, -(2**62), 2**53])
    table = {
        "k": list(range(count)),
        "cell": [None if random.random() < gaps else first + 3 * k + 1 for k in range(count)],
        "depth": [None if random.random() < gaps else k % 5 / 4 - 0.5 for k in range(count)],
        "remark": [pick(random, texts) for _ in range(count)],
    }
    with open(folder / "t.csv", "w", newline="", encoding="utf-8") as file:
        rows = zip(*places.T.tolist(), *table.values(), strict=True)
        csv.writer(file).writerows([["px", "py", *table], *rows])
    whole = "Integer" if driver in SHORT else "Integer64"
    (folder / "t.csvt").write_text(f"CoordX,CoordY,Integer,{whole},Real,String")
    flags = f"{pick(random, options)} -a_srs EPSG:{32633 if is_projected else 4326}"
    flags += " -select k,cell,depth,remark" + " -nlt POINT" * ("-nlt" not in flags)
    save("ogr2ogr", "-f", driver, flags, folder / name, folder / "t.csv")

    assert not is_raster(folder / name)
    sheet = read_sheet(str(folder / name), Hints())
    order = np.argsort(sheet.numbers(sheet.names.index("k")))
    assert sheet.points()[order] == pytest.approx(places, abs=0.02 if is_projected else 1e-5)
    assert (sheet.degrees_per_unit is None) == is_projected
    for column, cells in table.items():
        if driver == "LIBKML" and {*cells} == {None}:
            # KML's many unused fields are left out, and so is any other without a value.
            assert column not in sheet.names
            continue
        found = sheet.cells[sheet.names.index(column)][order].tolist()
        assert [None if cell != cell or cell == "" else cell for cell in found] == cells
    return "same"


def check_raster(seed, folder):
    random = np.random.default_rng([2, seed])
    driver, name, options, most, types = RASTERS[seed % len(RASTERS)]
    count, (height, width) = int(random.integers(1, most + 1)), random.integers(2, 20, 2)
    kind, is_projected = pick(random, types), random.random() < 0.5
    values = random.integers(1, 250, (count, height, width)).astype(TYPES[kind])
    values = values / np.array(8, values.dtype) if "Float" in kind else values
    no_data = pick(random, [None, 0 if TYPES[kind][0] == "u" else -9999])
    if no_data is not None:
        values.reshape(count, -1)[:, 1:][random.random((count, height * width - 1)) < 0.1] = no_data
    west, north, step = (
        (500_000, 5_000_000, 30) if is_projected else (pick(random, [-71, 200]), 44, 0.25)
    )
    # A raw file, so that no library of the reader's has a hand in it.
    values.tofile(folder / "s.raw")
    code = {"u1": 1, "i2": 2, "i4": 3, "f4": 4, "f8": 5, "u2": 12}[TYPES[kind]]
    (folder / "s.hdr").write_text(
        f"ENVI\nsamples = {width}\nlines = {height}\nbands = {count}\ndata type = {code}\n"
        f"interleave = bsq\nbyte order = {int(sys.byteorder == 'big')}\n"
    )
    flags = f"{pick(random, options)} -a_srs EPSG:{32633 if is_projected else 4326}"
    corners = [(0, 0), (width, 0), (0, height), (width, height)]
    is_bent = False
    if driver in ("COG", "VRT") and random.random() < 0.3:
        is_bent = random.random() < 0.5
        for x, y in corners:
            bend = 4 * is_bent * (x > 0 and y > 0)
            flags += f" -gcp {x} {y} {west + step * (x + bend)} {north - step * y}"
    else:
        flags += f" -a_ullr {west} {north} {west + step * width} {north - step * height}"
    flags += f" -a_nodata {no_data}" * (no_data is not None)
    scale, offset = (
        pick(random, [(1, 0), (0.5, -3)]) if driver in ("COG", "VRT", "netCDF") else (1, 0)
    )
    flags += f" -a_scale {scale} -a_offset {offset}" * (scale != 1)
    if driver == "GTiff" and (count, kind) == (4, "Byte"):
        flags += " -colorinterp_4 alpha"
    save("gdal_translate", "-of", driver, flags, folder / "s.raw", folder / name)

    assert is_raster(folder / name)
    rasters = Rasters([folder / name], None, Hints(all_layers=True))
    if is_bent:
        with pytest.raises(ValueError, match="control points"):
            rasters.sheet(None, 1000)
        return "refused for the true cause"
    sheet = rasters.sheet(None, 1000)
    # In a colour PNG, no-data is one colour, which all three bands must have.
    combined = np.any if (driver, count) == ("PNG", 3) else np.all
    rows, columns = np.nonzero(combined(values != no_data, axis=0))
    centres = np.column_stack([west + step * (columns + 0.5), north - step * (rows + 0.5)])
    found = sheet.points()
    if not is_projected:
        found, centres = found % 360, centres % 360
    assert found == pytest.approx(centres, abs=step * 1e-5)
    assert np.array(sheet.cells[:-2]) == pytest.approx(
        values[:, rows, columns] * float(scale) + offset
    )
    # Surfer's grids have no place for a system.
    assert driver.startswith("GS") or (sheet.degrees_per_unit is None) == is_projected
    return "same"


CASES = int(os.environ.get("COVERDESIGN_GIS_CASES", len(RASTERS)))


@pytest.mark.parametrize("seed", range(CASES))
@pytest.mark.parametrize("check", [check_map, check_raster])
def test_what_gdal_saved_is_read_back(check, seed, tmp_path):
    try:
        check(seed, tmp_path)
    except UnwrittenError as error:
        pytest.skip(str(error))


def main(seconds):
    counts, seed, end = Counter(), 0, time.monotonic() + seconds
    while time.monotonic() < end:
        for check, kinds in ((check_map, MAPS), (check_raster, RASTERS)):
            with tempfile.TemporaryDirectory() as name, contextlib.redirect_stderr(io.StringIO()):
                try:
                    outcome = check(seed, Path(name))
                except (Exception, pytest.fail.Exception) as error:
                    outcome = "not saved" if isinstance(error, UnwrittenError) else "WRONG"
                    print(outcome, seed, *kinds[seed % len(kinds)][:2], repr(error)[:200])
            counts[check.__name__, outcome] += 1
        seed += 1
    print(*sorted(counts.items()), sep="\n")
    return any(outcome == "WRONG" for _, outcome in counts)


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1])))
