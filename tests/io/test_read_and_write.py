"""The readers and writers as a script calls them."""

import subprocess
import sys
from pathlib import Path

import coverdesign as cd
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
from coverdesign.io._wording import in_python

pytestmark = pytest.mark.usefixtures("run")


def saved(text, name="in.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def northern():
    lon, lat = np.random.default_rng(1).uniform([-170, 60], [170, 88], (40, 2)).T
    return pd.DataFrame({"name": [f"S{k}" for k in range(40)], "lat": lat, "lon": lon})


def test_it_is_loaded_on_first_use():
    script = (
        "import sys, coverdesign as cd; assert 'coverdesign.io' not in sys.modules; "
        "print(cd.io.__all__, [name for name in dir(cd.io) if name[0] != '_'])"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.strip() == "['read', 'write'] ['read', 'write']"


def test_columns_have_their_types():
    rows = "code;count;clay;wet;country;cell\n007;1;0,5;True;NA;1152921504606846977\n"
    with pytest.warns(UserWarning, match="'code'.*ids|'NA'"):
        found = cd.io.read(saved(rows + "012;1;;False;DE;\n013;4;2,5;True;FR;3\n"))
    assert found["code"].tolist() == ["007", "012", "013"]
    assert found["country"].tolist() == ["NA", "DE", "FR"]
    assert found["cell"][0] == 2**60 + 1
    assert found[["count", "clay", "wet"]].dtypes.tolist() == [np.int64, np.float64, bool]
    np.testing.assert_array_equal(found["clay"], [0.5, np.nan, 2.5])


def test_select_means_what_the_command_does(run):
    northern().to_csv("in.csv", index=False)
    design = cd.select(cd.io.read("in.csv"), 5, seed=1)
    assert design.design["name"].tolist() == run("select in.csv -n 5 --seed 1").table.name.tolist()
    cd.io.write(design, "out.csv")
    assert Path("out.csv").read_text() == run("select in.csv -n 5 --seed 1").out


def test_a_matrix_goes_into_select():
    found = cd.io.read(saved(",A,B,C\nA,0,1,inf\nB,1,0,2\nC,inf,2,0\n"))
    assert cd.select(found, 1, "total_distance", metric="precomputed").opt_crit == 3


def test_a_raster_is_its_cells():
    shape = {"width": 3, "height": 2, "count": 1, "dtype": "float32", "crs": "EPSG:32618"}
    where = rasterio.Affine(10, 0, 5e5, 0, -10, 4e6)
    with rasterio.open("clay.tif", "w", "GTiff", transform=where, **shape) as raster:
        raster.write(np.arange(6, dtype="float32").reshape(1, 2, 3))
    found = cd.io.read("clay.tif")
    assert (found.crs.to_epsg(), found.geometry.x[1]) == (32618, 500_015)
    assert found["clay"].tolist() == [0, 1, 2, 3, 4, 5]
    assert list(cd.io.read("clay.tif", columns=["clay"])) == ["clay"]


def test_guesses_are_warnings_at_the_callers_line(capsys):
    name = saved("a,b\n1.5,2.5\n2.5,-9999\n3.5,4.5\n")
    with pytest.warns(UserWarning, match=r"line 3.*no_data=\[\]") as caught:
        assert np.isnan(cd.io.read(name)["b"][1])
    assert [warning.filename for warning in caught] == [__file__]
    assert cd.io.read(name, no_data=[])["b"][1] == -9999
    with pytest.warns(UserWarning, match="left out 1"):
        assert len(cd.io.read(name, drop_missing=True)) == 2
    assert not capsys.readouterr().err


def test_messages_name_arguments():
    with pytest.raises(ValueError, match=r"^columns=: no column '--layer'"):
        cd.io.read(saved("a,b\n1,2\n"), columns=["--layer"])
    with pytest.raises(ValueError, match="give place="):
        cd.io.write(np.eye(3), "out.gpkg")
    with pytest.raises(TypeError, match="layer must be text"):
        cd.io.read("in.csv", layer=1)
    assert in_python("give --decimal . or --decimal ,") == "give decimal='.' or decimal=','"
    assert in_python("a--crs.csv: see --all-layers") == "a--crs.csv: see all_layers=True"


@pytest.mark.parametrize("kind", ["gpkg", "geojson", "shp", "parquet"])
def test_a_table_with_a_place_becomes_a_map(kind):
    table = northern().set_index("name")
    cd.io.write(table, f"out.{kind}")
    found = (gpd.read_parquet if kind == "parquet" else gpd.read_file)(f"out.{kind}")
    assert found["name"].tolist() == table.index.tolist()
    np.testing.assert_allclose(found.geometry.x, table["lon"])
    assert found.crs.is_geographic


def test_any_two_columns_can_be_the_place():
    table = pd.DataFrame({"a": [5e5], "b": [4e6], "c": [1]})
    cd.io.write(table, "out.gpkg", place=("a", "b"), crs=32618, layer="plots")
    found = gpd.read_file("out.gpkg", layer="plots")
    assert (found.crs.to_epsg(), found.geometry.y[0]) == (32618, 4e6)
    cd.io.write(found, "out.csv")
    assert pd.read_csv("out.csv").iloc[0].to_dict() == dict(a=5e5, b=4e6, c=1, x=5e5, y=4e6)
