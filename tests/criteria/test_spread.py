"""The spread family, for every metric and method; and Johnson, Moore and Ylvisaker's values."""

from itertools import combinations, product

import coverdesign as cd
import numpy as np
import pytest
from cases import METRICS, every_metric
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import designs_along, uniform
from scipy.spatial.distance import cdist, pdist
from scipy.special import logsumexp

INF = np.inf
EXPONENTS = [(-20, -20), (-2, -2), (-INF, -INF), (-INF, -1), (-5, -70), (-3, -INF), (-0.1, -0.5)]
every_spread = pytest.mark.parametrize(("p", "q"), EXPONENTS)
weighted_or_not = pytest.mark.parametrize("weighted", [False, True])


def log_norm(logs, order):
    return logs.min(axis=-1) if order == -INF else logsumexp(order * logs, axis=-1) / order


def spread(distances, ids, p, q):
    block = distances[np.ix_(list(ids), list(ids))]
    others = block[~np.eye(len(block), dtype=bool)].reshape(len(block), -1)
    return np.exp(log_norm(log_norm(np.log(others), p), q)) if others.all() else 0


def problem(metric, rows, weighted):
    metric = METRICS[metric]
    points = metric.draw(rows, 0)
    distances = metric.distance(points)(points, points)
    weights = np.random.default_rng(0).choice([0.5, 1, 3], rows) if weighted else None
    options = {"metric": metric.given, "weights": weights}
    candidates = metric.table(points, points)
    return candidates, options, distances * (np.outer(weights, weights) if weighted else 1)


@every_metric
@every_spread
@weighted_or_not
def test_every_method_reports_true_values(metric, p, q, weighted):
    candidates, options, distances = problem(metric, 50, weighted)
    for method in ("best", "swap", "greedy"):
        search = {"method": method, "fixed": [3, 9], "nruns": 2, "effort": 0.03, "seed": 1}
        out = cd.select(candidates, 7, cd.Spread(p, q), **options, **search)
        assert len(set(out.best_id)) == 9
        expected = [spread(distances, ids, p, q) for ids in out.other_designs]
        np.testing.assert_allclose(out.other_crit, expected, rtol=1e-9)
        assert out.opt_crit == pytest.approx(max(expected), rel=1e-9)
        assert cd.score(candidates, out, cd.Spread(p, q), **options) == pytest.approx(out.opt_crit)


@every_metric
@every_spread
@weighted_or_not
def test_best_enumerates_a_tiny_problem(metric, p, q, weighted):
    candidates, options, distances = problem(metric, 8, weighted)
    for fixed in ([], [4, 1]):
        free = set(range(8)) - {*fixed}
        optimum = max(spread(distances, [*ids, *fixed], p, q) for ids in combinations(free, 3))
        out = cd.select(candidates, 3, cd.Spread(p, q), fixed=fixed, **options)
        assert out.opt_crit == pytest.approx(optimum, rel=1e-8)


@every_spread
def test_no_single_swap_helps_and_the_history_is_true(p, q):
    points = uniform(40)
    distances = cdist(points, points)
    out = cd.select(points, 6, cd.Spread(p, q), method="swap", start=range(6))
    values = [spread(distances, ids, p, q) for ids in designs_along(out.history, range(6))]
    np.testing.assert_allclose(out.history.new_crit, values, rtol=1e-9)
    ids = out.best_id.tolist()
    swapped = ([*ids[:k], row, *ids[k + 1 :]] for k in range(6) for row in set(range(40)) - {*ids})
    assert max(spread(distances, other, p, q) for other in swapped) <= out.opt_crit * (1 + 1e-8)


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "great_circle", "function"])
@weighted_or_not
def test_greedy_maximin_is_kennard_and_stone(metric, weighted):
    candidates, options, distances = problem(metric, 2200, weighted)
    expected = sorted(np.unravel_index(distances.argmax(), distances.shape))
    while len(expected) < 60:
        expected.append(distances[expected].min(axis=0).argmax())
    out = cd.select(candidates, 60, "maximin", method="greedy", **options)
    assert out.best_id.tolist() == expected


@pytest.mark.parametrize("method", ["best", "swap", "greedy"])
def test_close_fixed_points_do_not_hide_the_rest(method):
    out = cd.select(range(101), 2, "maximin", fixed=[[0], [0.001]], method=method, seed=1)
    assert out.opt_crit == pytest.approx(0.001)
    assert pdist(out.design).min() >= (33 if method == "swap" else 50)


@pytest.mark.parametrize("method", ["best", "swap", "greedy"])
@pytest.mark.parametrize("criterion", ["maximin", "spread"])
def test_small_and_odd_problems(method, criterion):
    def chosen(points, n, **options):
        out = cd.select(points, n, criterion, method=method, seed=1, **options)
        return sorted(out.best_id.tolist()), out.opt_crit

    assert chosen(range(9), 1)[1] == INF
    assert chosen(range(9), 2)[0] == [0, 8]
    assert chosen(range(9), 2, weights=[0, 0, 1, 1, 1, 1, 1, 1, 0])[0] == [2, 7]
    assert chosen([0, 0, 5, 5], 2, weights=[1, 2, 3, 1])[0] == [1, 2]
    assert len(chosen(uniform(6, 30), 3)[0]) == 3
    assert chosen([0, 0, 0, 1, 1, 4], 3)[1] > 0
    ids, value = chosen([0, 0, 0, 1, 1, 4], 4)
    assert (len(set(ids)), value) == (4, 0)
    for options, message in [
        ({"weights": [0] * 8 + [1]}, "above zero"),
        ({"weights": range(9), "fixed": [0]}, "zero in row 0"),
        ({"targets": [1.5]}, "targets"),
    ]:
        with pytest.raises(ValueError, match=message):
            chosen(range(9), 2, **options)


def test_a_hurried_sample_has_no_repeats():
    out = cd.select(
        np.repeat(uniform(500), 3, axis=0), 200, "maximin", method="greedy", time_limit=1e-9
    )
    assert out.opt_crit > 0


def test_projection_is_its_formula_and_best_finds_its_optimum():
    points = uniform(10, 3)

    def value(ids):
        gaps = np.diff(np.sort(points[list(ids)], axis=0), axis=0).min(axis=0)
        return 0.6 * np.log(pdist(points[list(ids)]).min()) + 0.4 * np.log(gaps).mean()

    out = cd.select(points, 4, cd.Projection(0.4))
    assert out.opt_crit == pytest.approx(max(map(value, combinations(range(10), 4))))
    square = cd.grid([(0, 8)] * 2, 9)
    assert np.isfinite(cd.select(square, 9, cd.Projection(0.9), seed=1).opt_crit)


def test_maximin_on_the_lattice_and_the_cube():
    lattice = cd.grid([(0, 8)] * 2, 9)
    out = cd.select(lattice, 3, "maximin", metric="manhattan", seed=1)
    assert (out.opt_crit, cd.assess(out)["design"]["maximin_index"]) == (10, 1)
    cube = np.array(list(product([0, 1], repeat=3)))
    values = [cd.score(cube, ids, "maximin", metric="hamming") for ids in combinations(range(8), 4)]
    assert (max(values), values.count(2)) == (2, 2)
    assert cd.select(cube, 4, "maximin", metric="hamming").opt_crit == 2


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.integers(2, 25), st.integers(1, 5), st.floats(0.5, 300))
def test_pronzato_and_muellers_bounds_2_and_6(seed, n, columns, k):
    points, rows = uniform(n, columns, seed), range(n)
    maximin = cd.score(points, rows, "maximin")
    # Spread counts each pair twice.
    by_pairs = cd.score(points, rows, cd.Spread(-k, -k)) * 2 ** (1 / k)
    by_neighbours = cd.score(points, rows, cd.Spread(-INF, -k))
    for low, count in ((by_pairs, n * (n - 1) / 2), (by_neighbours, n)):
        assert low * (1 - 1e-12) <= maximin <= low * count ** (1 / k) * (1 + 1e-12)
