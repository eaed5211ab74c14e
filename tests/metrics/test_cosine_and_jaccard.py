"""The odd cases of these two; the contract tests have the usual ones."""

import coverdesign as cd
import numpy as np
import pytest
from oracle import uniform


def distance(a, b, metric):
    return cd.score([a, b], [0], "total_distance", metric=metric)


@pytest.mark.parametrize("unit", [1e-300, 1, 1e300])
def test_cosine_has_no_unit(unit):
    assert distance([3 * unit, 4 * unit], [4, 3], "cosine") == pytest.approx(1 / 25)
    assert distance([unit, 0], [-1, 0], "cosine") == 2


def test_cosine_keeps_small_angles():
    assert distance([1, 0], [1, 1e-10], "cosine") == pytest.approx(5e-21, rel=1e-9, abs=0)


def test_multiples_of_a_row_are_chosen_last():
    rows = [[1, 3], [7, 21], [3, 9], [5, 1], [10, 2], [0, 1]]
    chosen = cd.select(rows, 3, "spread", metric="cosine", seed=1).best_id
    assert sorted(chosen) == [0, 3, 5]


@pytest.mark.parametrize("argument", ["candidates", "targets", "fixed"])
def test_a_zero_vector_is_named(argument):
    points = uniform(9, 3)
    points[4] = 0
    with pytest.raises(ValueError, match=f"{argument} has only zeros in row 4"):
        cd.select(**{"candidates": uniform(20, 3, 1), argument: points}, n=2, metric="cosine")


def test_cover_design_names_the_zero_vector_among_repeats():
    with pytest.raises(ValueError, match="R has only zeros in row 3"):
        cd.cover_design([[1, 2], [1, 2], [2, 1], [0, 0]], 2, DIST="cosine")


def test_jaccard_of_empty_sets_and_of_counts():
    assert distance([0, 0], [0, 0], "jaccard") == 0
    assert distance([0, 0], [0, 1], "jaccard") == 1
    assert distance([2, -1, 0, 0], [7, 0, 0.5, 0], "jaccard") == pytest.approx(2 / 3)


def test_sets_are_not_centred():
    with pytest.raises(ValueError, match="scale cannot apply"):
        cd.select(np.eye(4), 2, metric="jaccard", scale="unit.sd")
    with pytest.raises(ValueError, match="cannot apply"):
        cd.cover_design(np.eye(4), 2, DIST="jaccard", scale_type="range")
