"""Where rows could be coordinates, a warning names the spellings that settle it."""

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest

LINE = np.arange(10.0, 60.0)
PLANE = cd.grid([(0, 9), (0, 9)], 10)


@pytest.mark.parametrize(
    "call",
    [
        lambda given: cd.select(LINE, 2, fixed=given, seed=1).opt_crit,
        lambda given: cd.select(LINE, 1, start=given, method="swap").start_crit,
        lambda given: cd.cover_design(LINE, 2, fixed=given, seed=1).opt_crit,
        lambda given: cd.score(LINE, given),
        lambda given: cd.assess(given, LINE).iloc[0, 0],
    ],
)
def test_whole_floats_mean_rows_and_warn_at_the_callers_line(call):
    with pytest.warns(UserWarning, match=r"=\[20\], or .*=\[\[20\.0\]\]") as caught:
        value = call([20.0])
    assert [(w.filename, w.lineno) for w in caught] == [(__file__, call.__code__.co_firstlineno)]
    assert value == call([20])


def test_two_whole_floats_could_be_a_point_of_the_plane():
    with pytest.warns(UserWarning, match=r"fixed=\[3, 7\].*fixed=\[\[3\.0, 7\.0\]\]"):
        assert cd.select(PLANE, 2, fixed=[3.0, 7.0]).fixed.tolist() == [3, 7]


@pytest.mark.parametrize(
    ("candidates", "fixed", "rows"),
    [
        (LINE, [20], [20]),
        (LINE, np.array([20], dtype=object), [20]),
        (LINE, pd.Series([20], dtype="Int64"), [20]),
        (LINE, [[20]], [10]),
        (LINE, [3.0], [3]),
        (np.arange(50.0), [20.0, 3.0], [20, 3]),
        (PLANE, [3.0, 70.0], [3, 70]),
        (PLANE, [1.0, 2.0, 3.0], [1, 2, 3]),
        (PLANE, [[3, 7]], [37]),
        (PLANE, [[1], [2], [3]], [1, 2, 3]),
    ],
)
def test_a_plain_reading_gives_no_warning(candidates, fixed, rows):
    assert cd.select(candidates, 2, fixed=fixed, method="greedy").fixed.tolist() == rows


def test_a_point_of_the_wrong_width_is_not_taken_for_rows_in_silence():
    with pytest.warns(UserWarning, match=r"3 columns.*fixed=\[1, 2, 3\].*\(k, 2\)"):
        assert cd.select(PLANE, 2, fixed=[[1, 2, 3]]).fixed.tolist() == [1, 2, 3]
    assert len(cd.select(PLANE, 3, start=[[1, 2, 3]])) == 3
