"""The pictures show the right numbers, and users' text as it is."""

import io
import pickle

import coverdesign as cd
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from oracle import uniform
from scipy.spatial.distance import cdist

POINTS = uniform(200)


def marks(ax):
    return {layer.get_label(): layer.get_offsets().data for layer in ax.collections}


def test_the_map_shows_distances_new_and_fixed_points_and_the_worst():
    fixed = np.array([POINTS[7], [2.0, 2.0]])
    out, ax = cd.select(POINTS, 4, fixed=fixed, seed=1), Figure().subplots()
    assert pickle.loads(pickle.dumps(out)).plot(ax=ax) is ax
    distances = cdist(POINTS, np.vstack([out.design, fixed])).min(axis=1)
    np.testing.assert_allclose(ax.collections[0].get_array(), distances)
    np.testing.assert_array_equal(marks(ax)["new"], out.design[:4])
    np.testing.assert_array_equal(marks(ax)["fixed"], fixed)
    np.testing.assert_array_equal(marks(ax)["worst covered"], POINTS[[distances.argmax()]])


def test_distances_are_those_after_scaling():
    points = POINTS * [1, 1000]
    out = cd.cover_design(points, 4, scale_type="unit.sd", seed=1)
    scaled = points / points.std(axis=0, ddof=1)
    expected = cdist(scaled, scaled[out.best_id]).min(axis=1)
    np.testing.assert_allclose(out.plot().collections[0].get_array(), expected, atol=1e-12)


@pytest.mark.parametrize(("columns", "panels"), [(1, 0), (2, 0), (3, 3), (9, 15)])
def test_any_number_of_columns_is_drawn_with_literal_names(columns, panels):
    frame = pd.DataFrame(uniform(50, columns)).add_prefix(r"$\nonsense{$")
    ax = cd.select(frame, 3, seed=1).plot()
    ax.figure.savefig(io.BytesIO(), dpi=30)
    assert len(ax.child_axes) == panels + 1


def test_many_points_become_a_raster_that_keeps_the_worst():
    points = uniform(40_000)
    out = cd.select(points, 3, method="greedy")
    assert out.plot().images[0].get_array().max() == pytest.approx(cd.score(points, out, "minimax"))


def test_history_as_arrows_and_as_a_curve():
    out = cd.cover_design(POINTS, 5, seed=1)
    arrows = out.plot_swaps().collections[1]
    left, taken = POINTS[out.history.swap_out[1:]], POINTS[out.history.swap_in[1:]]
    np.testing.assert_allclose(arrows.XY + np.c_[arrows.U, arrows.V], taken)
    np.testing.assert_array_equal(arrows.XY, left)
    np.testing.assert_array_equal(out.plot_history().lines[0].get_ydata(), out.history.new_crit)
    assert len(marks(cd.select(POINTS, 2, method="greedy").plot_swaps())["new"]) == 2


def test_a_design_without_coordinates_says_so():
    for out in (
        cd.cover_design(POINTS, 3, return_grid=False),
        cd.select(cdist(POINTS, POINTS), 3, metric="precomputed"),
    ):
        with pytest.raises(ValueError, match="no coordinates"):
            out.plot()


def test_html_escapes_users_text():
    frame = pd.DataFrame(POINTS, columns=["<script>", "y"], index=["<img>"] * 200)
    page = cd.select(frame, 3, seed=1)._repr_html_()
    assert "&lt;script&gt;" in page
    assert "<script" not in page
    assert "<img" not in page
    assert "<table" in cd.select(POINTS, 3, seed=1)._repr_html_()
