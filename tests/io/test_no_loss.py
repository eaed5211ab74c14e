"""No write loses what a file held, or what it is given."""

import errno
import os
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import coverdesign as cd
import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
from coverdesign.io._output import geopackage


def sites(count=12, **columns):
    places = shapely.points(500_000 + 100 * np.arange(count), 4e6 + 70 * (np.arange(count) % 5))
    return gpd.GeoDataFrame({"number": range(count), **columns}, geometry=places, crs=32618)


def query(path, sql):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(sql).fetchall()


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.fixture(autouse=True)
def _files(run):
    sites().to_file("sites.gpkg")
    sites(3).to_file("project.gpkg", layer="roads")


def test_a_geopackage_keeps_all_but_our_layer(run):
    shape = {"width": 8, "height": 8, "count": 1, "dtype": "uint8", "crs": "EPSG:32618"}
    where = rasterio.Affine(10, 0, 5e5, 0, -10, 4e6)
    with rasterio.open("all.gpkg", "w", "GPKG", transform=where, **shape) as tiles:
        tiles.write(np.full((1, 8, 8), 7, "uint8"))
    assert run("select sites.gpkg -n 2 -o all.gpkg").status == 0
    sites(3).to_file("all.gpkg", layer="roads")
    query("all.gpkg", "CREATE TABLE layer_styles AS SELECT 'design' AS name, '<qml/>' AS style")
    others = ['SELECT * FROM "all"', "SELECT * FROM roads", "SELECT * FROM layer_styles"]
    before = [query("all.gpkg", sql) for sql in others]
    assert run("select sites.gpkg -n 5 -o all.gpkg").status == 0
    assert run("select sites.gpkg -n 4 -o all.gpkg --output-layer spring").status == 0
    assert all(before)
    assert [query("all.gpkg", sql) for sql in others] == before
    for table, count in {"design": 5, "rtree_design_geom": 5, "spring": 4}.items():
        assert query("all.gpkg", f"SELECT count(*) FROM {table}") == [(count,)]
    assert query("all.gpkg", "PRAGMA integrity_check") == [("ok",)]


def test_a_geopackage_may_be_open_with_a_log(run, monkeypatch):
    with closing(sqlite3.connect("project.gpkg", isolation_level=None)) as gis:
        gis.execute("PRAGMA journal_mode = WAL")
        gis.execute("CREATE TABLE notes AS SELECT 'only in the log' AS text")
        assert run("select sites.gpkg -n 5 -o project.gpkg").status == 0
        assert gis.execute("SELECT count(*) FROM design").fetchall() == [(5,)]
        gis.execute("BEGIN IMMEDIATE")
        monkeypatch.setattr(geopackage, "_PATIENCE", 0.01)
        run("select sites.gpkg -n 2 -o project.gpkg").assert_refused("locked", "left as it was")
        gis.execute("COMMIT")
    assert query("project.gpkg", "SELECT text, count(*) FROM notes, design") == [
        ("only in the log", 5)
    ]


def test_a_failure_leaves_a_geopackage_whole(run, monkeypatch):
    run("select sites.gpkg -n 5 -o project.gpkg")
    before, write = folder(), pyogrio.write_dataframe

    def failing(frame, path, **options):
        is_there = path.exists()
        write(frame, path, **options)
        if is_there:
            raise RuntimeError("disk full")

    monkeypatch.setattr(pyogrio, "write_dataframe", failing)
    run("select sites.gpkg -n 2 -o project.gpkg").assert_refused("disk full")
    assert folder() == before


def test_what_would_be_lost_is_refused(run):
    sites(3).buffer(5).to_file("project.gpkg", layer="design")
    query("other.gpkg", "CREATE TABLE accounts (a)")
    book = openpyxl.Workbook()
    book.active.title = "budget"
    book.save("book.xlsx")
    with zipfile.ZipFile("all.zip", "w") as archive:
        archive.writestr("thesis.txt", "words")
    before = folder()
    causes = {"project.gpkg": "--output-layer", "other.gpkg": "no GeoPackage"}
    for name, cause in (causes | {"book.xlsx": "budget", "all.zip": "thesis.txt"}).items():
        run(f"select sites.gpkg -n 2 -o {name}").assert_refused(cause)
    assert folder() == before
    for name in ["ours.xlsx", "ours.zip"] * 2:
        assert run(f"select sites.gpkg -n 2 -o {name}").status == 0


def test_a_shapefile_loses_its_stale_indexes(run):
    sites(2).to_file("old.shp", SPATIAL_INDEX="YES")
    stale, kept = ["old.SBN", "old.sbx", "old.number.atx", "old.qpj"], ["old.qml", "older.qix"]
    for name in stale + kept:
        Path(name).write_text("old")
    assert Path("old.qix").exists()
    assert run("select sites.gpkg -n 5 -o old.shp").status == 0
    assert {*folder()} & {"old.qix", *stale, *kept} == {*kept}
    assert len(gpd.read_file("old.shp", bbox=(500_150, 0, 6e5, 5e6))) >= 4


@pytest.mark.parametrize("step", range(10))
def test_a_shapefile_is_put_back_if_any_move_fails(run, monkeypatch, step):
    sites(2).to_file("old.shp", SPATIAL_INDEX="YES")
    before, move, steps = folder(), Path.replace, iter(range(99))

    def failing(path, target):
        if next(steps) == step:
            raise OSError(errno.EBUSY, "in use")
        return move(path, target)

    monkeypatch.setattr(Path, "replace", failing)
    run("select sites.gpkg -n 5 -o old.shp").assert_refused("in use")
    assert folder() == before


def test_no_file_is_written_if_another_cannot_hold_the_rows(run):
    sites(remark="x" * 300).to_file("long.gpkg")
    Path("first.csv").write_text("old")
    before = folder()
    run("select long.gpkg -n 2 -o first.csv --also second.shp").assert_refused("too long")
    assert folder() == before


@pytest.mark.skipif(os.name == "nt", reason="links and modes are those of POSIX")
def test_links_and_modes_stay(run):
    for option, name in [("-o", "a.csv"), ("-o", "project.gpkg"), ("--plot", "a.png")]:
        Path(name).touch()
        Path(name).chmod(0o640)
        Path(f"to-{name}").symlink_to(name)
        size = Path(name).stat().st_size
        assert run(f"select sites.gpkg -n 2 {option} to-{name}").status == 0
        assert Path(f"to-{name}").is_symlink()
        assert Path(name).stat().st_mode & 0o777 == 0o640
        assert Path(name).stat().st_size > size
    sites(2).to_file("old.shp")
    Path("link.shp").symlink_to("old.shp")
    run("select sites.gpkg -n 5 -o link.shp").assert_refused("is a link")


@pytest.mark.filterwarnings("ignore:wrote 'cell' as text")
@pytest.mark.parametrize("kind", ["gpkg", "shp", "geojson", "kml", "gpx", "csv"])
def test_long_integers_keep_every_digit(kind):
    cd.io.write(sites(2, cell=pd.array([2**60 + 1, None], "Int64")), f"out.{kind}")
    if kind == "gpkg":
        assert query("out.gpkg", "SELECT cell FROM design") == [(2**60 + 1,), (None,)]
    elif kind == "shp":
        assert gpd.read_file("out.shp")["cell"][0] == str(2**60 + 1)
    else:
        assert str(2**60 + 1) in Path(f"out.{kind}").read_text()


def test_a_shapefile_says_what_it_changes():
    rows = sites(1, temperature_a=1, temperature_b=2, aäääää=3, tiny=1.5e-20)
    with pytest.warns(UserWarning, match="shapefile") as caught:
        cd.io.write(rows, "out.shp")
    assert len(caught) == 2
    found = gpd.read_file("out.shp").iloc[0]
    assert found[["temperatur", "temperat_1", "aääää", "tiny"]].tolist() == [1, 2, 3, "1.5e-20"]


def test_a_layer_with_no_rows_can_be_replaced():
    for count in (0, 3):
        cd.io.write(sites(count), "project.gpkg")
        assert query("project.gpkg", "SELECT count(*) FROM design") == [(count,)]
