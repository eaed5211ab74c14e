"""Exponents and units at which plain powers overflow, underflow or mean nothing."""

import coverdesign as cd
import numpy as np
import pytest
from oracle import best_single_swap, coverage, coverage_of_points, euclidean, uniform
from searches import every_search

POINTS = uniform(40)
DISTANCES = euclidean(POINTS)


def assert_true_local_optimum(out, p, q, unit=1.0):
    def criterion(distances, ids):
        return coverage(distances, ids, p, q)

    value = criterion(DISTANCES, out.best_id)
    assert out.opt_crit / unit == pytest.approx(value, rel=1e-9)
    assert best_single_swap(DISTANCES, out.best_id, len(out), criterion) >= value * (1 - 1e-9)


@every_search
@pytest.mark.parametrize(
    ("unit", "p", "q"),
    [
        (1e6, -64, 64),
        (1e17, -20, 20),
        (1e-16, -20, 20),
        (1e300, -20, 20),
        (1e-300, -20, 20),
        (1, -5000, 5000),
    ],
)
def test_terms_out_of_range_give_a_sound_design(search, unit, p, q):
    assert_true_local_optimum(search(POINTS * unit, 4, p=p, q=q), p, q, unit)


@every_search
@pytest.mark.parametrize("unit", [1e-15, 1e-14, 1e-13, 1e14, 1e15, 1e16])
def test_criterion_is_true_at_the_edge_of_the_range(search, unit):
    out = search(POINTS * unit, 4)
    assert out.opt_crit / unit == pytest.approx(coverage(DISTANCES, out.best_id), rel=1e-9)
    assert out.opt_crit < out.start_crit


@every_search
@pytest.mark.parametrize(("p", "q"), [(-np.inf, np.inf), (-np.inf, 1), (-3, np.inf)])
def test_infinite_exponents_are_the_limits(search, p, q):
    assert_true_local_optimum(search(POINTS, 4, p=p, q=q), p, q)


@every_search
def test_both_limits_give_the_covering_radius(search):
    out = search(POINTS, 4, p=-np.inf, q=np.inf)
    assert out.opt_crit == pytest.approx(DISTANCES[:, out.best_id].min(axis=1).max())


def test_positive_p_runs_and_asks_whether_nruns_was_meant():
    with pytest.warns(UserWarning, match="nruns=5") as caught:
        out = cd.cover_design(POINTS, 4, 5, seed=1)
    assert caught[0].filename == __file__
    assert out.opt_crit == pytest.approx(coverage_of_points(POINTS, out.best_id, 5, 20))
