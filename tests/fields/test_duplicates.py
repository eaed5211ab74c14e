"""Rows that coincide count once."""

import numpy as np
import pytest
from oracle import uniform
from searches import every_search

DISTINCT = uniform(40)
TWICE_EACH = np.repeat(DISTINCT, 2, axis=0)


@every_search
def test_design_is_that_of_the_distinct_rows_with_one_warning(search):
    with pytest.warns(UserWarning, match="40 duplicate rows") as caught:
        out = search(TWICE_EACH, 5, nruns=3)
    expected = search(DISTINCT, 5, nruns=3)
    assert [warning.category for warning in caught] == [UserWarning]
    np.testing.assert_array_equal(out.other_designs, 2 * expected.other_designs)
    np.testing.assert_array_equal(out.history.swap_in[1:], 2 * expected.history.swap_in[1:])
    np.testing.assert_array_equal(out.design, expected.design)
    assert out.opt_crit == expected.opt_crit


@every_search
def test_a_fixed_copy_keeps_the_row_number_it_was_given(search):
    with pytest.warns(UserWarning, match="duplicate"):
        out = search(TWICE_EACH, 4, fixed=[7])
    assert out.best_id[-1] == 7
    np.testing.assert_array_equal(out.design, search(DISTINCT, 4, fixed=[3]).design)


@every_search
def test_size_is_limited_by_the_distinct_rows(search):
    with pytest.raises(ValueError, match="40 distinct rows"):
        search(TWICE_EACH, 41)


@every_search
def test_start_may_not_name_two_copies_of_a_point(search):
    with pytest.raises(ValueError, match="row 2 and row 3, which are the same point"):
        search(TWICE_EACH, 2, start=[2, 3])


@every_search
def test_negative_zero_is_a_copy_of_zero(search):
    with pytest.warns(UserWarning, match="3 distinct rows"):
        search([0.0, -0.0, 1.0, 2.0], 2)
