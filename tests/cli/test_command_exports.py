"""Files as pandas, R, spreadsheets and GIS programs export them."""

import zipfile
from pathlib import Path

import coverdesign as cd
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio

pytestmark = pytest.mark.usefixtures("run")
LON = np.array([-4.929123, -2.297234, -7.135345, -2.308456, -6.129567, -5.460678])
LAT = np.array([51.978412, 54.730623, 51.819234, 52.721045, 50.804256, 55.418767])
SITES = pd.DataFrame({"id": list("abcdef"), "lon": LON, "lat": LAT})


def assert_placed(name):
    found = cd.io.read(name)
    assert len(found) == len(LON)
    np.testing.assert_allclose(found.get_coordinates(), np.c_[LON, LAT])
    return found


def points(**columns):
    return gpd.GeoDataFrame(columns, geometry=gpd.points_from_xy(LON, LAT), crs=4326)


@pytest.mark.parametrize("kind", ["csv", "geojson", "gpkg", "xlsx"])
@pytest.mark.parametrize("crs", [4326, 27700])
def test_attributes_may_have_the_names_of_the_geometry(run, kind, crs):
    sites = points(depth=[3, 1, 4, 1, 5, 9]).to_crs(crs)
    names = ("lon", "lat") if crs == 4326 else ("x", "y")
    sites[list(names)] = sites.get_coordinates().round(1).to_numpy()
    sites.to_file("in.gpkg")
    made = run(f"select in.gpkg -n 2 --criterion minimax -o out.{kind}")
    value = made.err.split("Criterion: ")[1].splitlines()[0].split(" = ")[-1]
    assert value in run(f"score in.gpkg out.{kind} --criterion minimax").out
    assert "--columns 4,5,depth" in made.err
    assert run(f"select in.gpkg -n 1 --existing out.{kind}").status == 0


def test_a_vector_from_r_is_no_place_unless_named_so(run):
    ranges = [f"c({k}, {k + 2})" for k in range(6)]
    pd.DataFrame({"a": LON, "b": LAT, "range": ranges}).to_csv("in.csv", index=False)
    assert "Columns: a, b\n" in run("select in.csv -n 2").err


@pytest.mark.parametrize("kind", ["csv", "xlsx", "txt"])
def test_the_name_of_an_index_is_no_row(kind):
    means = SITES.groupby("id").agg({"lon": ["mean"], "lat": ["mean"]})
    if kind == "txt":
        Path("in.txt").write_text(SITES.set_index("id").to_string())
    else:
        (means.to_csv if kind == "csv" else means.to_excel)(f"in.{kind}")
    with pytest.warns(UserWarning, match="header|widths"):
        assert assert_placed(f"in.{kind}")["id"].tolist() == list("abcdef")


def test_a_merged_cell_counts_for_each_of_its_rows(run):
    SITES.assign(farm=list("pppqqr")).set_index(["farm", "id"]).to_excel("in.xlsx", startcol=1)
    outcome = run("select in.xlsx -n 6")
    assert outcome.table.sort_values("id").farm.tolist() == list("pppqqr")
    assert "merged" in outcome.err


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"sites.csv": "x,y\n1,2\n"}, ["'sites.csv'", "unpack"]),
        ({"mimetype": "application/vnd.oasis", "content.xml": ""}, ["OpenDocument", "xlsx"]),
    ],
)
def test_other_archives_are_not_called_damaged(run, members, words):
    with zipfile.ZipFile("in.zip", "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    run("select in.zip -n 1").assert_refused(*words)


@pytest.mark.parametrize("form", ["{}", "<!DOCTYPE html>\n<html>{}</html>"])
def test_html_is_refused(run, form):
    Path("in.xls").write_text(form.format(SITES.to_html()))
    run("select in.xls -n 1").assert_refused("HTML")


def test_a_column_that_is_renamed_is_named(run):
    SITES.assign(ID=list("uvwxyz"), geom="dot").to_csv("in.csv", index=False)
    assert "'ID', 'geom' became 'ID_', 'geom_'" in run("select in.csv -n 2 -o out.gpkg").err


def test_names_with_spaces_are_a_list_in_python():
    pd.DataFrame({"site lon": LON, "site lat": LAT, "depth": 2.5}).to_csv("in.csv", index=False)
    with pytest.warns(UserWarning, match=r"columns=\['site lon', 'site lat', 'depth'\]$"):
        cd.io.read("in.csv")


def test_a_script_hears_of_latitudes_past_the_pole():
    SITES.assign(lon=LAT, lat=LON - 100).to_csv("in.csv", index=False)
    with pytest.warns(UserWarning, match="line 2.*swapped"):
        cd.io.read("in.csv")


def test_a_raster_beside_a_layer_of_points_is_named(run):
    shape = {"width": 3, "height": 2, "count": 1, "dtype": "float32", "crs": "EPSG:32618"}
    where = rasterio.Affine(10, 0, 5e5, 0, -10, 4e6)
    with rasterio.open("clay.gpkg", "w", "GPKG", transform=where, **shape) as raster:
        raster.write(np.arange(6, dtype="float32").reshape(1, 2, 3))
    points().to_file("clay.gpkg", layer="wells")
    assert "not the raster 'clay'; see --layer" in run("select clay.gpkg -n 2").err
    assert "raster" not in run("select clay.gpkg -n 2 --layer wells").err
