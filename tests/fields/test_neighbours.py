"""`nn` and `num_nn`. Any warning would fail these tests."""

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from oracle import euclidean, uniform
from searches import assert_same_search

POINTS = uniform(150)


def design(**options):
    return cd.cover_design(POINTS, 5, seed=1, **options)


def test_a_point_moves_only_to_its_nearest_outside_rows():
    out = design(num_nn=3)
    ids, distances = out.starts[0].tolist(), euclidean(POINTS)
    assert out.nhist > 0
    for _, leaving, entering, _ in out.history[1:].itertuples(index=False):
        assert entering in [row for row in np.argsort(distances[leaving]) if row not in ids][:3]
        ids[ids.index(leaving)] = entering


def test_nn_may_be_a_count():
    out = design(nn=4)
    assert_same_search(out, design(num_nn=4))
    assert (out.nn, out.num_nn) == (True, 4)
    assert out.best_id.tolist() != design().best_id.tolist()


@pytest.mark.parametrize("nn", [False, None, np.nan, pd.NA, 0])
def test_nn_off_tries_every_row_whatever_num_nn_says(nn):
    assert_same_search(design(nn=nn, num_nn=2), design(num_nn=145))


def test_large_num_nn_is_silent_when_nn_is_off():
    assert_same_search(design(nn=False, num_nn=10_000), design(nn=False))


@pytest.mark.parametrize("num_nn", [140, 10_000, np.inf])
def test_num_nn_above_the_rows_left_tries_them_all(num_nn):
    fixed = range(10)
    assert_same_search(design(num_nn=num_nn, fixed=fixed), design(nn=False, fixed=fixed))
