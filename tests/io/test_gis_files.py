"""Maps and rasters are read by their formats' rules."""

import json
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import coverdesign as cd
import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import shapely
from coverdesign._inputs.systems import distorts, other_radius
from coverdesign.io._reading import read_sheet
from coverdesign.io._table.sheet import Hints
from rasterio.control import GroundControlPoint
from rasterio.enums import ColorInterp
from scipy.io import netcdf_file

pytestmark = pytest.mark.usefixtures("run")
UTM = {"crs": 32618, "transform": rasterio.Affine(20, 0, 400_000, 0, -20, 4_000_000)}
# Thinning by no distance keeps every candidate.
ALL = "--distance 0"


def noise(*shape):
    return np.random.default_rng(3).random(shape).astype("float32")


def degrees(west, north, step):
    return {"crs": 4326, "transform": rasterio.Affine(step, 0, west, 0, -step, north)}


def write(name, bands, colours=None, mask=None, **options):
    shape = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    with rasterio.open(name, "w", dtype=bands.dtype, **shape, **options) as file:
        if colours:
            file.colorinterp = colours
        file.write(bands)
        if mask is not None:
            file.write_mask(mask)


def every(run, line):
    outcome = run(f"thin {line} {ALL}")
    assert outcome.status == 0, outcome.err
    return outcome


def sites(count=12):
    places = gpd.points_from_xy(400_000 + 70 * np.arange(count), 4e6 + 30 * np.arange(count) ** 2)
    return gpd.GeoDataFrame({"site": [f"P{k}" for k in range(count)]}, geometry=places, crs=32618)


def test_a_geopackage_has_the_edits_in_its_journal_and_is_left_alone(run):
    sites().to_file("live.gpkg", layer="plots", SPATIAL_INDEX="NO")
    Path("in").mkdir()
    with closing(sqlite3.connect("live.gpkg")) as editor:
        editor.execute("pragma journal_mode = wal")
        editor.execute("delete from plots where site = 'P4'")
        editor.commit()
        for end in ("", "-wal"):
            shutil.copy(f"live.gpkg{end}", f"in/a.gpkg{end}")
    before = {path: path.read_bytes() for path in Path("in").iterdir()}
    assert {*every(run, "in/a.gpkg").table.site} == {*sites().site} - {"P4"}
    assert {path: path.read_bytes() for path in Path("in").iterdir()} == before


@pytest.mark.parametrize("column", ["h3", 'the "h3" id'])
@pytest.mark.parametrize("name", ["a.gpkg", "a.fgb"])
def test_long_ids_keep_their_digits_beside_a_gap(run, name, column):
    ids = [None, *(2**61 - 5 * k - 1 for k in range(11))]
    sites().assign(**{column: pd.array(ids, "Int64")}).to_file(name)
    table = every(run, name).table.set_index("site").loc[sites().site]
    assert list(table[column][1:]) == list(map(str, ids[1:]))


def test_transparent_cells_of_any_type_are_no_candidates(run):
    bands = noise(2, 6, 10)
    bands[1] = np.where(np.arange(10) < 3, 255, 0)
    write("a.tif", bands, [ColorInterp.gray, ColorInterp.alpha], **UTM)
    assert len(every(run, "a.tif").table) == 18
    assert len(every(run, "a.tif --alpha data").table) == 60


def test_a_mask_and_no_data_both_count(run):
    bands = noise(1, 6, 10)
    bands[0, :2] = -9999
    write("a.tif", bands, mask=np.tile(np.arange(10) < 7, (6, 1)), nodata=-9999, **UTM)
    assert len(every(run, "a.tif").table) == 4 * 7


def test_a_fourth_byte_that_varies_is_data(run):
    bands = (noise(4, 6, 10) * 255).astype("uint8")
    bands[3, 0, 0] = 0
    write("a.tif", bands, **UTM)
    with pytest.warns(UserWarning, match="alpha='mask'"):
        assert list(cd.read_rasters("a.tif").a_4) == list(bands[3].ravel())
    assert "--alpha mask" in every(run, "a.tif").err
    masked = every(run, "a.tif --alpha mask").table
    assert (len(masked), "a_4" in masked) == (np.count_nonzero(bands[3]), False)


def test_control_points_place_a_raster_or_are_named(run):
    for name, bend in (("even.tif", 0), ("bent.tif", 3)):
        points = [
            GroundControlPoint(r, c, 400_000 + 20 * c + bend * r * c, 4e6 - 20 * r)
            for r in (0, 6)
            for c in (0, 10)
        ]
        write(name, noise(1, 6, 10), gcps=points, crs=32618)
    cells = cd.read_rasters("even.tif")
    assert cells.crs.to_epsg() == 32618
    assert cells.total_bounds == pytest.approx([400_010, 3_999_890, 400_190, 3_999_990], abs=1e-6)
    run("select bent.tif -n 2").assert_refused("control points", "gdalwarp")


def test_longitudes_may_run_to_360(run):
    write("a.tif", noise(1, 36, 72), **degrees(0, 90, 5))
    gpd.GeoSeries([shapely.box(-15, 30, 10, 40)], crs=4326).to_file("box.geojson")
    table = every(run, "a.tif --clip box.geojson").table
    assert sorted(table.lon.astype(float)) == sorted([2.5, 7.5, 347.5, 352.5, 357.5] * 2)
    at = cd.read_rasters("a.tif", at=gpd.GeoSeries.from_xy([-12], [88], crs=4326))
    assert at.a.item() == noise(1, 36, 72)[0, 0, 69]


@pytest.mark.parametrize(
    ("crs", "outline", "place"),
    [
        (3832, shapely.box(2.5e6, -2.5e6, 4.3e6, -1e6), degrees(-180, 90, 2)),
        (3832, shapely.box(2.5e6, -2.5e6, 4.3e6, -1e6), degrees(0, 90, 2)),
        (3031, shapely.box(-2e6, -2e6, 2e6, 1e6), degrees(-180, 90, 2)),
        (
            3832,
            shapely.box(2.5e6, -2.5e6, 4.3e6, -1e6),
            {"crs": 3857, "transform": rasterio.Affine(222_000, 0, -1.998e7, 0, -1e5, 4e6)},
        ),
    ],
)
def test_an_outline_may_cross_180_or_hold_a_pole(crs, outline, place):
    write("a.tif", noise(1, 90, 180), **place)
    cells = cd.read_rasters("a.tif")
    inside = cells.index[cells.to_crs(crs).within(outline)]
    found = cd.read_rasters("a.tif", outline=gpd.GeoSeries([outline], crs=crs))
    assert len(inside) > 20
    assert list(found.index) == list(inside)


def test_an_outline_in_degrees_may_leap_from_180_to_minus_180():
    with pytest.warns(UserWarning, match="cross longitude 180"):
        grid = cd.grid_in(gpd.GeoSeries([shapely.box(177, -19, -178, -16)], crs=4326), 200)
    assert (grid.geometry.x % 360).between(177, 182).all()
    wide = cd.grid_in(gpd.GeoSeries([shapely.box(-120, -19, 120, -16)], crs=4326), 200)
    assert wide.geometry.x.abs().max() < 120


def test_a_cell_in_degrees_counts_by_its_area(run):
    write("a.tif", noise(1, 30, 1), **degrees(0, 90, 3))
    cells, globe = cd.read_rasters("a.tif"), pyproj.Geod(a=1, b=1)
    boxes = [shapely.box(0, y - 1.5, 3, y + 1.5).segmentize(0.01) for y in cells.geometry.y]
    areas = np.array([globe.geometry_area_perimeter(box)[0] for box in boxes])
    assert list(cells[cells.attrs["weights"]]) == pytest.approx(areas / areas.mean(), rel=1e-4)
    # Half of a hemisphere lies below 30 degrees.
    outcome = run("select a.tif -n 1 --columns lon,lat --criterion total_distance")
    assert float(outcome.table.lat.item()) == pytest.approx(30, abs=1.6)


@pytest.mark.parametrize("rows", [2, 14])
def test_an_ascii_grid_is_a_raster(run, rows):
    head = f"ncols 5\nnrows {rows}\nxllcorner 1000\nyllcorner 0\ncellsize 10\nNODATA_value -1\n"
    body = "-1 2 3 4 5\n" * rows
    Path("a.txt").write_text(head + body)
    table = every(run, "a.txt").table.astype(float)
    assert len(table) == 4 * rows
    assert list(table.x) == list(995 + 10 * table.a)
    Path("a.txt").write_text(head + body + "1 2 3 4 5\n")
    run("select a.txt -n 2").assert_refused("header promises")
    Path("a.txt").write_text(head + body.replace("3", "NA"))
    run("select a.txt -n 2").assert_refused("line 7", "not a number")


def test_the_variables_of_a_netcdf_are_its_layers(run):
    with netcdf_file("a.nc", "w") as file:
        for name, size, unit in (("lat", 3, "degrees_north"), ("lon", 4, "degrees_east")):
            file.createDimension(name, size)
            axis = file.createVariable(name, "d", (name,))
            axis[:], axis.units = 10 + np.arange(size), unit
        for name in ("rain", "heat"):
            packed = file.createVariable(name, "h", ("lat", "lon"))
            packed[:], packed._FillValue = np.arange(12).reshape(3, 4), np.int16(5)
        packed.scale_factor, packed.add_offset = 0.5, 270.0
    assert "--all-layers" in every(run, "a.nc").err
    assert {"rain", "heat"} <= {*every(run, "a.nc --all-layers").table}
    table = every(run, "a.nc --layer heat").table.astype(float)
    assert (len(table), "rain" in table) == (11, False)
    assert list(table.heat) == list(270 + (4 * (table.lat - 10) + table.lon - 10) / 2)
    assert cd.read_rasters("a.nc", layer=["heat", "rain"]).attrs["bands"] == ["heat", "rain"]
    run("select a.nc -n 2 --layer snow").assert_refused("snow", "rain")


def test_half_a_netcdf_is_refused(run):
    with netcdf_file("a.nc", "w") as file:
        for name in "yx":
            file.createDimension(name, 50)
        file.createVariable("rain", "f", ("y", "x"))[:] = noise(50, 50)
    Path("a.nc").write_bytes(Path("a.nc").read_bytes()[:5000])
    run("select a.nc -n 2").assert_refused("a.nc", "damaged")


def test_a_table_of_a_grid_stays_a_table_and_loads_no_gdal():
    Path("a.xyz").write_text("x y z\n" + "".join(f"{k % 3} {k // 3} {k}\n" for k in range(9)))
    code = (
        "import sys; from coverdesign._cli import main; main(['select', 'a.xyz', '-n', '2']); "
        "sys.exit(len({'rasterio', 'pyogrio'} & {*sys.modules}))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 3)


def test_a_vrt_may_point_to_a_table_at_hand(run):
    Path("t.csv").write_text("name,e,n\na,400000,4000000\nb,400900,4000100\n")
    Path("a.vrt").write_text(
        '<OGRVRTDataSource><OGRVRTLayer name="t"><SrcDataSource relativeToVRT="1">t.csv'
        "</SrcDataSource><GeometryType>wkbPoint</GeometryType><LayerSRS>EPSG:32618</LayerSRS>"
        '<GeometryField encoding="PointFromColumns" x="e" y="n"/></OGRVRTLayer></OGRVRTDataSource>'
    )
    assert sorted(every(run, "a.vrt").table.x.astype(float)) == [400_000, 400_900]
    Path("t.csv").unlink()
    run("select a.vrt -n 1").assert_refused("t.csv", "no file on this machine")


def test_a_vrt_that_points_to_itself_is_refused(run):
    Path("a.vrt").write_text(
        '<VRTDataset rasterXSize="2" rasterYSize="2"><VRTRasterBand band="1"><SimpleSource>'
        "<SourceFilename>a.vrt</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
    )
    run("select a.vrt -n 1").assert_refused("itself")


def test_all_folders_of_a_kml_can_be_read(run):
    mark = "<Placemark><name>{0}</name><Point><coordinates>{0},5</coordinates></Point></Placemark>"
    folders = "".join(
        f"<Folder><name>day</name>{mark.format(k)}{mark.format(k + 1)}</Folder>" for k in (1, 3, 5)
    )
    Path("a.kml").write_text(f"<kml><Document>{folders}</Document></kml>")
    assert "--all-layers" in every(run, "a.kml").err
    assert sorted(every(run, "a.kml --all-layers").table.lon.astype(float)) == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize("is_zip", [False, True])
def test_all_layers_come_in_one_system(run, is_zip):
    layers = {"a": sites()[:5], "b": sites()[5:].to_crs(4326).assign(depth=2)}
    for name, frame in layers.items():
        frame.to_file(f"{name}.shp" if is_zip else "in.gpkg", layer=name)
    with zipfile.ZipFile("in.zip", "w") as archive:
        for path in sorted(Path().glob("[ab].*")):
            archive.write(path)
    table = every(run, f"in.{'zip' if is_zip else 'gpkg'} --all-layers").table
    table = table.set_index("site").loc[sites().site]
    assert list(table.x.astype(float)) == pytest.approx(list(sites().geometry.x), abs=1e-4)
    assert "".join(table.layer) == "aaaaabbbbbbb"


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg"])
def test_grid_points_carry_their_polygons_attributes(run, name):
    shapes = [shapely.box(0, 0, 9, 1), shapely.box(9, 0, 10, 1)]
    gpd.GeoDataFrame({"people": [200, 600], "lon": 3}, geometry=shapes, crs=4326).to_file(name)
    table = every(run, f"{name} --grid-size 160").table.astype(float)
    assert list(table.people) == list(np.where(table.lon < 9, 200, 600))
    ask = f"select {name} -n 1 --grid-size 160 --criterion total_distance --weights people"
    # The medians of 9 x 200 and 1 x 600, and of 200 and 600.
    density, total = run(ask), run(f"{ask}_per_point")
    assert "people_per_point" in density.err
    assert float(density.table.lon.item()) == pytest.approx(6, abs=0.3)
    assert float(total.table.lon.item()) == pytest.approx(9.3, abs=0.3)


def test_a_map_does_not_ignore_a_named_place(run):
    sites().assign(e=1.0, n=2.0).to_file("a.gpkg")
    run("select a.gpkg -n 2 --place e,n").assert_refused("--place", "geometry")


def test_other_kinds_of_json_are_maps():
    esri = {
        "geometryType": "esriGeometryPoint",
        "spatialReference": {"wkid": 4326},
        "fields": [{"name": "k", "type": "esriFieldTypeInteger"}],
        "features": [{"attributes": {"k": k}, "geometry": {"x": k, "y": 5}} for k in (1, 2)],
    }
    points = [{"type": "Point", "coordinates": [k, 5]} for k in (1, 2)]
    objects = {"a": {"type": "GeometryCollection", "geometries": points}}
    for document in (
        esri,
        {"type": "Topology", "objects": objects, "arcs": [], "crs": "EPSG:4326"},
    ):
        Path("a.json").write_text(json.dumps(document))
        assert read_sheet("a.json", Hints()).points().tolist() == [[1, 5], [2, 5]]


@pytest.mark.parametrize(
    ("crs", "lon", "lat"),
    [("ESRI:54008", 6, 45), ("EPSG:32618", -75, 40), ("EPSG:27572", 2, 47), ("EPSG:3035", 40, 60)],
)
def test_a_projection_is_judged_by_tissots_axes(crs, lon, lat):
    projection = pyproj.Proj(crs)
    factors = projection.get_factors(lon, lat)
    error = max(factors.tissot_semimajor - 1, 1 - factors.tissot_semiminor)
    assert distorts(crs, np.array([projection(lon, lat)])) == (error > 0.005)


def test_another_body_has_its_own_radius(run):
    gpd.GeoSeries.from_xy([0, 90], [0, 0], crs="IAU_2015:30100").to_file("moon.gpkg")
    assert f"{1737.4 * np.pi / 2:.1f}" in run("select moon.gpkg -n 2 --criterion maximin").err
    assert other_radius("IAU_2015:30100") == pytest.approx(1737.4)
    assert [other_radius(crs) for crs in ("EPSG:4267", "+proj=longlat +R=6371000")] == [None, None]
    assert not distorts("IAU_2015:30110", np.array([[0.0, 0.0], [900.0, 900.0]]))
