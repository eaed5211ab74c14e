"""`cover_within`, `thin` and `Reach` against their definitions."""

import itertools

import coverdesign as cd
import numpy as np
import pytest
from cases import METRICS, every_metric
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import uniform
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

both_methods = pytest.mark.parametrize("method", ["best", "greedy"])
seeded = settings(max_examples=40, derandomize=True, deadline=None, database=None)
SUBSETS = [list(rows) for size in range(11) for rows in itertools.combinations(range(10), size)]


def measured(metric):
    case = METRICS[metric]
    points = case.draw(80, 0)
    distances = case.distance(points)(points, points)
    # Between two of the distances, so that rounding decides nothing.
    levels = np.unique(distances.round(9))
    at = max(1, np.searchsorted(levels, np.quantile(distances, 0.1).round(9)))
    return case.table(points, points), case.given, distances, (levels[at] + levels[at + 1]) / 2


@both_methods
@every_metric
def test_every_metric(metric, method):
    table, given, distances, radius = measured(metric)
    options = {"metric": given, "method": method, "effort": 0.2, "seed": 1}
    cover = cd.cover_within(table, radius, **options).best_id
    counts = (distances[:, cover] <= radius).sum(axis=1)
    assert counts.min() >= 1
    kept = cd.thin(table, radius, **options).best_id
    close = np.minimum(distances, distances.T)[:, kept] < radius
    assert (close[kept].sum(axis=1) == 1).all()
    assert close.any(axis=1).all()
    weights = np.arange(80.0)
    out = cd.select(table, 4, cd.Reach(radius), weights=weights, **options)
    assert out.opt_crit == weights[distances[:, out.best_id].min(axis=1) <= radius].sum()


def tiny(seed, is_constrained):
    """Points on a lattice, their weights, some arguments, and the designs that those allow."""
    random = np.random.default_rng(seed)
    points, weights = random.integers(5, size=(10, 2)), random.integers(1, 6, 10)
    if not is_constrained:
        return points, weights, {}, SUBSETS
    costs, groups = random.integers(1, 5, 10), np.arange(10) % 2
    rules = {"constraints": [cd.Budget(costs, 9), cd.Quotas(groups, {1: (1, 2)})]}
    feasible = [rows for rows in SUBSETS if costs[rows].sum() <= 9 and 1 <= groups[rows].sum() <= 2]
    return points, weights, rules, feasible


@seeded
@given(
    st.integers(0, 999),
    st.booleans(),
    st.sampled_from([1, 2, 3]),
    st.integers(1, 2),
    st.sampled_from([1, 0.7]),
)
def test_a_tiny_cover_is_the_least(seed, is_constrained, radius, times, share):
    points, weights, options, feasible = tiny(seed, is_constrained)
    within = cdist(points, points) <= radius
    needed = share * weights.sum() - 1e-9
    covers = [
        rows for rows in feasible if weights[within[:, rows].sum(axis=1) >= times].sum() >= needed
    ]
    options |= {"times": times, "share": share, "weights": weights, "seed": 1}
    if not covers:
        with pytest.raises(ValueError, match="radius"):
            cd.cover_within(points, radius, **options)
        return
    out = cd.cover_within(points, radius, **options)
    assert out.best_id.tolist() in covers
    assert len(out) == len(covers[0])


@seeded
@given(st.integers(0, 999), st.booleans(), st.sampled_from([0, 1, 2, 3]), st.booleans())
def test_a_tiny_thinning_is_the_heaviest(seed, is_constrained, distance, is_weighted):
    points, weights, options, feasible = tiny(seed, is_constrained)
    close = np.triu(cdist(points, points) < distance, 1)
    sets = [rows for rows in feasible if not close[np.ix_(rows, rows)].any()]
    out = cd.thin(points, distance, weights=weights if is_weighted else None, seed=1, **options)
    assert out.best_id.tolist() in sets
    assert out.opt_crit == max(weights[rows].sum() if is_weighted else len(rows) for rows in sets)


@pytest.mark.parametrize(("distance", "is_weighted"), [(0.012, False), (0.012, True), (0.2, True)])
def test_many_rows_are_thinned_alike_on_any_number_of_threads(distance, is_weighted):
    points = uniform(60_000)
    options = {"weights": 1 + points[:, 0] if is_weighted else None, "effort": 0.05, "seed": 1}
    kept, again = (cd.thin(points, distance, workers=k, **options).best_id for k in (1, 2))
    assert kept.tolist() == again.tolist()
    tree = KDTree(points[kept])
    assert tree.query(points[kept], 2)[0][:, 1].min() >= distance
    assert tree.query(points)[0].max() < distance


def test_a_dense_cover_reaches_every_row():
    points = uniform(20_000)
    out = cd.cover_within(points, 0.3, effort=0.3, seed=1)
    assert cdist(points, out.design).min(axis=1).max() <= 0.3
    # Six circles cover the square only from a radius of 0.2987, and seven from 0.2743.
    assert len(out) in (6, 7)


def test_fixed_points_count():
    assert cd.cover_within(range(5), 2, fixed=[2]).best_id.tolist() == [2]
    assert len(cd.cover_within(range(5), 3, fixed=[[2.5]])) == 0
    assert cd.thin(range(7), 3, fixed=[2, 3]).best_id.tolist() == [6, 2, 3]
    assert cd.thin(range(3), 9, fixed=[1]).opt_crit == 1


def test_a_distance_is_scaled_and_its_bound_is_exact():
    points = uniform(90) * [1000, 1]
    radius = cd.select(points, 4, "minimax", scale="range", seed=1).opt_crit
    assert len(cd.cover_within(points, radius, scale="range", seed=1)) == 4
    assert len(cd.cover_within(points, radius * (1 - 1e-9), scale="range", seed=1)) == 5
    distance = cd.select(points, 5, "maximin", scale="range", seed=1).opt_crit
    assert len(cd.thin(points, distance, scale="range", seed=1)) == 5
    assert len(cd.thin(points, distance * (1 + 1e-9), scale="range", seed=1)) == 4


def test_the_steps_of_a_decimal_grid_are_equal():
    assert len(cd.thin(cd.grid([(0, 1), (0, 1)], 11), 0.1)) == 121
    assert len(cd.cover_within(np.arange(9) / 10, 0.1)) == 3


def test_a_cover_that_a_separation_rules_out_says_so():
    with pytest.raises(
        ValueError, match="has 3 new points, but no design can keep Separation of 20"
    ):
        cd.cover_within(range(9), 1, constraints=cd.Separation(20))


def test_targets_that_no_candidate_reaches_are_named():
    options = {"targets": [0, 50, 3, 70, 90], "weights": [1, 0, 1, 1, 1]}
    with pytest.raises(
        ValueError, match=r"2 targets have no candidate.*: row 3, row 4 of targets.*0\.5"
    ):
        cd.cover_within(range(5), 1, **options)
    assert cd.cover_within(range(5), 1, share=0.5, **options).opt_crit == 2


@pytest.mark.parametrize(
    "options", [{"radius": -1}, {"radius": np.nan}, {"share": 0}, {"share": 90}, {"times": 0}]
)
def test_bad_goals(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        cd.cover_within(range(5), **{"radius": 1} | options)


@pytest.mark.parametrize("function", [cd.cover_within, cd.thin])
def test_a_progress_function_can_stop_it(function):
    def stop(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        function(uniform(3000), 0.04, effort=np.inf, time_limit=600, progress=stop)
