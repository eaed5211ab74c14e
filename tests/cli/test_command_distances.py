"""Travel times, and values that are no plane."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio

ALONG = np.array([0, 1, 2, 9, 30])
TIMES = pd.DataFrame(abs(ALONG[:, None] - ALONG), list("ABCDE"), list("ABCDE"))
ASK = "m.csv --metric precomputed --criterion total_distance"


def value(outcome):
    assert outcome.status == 0, outcome.err
    return float(outcome.err.partition("Criterion: ")[2].splitlines()[0].rpartition("= ")[2])


def scored(outcome):
    assert outcome.status == 0, outcome.err
    return float(outcome.out.splitlines()[0].split()[-1])


NUMBERED = TIMES.set_axis(range(101, 106)).set_axis(range(101, 106), axis=1)
FORMS = {
    "labelled": TIMES.to_csv(),
    "shuffled": TIMES[list("EACBD")].to_csv(),
    "names above": TIMES.to_csv(index=False),
    "bare": TIMES.to_csv(index=False, header=False),
    "numbered": NUMBERED.to_csv(),
    "numbered, with a corner": NUMBERED.to_csv(index_label="from"),
    "counted": pd.DataFrame(TIMES.to_numpy()).to_csv(index=False),
    "no route": TIMES.replace(30, np.inf).to_csv(),
    "bare, no route": TIMES.replace(30, np.inf).to_csv(index=False, header=False),
    "clients by sites": TIMES[list("ACE")].to_csv(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_matrix_in_any_form(run, form):
    Path("m.csv").write_text(FORMS[form])
    assert value(run(f"select {ASK} -n 1 -o out.csv")) == 38
    assert scored(run(f"score {ASK}".replace("m.csv", "m.csv out.csv"))) == 38


def test_a_matrix_is_no_plane_in_silence(run):
    TIMES.to_csv("m.csv")
    assert "--metric precomputed" in run("select m.csv -n 1").err
    assert "precomputed" not in run("select m.csv -n 1 --metric euclidean").err


def test_a_square_matrix_takes_the_other_options(run):
    TIMES.assign(people=[1, 1, 1, 1, 9]).to_csv("m.csv")
    assert value(run(f"select {ASK} -n 1 --weights people")) == 30 + 29 + 28 + 21
    TIMES.assign(old=[0, 0, 0, 0, 1]).to_csv("m.csv")
    assert value(run(f"select {ASK} -n 1 --fixed old")) == 10
    TIMES.assign(bank=list("llrrr")).to_csv("m.csv")
    assert value(run(f"select {ASK} -n 2 --quotas bank:r=0")) == 1 + 8 + 29
    assert value(run(f"select {ASK} -n 2 --separation 30")) == 12
    assert value(run(f"select {ASK} -n 1 --fixed E")) == 10
    assert len(run("thin m.csv --metric precomputed --distance 5").table) == 3
    assert len(run("select m.csv --metric precomputed --radius 7").table) == 2
    assert scored(run(f"score {ASK} --rows 1")) == 42
    assert run(f"select {ASK} -n 1 --backups 1").table["criterion"][1] == "39.0"


def test_clients_are_assigned_to_sites(run):
    times = {"north": [1, 2, 9], "south": [9, 8, 1], "far": [20, np.inf, 20], "people": [1, 1, 5]}
    pd.DataFrame(times, ["a", "b", "c"]).to_csv("m.csv")
    outcome = run(f"select {ASK} -n 1 --weights people --fixed north --assignment to.csv")
    assert outcome.table["site"].tolist() == ["south", "north"]
    assert value(outcome) == 8
    assert pd.read_csv("to.csv")["site"].tolist() == ["north", "north", "south"]
    run("thin m.csv --metric precomputed --distance 1").assert_refused("square")


def test_mistakes_in_a_matrix_are_named(run):
    TIMES.replace(28, np.nan).to_csv("m.csv")
    run(f"select {ASK} -n 1").assert_refused("line 4", "'E'", "inf")
    TIMES.where(TIMES < 20, np.inf).to_csv("m.csv")
    run(f"select {ASK} -n 1").assert_refused("line 6")
    run(f"select {ASK} -n 2 --plot m.png").assert_refused("--plot", "coordinates")
    run(f"select {ASK} -n 2 --fixed Z").assert_refused("'Z'", "no site")


@pytest.mark.parametrize(
    "ask", ["thin --distance 100m", "select --radius 1m", "select -n 6 --separation 2km"]
)
def test_degrees_are_not_taken_for_metres(run, ask):
    places = [(x + 0.123, y + 0.543) for x in (10, 10.5, 11) for y in (50, 50.5)]
    pd.DataFrame(places, columns=["x", "y"]).to_csv("p.csv", index=False)
    run(f"{ask} p.csv").assert_refused("look like degrees", "--crs EPSG:4326")
    assert len(run(f"{ask} p.csv --crs EPSG:4326").table) == 6


def test_a_small_plot_is_still_in_metres(run):
    Path("p.csv").write_text("x,y\n0.5,0.5\n1.5,1\n20,30\n45,5\n")
    assert len(run("thin p.csv --distance 5m").table) == 3


@pytest.mark.parametrize("ask", ["thin p.csv --distance 10km", "select p.csv -n 3"])
def test_several_zones_are_no_plane(run, ask):
    plots = pd.DataFrame({"utm_zone": ["17N", "18N"] * 2, "easting": [7e5, 3e5, 5e5, 5e5]})
    plots.assign(northing=4.3e6).to_csv("p.csv", index=False)
    run(ask).assert_refused("utm_zone", "--metric euclidean")
    assert len(run(f"{ask} --metric euclidean").table) == 3
    plots.assign(northing=4.3e6, utm_zone="17N").to_csv("p.csv", index=False)
    assert len(run(ask).table) == 3


def test_a_cell_in_degrees_counts_by_its_area(run):
    shape = {"width": 1, "height": 9, "count": 1, "dtype": "float32", "crs": "EPSG:4326"}
    where = rasterio.Affine(10, 0, 0, 0, -10, 90)
    with rasterio.open("r.tif", "w", "GTiff", transform=where, **shape) as raster:
        raster.write(np.ones((1, 9, 1), "float32"))
    areas = -np.diff(np.sin(np.radians(np.arange(90, -1, -10))))
    areas /= areas.mean()

    def of(more):
        return scored(run(f"score r.tif --columns lon,lat --rows 9 {more}"))

    km = of("--criterion minimax") * np.arange(8, -1, -1) / 8
    assert km[0] == pytest.approx(80 * 111.2, rel=2e-3)
    for more, expected in {
        "--criterion total_distance": areas @ km,
        "--criterion coverage:-5,2": (areas @ km**2) ** 0.5,
        "--radius 1200": areas[-2:].sum(),
        "--criterion total_distance --area-weights no": km.sum(),
        "--criterion total_distance --weights r": km.sum(),
        "--criterion total_distance --weights r --area-weights yes": areas @ km,
    }.items():
        assert of(more) == pytest.approx(expected, rel=1e-4), more
    chosen = run("select r.tif --columns lon,lat -n 1 --criterion total_distance").table
    assert float(chosen["lat"][0]) in (25, 35)


def test_degrees_on_the_moon_are_measured_by_its_radius(run):
    Path("p.csv").write_text("lon,lat\n10,0\n11,0\n12.5,0\n")
    moon = "p.csv --crs IAU_2015:30100"
    found = scored(run(f"score {moon} --rows 1 --criterion minimax"))
    assert found == pytest.approx(1737.4 * np.radians(2.5), rel=1e-5)
    assert len(run(f"select {moon} -n 3 --separation 30km").table) == 3
    run(f"select {moon} -n 3 --separation 31km").assert_refused()
