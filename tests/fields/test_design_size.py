"""The smallest and largest designs, and counts that are out of range or fractional."""

import coverdesign as cd
import numpy as np
import pytest
from oracle import brute_force, coverage, designs_along, euclidean, uniform
from searches import assert_same_search, every_search


@every_search
@pytest.mark.parametrize("rows", [2, 30, 400])
def test_one_point_is_the_best_point(search, rows):
    points = uniform(rows)
    assert search(points, 1).opt_crit == pytest.approx(brute_force(euclidean(points), 1))


@pytest.mark.parametrize("size", [2, 10, 11], ids=["two chosen", "two left", "one left"])
@every_search
def test_narrow_shapes_have_right_values_at_every_step(search, size):
    # Mild exponents keep fields' rounding errors out of the history.
    points = uniform(12)
    out = search(points, size, p=-2, q=2, start=range(size))
    steps = designs_along(out.history, range(size))
    expected = [coverage(euclidean(points), ids, -2, 2) for ids in steps]
    assert len(expected) > 1
    np.testing.assert_allclose(out.history.new_crit, expected, rtol=1e-9)
    assert out.opt_crit == pytest.approx(expected[-1])


@every_search
@pytest.mark.parametrize(("rows", "fixed"), [(1, []), (6, []), (6, [4, 1])])
def test_asking_for_every_row_gives_criterion_zero(search, rows, fixed):
    out = search(uniform(rows), rows - len(fixed), fixed=fixed)
    assert sorted(out.best_id) == list(range(rows))
    assert out.opt_crit == 0


@pytest.mark.parametrize("nd", [0, -3, 0.5, 21, np.inf])
def test_size_out_of_range_gives_both_numbers(nd):
    with pytest.raises(ValueError, match=rf"nd={nd} must be from 1 to 20"):
        cd.cover_design(uniform(20), nd)


def test_fixed_rows_lower_the_largest_size():
    with pytest.raises(ValueError, match=r"nd=19 must be from 1 to 18.* 2 are fixed"):
        cd.cover_design(uniform(20), 19, fixed=[0, 1])


@pytest.mark.parametrize("argument", ["nd", "num_nn", "nruns"])
def test_fractional_count_is_truncated_with_a_warning(argument):
    points, whole = uniform(60), {"nd": 4, "num_nn": 4, "nruns": 4, "seed": 1}
    with pytest.warns(UserWarning, match=rf"{argument}=4\.9 .* using 4"):
        out = cd.cover_design(points, **{**whole, argument: 4.9})
    assert_same_search(out, cd.cover_design(points, **whole))
