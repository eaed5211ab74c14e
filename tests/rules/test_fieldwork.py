"""Assignments and backups against brute force; and the rules in a summary and a plot."""

import pickle
from pathlib import Path

import coverdesign as cd
import numpy as np
import pytest
from matplotlib.figure import Figure
from oracle import uniform
from scipy.spatial.distance import cdist, pdist

POINTS, WEIGHTS = uniform(50), 1 + np.arange(50.0) % 4
PICKLES = Path(__file__).parents[1] / "promises" / "releases" / "0.1.0" / "pickles"
MODEL = cd.kriging.Model("exponential", 0.5)


def test_assignment():
    targets, outside = uniform(30, seed=4), [[0.5, 0.5], [0.1, 0.9]]
    options = {"targets": targets, "weights": WEIGHTS[:30], "metric": "manhattan"}
    out = cd.select(POINTS, 4, fixed=np.vstack([outside, POINTS[7]]), seed=1, **options)
    table = pickle.loads(pickle.dumps(out)).assignment()
    distances = cdist(targets, np.vstack([out.design, outside]), "cityblock")
    assert table.point.tolist() == distances.argmin(axis=1).tolist()
    assert table.site.tolist() == np.r_[out.best_id, -1, -1][table.point].tolist()
    assert np.allclose(table.distance, distances.min(axis=1))
    assert np.allclose(table.share, WEIGHTS[:30] / WEIGHTS[:30].sum())


@pytest.mark.parametrize(
    "criterion",
    [
        cd.Coverage(),
        cd.Minimax(),
        cd.Reach(0.25),
        cd.Spread(),
        cd.Maximin(),
        cd.kriging.MeanVariance(MODEL),
    ],
    ids=lambda one: type(one).__name__,
)
def test_backups_are_the_lawful_rows_that_hurt_least(criterion):
    eligible, options = np.arange(50) % 5 > 0, {"weights": WEIGHTS, "scale": [1, 2]}
    rules = [cd.Separation(0.2), cd.Budget(WEIGHTS, 13)]
    out = cd.select(
        POINTS, 5, criterion, fixed=[0], eligible=eligible, constraints=rules, seed=1, **options
    )
    table = pickle.loads(pickle.dumps(out)).backups(3)
    for site in out.best_id[:5]:
        values = {}
        for row in set(np.flatnonzero(eligible)) - set(out.best_id):
            design = np.where(out.best_id == site, row, out.best_id)
            if pdist(POINTS[design]).min() >= 0.2 and WEIGHTS[design[:5]].sum() <= 13:
                values[row] = cd.score(POINTS, design, criterion, **options)
        own, best = (
            table[table.site == site],
            sorted(values.values(), reverse=criterion.maximised)[:3],
        )
        assert own["rank"].tolist() == list(range(1, len(best) + 1))
        assert own.criterion.tolist() == pytest.approx(best)
        assert [values[row] for row in own.backup] == pytest.approx(best)


def test_backups_of_a_thinning_and_of_fields_design():
    out = cd.thin([0, 1, 5, 6, 7], 4.5, weights=[3, 1, 4, 1, 2], seed=1)
    assert out.backups(5).to_numpy().tolist() == [[2, 1, 4, 5], [2, 2, 3, 4]]
    out = cd.cover_design(POINTS, 4, P=-5, Q=2, seed=1)
    site, _, backup, value = next(out.backups().itertuples(index=False))
    design = np.where(out.best_id == site, backup, out.best_id)
    assert value == pytest.approx(cd.score(POINTS, design, cd.Coverage(-5, 2)))


def test_a_matrix_serves_after_the_design_is_pickled():
    times = cdist(POINTS[:30], POINTS[30:])
    out = cd.select(times, 3, "total_distance", metric="precomputed", seed=1)
    assert out.assignment().distance.sum() == pytest.approx(out.opt_crit)
    assert (out.backups().criterion >= out.opt_crit).all()
    assert pickle.loads(pickle.dumps(out)).assignment().equals(out.assignment())


@pytest.mark.skipif(np.__version__.startswith("1."), reason="NumPy 2 wrote it")
def test_an_old_pickle_has_an_assignment_and_says_why_it_has_no_backups():
    out = pickle.loads((PICKLES / "design_array.pickle").read_bytes())
    assert set(out.assignment().site) == set(out.best_id)
    with pytest.raises(ValueError, match="saved by an earlier coverdesign"):
        out.backups()


def test_the_summary_and_the_plot_show_the_rules():
    rules = [cd.Separation(0.2), cd.Quotas(np.arange(50) % 2, {0: 1}), cd.Budget(np.ones(50), 9)]
    out = cd.select(POINTS, 4, cd.Reach(0.3), eligible=range(40), constraints=rules, seed=1)
    for words in ("40 of 50 rows", "at least 0.2", "0: 1, 1: 3", "4 spent of 9"):
        assert words in out.summary()
    ax = out.plot(Figure().subplots(), backups=1)
    drawn = {part.get_label(): part for part in [*ax.lines, *ax.collections]}
    for name, radius in (("radius", 0.3), ("half the separation", 0.1)):
        ring = drawn[name].get_xydata()[:60]
        assert np.allclose(cdist(ring, out.design[:1]), radius)
    assert np.array_equal(drawn["not eligible"].get_offsets(), POINTS[40:])
    assert np.array_equal(drawn["backup"].get_offsets(), POINTS[out.backups().backup])
