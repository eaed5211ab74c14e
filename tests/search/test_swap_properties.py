"""What a sound search promises, on generated problems."""

from functools import partial
from typing import NamedTuple

import coverdesign as cd
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import best_single_swap, coverage, designs_along, euclidean, textbook_swap, uniform
from searches import every_sound_search

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)


class Problem(NamedTuple):
    points: np.ndarray
    start: list[int]
    fixed: list[int]
    p: float
    q: float

    def solve(self, search, unit=1.0):
        named = {"start": self.start, "fixed": self.fixed, "p": self.p, "q": self.q}
        return search(self.points * unit, len(self.start), **named)

    def criterion(self, distances, ids):
        return coverage(distances, ids, self.p, self.q)

    def assert_no_swap_helps(self, out):
        best = best_single_swap(
            euclidean(self.points), out.best_id, len(self.start), self.criterion
        )
        assert best >= out.opt_crit * (1 - 1e-9)


@st.composite
def problems(draw):
    generator = np.random.default_rng(draw(st.integers(0, 2**32)))
    shape = draw(st.integers(12, 40)), draw(st.integers(1, 5))
    layouts = {
        "uniform": generator.random(shape),
        "ties": generator.integers(30 // shape[1], size=shape),
        "tight clusters": generator.integers(2, size=shape) + generator.normal(0, 1e-7, shape),
        "outliers": generator.standard_cauchy(shape) ** 3,
    }
    points = np.unique(layouts[draw(st.sampled_from(list(layouts)))], axis=0)
    rows = generator.permutation(len(points)).tolist()
    free, fixed = draw(st.integers(1, 5)), draw(st.integers(0, 2))
    p = draw(st.sampled_from([-20, -1, -0.3, -4.5, -7, -64, -900, -np.inf]))
    q = draw(st.sampled_from([20, 1, 0.4, 2.5, 7, 64, 900, np.inf, -3, -20]))
    return Problem(points, rows[:free], rows[free : free + fixed], p, q)


@every_sound_search
@seeded
@given(problems())
def test_history_holds_the_full_criterion_after_each_swap(search, problem):
    out, distances = problem.solve(search), euclidean(problem.points)
    steps = designs_along(out.history, problem.start + problem.fixed)
    expected = [problem.criterion(distances, ids) for ids in steps]
    np.testing.assert_allclose(out.history.new_crit, expected, rtol=1e-9)
    np.testing.assert_allclose(out.opt_crit, expected[-1], rtol=1e-9)


@every_sound_search
@seeded
@given(problems())
def test_no_single_swap_helps(search, problem):
    problem.assert_no_swap_helps(problem.solve(search))


@seeded
@given(problems(), st.integers(1, 4))
def test_no_single_swap_helps_when_few_neighbours_are_tried_first(problem, num_nn):
    points, start, fixed, p, q = problem
    problem.assert_no_swap_helps(
        cd.cover_design(points, 1, p, q, fixed=fixed, start=start, num_nn=num_nn, method="swap")
    )


@every_sound_search
@pytest.mark.parametrize(("p", "q"), [(-20, 20), (-3, 1.5), (-np.inf, np.inf)])
def test_no_single_swap_helps_among_hundreds_of_rows(search, p, q):
    problem = Problem(uniform(300), [0, 1, 2, 3, 4], [5], p, q)
    problem.assert_no_swap_helps(problem.solve(search))


@every_sound_search
@seeded
@given(problems(), st.integers(-600, 600))
def test_criterion_scales_with_the_units(search, problem, power):
    # A power of two leaves the coordinates' digits, and so their ties, as they were.
    plain, scaled = problem.solve(search), problem.solve(search, 2.0**power)
    np.testing.assert_allclose(scaled.opt_crit / 2.0**power, plain.opt_crit, rtol=1e-9)


@every_sound_search
@pytest.mark.parametrize("unit", [1e-30, 0.3048, 1000, 1e30])
def test_design_is_the_same_in_any_units(search, unit):
    plain, scaled = search(uniform(300), 8), search(uniform(300) * unit, 8)
    np.testing.assert_array_equal(scaled.best_id, plain.best_id)
    np.testing.assert_allclose(scaled.opt_crit / unit, plain.opt_crit, rtol=1e-9)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("p", "q"), [(-20, 20), (-5, 1), (-2.5, 3.5)])
def test_swap_is_the_textbook_algorithm(seed, p, q):
    points, start, fixed = uniform(35, seed=seed), [0, 1, 2, 3], [4]
    out = cd.cover_design(points, 4, p, q, fixed=fixed, start=start, nn=False, method="swap")
    expected = textbook_swap(euclidean(points), start, fixed, partial(coverage, p=p, q=q))
    assert out.best_id.tolist() == expected
