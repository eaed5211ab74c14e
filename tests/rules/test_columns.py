"""Columns that ride along, eligible rows, and where a separation is measured."""

import pickle

import coverdesign as cd
import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import pytest
from oracle import haversine, uniform
from scipy.spatial.distance import cdist, pdist

CELLS = pd.DataFrame(
    uniform(120, 4) * [1000, 1000, 30, 1], columns=["x", "y", "slope", "ndvi"]
).assign(name=[f"c{k}" for k in range(120)], use=list("aabc") * 30, road=np.arange(120) % 3 > 0)
COVARIATES = ["ndvi", "slope"]
QUICK = {"seed": 1, "effort": 0.1}


def on_the_globe():
    places = gpd.points_from_xy(CELLS.x / 100, 50 + CELLS.y / 100)
    return gpd.GeoDataFrame(CELLS, geometry=places, crs=4326)


@pytest.mark.parametrize("table", [CELLS, pl.DataFrame(CELLS.to_dict("list")), on_the_globe()])
def test_other_columns_ride_along_and_the_design_remembers_its_own(table):
    plain = cd.select(CELLS[COVARIATES].to_numpy(), 5, **QUICK)
    out = pickle.loads(pickle.dumps(cd.select(table, 5, columns=COVARIATES, **QUICK)))
    assert type(out.design) is type(table)
    assert list(out.design["name"]) == list(CELLS.name[plain.best_id])
    assert np.array_equal(out, plain)
    assert cd.score(table, out) == cd.score(table, out.best_id, columns=COVARIATES) == out.opt_crit
    assert cd.score(CELLS[::-1], out) == pytest.approx(out.opt_crit)
    assert cd.assess(out, table).equals(cd.assess(plain))
    more = cd.select(table, 2, fixed=out, **QUICK)
    assert more.opt_crit == cd.select(CELLS[COVARIATES], 2, fixed=out.best_id, **QUICK).opt_crit
    model = cd.kriging.Model("exponential", 9)
    assert np.allclose(cd.kriging.variance(out, model, table)[out.best_id], 0)


def test_an_array_has_numbered_columns():
    table = uniform(50, 5)
    out = cd.select(table, 4, columns=[3, 1], fixed=table[:1], targets=table[:20], **QUICK)
    plain = cd.select(table[:, [3, 1]], 4, fixed=[0], targets=table[:20, [3, 1]], **QUICK)
    assert np.array_equal(out.design, table[plain.best_id])
    assert np.array_equal(out, plain)


def test_a_column_with_a_role_is_a_coordinate_only_if_listed():
    table = CELLS.drop(columns="name")
    rules = [cd.Separation(1, on="x"), cd.Quotas("use", (0, 9)), cd.Budget("y", 1e9)]
    out = cd.select(table, 4, eligible="road", weights="ndvi", constraints=rules, **QUICK)
    assert np.array_equal(out, table[["slope"]].to_numpy()[out.best_id])
    out = cd.select(table, 4, columns=["x", "ndvi"], weights="ndvi", **QUICK)
    assert out.opt_crit == cd.score(table[["x", "ndvi"]], out.best_id, weights=table.ndvi)
    with pytest.raises(ValueError, match="every column of candidates has another role"):
        cd.select(CELLS[["x", "y"]], 2, constraints=cd.Separation(1, on=["x", "y"]))


@pytest.mark.parametrize(
    ("columns", "words"),
    [(["x", "z"], "names 'z'"), (["x", "x"], "twice"), ([], "empty"), (["name"], "not a real")],
)
def test_bad_columns(columns, words):
    with pytest.raises(ValueError, match=words):
        cd.select(CELLS, 2, columns=columns)


@pytest.mark.parametrize("method", ["best", "swap", "greedy"])
@pytest.mark.parametrize("criterion", ["coverage", "maximin"])
def test_ineligible_rows_are_covered_and_keep_their_numbers(criterion, method):
    points, rows = uniform(60), np.arange(60)[::-3]
    # Each eligible row has an earlier twin that is not.
    points[rows - 1] = points[rows]
    out = cd.select(points, 3, criterion, eligible=rows, fixed=[0], method=method, seed=1)
    assert set(out.best_id[:3]) <= set(rows)
    assert out.opt_crit == pytest.approx(cd.score(points, out.best_id, criterion))
    flags = np.isin(np.arange(60), rows).astype(int)
    again = cd.select(points, 3, criterion, eligible=flags, fixed=[0], method=method, seed=1)
    assert again.best_id.tolist() == out.best_id.tolist()


def test_a_separation_is_unscaled():
    out = cd.select(
        CELLS[["x", "slope"]], 6, scale="range", constraints=cd.Separation(170), **QUICK
    )
    assert pdist(out.design).min() >= 170


@pytest.mark.parametrize(
    "rule",
    [
        cd.Separation(330, on=["x", "y"]),
        cd.Separation(330, on=CELLS[["x", "y"]].to_numpy()),
        cd.Separation(330, on=["x", "y"], metric=cdist),
        cd.Separation(330, on=cdist(CELLS[["x", "y"]], CELLS[["x", "y"]]), metric="precomputed"),
    ],
)
def test_a_separation_elsewhere(rule):
    out = cd.select(CELLS, 8, columns=COVARIATES, constraints=rule, **QUICK)
    assert pdist(out.design[["x", "y"]]).min() >= 330


@pytest.mark.parametrize("options", [{}, {"columns": COVARIATES}, {"metric": "euclidean"}])
@pytest.mark.filterwarnings("ignore:the mean distance from a target")
def test_geometry_is_separated_in_km_from_old_sites_in_any_crs(options):
    cells = on_the_globe()
    old = cells[:2].set_geometry(cells.geometry[:2].translate(0.01, 0.01)).to_crs(3857)
    out = cd.select(cells, 7, fixed=old, constraints=cd.Separation(230), **options, **QUICK)
    assert len(out) == 7
    new, held = (one.to_crs(4326).get_coordinates().to_numpy() for one in (out.design, old))
    gaps = haversine(new, np.vstack([new, held]), 6378.388) + 1e9 * np.eye(7, 9)
    assert gaps.min() >= 230


def test_old_plots_are_told_from_cells_with_their_covariates():
    old = CELLS[:3].assign(x=[CELLS.x[0], 500, 20], y=[CELLS.y[0], 500, 20], use=["a", "c", "c"])
    rules = [cd.Separation(200, on=["x", "y"]), cd.Quotas("use", {"c": (0, 2)})]
    out = cd.select(CELLS, 5, columns=COVARIATES, fixed=old, constraints=rules, **QUICK)
    assert out.best_id[5:].tolist() == [0]
    assert out.assignment().point.max() == 7
    assert out.opt_crit == pytest.approx(cd.score(CELLS, out))
    more = cd.select(CELLS, 2, fixed=out, constraints=rules, **QUICK)
    new = pd.concat([more.design[:2], out.design[:5]])
    assert "c" not in set(new.use)
    assert min(cdist(new[["x", "y"]], old[["x", "y"]]).min(), pdist(new[["x", "y"]]).min()) >= 200


def test_a_dask_frame_is_gathered():
    frames = pytest.importorskip("dask.dataframe")
    options = {"columns": COVARIATES, "eligible": "road", **QUICK}
    out = cd.select(frames.from_pandas(CELLS, 2), 4, **options)
    assert out.best_id.tolist() == cd.select(CELLS, 4, **options).best_id.tolist()


def test_pandas_labels_are_honoured_and_later_edits_are_not():
    table = CELLS[10:].assign(old=lambda cells: cells.index == 12)
    rules = [cd.Quotas(table.use.sort_values(), {"c": 4})]
    for eligible in (table.road.sort_values(), table.index[table.road], "road"):
        out = cd.select(
            table, 4, columns=COVARIATES, eligible=eligible, fixed="old", constraints=rules, **QUICK
        )
        assert out.design.road.tolist() == [True] * 4 + [False]
        assert out.design.use.tolist() == ["c"] * 4 + ["a"]
    before = out.backups()
    table.loc[:, "road"] = False
    assert out.backups().equals(before)
