"""The command's options, outputs and manners."""

import io
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import coverdesign as cd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely
from oracle import uniform

PLACES = (uniform(80) * [40, 30] + [-20, 40]).round(4)
SITES = pd.DataFrame(PLACES, columns=["lon", "lat"]).assign(
    name=[f"s{k}" for k in range(80)], need=np.arange(80) % 5, old=["yes", "", "0", "no"] * 20
)
COMMAND = [sys.executable, "-m", "coverdesign"]


@pytest.fixture(autouse=True)
def _sites(run):
    SITES.to_csv("sites.csv", index=False)
    SITES[:30][["need", "lat", "lon"]].to_csv("targets.csv", index=False)


@pytest.mark.parametrize(
    ("options", "arguments"),
    [
        ("", {}),
        ("--metric euclidean", {"metric": "euclidean"}),
        ("--metric great-circle --columns lat,lon", {"metric": "great_circle"}),
        ("--metric minkowski:3 --scale range", {"metric": cd.Minkowski(3), "scale": "range"}),
        (
            "--criterion coverage:-5,1 --effort 0.2",
            {"criterion": cd.Coverage(-5, 1), "effort": 0.2},
        ),
        ("--criterion minimax --method greedy", {"criterion": "minimax", "method": "greedy"}),
        ("--weights NEED --workers 1", {"weights": SITES.need}),
        ("--fixed old --columns 1,2", {"fixed": range(0, 80, 4)}),
        (
            "--targets targets.csv --weights need",
            {"targets": PLACES[:30], "weights": SITES.need[:30]},
        ),
    ],
)
def test_it_gives_the_design_of_the_library(run, options, arguments):
    expected = cd.select(PLACES, 5, seed=3, **{"metric": "great_circle"} | arguments)
    outcome = run(f"select sites.csv -n 5 --seed 3 {options}")
    assert outcome.table.name.tolist() == SITES.name[expected.best_id].tolist()
    assert f"{expected.opt_crit:.6g}" in outcome.err


def test_the_seed_that_it_shows_repeats_the_design(run):
    first = run("select sites.csv -n 9 --method swap")
    seed = first.err.partition("Seed: ")[2].split()[0]
    assert run(f"select sites.csv -n 9 --method swap --seed {seed}").out == first.out


def test_it_says_when_degrees_are_planar_or_a_range_swamps(run):
    assert "planar" in run("select sites.csv -n 2 --scale range").err
    assert "planar" not in run("select sites.csv -n 2 --metric great_circle").err
    Path("wide.csv").write_text("a,b\n0.5,0.1\n5000.5,0.3\n900.5,0.2\n")
    assert "swamps" in run("select wide.csv -n 2").err
    assert "swamps" not in run("select wide.csv -n 2 --scale range").err


@pytest.mark.parametrize("name", ["out.csv", "out.tsv", "out.xlsx", "out.geojson"])
def test_each_output_reads_back_as_the_design(run, name):
    expected = cd.select(PLACES, 5, seed=3, metric="great_circle")
    assert run(f"select sites.csv -n 5 --seed 3 -o {name}").status == 0
    assert f"{expected.opt_crit:.6g}" in run(f"score sites.csv {name}").out
    assert sorted(run(f"select {name} -n 5").table.name) == sorted(SITES.name[expected.best_id])


def test_score_takes_rows_from_one_or_a_column(run):
    expected = f"{cd.score(PLACES, [0, 4, 79], metric='great_circle'):.6g}"
    assert expected in run("score sites.csv --rows 1,5,80").out
    assert (
        f"{cd.score(PLACES, range(0, 80, 4), metric='great_circle'):.6g}"
        in run("score sites.csv --fixed old").out
    )


def test_an_outline_is_filled_around_its_hole(run):
    ring = shapely.box(5, 50, 7, 52).difference(shapely.box(5.3, 50.3, 6.7, 51.7))
    feature = {"type": "Feature", "geometry": shapely.geometry.mapping(ring), "properties": None}
    Path("ring.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": [feature]})
    )
    outcome = run("select ring.geojson -n 6 --grid-size 500 --plot map.png")
    assert shapely.contains_xy(ring, outcome.table[["lon", "lat"]].astype(float)).sum() == 6
    assert "great_circle" in outcome.err
    assert Path("map.png").stat().st_size > 10_000


TEXTS = ["=1+1", "+a", "-b", "@c", "-1.5", "-2e3", "007", "1.50", 'a,"b"\nc', "#N/A"]


def test_text_stays_text(run):
    frame = pd.DataFrame({"x": np.arange(10) - 3.5, "y": 0.5, "=text": TEXTS})
    frame.to_csv("texts.csv", index=False)
    guarded = run("select texts.csv -n 10")
    assert guarded.table["'=text"].tolist() == ["'" + text for text in TEXTS[:4]] + TEXTS[4:]
    assert "--verbatim" in guarded.err
    assert run("select texts.csv -n 10 --verbatim").table["=text"].tolist() == TEXTS
    run("select texts.csv -n 10 -o out.xlsx")
    page = openpyxl.load_workbook("out.xlsx").active
    assert [(c.value, c.data_type) for c in page["C"]] == [(t, "s") for t in ["=text", *TEXTS]]
    assert page["A2"].value == -3.5


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", ["COMMAND"]),
        ("select sites.csv", ["-n"]),
        ("select sites.csv -n 0", ["at least 1"]),
        ("select sites.csv -n 81", ["81", "80"]),
        ("select absent.csv -n 2", ["absent.csv", "No such file"]),
        ("select . -n 2", ["directory"]),
        ("select sites.csv -n 2 --columns lon,height", ["'height'", "'lat'"]),
        ("select sites.csv -n 2 --columns lon,name", ["'s0'", "line 2"]),
        ("select sites.csv -n 2 --fixed name", ["'s0'", "--fixed"]),
        ("select sites.csv -n 2 --weights lon --columns lat", ["negative", "line"]),
        ("select sites.csv -n 2 --criterion best", ["minimax"]),
        ("select sites.csv -n 2 --criterion coverage:1,2", ["p < 0"]),
        ("select sites.csv -n 2 --effort -1", ["--effort"]),
        ("select sites.csv -n 2 -o out.doc", [".xlsx"]),
        ("select sites.csv -n 2 -o nowhere/out.csv", ["folder"]),
        ("select sites.csv -n 2 -o ./sites.csv", ["input"]),
        ("select sites.csv -n 2 --targets targets.csv -o targets.csv", ["input"]),
        ("select sites.csv -n 2 --plot map.bmp", [".png"]),
        ("score sites.csv", ["--rows"]),
        ("score sites.csv --rows 81", ["81"]),
    ],
)
def test_a_mistake_gets_a_line_or_two_and_changes_nothing(run, line, words):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    run(line).assert_refused(*words)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_link_to_the_input_is_not_written_over(run):
    os.link("sites.csv", "alias.csv")
    run("select sites.csv -n 2 -o alias.csv").assert_refused("input")


def test_a_failed_write_leaves_the_old_file(run, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    Path("out.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    run("select sites.csv -n 2 -o out.csv").assert_refused("out.csv", "No space")
    assert Path("out.csv").read_text() == "old"
    assert len(list(Path().iterdir())) == 3


@pytest.mark.parametrize(
    ("package", "option", "extra"),
    [("matplotlib", "--plot a.png", "plot"), ("openpyxl", "-o a.xlsx", "sheets")],
)
def test_a_missing_extra_is_named_with_its_command(run, monkeypatch, package, option, extra):
    monkeypatch.setitem(sys.modules, package, None)
    run(f"select sites.csv -n 2 {option}").assert_refused(f"pip install 'coverdesign[{extra}]'")


def test_importing_loads_no_extra():
    script = "import sys, coverdesign._cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"matplotlib", "shapely", "geopandas", "openpyxl"} & set(loaded)


def test_standard_input_and_a_closed_pipe():
    line, data = [*COMMAND, "select", "-", "-n", "3"], Path("sites.csv").read_bytes()
    assert len(pd.read_csv(io.BytesIO(subprocess.check_output(line, input=data)))) == 3
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(line, input=data, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert done.returncode == 141
    assert all(line.startswith(b"Note") for line in done.stderr.splitlines())


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_ends_quietly():
    line = [*COMMAND, "select", "sites.csv", "-n", "20", "--effort", "1e9", "-o", "out.csv"]
    line += ["--scale", "range", "--columns", "lon,lat"]
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(line, stderr=subprocess.PIPE, preexec_fn=restore) as process:
        first = process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert b"planar" in first
        assert process.stderr.read() == b""
        assert process.wait() in (130, -signal.SIGINT)
    assert not Path("out.csv").exists()
