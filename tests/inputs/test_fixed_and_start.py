"""The ways to name rows, and the errors for naming them badly."""

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from oracle import grid, uniform
from searches import assert_same_search, every_search

POINTS = uniform(50)
ROWS = [3, 17, 40]


@every_search
@pytest.mark.parametrize("argument", ["fixed", "start"])
@pytest.mark.parametrize(
    "given",
    [
        POINTS[ROWS],
        POINTS[ROWS] * (1 + 4e-16),
        np.isin(np.arange(50), ROWS),
        np.array(ROWS, dtype=float),
        pd.Index(ROWS),
        set(ROWS),
    ],
    ids=["coordinates", "rounded coordinates", "mask", "floats", "index", "set"],
)
def test_every_spelling_equals_row_numbers(search, argument, given):
    assert_same_search(
        search(POINTS, 3, **{argument: given}), search(POINTS, 3, **{argument: ROWS})
    )


@every_search
def test_coordinates_are_matched_by_column_name(search):
    frame = pd.DataFrame(POINTS, columns=["x", "y"])
    assert search(frame, 2, fixed=frame.loc[ROWS, ["y", "x"]]).best_id[2:].tolist() == ROWS


@every_search
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fixed": [POINTS[0], [7.5, 8.5]]}, r"row 1 of fixed, \[7.5, 8.5\], is not a candidate"),
        ({"start": [[7.5, 8.5]]}, r"row 0 of start, \[7.5, 8.5\], is not a candidate"),
        ({"start": [1, 2, 9], "fixed": [9]}, "start names row 9, which is fixed"),
        ({"start": [1, 8, 8]}, "start repeats row 8"),
        ({"fixed": [8, 8]}, "fixed repeats row 8"),
        ({"start": [1, 2, 50]}, "start names row 50, .* from 0 to 49"),
        ({"fixed": [-1]}, "fixed names row -1, .* from 0 to 49"),
        ({"fixed": [1, 2, 3.5]}, "fixed holds 3.5"),
        ({"fixed": [True, False]}, "mask of length 2.* 50 candidates"),
        ({"start": []}, "start is empty"),
    ],
)
def test_error_names_the_row(search, options, message):
    with pytest.raises(ValueError, match=message):
        search(POINTS, 3, **options)


def test_length_of_start_replaces_nd_and_every_run_begins_there():
    out = cd.cover_design(POINTS, 10, start=ROWS, nruns=2)
    assert len(out) == 3
    assert out.starts.tolist() == [ROWS, ROWS]


def test_a_matrix_of_row_numbers_is_one_start_a_run():
    starts = [[0, 1, 2], [10, 20, 30]]
    out = cd.cover_design(POINTS, 3, start=starts)
    alone = [cd.cover_design(POINTS, 3, start=start).best_id for start in starts]
    assert out.starts.tolist() == starts
    np.testing.assert_array_equal(out.other_designs, alone)


def test_starts_must_agree_with_nruns():
    with pytest.raises(ValueError, match=r"start has 2 rows.* nruns=3"):
        cd.cover_design(POINTS, 3, nruns=3, start=[[0, 1, 2], [10, 20, 30]])


def test_a_start_that_reads_both_ways_is_refused():
    with pytest.raises(ValueError, match="start is ambiguous"):
        cd.cover_design(grid(5), 2, start=[[0, 1], [2, 3]])
