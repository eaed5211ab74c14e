"""What a result holds, and how it is read."""

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from oracle import coverage, designs_along, euclidean, uniform
from searches import every_search

POINTS = uniform(70)
DISTANCES = euclidean(POINTS)
FIXED = [11, 5]


@every_search
def test_components_describe_the_winning_run(search):
    out = search(POINTS, 6, p=-4, q=4, fixed=FIXED, nruns=5)
    start = cd.rdist(out.start_design, POINTS).argmin(axis=1)
    assert out.best_id[6:].tolist() == out.fixed.tolist() == FIXED
    np.testing.assert_array_equal(out.design, POINTS[out.best_id])
    np.testing.assert_array_equal(out.best_id, out.other_designs[out.other_crit.argmin()])
    np.testing.assert_allclose(
        out.other_crit, [coverage(DISTANCES, ids, -4, 4) for ids in out.other_designs]
    )
    assert out.other_designs.shape == (5, 8)
    assert out.opt_crit == pytest.approx(out.other_crit.min())
    assert out.start_crit == pytest.approx(coverage(DISTANCES, start, -4, 4))
    assert list(designs_along(out.history, start))[-1] == out.best_id.tolist()


@every_search
def test_history_begins_with_the_start_and_falls(search):
    out = search(POINTS, 6)
    assert list(out.history) == ["step", "swap_out", "swap_in", "new_crit"]
    assert out.history.iloc[0].tolist() == [0, -1, -1, out.start_crit]
    assert out.history.step.tolist() == list(range(len(out.history)))
    assert out.history.new_crit.is_monotonic_decreasing


def test_components_of_fields_and_splus():
    out = cd.cover_design(POINTS, 6, -4, 3, nruns=5, fixed=FIXED, num_nn=30, seed=1)
    assert (out.P, out.Q, out.nn, out.num_nn, out.DIST) == (-4, 3, True, 30, cd.rdist)
    assert (out.nhist, out.nloop) == (len(out.history) - 1, 4 / 8)
    assert out.best_design is out.design
    assert out.transform["x_scale_type"] == "unscaled"
    np.testing.assert_array_equal(out.grid, POINTS)
    np.testing.assert_allclose(
        out.start_crits, [coverage(DISTANCES, [*start, *FIXED], -4, 3) for start in out.starts]
    )


def test_grid_and_transform_can_be_left_out():
    out = cd.cover_design(POINTS, 3, return_grid=False, return_transform=False)
    assert (out.grid, out.transform) == (None, None)


@every_search
@pytest.mark.parametrize("wrap", [np.asarray, pd.DataFrame])
def test_result_reads_as_an_array(search, wrap):
    out = search(wrap(POINTS), 4)
    expected = POINTS[out.best_id]
    assert len(out) == 4
    assert np.asarray(out, dtype=np.float32).dtype == np.float32
    np.testing.assert_array_equal(np.asarray(out), expected)
    np.testing.assert_array_equal(out[:, 0], expected[:, 0])
    np.testing.assert_array_equal(list(out), expected)


@every_search
def test_a_name_picks_a_column_of_a_frame(search):
    frame = pd.DataFrame(POINTS, columns=["x", "y"])
    out = search(frame, 4)
    pd.testing.assert_series_equal(out["y"], frame["y"].iloc[out.best_id])


@every_search
def test_design_shares_no_memory_with_the_candidates_or_a_copy(search):
    out = search(POINTS, 4)
    assert not np.shares_memory(out.design, POINTS)
    assert not np.shares_memory(out.design, np.array(out))


@every_search
def test_a_result_serves_as_the_fixed_points_of_the_next_search(search):
    first = search(POINTS, 4)
    np.testing.assert_array_equal(search(POINTS, 3, fixed=first).fixed, first.best_id)


@every_search
def test_summary_gives_the_sizes_and_the_criterion(search):
    out = search(POINTS, 6, fixed=FIXED, nruns=3)
    assert repr(out) == out.summary()
    for part in ["8 of 70 candidates", f"{out.opt_crit:.6g}", "2 points", "3, from"]:
        assert part in out.summary()
