"""The quick routes give right answers on the inputs that they now serve, and keep a time limit."""

import time

import coverdesign as cd
import numpy as np
import pytest
from numpy.random import default_rng
from oracle import coverage, uniform
from routes import route
from scipy.spatial.distance import cdist, pdist

pytestmark = pytest.mark.filterwarnings("ignore:.*no better than many random designs")


def topics(rows, columns):
    random = default_rng(columns)
    centres = 2 * random.normal(size=(15, columns))
    return centres[random.integers(0, 15, rows)] + random.normal(size=(rows, columns))


WIDE = topics(1800, 40)
GAPS = cdist(WIDE, WIDE)
GROUPS, COSTS = np.arange(1800) % 4, default_rng(1).lognormal(0, 0.5, 1800)
# Whole numbers, so that many pairs lie at exactly the distance of 7.
LATTICE = default_rng(2).integers(0, 3, (2000, 48)).astype(np.float32)
LATTICE_GAPS = cdist(LATTICE, LATTICE)
FORMULAS = {
    "coverage": lambda ids: coverage(GAPS, ids),
    "total_distance": lambda ids: GAPS[:, ids].min(axis=1).sum(),
    "minimax": lambda ids: GAPS[:, ids].min(axis=1).max(),
    cd.Reach(8): lambda ids: (GAPS[:, ids].min(axis=1) <= 8).sum(),
}
RULES = {
    "quotas": (cd.Quotas(GROUPS, 3), lambda ids: np.all(np.bincount(GROUPS[ids]) == 3)),
    "budget": (cd.Budget(COSTS, 7), lambda ids: COSTS[ids].sum() <= 7),
    "separation": (cd.Separation(16), lambda ids: pdist(WIDE[ids]).min() >= 16),
}


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("criterion", FORMULAS, ids=str)
@pytest.mark.parametrize("metric", ["euclidean", "precomputed"])
def test_pools_keep_constraints_and_beat_greedy(metric, criterion, rule):
    (constraint, holds), table = RULES[rule], WIDE if metric == "euclidean" else GAPS
    options = {"metric": metric, "constraints": constraint, "seed": 1}
    out = cd.select(table, 12, criterion, effort=0.5, **options)
    greedy = cd.select(table, 12, criterion, method="greedy", **options).opt_crit
    assert "in pools" in route(out)
    assert holds(out.best_id)
    assert out.opt_crit == pytest.approx(FORMULAS[criterion](out.best_id), rel=1e-12)
    assert out.opt_crit >= 0.995 * greedy if criterion == cd.Reach(8) else out.opt_crit <= greedy


@pytest.mark.parametrize("table", [WIDE, uniform(1800)], ids=["wide", "plane"])
@pytest.mark.parametrize(
    "rule", [cd.Quotas(GROUPS, dict.fromkeys(range(4), (0, 12))), cd.Budget(COSTS, 1e4)], ids=type
)
def test_a_constraint_that_no_design_can_break_changes_nothing(table, rule):
    free, held = (cd.select(table, 12, constraints=own, seed=1, effort=0.3) for own in ((), rule))
    assert held.best_id.tolist() == free.best_id.tolist()


def test_a_quota_that_could_just_be_broken_is_kept():
    # The twelve best rows are all of one group.
    points = np.vstack([uniform(300), np.full((5, 2), 0.5) + uniform(5) * 1e-3])
    groups = np.arange(305) >= 300
    rule = cd.Quotas(groups, {False: (0, 11), True: (0, 12)})
    assert groups[cd.select(points, 12, "maximin", constraints=rule, seed=1).best_id].sum() == 1


def test_the_route_follows_the_data_and_not_the_columns():
    plane = uniform(3000) @ default_rng(0).normal(size=(2, 12))
    quick = {"effort": 0.1, "seed": 1}
    assert "pools" not in route(cd.select(plane, 10, **quick))
    assert "pools" in route(cd.select(uniform(3000, 12), 10, **quick))


def test_sketches_tell_exactly_what_is_within_a_distance():
    assert (LATTICE_GAPS == 7).sum() > 10_000
    reach = cd.select(LATTICE, 10, cd.Reach(7), seed=1, effort=0.3)
    assert reach.opt_crit == (LATTICE_GAPS[:, reach.best_id].min(axis=1) <= 7).sum()

    cover = cd.cover_within(LATTICE, 7, method="greedy").best_id
    counts = (LATTICE_GAPS[:, cover] <= 7).sum(axis=1)
    assert counts.min() == 1
    assert all((counts[LATTICE_GAPS[:, row] <= 7] == 1).any() for row in cover)

    kept = cd.thin(LATTICE, 7, seed=1, effort=0.05).best_id
    assert pdist(LATTICE[kept]).min() == 7
    assert LATTICE_GAPS[:, kept].min(axis=1).max() < 7


def test_greedy_maximin_in_many_columns_keeps_quotas_as_a_plain_loop_does():
    out = cd.select(WIDE, 20, "maximin", method="greedy", constraints=cd.Quotas(GROUPS, 5))
    ids = out.best_id[:2].tolist()
    while len(ids) < 20:
        has_room = np.bincount(GROUPS[ids], minlength=4)[GROUPS] < 5
        ids.append(int(np.argmax(GAPS[:, ids].min(axis=1) * has_room)))
    assert route(out).startswith("lazy")
    assert out.best_id.tolist() == ids


def test_rows_that_repeat_are_one_site_unless_a_constraint_needs_them_twice():
    places = uniform(14)
    points, groups = np.tile(places, (200, 1)), np.tile(np.arange(14) < 2, 200)
    once = cd.select(points, 5, constraints=cd.Quotas(groups, {True: 2, False: 3}), seed=1)
    assert route(once) == "enumeration of all designs; under constraints"
    assert len(np.unique(once.design, axis=0)) == 5
    twice = cd.select(points, 5, constraints=cd.Quotas(groups, {True: 3, False: 2}), seed=1)
    assert groups[twice.best_id].sum() == 3
    assert len(np.unique(twice.design, axis=0)) == 4


def test_thinning_keeps_as_many_under_a_quota_that_its_result_meets():
    points, groups = uniform(4000), np.arange(4000) % 4
    free = cd.thin(points, 0.05, seed=1, effort=0.1).best_id
    loose = cd.Quotas(groups, dict.fromkeys(range(4), (1, 4000)))
    assert np.array_equal(
        cd.thin(points, 0.05, constraints=loose, seed=1, effort=0.1).best_id, free
    )


def test_what_a_quota_leaves_of_a_thinning_lies_all_over():
    points, groups = uniform(4000), np.arange(4000) % 2
    rule = cd.Quotas(groups, {0: (0, 40), 1: (0, 40)})
    kept = cd.thin(points, 0.03, constraints=rule, seed=1, effort=0.1).best_id
    assert len(kept) == 80
    assert np.histogram2d(*points[kept].T, bins=2, range=[(0, 1)] * 2)[0].min() >= 10


@pytest.mark.parametrize("times", [1, 2])
def test_a_cover_judged_by_a_sample_is_whole_and_about_as_small(times):
    points = uniform(9000, 8)
    reaches = np.vstack([cdist(part, points) <= 0.8 for part in np.split(points, 9)])
    cover = cd.cover_within(points, 0.8, times=times, method="greedy").best_id
    assert reaches[:, cover].sum(axis=1).min() >= times
    counts, gains, plain = np.zeros(9000), reaches.sum(axis=0), []
    while counts.min() < times:
        plain.append(gains.argmax())
        counts += reaches[:, plain[-1]]
        gains -= reaches[(counts == times) & reaches[:, plain[-1]]].sum(axis=0)
        gains[plain] = 0
    assert len(cover) <= 1.1 * len(plain)


def test_however_short_the_limit_the_design_is_spread_and_its_value_true():
    points = uniform(400_000)
    out = cd.select(points, 300, time_limit=0.001, seed=1)
    assert out.opt_crit == pytest.approx(cd.score(points, out.best_id), rel=1e-12)
    assert out.opt_crit < 0.75 * cd.score(points, range(300))


def test_a_late_cover_is_whole_and_a_late_thinning_has_no_room():
    points = topics(16_000, 64).astype(np.float32)
    cover = cd.cover_within(points, 9.5, time_limit=0.001, workers=1).best_id
    assert cdist(points[::40], points[cover]).min(axis=1).max() <= 9.5
    kept = cd.thin(points, 9.5, time_limit=0.001, workers=1).best_id
    assert pdist(points[kept[::2]]).min() >= 9.5
    assert cdist(points[::40], points[kept]).min(axis=1).max() < 9.5


@pytest.mark.parametrize(("call", "goal"), [(cd.select, 4), (cd.cover_within, 0.3), (cd.thin, 0.3)])
def test_a_first_design_that_comes_late_brings_a_warning(call, goal):
    def slow(rows, others):
        time.sleep(0.15)
        return cdist(rows, others)

    with pytest.warns(UserWarning, match=r"time_limit=0\.01 was too short for a first design"):
        assert len(call(uniform(40), goal, metric=slow, time_limit=0.01).best_id) >= 4


@pytest.mark.filterwarnings("error")
def test_a_limit_that_is_kept_brings_no_warning():
    assert len(cd.select(uniform(300), 8, time_limit=30, seed=1).best_id) == 8


def test_runs_past_the_limit_repeat_the_last_one():
    out = cd.select(uniform(20_000, 8), 50, nruns=500, time_limit=0.05, seed=1)
    assert out.other_designs.shape == (500, 50)
    assert np.array_equal(out.other_designs[-1], out.other_designs[-2])


def test_late_maximin_is_about_as_wide_as_farthest_points():
    points = default_rng(0).normal(size=(9000, 60))
    greedy = cd.select(points, 50, "maximin", method="greedy").opt_crit
    assert cd.select(points, 50, "maximin", time_limit=0.001, seed=1).opt_crit > 0.97 * greedy


def test_a_cover_under_a_time_limit_first_keeps_its_separation():
    points = uniform(6000)
    cover = cd.cover_within(points, 0.08, constraints=cd.Separation(0.08), time_limit=1, seed=1)
    assert cdist(points, cover.design).min(axis=1).max() <= 0.08 <= pdist(cover.design).min()


def test_thinning_with_many_lower_quotas_keeps_nearly_as_many():
    points, groups = uniform(6000), default_rng(0).integers(0, 120, 6000)
    free = cd.thin(points, 0.05, seed=1, effort=0.1).best_id
    kept = cd.thin(
        points, 0.05, constraints=cd.Quotas(groups, (2, None)), seed=1, effort=0.1
    ).best_id
    assert np.bincount(groups[free], minlength=120).min() < 2
    assert np.bincount(groups[kept], minlength=120).min() >= 2
    assert pdist(points[kept]).min() >= 0.05
    assert len(kept) >= 0.85 * len(free)


@pytest.mark.parametrize("n", [1, 10])
@pytest.mark.parametrize("method", ["best", "greedy"])
@pytest.mark.parametrize("criterion", ["maximin", "spread", cd.MaxPro()], ids=str)
@pytest.mark.parametrize("columns", [2, 40])
def test_the_widest_pair_may_be_too_dear(columns, criterion, method, n):
    points, costs = WIDE[:200, :columns], np.ones(200)
    gaps = cdist(points, points)
    costs[list(np.unravel_index(gaps.argmax(), gaps.shape))] = 100
    rule = cd.Budget(costs, 50)
    out = cd.select(points, n, criterion, constraints=rule, method=method, effort=0.02, seed=1)
    assert costs[out.best_id].tolist() == [1] * n
