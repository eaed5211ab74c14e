"""Bad arguments whose errors once came from NumPy, pandas or the binding, and named nothing."""

from decimal import Decimal

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from scipy.spatial import distance

POINTS = np.array([[1.0, 0], [1, 2], [3, 1], [4, 4]])
MODEL = cd.kriging.Model("exponential", 1)
DAYS = np.timedelta64(2, "D")
RAGGED = [[0, 1], [2]]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("candidates", {"a": 1}),
        ("candidates", {"a": [1, 2], "b": [1]}),
        ("candidates", np.zeros(3, [("a", float), ("b", float, 2)])),
        ("candidates", [[0, None], [1, DAYS]]),
        ("candidates", [0, 1, Decimal("sNaN")]),
        ("n", DAYS),
        ("seed", DAYS),
        ("fixed", {0, "a"}),
        ("method", "\udc80"),
        ("scale", "\udc80"),
        ("metric", "\udc80"),
        ("metric", np.eye(4)),
        ("metric", pd.NA),
        ("metric", lambda x: x),
        ("metric", lambda x1, x2: RAGGED),
        ("progress", lambda: None),
    ],
)
def test_select_names_the_argument(name, value):
    with pytest.raises((TypeError, ValueError), match=rf"^{name} "):
        cd.select(**{"candidates": POINTS, "n": 2, name: value})


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("verbose", lambda: cd.cover_design(POINTS, 2, verbose=POINTS)),
        ("return_grid", lambda: cd.cover_design(POINTS, 2, return_grid=POINTS)),
        ("return_transform", lambda: cd.cover_design(POINTS, 2, return_transform=pd.NA)),
        ("miles", lambda: cd.rdist_earth(POINTS, POINTS, POINTS)),
        ("corrected", lambda: cd.kriging.variance([0, 1], MODEL, POINTS, corrected=POINTS)),
        ("distances", lambda: MODEL("far")),
        ("distances", lambda: MODEL(10**400)),
        ("shape", lambda: cd.grid((0, 1), RAGGED)),
        ("design", lambda: cd.assess([RAGGED], POINTS)),
        ("design", lambda: cd.assess(POINTS, POINTS * 1e-320, metric="hamming")),
        ("outline", lambda: cd.grid_in([0, 1, 2, 3], 5)),
        ("outline", lambda: cd.grid_in(POINTS[:2], 5)),
        ("bounds", lambda: cd.box_minimax(POINTS, (0, 1e-300))),
    ],
)
def test_other_functions_name_the_argument(name, call):
    with pytest.raises((TypeError, ValueError), match=rf"\b{name} |{name};"):
        call()


def test_sets_are_asked_for_as_a_matrix():
    with pytest.raises(ValueError, match=r"candidates has the set .* matrix of 0 and 1"):
        cd.select([{1, 2}, {2, 3}, {4}], 2, metric="jaccard")


@pytest.mark.parametrize("function", [distance.cosine, distance.euclidean, distance.cityblock])
def test_a_function_of_two_points_is_told_the_shapes(function):
    with pytest.raises(ValueError, match=r"^metric .*(\(m, d\)|matrix of their distances)"):
        cd.select(POINTS, 2, metric=function)


def test_a_function_s_own_error_is_left_alone():
    def failing(x1, x2):
        raise ValueError("no route")

    with pytest.raises(ValueError, match=r"^no route$"):
        cd.select(POINTS, 2, metric=failing)


def test_assess_takes_a_column_of_row_numbers_as_score_does():
    column = np.array([[0], [3]])
    pd.testing.assert_frame_equal(cd.assess(column, POINTS), cd.assess([0, 3], POINTS))


@pytest.mark.parametrize("far", [1e3, 1e15, 1e308])
def test_a_far_point_does_not_change_box_minimax(far):
    near = np.random.default_rng(0).random((9, 2))
    assert cd.box_minimax([*near, [far, 0.2]]) == pytest.approx(cd.box_minimax(near))


def test_assess_scales_extreme_units():
    plain, vast = (cd.assess([0, 3], POINTS * unit, scale="unit.sd") for unit in (1, 1e200))
    pd.testing.assert_frame_equal(plain, vast)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_an_outline_whose_area_overflows_is_refused():
    with pytest.raises(ValueError, match="outline is so large"):
        cd.grid_in([(0, 0), (4, 0), (3, 2), (0, 1e308)], 6)
