"""Columns of True and False, and maps in their own angular unit."""

import json
from pathlib import Path

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
import shapely
from oracle import uniform

FLAGS = pd.DataFrame(uniform(40, 6) < 0.6, columns=list("abcdef"))


@pytest.mark.parametrize("metric", ["jaccard", "hamming"])
@pytest.mark.parametrize("numeric", ["", "ab"])
@pytest.mark.parametrize("kind", ["csv", "parquet"])
def test_true_and_false_count_as_one_and_zero(run, metric, numeric, kind):
    getattr(FLAGS.astype(dict.fromkeys(numeric, int)), f"to_{kind}")(f"t.{kind}", index=False)
    outcome = run(f"select t.{kind} -n 4 --seed 1 --metric {metric}")
    expected = cd.select(FLAGS, 4, metric=metric, seed=1)
    assert outcome.table.f.tolist() == expected.design.f.astype(str).tolist()
    assert f"{expected.opt_crit:.6g}" in outcome.err
    run(f"select t.{kind} -n 4 --seed 1 --metric {metric} -o chosen.xlsx")
    assert pd.read_excel("chosen.xlsx", dtype=str).f.tolist() == outcome.table.f.tolist()
    assert f"{expected.opt_crit:.6g}" in run(f"score t.{kind} chosen.xlsx --metric {metric}").out


def test_flags_that_are_left_out_or_misspelt_are_named(run):
    FLAGS.astype({"a": int}).to_csv("t.csv", index=False)
    assert "left out as not numbers: 'b', 'c'" in run("select t.csv -n 1").err
    Path("t.csv").write_text("a,b\nTRUE,FALSE\nTRUE,ture\nfalse,true\n")
    run("select t.csv -n 1 --metric hamming").assert_refused("'ture'", "line 3", "True")


def test_flags_need_no_header(run):
    FLAGS.to_csv("t.csv", index=False, header=False)
    assert "of 40 candidates" in run("select t.csv -n 2 --metric hamming").err


def test_an_outline_in_degrees_gets_the_grid_of_the_library(run):
    outline = shapely.geometry.mapping(shapely.box(0, 40, 60, 85))
    Path("north.geojson").write_text(json.dumps(outline))
    chosen = run("select north.geojson -n 3 --grid-size 300 --seed 1").table.astype(float)
    expected = cd.select(cd.grid_in(outline, 300), 3, metric="great_circle", seed=1)
    np.testing.assert_allclose(chosen, expected.design)


def test_a_map_in_grads_is_measured_in_them(run):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4807"}}
    points = {"type": "MultiPoint", "coordinates": [[0, 0], [0, 50], [0, 100]], "crs": crs}
    Path("grads.geojson").write_text(json.dumps(points))
    eighth = f"{cd.rdist_earth([[0, 0]], [[0, 45]], miles=False).item():.6g}"
    assert eighth in run("select grads.geojson -n 1 --criterion minimax -o one.csv").err
    assert pd.read_csv("one.csv").lat.tolist() == [50]
    assert eighth in run("score grads.geojson one.csv --criterion minimax").out.splitlines()[0]
