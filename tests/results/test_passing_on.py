"""A result that is given to another call means its own points."""

import pickle

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from coverdesign import kriging
from matplotlib import pyplot
from oracle import uniform
from scipy.spatial.distance import cdist

A = uniform(40)
FRAME = pd.DataFrame(A, columns=["x", "y"])
PEOPLED = pd.DataFrame({"x": A[:, 0], "w": np.arange(1.0, 41), "y": A[:, 1]})
MODEL = kriging.Model("exponential", 0.4)
OUTSIDE = [[0.25, 0.35]]


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def select(candidates, n=4, criterion="minimax", **options):
    return cd.select(candidates, n, criterion, method="swap", seed=1, **options)


def ordered(points):
    return sorted(np.asarray(points).tolist())


def as_format_1(design, **changes):
    state = design.__getstate__() | {"format": 1} | changes
    names = ("values", "columns", "targets", "weights", "scale", "transform", "outside", "levels")
    state["_scene"] = {name: state["_scene"][name] for name in names}
    old = cd.Design.__new__(cd.Design)
    old.__setstate__(state)
    return old


RESULTS = {
    "select": lambda: select(A),
    "outside": lambda: select(A, fixed=[A[3], *OUTSIDE]),
    "frame": lambda: select(FRAME),
    "no grid": lambda: cd.cover_design(A, 4, return_grid=False, seed=1),
    "two stages": lambda: kriging.two_stage(A, 5, MODEL, fixed=OUTSIDE, seed=1, effort=0.1),
}


@pytest.mark.parametrize("kind", RESULTS)
@pytest.mark.parametrize("other", [A, A[::-1], FRAME[::-1], uniform(50)[10:] / 2, A[:7]])
def test_it_is_rated_by_its_own_points(kind, other):
    out = RESULTS[kind]()
    points = np.vstack([out, *OUTSIDE * (kind in ("outside", "two stages"))])
    expected = pytest.approx(cdist(other, points).min(axis=1).max())
    assert cd.score(other, out, "minimax") == expected
    assert cd.score(other, [], "minimax", fixed=out) == expected
    assert cd.assess([out], other).loc["minimax", 0] == expected
    assert cd.plot_fds(out, other).lines[0].get_ydata()[-1] == expected


def test_candidates_shuffled_in_place_are_other_candidates():
    points = A.copy()
    out = select(points)
    points[:] = A[::-1]
    assert cd.score(points, out, "minimax") == pytest.approx(out.opt_crit)


def test_densities_are_those_of_its_points():
    out, density = select(A), np.arange(40.0)
    drawn = cd.plot_fdp(out, density[::-1], A[::-1]).lines[0].get_ydata()
    assert drawn[1:].tolist() == sorted(out.best_id)
    with pytest.raises(ValueError, match="not a candidate"):
        cd.plot_fdp(out, density, A + 1)


def test_as_fixed_and_as_start():
    out = select(A, fixed=[A[3], *OUTSIDE])
    for candidates in (A, A[::-1], FRAME):
        more = select(candidates, 2, fixed=out)
        assert ordered(more.fixed) == ordered(np.vstack([out, OUTSIDE]))
        assert ordered(more[2:]) == ordered(out)
        again = select(candidates, fixed=[A[3], *OUTSIDE], start=out)
        assert again.start_crit == pytest.approx(out.opt_crit)
    with pytest.raises(ValueError, match="not a candidate"):
        cd.cover_design(A, 2, fixed=out)


def test_a_square_start_is_not_taken_for_row_numbers():
    square = cd.grid([(0, 4), (0, 4)], 5)
    out = select(square, 2, "maximin")
    assert ordered(
        select(square[3:][::-1].tolist() + square[:3].tolist(), 2, start=out).start_design
    ) == ordered(out)


def test_columns_go_by_name():
    out, turned = select(FRAME), FRAME[["y", "x"]]
    assert cd.score(turned, out, "minimax") == pytest.approx(out.opt_crit)
    assert select(turned, 1, fixed=out).fixed.tolist() == out.best_id.tolist()
    assert select(turned, targets=out).opt_crit == 0
    assert cd.score(out, [0, 1, 2, 3], "minimax", targets=turned) == pytest.approx(out.opt_crit)
    renamed = FRAME.set_axis(["a", "b"], axis=1)
    assert cd.score(renamed, out, "minimax") == out.opt_crit
    with pytest.warns(UserWarning, match="were taken for"):
        assert cd.score(renamed[::-1], out, "minimax") == pytest.approx(out.opt_crit)


def test_it_follows_the_candidates_into_another_crs():
    geopandas = pytest.importorskip("geopandas")
    places = geopandas.GeoSeries.from_xy(*A.T, crs=4326)
    out, projected = select(places, fixed=OUTSIDE), places.to_crs(3857)
    points = geopandas.GeoSeries.from_xy(*np.vstack([out, OUTSIDE]).T, crs=4326)
    assert cd.score(projected, out) == pytest.approx(cd.score(projected, points))
    assert select(out, 2).opt_crit == select(out.design, 2).opt_crit


@pytest.mark.parametrize("criterion", ["spread", "coverage"])
@pytest.mark.parametrize("fixed", [None, [45], OUTSIDE, [A[5], *OUTSIDE], OUTSIDE * 2, [A[5]] * 2])
def test_its_score_is_its_criterion(criterion, fixed):
    twice, weights = np.vstack([A, A]), np.r_[np.zeros(40), np.arange(1.0, 41)]
    out = select(twice, 4, criterion, weights=weights, fixed=fixed)
    for again in (None, fixed, out):
        value = cd.score(twice, out, criterion, weights=weights, fixed=again)
        assert value == pytest.approx(out.opt_crit)


def test_precomputed_distances_are_compared_where_they_can_be():
    matrix, options = cdist(A, A), {"criterion": "minimax", "metric": "precomputed"}
    out = select(matrix, **options)
    assert cd.score(matrix.copy(), out, **options) == out.opt_crit
    with pytest.raises(ValueError, match="in another order"):
        cd.score(matrix[::-1, ::-1], out, **options)
    with pytest.raises(ValueError, match="other distances"):
        cd.score(matrix[:30, :30], out, **options)
    with pytest.warns(UserWarning, match="pass its best_id"):
        assert cd.score(2 * matrix, out, **options) == pytest.approx(2 * out.opt_crit)
    with pytest.warns(UserWarning, match="pass its best_id"):
        assert cd.score(A, out, "minimax") == pytest.approx(out.opt_crit)
    with pytest.warns(UserWarning, match="pass its best_id"):
        cd.score(matrix, select(A), **options)
    for call in (lambda: cd.refine(out, (0, 2), "maximin"), lambda: select(out, 2)):
        with pytest.raises(ValueError, match="has no coordinates"):
            call()


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_weights_are_no_coordinate(library):
    frame = pytest.importorskip(library).DataFrame(PEOPLED.to_dict("list"))
    out = select(frame, weights="w")
    assert list(out.design.columns) == ["x", "w", "y"]
    np.testing.assert_array_equal(out, A[out.best_id])
    assert cd.score(frame, out, "minimax", weights="w") == out.opt_crit
    assert cd.box_minimax(out, (0, 1)) == cd.box_minimax(A[out.best_id], (0, 1))
    assert select(A, targets=out).opt_crit == 0
    assert select(frame, targets=out, weights="w").opt_crit == 0
    for design in (out, as_format_1(out)):
        assert cd.refine(design, (0, 1), "maximin", effort=0.05, seed=1).shape == (4, 2)
        pd.testing.assert_frame_equal(cd.assess(design, frame), cd.assess(out))
        np.testing.assert_allclose(
            kriging.variance(design, MODEL, frame), kriging.variance(out, MODEL)
        )


def test_notes_added_to_the_chosen_rows_are_no_coordinates():
    out = select(FRAME)
    out.design["note"] = "visit"
    assert cd.score(FRAME, out, "minimax") == out.opt_crit


@pytest.mark.parametrize(
    ("candidates", "fixed", "point"),
    [
        (A, [0.25, 0.35], [0.25, 0.35]),
        (A, pd.Series([0.25, 0.35]), [0.25, 0.35]),
        (FRAME, {"x": [0.25], "y": [0.35]}, [0.25, 0.35]),
        (A[:, 0], [0.25], [0.25]),
        (A[:, 0], 0.25, [0.25]),
    ],
)
def test_one_fixed_point_is_one_point(candidates, fixed, point):
    new = select(candidates, fixed=fixed)
    expected = cd.refine(new.design, (0, 1), "maximin", fixed=[point], effort=0.05, seed=1)
    for out in (new, as_format_1(new, fixed=np.asarray(fixed))):
        assert np.asarray(out.fixed).tolist() == [point]
        assert "1 point\n" in out.summary()
        marks = {mark.get_label(): len(mark.get_offsets()) for mark in out.plot().collections}
        assert (marks["new"], marks["fixed"]) == (4, 1)
        np.testing.assert_array_equal(
            cd.refine(out, (0, 1), "maximin", effort=0.05, seed=1), expected
        )


def test_two_stages_keep_their_setting():
    options = {"targets": A[:9] / 2, "scale": [1, 2]}
    made = kriging.two_stage(A, 6, MODEL, fixed=[2], seed=1, effort=0.1, **options)
    out = pickle.loads(pickle.dumps(made))
    assert cd.score(A, out, kriging.EmpiricalVariance(MODEL), **options) == out.opt_crit
    assert kriging.variance(out, MODEL, corrected=True).max() == pytest.approx(out.opt_crit)
    # Row numbers do not tell which points were fixed.
    tables = cd.assess(out), cd.assess(out.best_id, A, **options)
    pd.testing.assert_frame_equal(*(table.filter(regex="^(?!before)", axis=0) for table in tables))
    assert kriging.plot_variance(out, MODEL).has_data()
    assert kriging.information(out, MODEL).rate > 0
    with pytest.warns(UserWarning, match="made with scale"):
        assert cd.refine(out, (0, 1), "maximin", effort=0.05, seed=1)[-1].tolist() == A[2].tolist()


def test_two_stages_without_a_setting_need_their_candidates():
    out = kriging.TwoStage(A[[1, 5]], np.array([1, 5]), 1.0, 0, np.ones(1))
    assert cd.score(A[::-1], out) == pytest.approx(cd.score(A, [1, 5]))
    with pytest.raises(ValueError, match="give its candidates"):
        cd.assess(out)


@pytest.mark.parametrize("design", [[[0.5, 0.5]], select(A)])
@pytest.mark.parametrize("points", [[[0, np.nan]], [[0, "a"]], np.zeros((0, 2))])
def test_errors_of_the_variance_name_its_points(design, points):
    with pytest.raises(ValueError, match="points") as caught:
        kriging.variance(design, MODEL, points)
    assert not {"targets", "candidates"} & {*str(caught.value).split()}


def test_coincident_points_have_a_tree_of_no_length():
    table = cd.assess([[0.5, 0.5]] * 3)["design"]
    assert (table["tree_mean"], table["tree_sd"]) == (0, 0)
    assert table.index[:3].tolist() == ["points", "minimax", "minimax_index"]
