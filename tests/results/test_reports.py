"""What a summary, `assess` and the map tell a funder; and the warnings of what a call drops."""

import pickle

import coverdesign as cd
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from coverdesign._setting import Setting
from matplotlib.figure import Figure
from oracle import uniform
from scipy.spatial.distance import cdist

POINTS, CELLS, WEIGHTS = uniform(60), uniform(200, seed=3), np.arange(200) % 4
OUTSIDE = np.array([[0.5, 0.5], [0.1, 0.9]])
FIGURES = ["mean", "median", "p95", "max"]
FRAME = pd.DataFrame(POINTS * [1, 50], columns=["x", "y"])


def figures(points, weights=1):
    distances = np.repeat(cdist(CELLS, points).min(axis=1), weights)
    p95 = np.quantile(distances, 0.95, method="averaged_inverted_cdf")
    return [distances.mean(), np.median(distances), p95, distances.max()]


def line(points, weights=1):
    return "mean {:.4g}, median {:.4g}, 95% {:.4g}, largest {:.4g}".format(
        *figures(points, weights)
    )


def rows(table, when):
    return table.loc[[f"{when}_{name}" for name in FIGURES]].iloc[:, 0].tolist()


def plan(n=6, **options):
    return cd.select(POINTS, n, "total_distance", targets=CELLS, seed=1, **options)


@pytest.mark.parametrize("weights", [None, WEIGHTS])
def test_distances_before_and_after(weights):
    fixed, copies = np.vstack([OUTSIDE, POINTS[7]]), 1 if weights is None else weights
    out = plan(fixed=fixed, weights=weights, phases=[2])
    points, word = np.vstack([out.design, OUTSIDE]), "weighted " * (weights is not None)
    for text in (out.summary(), out._repr_html_(), repr(pickle.loads(pickle.dumps(out)))):
        assert word + line(fixed, copies) in text
        assert word + line(points, copies) in text
        mean, *_, largest = figures(np.vstack([fixed, out.design[:2]]), copies)
        assert f"2 points: {word}mean {mean:.4g}, largest {largest:.4g}" in text
    for table in (cd.assess(out), cd.assess(out, CELLS), cd.assess(out, POINTS, targets=CELLS)):
        assert rows(table, "before") == pytest.approx(figures(fixed, copies))
        assert rows(table, "after") == pytest.approx(figures(points, copies))
        assert table.design["mean_distance"] == pytest.approx(figures(points)[0])


def test_weights_are_given_or_belong_to_their_targets():
    out = plan(weights=WEIGHTS)
    table = cd.assess(out, CELLS[::-1])
    assert rows(table, "after") == pytest.approx(figures(out.design))
    assert np.isnan(rows(table, "before")).all()
    people = pd.DataFrame(CELLS, columns=["x", "y"]).assign(people=WEIGHTS)
    table = cd.assess(POINTS[:5], people, weights="people")
    assert rows(table, "after") == pytest.approx(figures(POINTS[:5], WEIGHTS))
    with pytest.raises(ValueError, match="give the candidates too"):
        cd.assess(out, weights=WEIGHTS)
    with pytest.raises(ValueError, match="weights"):
        cd.assess(out, CELLS, weights=[1, 2])


def test_a_matrix():
    matrix = cdist(CELLS, POINTS)
    out = cd.select(matrix, 4, "minimax", metric="precomputed", weights=WEIGHTS, fixed=[3], seed=1)
    assert line(POINTS[[3]], WEIGHTS) in out.summary()
    assert line(POINTS[out.best_id], WEIGHTS) in out.summary()
    assert rows(cd.assess(out, matrix), "before") == pytest.approx(figures(POINTS[[3]], WEIGHTS))


def test_what_was_spent_and_the_count_in_each_group():
    costs, banks = np.arange(60) % 7, np.where(POINTS[:, 0] < 0.5, "west", "east")
    rules = [cd.Budget(costs, 12), cd.Quotas(banks, (2, 5)), cd.Budget(costs**2, 90)]
    out = plan(fixed=[5], constraints=rules)
    table = cd.assess({"free": plan(), "bound": out})
    assert table.bound["spent"] == costs[out.best_id[:6]].sum()
    assert table.bound["spent (2)"] == (costs[out.best_id[:6]] ** 2).sum()
    assert table.bound["group 'west'"] == (banks[out.best_id] == "west").sum()
    assert np.isnan(table.free["spent"])


def test_far_targets_are_named():
    points = uniform(600)
    with pytest.warns(UserWarning, match="far from every allowed site"):
        out = cd.select(points, 12, targets=np.vstack([points, [2.5, 0.5]]), seed=1)
    least = cdist([[2.5, 0.5]], points).min()
    assert f"1 target: row 600 ({least:.3g} away)" in out.summary()
    assert "beyond each target's least" in out.summary()
    assert len(marks(out, backups=1)["backup"]) == 12


def test_a_summary_measures_once_and_only_where_that_is_quick(monkeypatch):
    out, slow = plan(), plan(metric=lambda a, b: cdist(a, b), phases=[2])
    huge = cd.select(np.arange(7e5), 1, "maximin", fixed=[0], method="greedy")
    text = out.summary()
    monkeypatch.setattr(Setting, "survey", None)
    assert out.summary() == text
    assert "2, 6 points" in slow.summary()
    for design in (slow, pickle.loads(pickle.dumps(slow)), huge):
        assert "95%" not in design.summary()


def marks(design, **options):
    ax = design.plot(Figure().subplots(), **options)
    return {one.get_label(): sorted(one.get_offsets().tolist()) for one in ax.collections}


def test_the_map_tells_kept_new_and_closed_sites_apart():
    kept = cd.select([*OUTSIDE, [0.8, 0.2], [0.52, 0.5]], 3, "minimax", targets=CELLS)
    drawn = marks(kept)
    assert drawn["kept"] == sorted(kept.design.tolist())
    assert len(drawn["closed"]) == 1 and "new" not in drawn
    assert "closed" not in marks(kept, existing=[]) | marks(plan())

    out = plan(fixed=[0, 1], phases=[2])
    old = [0, 1, out.best_id[5], min({*range(60)} - {*out.best_id})]
    for existing in (old, POINTS[old]):
        drawn = marks(out, existing=existing)
        assert drawn["kept"] == sorted(POINTS[old[:3]].tolist())
        assert drawn["closed"] == POINTS[old[3:]].tolist()
        assert drawn["phase 1"] == sorted(out.design[:2].tolist())
        assert drawn["phase 2"] == sorted(out.design[2:5].tolist())
    with pytest.raises(ValueError, match="existing names row 60"):
        marks(out, existing=[60])


def test_existing_sites_in_another_crs():
    cells = gpd.GeoSeries.from_xy(*CELLS.T, crs=4326)
    old = gpd.GeoSeries.from_xy(*POINTS[:5].T, crs=4326).to_crs(3857)
    out = cd.select(cells, 3, fixed=old[:3], seed=1)
    drawn = marks(out, existing=old)
    assert [len(drawn[name]) for name in ("kept", "closed", "new")] == [3, 2, 3]
    drawn = marks(cd.select(cells, 2, seed=1), existing=out)
    assert len(drawn["closed"]) + len(drawn.get("kept", [])) == 6


def test_the_fraction_plot_takes_columns():
    ax = cd.plot_fds([3, 9], FRAME.assign(name="a"), columns=["x"], ax=Figure().subplots())
    assert ax.lines[0].get_ydata()[-1] == cdist(POINTS[:, :1], POINTS[[3, 9], :1]).min(1).max()


def in_blocks():
    import dask.array

    return dask.array.from_array(FRAME.to_numpy(), chunks=(20, 2))


@pytest.mark.parametrize(
    "call",
    [
        lambda out, **scale: cd.score(FRAME, out, **scale),
        lambda out, **scale: cd.select(FRAME, 2, fixed=out, **scale),
        lambda out, **scale: cd.thin(FRAME, 0.3, fixed=out, **scale),
        lambda out, **scale: cd.score(in_blocks(), out, **scale),
        lambda out, **scale: cd.select(in_blocks(), 2, fixed=out, **scale),
    ],
)
def test_a_result_does_not_lend_its_scale(call):
    out = cd.select(FRAME, 3, scale="range", seed=1)
    with pytest.warns(UserWarning, match="made with scale='range'") as caught:
        call(out)
    assert [one.filename for one in caught] == [__file__]
    call(out, scale="range")
    call(out, scale="unscaled")
    call(cd.select(FRAME, 3, seed=1))


def test_a_quota_takes_its_column_out_of_a_mixed_distance():
    soils = FRAME.assign(soil=["clay", "sand"] * 30)
    options = {"metric": cd.Mixed(), "constraints": cd.Quotas("soil", (1, 4)), "seed": 1}
    with pytest.warns(UserWarning, match="Quotas takes 'soil' out of the Mixed distance"):
        cd.select(soils, 4, **options)
    cd.select(soils, 4, columns=["x", "y", "soil"], **options)
    cd.select(soils, 1, fixed=cd.select(soils, 4, columns=["x", "y"], **options), **options)
