"""MaxPro against its formula, and its searches against brute force."""

from itertools import combinations, permutations

import coverdesign as cd
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import designs_along, uniform
from scipy.optimize import minimize
from scipy.special import logsumexp


def psi(points):
    """Of one design, or of a stack of them."""
    a, b = np.triu_indices(points.shape[-2], 1)
    with np.errstate(divide="ignore"):
        logs = -2 * np.log(np.abs(points[..., a, :] - points[..., b, :])).sum(axis=-1)
    return np.exp((logsumexp(logs, axis=-1) - np.log(len(a))) / points.shape[-1])


@settings(derandomize=True, max_examples=40, deadline=None)
@given(n=st.integers(2, 20), d=st.sampled_from([1, 2, 5, 600]), unit=st.integers(-100, 100))
def test_score_is_the_formula(n, d, unit):
    points = uniform(30, d, n) * 10.0**unit * (1 + np.arange(d))
    assert cd.score(points, range(n), "maxpro") == pytest.approx(psi(points[:n]), rel=1e-9, abs=0)


@pytest.mark.parametrize("method", ["best", "swap", "greedy"])
def test_reported_values_are_true(method):
    points = uniform(200, 3)
    out = cd.select(points, 9, cd.MaxPro(), fixed=[3, 9], method=method, seed=1)
    assert out.opt_crit == pytest.approx(psi(out.design))
    start = [np.flatnonzero((points == row).all(axis=1))[0] for row in out.start_design]
    values = [psi(points[ids]) for ids in designs_along(out.history, start)]
    np.testing.assert_allclose(out.history.new_crit, values, rtol=1e-9)


def test_annealing_finds_the_optimum():
    points = uniform(40, 3)
    optimum = psi(points[np.array(list(combinations(range(40), 5)))]).min()
    assert cd.select(points, 5, "maxpro", seed=1).opt_crit == pytest.approx(optimum)


def test_ties_are_infinite_and_avoided_even_beside_tied_fixed_points():
    square = cd.grid([(0, 1), (0, 1)], 9)
    assert cd.score(square, [0, 1], "maxpro") == np.inf
    assert np.isfinite(cd.select(square, 9, "maxpro", seed=1).opt_crit)
    with pytest.warns(UserWarning, match="infinite.*share a value in some column"):
        out = cd.select(square, 6, "maxpro", fixed=[0, 1], seed=1)
    assert out.opt_crit == np.inf
    assert [len(set(column)) for column in out.design.T] == [7, 8]


def test_what_it_cannot_honour_is_refused():
    points = uniform(9)
    with pytest.warns(UserWarning, match="infinite.*a column is constant"):
        cd.select(np.c_[points, np.ones(9)], 3, "maxpro")
    for options in ({"weights": np.ones(9)}, {"metric": "manhattan"}):
        with pytest.raises(ValueError, match="MaxPro takes no weights"):
            cd.select(points, 3, "maxpro", **options)


def test_a_hypercube_is_the_best_of_all():
    orders = np.array(list(permutations(range(8))))
    every = np.stack([np.broadcast_to(np.arange(8), orders.shape), orders], axis=-1) / 7
    assert psi(cd.latin_hypercube(8, 2, "maxpro", seed=1)) == pytest.approx(psi(every).min())


def test_refine_ends_where_scipy_gains_nothing():
    start = cd.latin_hypercube(8, 3, "maxpro", seed=1, effort=0.1)
    better = cd.refine(start, (0, 1), "maxpro", seed=1, effort=0.1)
    assert psi(better) < psi(start)
    with np.errstate(invalid="ignore"):
        again = minimize(lambda x: psi(x.reshape(8, 3)), better.ravel(), bounds=[(0, 1)] * 24)
    assert psi(better) < again.fun * (1 + 1e-5)


def test_refine_parts_tied_points():
    assert np.isfinite(psi(cd.refine(cd.grid([(0, 1), (0, 1)], 3), (0, 1), "maxpro", seed=1)))


def test_refine_does_not_mind_the_units():
    start, sides = uniform(6, 3), np.array([2.0**-20, 1, 2.0**20])
    stretched = cd.refine(start * sides, np.c_[np.zeros(3), sides], "maxpro", seed=1, effort=0.1)
    plain = cd.refine(start, (0, 1), "maxpro", seed=1, effort=0.1)
    assert psi(stretched / sides) == pytest.approx(psi(plain))
