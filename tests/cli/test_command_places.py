"""The place is found however a table writes it, and values that mean no data are named."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from oracle import uniform
from places import ASK, LAT, LON, OPTIMUM, REST, angles, assert_optimal, table


@pytest.mark.parametrize(
    ("north", "east"),
    [
        ("lat", "lon"),
        ("Gauge Latitude", "Gauge Longitude"),
        ("NU_LATITUDE", "NU_LONGITUDE"),
        ("Latitude (deg N)", "Longitude (deg E)"),
        ("纬度", "经度"),
        ("decimalLatitude", "decimalLongitude"),
        ("dec_lat_va", "dec_long_va"),
        ("geoBreite", "geoLaenge"),
        ("Latitud", "Longitud"),
        ("Широта", "Долгота"),
        ("STNLAT", "STNLON"),
    ],
)
def test_coordinates_are_known_by_their_words(run, north, east):
    table(**{north: LAT, east: LON}).to_csv("in.csv", index=False)
    outcome = run(f"select in.csv {ASK}")
    assert_optimal(outcome)
    assert f"{OPTIMUM:.6g}" in outcome.err


def _both(form):
    return {"lat": angles(LAT, "NS", form), "lon": angles(LON, "EW", form)}


FORMS = {
    "marks": _both("{}°{:02}'{:02}\"{}"),
    "dashes": _both("{}-{:02}-{:02}{}"),
    "letter first": _both("{3} {0} {1} {2}"),
    "packed": _both("{}{:02}{:02}{}"),
    "any names": dict(zip("ab", _both("{}:{}:{} {}").values(), strict=True)),
    "wkt": {"WKT": [f"POINT ({x} {y})" for x, y in zip(LON, LAT, strict=True)]},
    "one cell": {"Location": [f"({y}, {x})" for x, y in zip(LON, LAT, strict=True)]},
    "an array": {"coordinates": [f"[{x}, {y}]" for x, y in zip(LON, LAT, strict=True)]},
    "sides apart": {"lat": LAT, "NS": "N", "lon": -LON, "EW": "W"},
    "sides at the end": {"lat": LAT, "lon": -LON, "kind": "well", "NS": "N", "EW": "W"},
    "an aspect": {"lon": LON, "lat": LAT, "aspect": "S"},
    "from sf": {"geometry": [f"c({x}, {y})" for x, y in zip(LON, LAT, strict=True)]},
    "GeoJSON": {
        ".geo": [
            json.dumps({"geodesic": False, "type": "Point", "coordinates": [x, y]})
            for x, y in zip(LON, LAT, strict=True)
        ]
    },
    "in Spanish": {"Latitud Norte": LAT, "Longitud Oeste": -LON},
    "degrees west": {"Lat (N)": LAT, "Lon (W)": -LON},
    "a pair that does not fit": {"lat": LAT * 1e5, "lon": LON * 1e5, "lat_dd": LAT, "lon_dd": LON},
    "three columns each": {
        f"{name}_{part}": np.rint(np.abs(values) * 3600).astype(int) // size % most * sign
        for name, values, first in (("lat", LAT, 1), ("lon", LON, -1))
        for part, size, most, sign in (
            ("deg", 3600, 360, first),
            ("min", 60, 60, 1),
            ("sec", 1, 60, 1),
        )
    },
}


def _assert_west(run, name):
    run(f"select {name} -n 1 -o out.geojson")
    x, y = json.loads(Path("out.geojson").read_text())["features"][0]["geometry"]["coordinates"]
    assert np.hypot(LON - x, LAT - y).min() < 1e-9


def test_a_row_of_units_gives_the_hemisphere(run):
    body = table(lat=LAT, lon=-LON).to_csv(index=False, header=False)
    Path("in.csv").write_text(f"site,height,lat,lon\n,m,deg N,deg W\n{body}")
    _assert_west(run, "in.csv")


@pytest.mark.parametrize("form", FORMS)
def test_places_are_read_in_any_form(run, form):
    written = table(**FORMS[form])
    written.to_csv("in.csv", index=False)
    outcome = run(f"select in.csv {ASK}")
    assert_optimal(outcome)
    assert list(outcome.table) == list(written)
    _assert_west(run, "in.csv")
    Path("design.csv").write_text(outcome.out)
    assert f"{OPTIMUM:.6g}" in run("score in.csv design.csv --criterion minimax").out


def test_two_pairs_that_both_fit_are_left_to_the_user(run):
    table(start_lat=LAT, start_lon=LON, end_lat=LAT[::-1], end_lon=LON).to_csv("in.csv")
    run(f"select in.csv {ASK}").assert_refused("start_lat", "end_lat", "--columns")
    assert_optimal(run(f"select in.csv {ASK} --columns start_lat,start_lon"))


def test_half_a_place_is_named(run):
    table(latitude=LAT, other=LON).to_csv("in.csv", index=False)
    assert "may be meant as the place" in run(f"select in.csv {ASK}").err


def test_gslib_and_fixed_width(run):
    rows = list(zip(REST["site"], LON, LAT, strict=True))
    body = "".join(f"{x} {y} {k}\n" for k, (_, x, y) in enumerate(rows))
    Path("in.gslib").write_text(f"Gauges\n3\nlon\nlat\ndepth\n{body}")
    assert f"{OPTIMUM:.6g}" in run(f"select in.gslib {ASK}").err
    towns = ["Vik", "Old Mill Road", "", "Two Rivers"] * 6
    lines = [f"{s:<6}{t:<16}{x:14.8f}{y:14.8f}" for (s, x, y), t in zip(rows, towns, strict=True)]
    Path("in.txt").write_text("\n".join([f"{'site':<6}{'town':<16}{'lon':>14}{'lat':>14}", *lines]))
    outcome = run(f"select in.txt {ASK}")
    assert_optimal(outcome)
    assert {*outcome.table.town} <= {*towns}


@pytest.mark.parametrize(
    "header",
    [
        [["site", "height", "Position", None], [None, None, "lon", "lat"]],
        [["site", "height", "lon", "lat"], [None, "m", "deg", "deg"]],
    ],
)
def test_headers_of_two_rows(run, header):
    book = openpyxl.Workbook()
    for row in [*header, *table(lon=LON, lat=LAT).to_numpy().tolist()]:
        book.active.append(row)
    book.save("in.xlsx")
    assert_optimal(run(f"select in.xlsx {ASK}"))


@pytest.mark.parametrize(("value", "words"), [(-9999, "-9999"), (-99.99, "-99.99"), (0, "(0, 0)")])
@pytest.mark.parametrize("names", [("lon", "lat"), ("x", "y")])
def test_no_data_is_named_and_never_chosen(run, value, words, names):
    whole = table(**dict(zip(names, (LON, LAT), strict=True)))
    holes = pd.DataFrame({"site": "hole", "height": 1.0, **dict.fromkeys(names, value)}, [0, 1])
    pd.concat([whole[:5], holes, whole[5:]]).to_csv("in.csv", index=False)
    run(f"select in.csv {ASK}").assert_refused(words, "line 7", "--drop-missing")
    assert "hole" not in {*run(f"select in.csv {ASK} --drop-missing").table.site}
    assert "hole" in {*run(f"select in.csv {ASK} --no-data none --metric euclidean").table.site}


def test_a_grid_keeps_its_origin_and_its_nines(run):
    across, up = np.meshgrid(np.arange(0, 1000, 111), np.arange(0, 1000, 111))
    pd.DataFrame({"x": across.ravel(), "y": up.ravel()}).to_csv("in.csv", index=False)
    assert "of 100 candidates" in run("select in.csv -n 3").err


def test_wavelengths_are_a_header(run):
    pd.DataFrame(uniform(30, 12).round(4), columns=range(900, 936, 3)).to_csv("in.csv", index=False)
    outcome = run("select in.csv -n 3")
    assert "of 30 candidates" in outcome.err
    assert "for the header" in outcome.err


def test_columns_of_whole_numbers_are_each_sampled_once(run, monkeypatch):
    from coverdesign.io._table import sheet

    counts = np.random.default_rng(0).integers(0, 256, (50, 80))
    pd.DataFrame(counts).add_prefix("b").to_csv("in.csv", index=False)
    looks, is_missing = [], sheet.is_missing
    monkeypatch.setattr(sheet, "is_missing", lambda cell: looks.append(cell) or is_missing(cell))
    assert len(run("select in.csv -n 3").table) == 3
    assert counts.size <= len(looks) <= 3 * counts.size


def test_a_design_in_xlsx_is_found_again(run):
    pd.DataFrame(uniform(200), columns=["x", "y"]).to_csv("in.csv", index=False)
    for name in ("out.xlsx", "out.csv"):
        run(f"select in.csv -n 10 --seed 1 -o {name}")
    assert run("score in.csv out.xlsx").out == run("score in.csv out.csv").out != ""


@pytest.mark.parametrize("dialect", [{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}])
def test_a_long_file_is_read_as_a_short_one(run, monkeypatch, dialect):
    from coverdesign.io._text import long_text

    rows = pd.DataFrame(uniform(6000), columns=["x", "y"]).assign(name='a, "b"', code="007")
    rows.loc[4000, "x"] = np.nan
    with np.errstate(invalid="ignore"):  # NumPy 1.24 warns as it turns NaN into text.
        rows.to_csv("in.csv", index=False, **dialect)
    line = "select in.csv -n 5 --seed 1 --method greedy"
    short = run(f"{line} --drop-missing")
    monkeypatch.setattr(long_text, "_LONG", 0)
    monkeypatch.setattr(long_text, "_CELLS_AT_ONCE", 5000)
    assert long_text.read_long_text("in", Path("in.csv").read_bytes(), long_text.Hints())
    assert run(f"{line} --drop-missing").out == short.out != ""
    run(line).assert_refused("line 4002")


@pytest.mark.parametrize("form", ["({:.4f})", "{:.4f}-", "{:.0f}°30'O"])
def test_a_place_that_cannot_be_read_is_not_passed_over(run, form):
    table(lat=LAT, lon=[form.format(-x) for x in LON]).to_csv("in.csv", index=False)
    run(f"select in.csv {ASK}").assert_refused("'lon'", "no angle")
