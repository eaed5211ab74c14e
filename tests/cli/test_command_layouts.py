"""Each guess about a table's layout is checked against the whole file."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from coverdesign.io._reading import read_sheet
from coverdesign.io._table.sheet import Hints

ROWS = [f"w{k},{6 + k / 4},{47 - k * k / 8}" for k in range(5)]
BODY = "\n".join(ROWS) + "\n"
CLEAN = "well,lon,lat\n" + BODY
TABS = BODY.replace(",", "\t")
REMARKS = "".join(f'# remark {k}, on "gauges; and more\n' for k in range(300))
SURROUNDED = {
    "more comments than rows": REMARKS + "well\tlon\tlat\n" + TABS,
    "RDB": REMARKS + "well\tlon\tlat\n5s\t16s\t16n\n" + TABS,
    "a comment as wide as the table": "# a,b,c\n" + CLEAN,
    "names in a comment": "# made by hand\n# well lon lat\n" + BODY.replace(",", " "),
    "a comment among the rows": CLEAN.replace("w2", "# second day\nw2"),
    "a long title": "Wells of the valley\n" * 30 + CLEAN,
    "a wordy title": "The wells of the upper valley\n" + CLEAN.replace(",", " "),
    "a footnote": CLEAN + "Source: the survey\n",
    "units": "well,lon,lat\n,deg,deg\n" + BODY,
    "dashes for units": "well,lon,lat\n,-,-\n" + BODY,
    "one unit": "well,lon,lat\n,deg,\n" + BODY,
    "a logger": "TOA5,hut,CR1000\nwell,lon,lat\n,deg,deg\n,Smp,Smp\n" + BODY,
    "a fence": f"```csv\n{CLEAN}```\n",
    "a fence in prose": f"Here it is:\n\n```\n{CLEAN}```\nThat is all, 5 wells.\n",
    "Markdown": "".join(
        f"| {row.replace(',', ' | ')} |\n" for row in ["well,lon,lat", "---,--:,:--", *ROWS]
    ),
}


def save(text):
    Path("t").write_text(text)


@pytest.mark.parametrize("form", SURROUNDED)
def test_what_surrounds_a_table_is_no_data(run, form):
    save(SURROUNDED[form])
    outcome = run("select t -n 5")
    assert sorted(outcome.out.replace(" ", "").splitlines()) == sorted(CLEAN.splitlines())
    assert "great_circle" in outcome.err


def test_lines_keep_their_numbers_under_comments(run):
    save("# one\r\n\r\n# two\r\n\r\n" + CLEAN.replace("6.5", "oops"))
    run("select t -n 2").assert_refused("'oops'", "line 8")


@pytest.mark.parametrize("sep", "\t, ")
@pytest.mark.parametrize("first", ["1", "NA", '""'])
def test_row_names_shift_no_name(run, sep, first):
    rows = ['"id" "lon" "lat"', f'"1" {first} 6.5 47.5', '"2" 2 7.5 46.5', '"3" 3 8.25 47.25']
    save("\n".join(rows).replace(" ", sep))
    outcome = run("select t -n 3")
    assert sorted(outcome.table.lon) == ["6.5", "7.5", "8.25"]
    assert "row names" in outcome.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y\n1.5,2.5,7\n3.5,4.5,8\n5.5,1.5,9\n", ["3 cells", "2 names"]),
        ("id,x,y\n1,2.5,3.5,a\n2,4.5,1.5,b\n3,0.5,2.5,c\n", ["4 cells", "3 names"]),
        ("id,x,y,z\na,1,2,3\n4,5,6\nc,7,8,9\nd,1,5,3\n", ["3 cells in line 3"]),
        ("a b c\n1.5 2 3\n4.25 6\n7 8.125 9\n10 2 1\n", ["2 cells in line 3"]),
    ],
)
def test_names_and_cells_must_agree(run, text, words):
    save(text)
    run("select t -n 1").assert_refused(*words)


def test_degrees_may_have_an_exponent(run):
    save("lon,lat\n0.0E+00,1.0E+01\n0.0E+00,1.1e1\n")
    assert "111." in run("select t -n 1 --criterion minimax").err


def test_numbers_that_are_left_out_are_named(run):
    save("x,y,z\n0,0,0\n0,1,5\n1,0,2\n")
    assert "'z'; to use some, list them as in --columns x,y,z" in run("select t -n 2").err
    save("a,b,lead\n0.5,0,<0.5\n0,1.5,<0.5\n1,0,2\n")
    assert "not numbers: 'lead'" in run("select t -n 2").err


def test_fractions_are_no_ids(run):
    save("plot,Froude number,angle\n1.1,0.3,2.5\n1.2,0.8,2.5\n2.1,0.3,4.5\n")
    assert "Columns: Froude number, angle\n" in run("select t -n 2").err


@pytest.mark.parametrize("size", [6, 60_000])
def test_na_among_codes_is_a_code(run, size):
    rows = (f"{k / 7:.6f},{k * k % 101}.5,{('NA', 'ZA', 'BW')[k % 3]}\n" for k in range(size))
    save("x,y,country\n" + "".join(rows))
    outcome = run("select t -n 3 --quotas country:1 --method greedy --criterion maximin")
    assert sorted(outcome.table.country) == ["BW", "NA", "ZA"]


def test_na_among_words_is_missing(run):
    save("x,y,use\n0,1,crop\n1,5,NA\n3,2,wood\n")
    run("select t -n 2 --quotas use:1").assert_refused("missing")


TSP = "NAME : toy\nCOMMENT : a, b\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : {}\n{}\nEOF\n"
NODES = "NODE_COORD_SECTION\n 1 38.30 -20.15\n 2 3.9e+01 26\n 3 40 25"


def test_tsplib(run):
    save(TSP.format("EUC_2D", NODES + "\nDEMAND_SECTION\n1 0\n2 5\n3 7"))
    assert sorted(run("select t -n 3").table.x.astype(float)) == [38.3, 39, 40]
    save(TSP.format("GEO", NODES))
    assert "1,38.5,-20.25" in run("select t -n 3").out
    save(TSP.format("EUC_2D", NODES + "\n 4 1 1"))
    run("select t -n 1").assert_refused("4 nodes", "DIMENSION is 3")


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("size", [3, 6, 250])
@pytest.mark.parametrize("labels", ["p{}", "{}"])
@pytest.mark.parametrize(
    "options", [{}, {"index_label": False}, {"index": False}, {"index": False, "header": False}]
)
def test_a_square_matrix_is_read_whole(tmp_path, size, labels, options):
    matrix = np.abs(np.subtract.outer(np.arange(size), np.arange(size)))
    names = [labels.format(k + 1) for k in range(size)]
    pd.DataFrame(matrix, names, names).to_csv(tmp_path / "t", **options)
    sheet = read_sheet(str(tmp_path / "t"), Hints())
    assert len(sheet.names) == size + options.get("index", True)
    columns = range(len(sheet.names))[-size:]
    assert np.array_equal(np.column_stack([sheet.numbers(k) for k in columns]), matrix)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--place a,b", ["Columns: a, b\n", "euclidean", "--crs EPSG:4326"]),
        ("--place a,b --crs EPSG:4326", ["Columns: a, b\n", "great_circle"]),
        ("--place lat,lon", ["Columns: lon, lat\n", "great_circle", "other way round"]),
        ("--place p,q", ["Columns: p, q\n", "great_circle"]),
    ],
)
def test_place_names_the_columns_that_locate_a_row(run, options, words):
    save("a,b,lon,lat,p,q\n1.5,2,7,45,7°30'E,4°N\n3,5.5,8,46,8°E,5°N\n4,1,9,44,9°E,6°N\n")
    outcome = run(f"select t -n 2 {options}")
    assert [word for word in words if word not in outcome.err] == []


def test_a_place_that_is_none_is_refused(run):
    save(CLEAN.replace("\nw", "\nk"))
    run("select t -n 2 --place well,lat").assert_refused("--place", "'k0'")
    run("select t -n 2 --place east,lat").assert_refused("--place", "no column 'east'")
    run("select t -n 2 --place lat,3").assert_refused("twice")
