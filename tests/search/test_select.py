"""The arguments of `select` and `score`."""

import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import coverage_of_points, uniform, weighted_coverage
from scipy.spatial.distance import cdist
from searches import assert_same_search

POINTS = uniform(120)
FRAME = pd.DataFrame(POINTS, columns=["x", "y"])
WEIGHTS = 1 + np.arange(120) % 3
every_method = pytest.mark.parametrize("method", ["best", "swap", "greedy"])


def test_weights_by_name_are_no_coordinate_but_stay_in_the_design():
    out = cd.select(FRAME.assign(w=WEIGHTS), 6, weights="w", seed=1)
    assert_same_search(out, cd.select(POINTS, 6, weights=WEIGHTS, seed=1))
    assert list(out.design) == ["x", "y", "w"]


def test_named_weights_belong_to_the_targets_whose_columns_may_come_in_any_order():
    targets = FRAME.assign(w=WEIGHTS)[["w", "y", "x"]]
    out = cd.select(FRAME[:40], 4, targets=targets, weights="w", seed=1)
    assert_same_search(out, cd.select(POINTS[:40], 4, targets=POINTS, weights=WEIGHTS, seed=1))


@every_method
def test_fixed_points_outside_count_but_have_no_row(method):
    stations = np.array([[0.25, 0.25], POINTS[7], [2.0, 2.0]])
    out = cd.select(POINTS, 4, fixed=stations, method=method, seed=1)
    assert len(out.best_id) == 5
    assert out.best_id[-1] == 7
    np.testing.assert_array_equal(out.fixed, stations)
    distances = cdist(POINTS, np.vstack([POINTS[out.best_id[:4]], stations]))
    assert out.opt_crit == pytest.approx(weighted_coverage(distances, 1, -20, 20))
    assert cd.score(POINTS, out.best_id, fixed=stations) == pytest.approx(out.opt_crit)


@every_method
def test_repeated_rows_count_each_time(method):
    out = cd.select([0, 1, 2, 9, 9, 9, 9], 1, "total_distance", method=method, seed=1)
    assert (out[0, 0], out.opt_crit) == (9, 24)


@every_method
@pytest.mark.parametrize("n", range(1, 13))
def test_coincident_rows_are_chosen_last(method, n):
    points = np.tile(uniform(4), (3, 1))
    out = cd.select(points, n, method=method, weights=[1] + [0] * 11, seed=1)
    assert len(set(out.best_id)) == n
    assert len(np.unique(out.design, axis=0)) == min(n, 4)


@pytest.mark.parametrize(
    ("scale", "divisors"),
    [("range", np.ptp(POINTS, axis=0)), ("unit.sd", POINTS.std(axis=0, ddof=1)), ([2, 5], [2, 5])],
)
def test_scale_is_fitted_to_the_candidates(scale, divisors):
    targets = 3 * uniform(30, seed=2)
    expected = cd.score(POINTS / divisors, [1, 2], targets=targets / divisors)
    assert cd.score(POINTS, [1, 2], scale=scale, targets=targets) == pytest.approx(expected)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    unit=st.integers(-280, 280),
    p=st.sampled_from([-0.01, -1, -20, -500, -1e6, -np.inf]),
    q=st.sampled_from([0.1, 1, 20, 500, 1e6, np.inf]),
)
def test_any_exponents_and_units(unit, p, q):
    out = cd.select(POINTS[:40] * 10.0**unit, 2, cd.Coverage(p, q), seed=1)
    expected = coverage_of_points(POINTS[:40], out.best_id, p, q) * 10.0**unit
    assert out.opt_crit == pytest.approx(expected, rel=1e-8, abs=1e-300)


@pytest.mark.parametrize("criterion", ["coverage", "minimax", "total_distance"])
def test_coarse_to_fine_beats_swapping_on_a_sample(criterion):
    points = uniform(30_000)
    out = cd.select(points, 12, criterion, seed=1)
    sampled = cd.select(points[:600], 12, criterion, method="swap", seed=1)
    assert out.opt_crit == pytest.approx(cd.score(points, out.best_id, criterion))
    assert out.opt_crit < cd.score(points, sampled.best_id, criterion)


def test_points_cross_between_far_clusters():
    centres = 100 * np.arange(8)[:, None]
    points = (centres[:, None] + uniform(150)).reshape(-1, 2)
    out = cd.select(points, 8, start=range(8), seed=1)
    assert sorted(out.best_id // 150) == list(range(8))


@every_method
@pytest.mark.parametrize("time_limit", [1e-9, 0.05])
def test_a_time_limit_ends_endless_effort_with_a_true_result(method, time_limit):
    points = uniform(5000, 4)
    out = cd.select(points, 30, method=method, effort=np.inf, time_limit=time_limit, nruns=2)
    assert len(set(out.best_id)) == 30
    assert out.opt_crit == pytest.approx(coverage_of_points(points, out.best_id))


@pytest.mark.parametrize(
    "seed", [lambda: 5, lambda: np.random.default_rng(5), lambda: cd.RRandom(5)]
)
def test_more_runs_leave_the_first_as_they_were(seed):
    few, many = (cd.select(POINTS, 9, method="swap", nruns=k, seed=seed()) for k in (2, 4))
    np.testing.assert_array_equal(few.other_designs, many.other_designs[:2])
    assert len(np.unique(many.other_designs, axis=0)) == 4


@pytest.mark.parametrize("method", ["greedy", "best"])
def test_cover_design_takes_the_stronger_methods(method):
    out = cd.cover_design(POINTS, 6, method=method, seed=1)
    assert out.opt_crit == pytest.approx(coverage_of_points(POINTS, out.best_id))
    assert out.opt_crit == pytest.approx(cd.select(POINTS, 6, method=method, seed=1).opt_crit, 0.01)


def check_executor(executor):
    for method in ("best", "swap", "greedy"):
        options = {"nruns": 3, "seed": 4, "method": method, "weights": WEIGHTS, "metric": cdist}
        spread = cd.select(FRAME, 9, executor=executor, **options)
        assert_same_search(spread, cd.select(FRAME, 9, **options))
    with pytest.raises(ValueError, match="n=500"):
        cd.select(POINTS, 500, executor=executor)


def test_thread_and_process_executors():
    with (
        ThreadPoolExecutor(2) as threads,
        ProcessPoolExecutor(1, get_context("spawn")) as processes,
    ):
        check_executor(threads)
        check_executor(processes)


@pytest.mark.filterwarnings("ignore")
def test_dask_executor():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        check_executor(client.get_executor())


def test_an_executor_makes_the_runs():
    threads = set()

    def metric(x1, x2):
        threads.add(threading.current_thread().name.partition("_")[0])
        return cdist(x1, x2)

    with ThreadPoolExecutor(2, "pool") as executor:
        cd.select(POINTS, 3, metric=metric, nruns=2, executor=executor)
    assert threads == {"pool"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": -WEIGHTS}, "weights.*row 0 is negative"),
        ({"weights": WEIGHTS * np.nan}, "weights.*NaN"),
        ({"weights": WEIGHTS * 0}, "weights are all zero"),
        ({"weights": [1, 2]}, "weights has 2 values"),
        ({"weights": "w"}, "weights='w' must name one column"),
        ({"targets": uniform(5, 3)}, "targets has 3 columns"),
        ({"targets": FRAME.rename(columns={"y": "z"})}, "targets has the columns"),
        ({"targets": [[0, np.nan]]}, "targets has a missing value"),
        ({"candidates": POINTS * 170, "metric": "great_circle"}, "columns swapped"),
        ({"metric": "precomputed"}, "n=3 must be from 1 to 2"),
        ({"metric": "precomputed", "targets": FRAME}, "targets has 2 columns"),
        ({"fixed": [[0, np.nan]]}, "fixed.*finite"),
        ({"n": 0}, "n must be a whole number"),
        ({"n": 121}, "n=121 must be from 1 to 120"),
        ({"criterion": "minimum"}, "criterion='minimum' is unknown"),
        ({"method": "fields"}, "method=.fields. is unknown"),
        ({"scale": "sd"}, "scale=.sd. is unknown"),
        ({"effort": 0}, "effort must be positive"),
        ({"effort": np.inf}, "time_limit"),
        ({"time_limit": np.nan}, "time_limit must be positive"),
        ({"start": [1, 2]}, "start has 2 points but n=3"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        cd.select(**{"candidates": FRAME, "n": 3, **options})


@pytest.mark.parametrize(("p", "q"), [(0, 1), (20, 20), (-1, 0), (np.nan, 1)])
def test_exponents_are_checked(p, q):
    with pytest.raises(ValueError, match="p < 0 and q > 0"):
        cd.Coverage(p, q)
