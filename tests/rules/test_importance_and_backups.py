"""The closing order, and backups that are apart or distinct, against brute force."""

import pickle

import coverdesign as cd
import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from oracle import uniform
from scipy.spatial.distance import cdist, pdist

POINTS, WEIGHTS = uniform(50), 1 + np.arange(50.0) % 4
OUTSIDE = np.array([[0.5, 0.5], [0.1, 0.9]])
OTHER = uniform(50, seed=9)
FRAME = pd.DataFrame(np.c_[POINTS, OTHER], columns=["a", "b", "x", "y"])
DEGREES = OTHER * 4 + [10, 60]
GEO = gpd.GeoDataFrame(FRAME[["a", "b"]], geometry=gpd.points_from_xy(*DEGREES.T), crs=4326)
KM = cd.rdist_earth(DEGREES, DEGREES, miles=False, R=6371.0088)
FORMULAS = {
    "total_distance": lambda points: WEIGHTS @ cdist(POINTS, points).min(axis=1),
    "minimax": lambda points: (WEIGHTS * cdist(POINTS, points).min(axis=1)).max(),
}


def copied(design):
    return pickle.loads(pickle.dumps(design))


def check_closing(table, points, formula, best=min, fewest=1):
    everything = list(range(len(points)))

    def without(left, point):
        return formula(points[[other for other in left if other != point]])

    assert table.criterion.tolist() == pytest.approx([without(everything, k) for k in everything])
    assert sorted(table.order) == [k + 1 for k in everything]
    left = everything.copy()
    for point, value in table.sort_values("order").remaining.items():
        if len(left) <= fewest:
            assert not value > 0
        else:
            assert value == pytest.approx(without(left, point))
            assert value == pytest.approx(best(without(left, other) for other in left))
        left.remove(point)


@pytest.mark.parametrize("criterion", FORMULAS)
def test_the_point_that_is_missed_least_closes_first(criterion):
    fixed = np.vstack([OUTSIDE[0], POINTS[7], OUTSIDE[1], POINTS[3]])
    out = cd.select(POINTS, 4, criterion, weights=WEIGHTS, fixed=fixed, seed=1)
    table = copied(out).importance()
    assert table.site.tolist() == [*out.best_id, -1, -1]
    assert table.fixed.tolist() == [False] * 4 + [True] * 4
    check_closing(table, np.vstack([out.design, OUTSIDE]), FORMULAS[criterion])


@pytest.mark.parametrize("fixed", [None, [9, 2], OUTSIDE], ids=["free", "rows", "outside"])
def test_a_closed_point_is_in_no_pair(fixed):
    out = cd.select(POINTS, 6, "maximin", fixed=fixed, seed=1)
    points = np.vstack([out.design, OUTSIDE]) if fixed is OUTSIDE else out.design
    check_closing(out.importance(), points, lambda points: pdist(points).min(), max, 2)


def test_importance_of_other_results():
    options = {"weights": WEIGHTS, "metric": "precomputed", "fixed": [9, 2], "seed": 1}
    out = cd.select(cdist(POINTS, POINTS), 4, "total_distance", **options)
    check_closing(copied(out).importance(), POINTS[out.best_id], FORMULAS["total_distance"])

    out = cd.cover_within(POINTS, 0.3, times=2, weights=WEIGHTS, seed=1)
    reached = lambda points: WEIGHTS @ ((cdist(POINTS, points) <= 0.3).sum(axis=1) >= 2)  # noqa: E731
    check_closing(out.importance(), out.design, reached, max)

    out = cd.cover_design(POINTS * [1, 9], 5, fixed=[4], scale_type="range", seed=1)
    alone = [cd.score(POINTS, np.delete(out.best_id, k), scale="range") for k in range(6)]
    assert copied(out).importance().criterion.tolist() == pytest.approx(alone)


@pytest.mark.parametrize("weights", [None, WEIGHTS])
def test_a_thinning_closes_its_lightest_first(weights):
    out = cd.thin(POINTS, 0.25, weights=weights, fixed=np.vstack([POINTS[2], OUTSIDE]), seed=1)
    table = out.importance().sort_values("order")
    worth = np.where(table.site < 0, 0, 1 if weights is None else weights[table.site])
    assert (np.diff(worth) >= 0).all()
    assert table.criterion.tolist() == pytest.approx(out.opt_crit - worth)
    assert table.remaining.tolist() == pytest.approx(out.opt_crit - np.cumsum(worth))


def test_a_design_that_was_read_in_blocks():
    import dask.array

    out = cd.select(dask.array.from_array(POINTS, chunks=(20, 2)), 4, "total_distance", seed=1)
    check_closing(out.importance(), out.design, lambda points: cdist(POINTS, points).min(1).sum())
    assert len(out.backups(apart=0.2)) == 4


def test_a_design_for_far_targets():
    points = uniform(600)
    with pytest.warns(UserWarning, match="far from every allowed site"):
        out = cd.select(points, 12, targets=np.vstack([points, [2.5, 0.5]]), seed=1)
    again = copied(out)
    assert again.importance().equals(out.importance())
    assert (again.importance().criterion > out.opt_crit).all()
    spare = again.backups(2, apart=0.02, distinct=True)
    assert len(spare) == 24
    assert out.opt_crit * (1 - 1e-9) <= spare.criterion.min() < 1.5 * out.opt_crit


def select(candidates, **options):
    return cd.select(candidates, 4, "total_distance", seed=1, **options)


PLAIN, ELSEWHERE = cdist(POINTS, POINTS), cdist(OTHER, OTHER)
ACROSS = cdist(POINTS[:, :1], POINTS[:, :1])
ON_XY = {"columns": ["a", "b"], "constraints": cd.Separation(0, on=["x", "y"])}
APART = {
    "unscaled": (lambda: select(POINTS, scale=[9, 1], fixed=OUTSIDE), 0.3, PLAIN),
    "matrix": (lambda: select(PLAIN, metric="precomputed"), 0.3, PLAIN),
    "cover_design": (lambda: cd.cover_design(POINTS, 4, scale_type="unit.sd", seed=1), 0.3, PLAIN),
    "globe": (lambda: select(GEO), 90, KM),
    "degrees": (lambda: select(GEO, metric="euclidean"), 90, KM),
    "covariates": (lambda: select(GEO, columns=["a", "b"], fixed=OUTSIDE), 90, KM),
    "geometry": (lambda: select(GEO, columns=["a", "b"]), cd.Separation(90, on="geometry"), KM),
    "own": (lambda: select(FRAME, **ON_XY), 0.4, ELSEWHERE),
    "own_by_name": (lambda: select(FRAME, **ON_XY), cd.Separation(0.4, on=["x", "y"]), ELSEWHERE),
    "table": (lambda: select(POINTS, fixed=OUTSIDE), cd.Separation(0.4, on=OTHER), ELSEWHERE),
    "function": (
        lambda: select(POINTS, fixed=OUTSIDE),
        cd.Separation(0.4, on=OTHER, metric=lambda a, b: cdist(a, b)),
        ELSEWHERE,
    ),
    "name": (lambda: select(FRAME, columns=["b", "a"]), cd.Separation(0.3, on="a"), ACROSS),
    "number": (lambda: select(FRAME.values, columns=[1, 0]), cd.Separation(0.3, on=0), ACROSS),
}


@pytest.mark.parametrize("name", APART)
def test_backups_apart_are_the_best_of_those_far_enough(name):
    make, apart, distances = APART[name]
    out = copied(make())
    every = out.backups(50)
    far = every[distances[every.site, every.backup] >= getattr(apart, "distance", apart)]
    assert 0 < len(far) < len(every)
    found = out.backups(50, apart=apart)
    assert found.backup.tolist() == far.backup.tolist()
    assert found.criterion.tolist() == pytest.approx(far.criterion.tolist())


def test_distinct_backups_share_no_row():
    out = cd.select(POINTS, 8, "minimax", seed=1)
    assert not out.backups(4).backup.is_unique
    table = out.backups(4, distinct=True)
    assert table.backup.is_unique and len(table) == 32
    for site, row, value in table[["site", "backup", "criterion"]].itertuples(index=False):
        design = np.where(out.best_id == site, row, out.best_id)
        assert value == pytest.approx(PLAIN[:, design].min(axis=1).max())


def test_apart_says_what_the_design_did_not_keep():
    out = select(FRAME, columns=["a", "b"])
    with pytest.raises(ValueError, match="kept only its coordinates, and not 'x'"):
        out.backups(apart=cd.Separation(1, on=["x", "y"]))
    with pytest.raises(ValueError, match="labels in another order"):
        out.backups(apart=cd.Separation(1, on=FRAME[::-1]))
    with pytest.raises(ValueError, match="apart must be finite and not negative"):
        out.backups(apart=-1)
    with pytest.raises(TypeError, match="apart"):
        out.backups(apart="far")
    shapes = GEO.set_geometry(GEO.to_crs(3857).buffer(5))
    with pytest.raises(ValueError, match="shapes are not all points"):
        select(shapes, columns=["a", "b"]).backups(apart=1)
